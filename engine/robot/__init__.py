"""From decisions to a robot's serial port. It moves only when it should, and every failure ends in a stop."""
