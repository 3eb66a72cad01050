"""The screen of a game, and the cinema's."""
