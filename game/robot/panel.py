"""What the switch knows of the robot's control screen."""

from abc import ABC, abstractmethod

from game.stack import BaseScene


class ControlScreen(BaseScene, ABC):
    """The screen that F2 opens. The switch finds it on the stack.

    over_a_game: it covers a game, and shares that game's run.
    """

    drives_robot = True
    over_a_game = False

    @abstractmethod
    def offer_proof(self) -> None:
        """Called, while it is on top, when the robot will not arm for lack of proof."""
