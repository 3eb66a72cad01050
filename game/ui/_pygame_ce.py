"""Refusing pygame in place of pygame-ce. Both are imported as `pygame`, and installing one overwrites the other."""

import pygame

from engine.errors import MindpilotError

if not getattr(pygame, "IS_CE", False):
    raise MindpilotError(
        "pygame was installed over pygame-ce, which mindpilot needs.",
        "Run pip uninstall pygame pygame-ce, and then pip install pygame-ce.",
    )
