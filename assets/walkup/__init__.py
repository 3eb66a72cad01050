"""The walk-up model, and the script that makes it."""
