"""The game's screens, one to a file."""
