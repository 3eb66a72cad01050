"""Frames that play as little of a sped-up source on a fast computer as on a slow one.

The program reads decisions for half a frame of real time, which may hold none of them, or seconds' worth. A test that
waits for a moment frame by frame would then act, and look, at a later moment that the computer's speed decides.
"""

import math

import pytest

from game.acquisition import Acquisition
from game.app import App


def shorten_frames(patch, headless=1, drawn=8):
    """Let a frame read at most so many decisions. Drawing is slow, so a frame that is drawn may have a few."""
    frame = App.frame
    next_decision = Acquisition.next
    left = math.inf  # outside a frame there is no limit

    def short_frame(app, *dt):
        nonlocal left
        left = headless if app.options.headless else drawn
        try:
            frame(app, *dt)
        finally:
            left = math.inf

    def next_in_a_short_frame(acquisition, *timeout):
        nonlocal left
        if acquisition.in_step and left <= 0:
            return None
        left -= 1
        return next_decision(acquisition, *timeout)

    patch.setattr(App, "frame", short_frame)
    patch.setattr(Acquisition, "next", next_in_a_short_frame)


@pytest.fixture(autouse=True)
def short_frames(monkeypatch):
    shorten_frames(monkeypatch)
