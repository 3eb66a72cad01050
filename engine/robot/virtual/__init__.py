"""The virtual robot, and its course."""
