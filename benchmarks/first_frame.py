"""Run a mindpilot command, print the monotonic time of the first frame that shows its menu or its game, and stop.

python benchmarks/first_frame.py play face --profile Me
"""

import os
import sys
import time

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PYGAME_HIDE_SUPPORT_PROMPT": "1"}  # as the command does before its imports

from game.app import App
from game.cli import main

frame = App.frame


def frame_and_look(app: App, dt: float) -> None:
    frame(app, dt)
    scene = app.scenes.top
    if not scene.is_a_game or scene.sheet or scene.playing:  # and not "Getting ready"
        print(time.monotonic(), flush=True)
        os._exit(0)


if __name__ == "__main__":
    App.frame = frame_and_look
    sys.exit(main())
