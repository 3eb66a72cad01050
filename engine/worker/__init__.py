"""The worker process, which trains while a person is watching frames.

Python runs one thread at a time, so a training on a thread would hold up every frame and every decision.
"""
