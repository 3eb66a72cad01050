"""EEG in, decisions out. Internal: outside programs import `mindpilot`."""

__version__ = "0.1.0"
