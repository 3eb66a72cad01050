"""Files that ship with the program: fonts, the walk-up model and the robot firmware."""

from pathlib import Path

ASSETS = Path(__file__).parent
