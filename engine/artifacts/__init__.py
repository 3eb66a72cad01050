"""Cleaning EEG: lost samples, electrode contact, repair of bad channels, and artifact detectors."""
