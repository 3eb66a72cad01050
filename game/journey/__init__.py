"""The journey's stages, a player's logbook and the day's plan. Nothing here draws."""
