"""Sessions for other programs, under a code in place of the name: BIDS-EEG, and tidy tables."""
