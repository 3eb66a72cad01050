"""Blinded studies: the study file, the allocation, and sham feedback."""
