"""Streaming signal processing: each stage keeps its own state, so chunking never changes its output."""
