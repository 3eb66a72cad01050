"""Everything with a window, a speaker or a terminal."""
