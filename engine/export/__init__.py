"""Exporting sessions as BIDS-EEG or as tidy tables, under a code in place of the player's name."""
