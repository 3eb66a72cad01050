"""Training models and testing them on held-out trials, from recordings or during play."""
