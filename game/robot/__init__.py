"""The operator's side of the robot: the switch, the status strip and the terminal's keys."""
