"""Decoders, which turn clean EEG into decisions: a trained model, the walk-up model or a band."""
