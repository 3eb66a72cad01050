"""Scripted training protocols: the TOML files, their loader and their runner."""
