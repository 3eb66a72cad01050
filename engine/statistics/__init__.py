"""Telling skill from luck: the tests that the rest of the program asks."""
