"""The menu, and what it shows of a player and of this computer."""
