"""The former home of the sequential test, which game/kiosk/control.py still imports."""

from engine.statistics.sequential import SequentialTest
from engine.statistics.sequential import Wealth as Purse

__all__ = ["Purse", "SequentialTest"]
