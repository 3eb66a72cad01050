"""The operator's side of the robot: the switch, the panel, the command test and the terminal's keys."""
