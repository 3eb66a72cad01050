"""The robot's screens: the panel, the choice of a port, and the command test."""
