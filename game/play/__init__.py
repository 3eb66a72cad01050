"""A player and their rounds. Nothing here draws."""
