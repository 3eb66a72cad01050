"""The robot's settings: its steering, map, drive, reversed wheels and speed limit."""

from collections.abc import Callable
from functools import partial

from engine.robot.settings import OUTPUTS
from engine.robot.steering.actions import ACTIONS
from engine.robot.steering.choice import Steer
from game.app import App
from game.play.player import Player
from game.scenes.common.form import Form
from game.ui import Canvas, Item, Stepper, backdrop, heading, panel

_STEERING = (
    "Pointer: a pointer goes round forward, right, back and left, and your effort picks one. Two mental states are "
    "enough for every move.\n\nDirect: each mental task is one move. It is quicker, but two states give only one move."
)
_DRIVE = "A tank has a motor on each side, and turns on the spot. A car has one motor, and steers its axles."
_REVERSED = "Lift the wheels, arm by hand and drive forward. If this one runs the wrong way, reverse it here."
_SPEED = "The most power that a motor gets. Start low."
_EYES = "Closed eyes raise the alpha rhythm in most people, with no training. Sounds tell where the pointer is."


class RobotSettingsScene(Form):
    """The screen of the robot's settings. Each change disarms the robot, and is remembered.

    eyes: whether closed eyes steer, and how to change that. None over a game, whose decoder and steering stay.
    """

    def __init__(
        self, app: App, player: Player, eyes: tuple[Callable[[], bool], Callable[[bool], object]] | None
    ) -> None:
        self.player = player
        self._eyes = eyes
        super().__init__(app, (64, 156, 660, 388), 46, [Item("Done", app.scenes.pop)], (64, 560, 660, 54))

    def rows(self) -> list[Stepper]:
        return [*self._steering_rows(), *self._wiring_rows()]

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        if self.app.robot.virtual:
            heading(canvas, "Robot settings", "They are remembered for the virtual robot.")
        else:
            heading(canvas, "Robot settings", "They are remembered for your robot.")
        panel(canvas, (756, 156, 460, 458))
        canvas.paragraph(self.options.about, (784, 184, 404, 400), 21)
        super().draw(canvas, dt)

    def _steering_rows(self) -> list[Stepper]:
        robot = self.app.robot
        rows = []
        steer: Steer = "pointer" if robot.points else "direct"
        if self._eyes:
            ways: dict[Steer, str] = {"pointer": "Pointer", "direct": "Direct"}
            rows.append(Stepper.among("Steering", ways, steer, lambda way: robot.choose(steer=way), _STEERING))
            signals = {False: "Mental tasks", True: "Closed eyes"}
            by_eyes, use_eyes = self._eyes
            rows.append(Stepper.among("Steer with", signals, by_eyes(), use_eyes, _EYES))
        if self.player.acquisition.idle or len(robot.decoder.classes) < 2:
            return rows
        if robot.pointer:
            tasks = {name: name.capitalize() for name in robot.decoder.classes if name != robot.decoder.rest}
            about = "The task that holds the pointer, and then keeps the robot moving."
            return [*rows, Stepper.among("Effort", tasks, robot.pointer.states.effort, self._set_effort, about)]
        moves = {action: action.capitalize() for action in ACTIONS}
        for name, action in robot.actions.items():
            if name != robot.decoder.rest:
                about = f"What the robot does while the decoder reads {name}."
                rows.append(Stepper.among(f"Task: {name}", moves, action, partial(self._set_action, name), about))
        return rows

    def _wiring_rows(self) -> list[Stepper]:
        robot = self.app.robot
        settings = robot.settings
        rows = []
        if not settings.channels:  # a settings file's wiring fits its own drive only
            drives = {"tank": "Tank", "car": "Car"}
            rows.append(Stepper.among("Drive", drives, settings.drive, self._set_drive, _DRIVE))
        for name, place in zip(OUTPUTS[settings.drive], settings.wiring, strict=True):
            ways = {False: "As wired", True: "Reversed"}
            flip = partial(self._flip, place + 1)
            rows.append(Stepper.among(name.capitalize(), ways, place + 1 in settings.reverse, flip, _REVERSED))
        limit = settings.speed_limit
        return [*rows, Stepper.number("Speed limit", f"{limit:.0%}", limit, (0.05, 1, 0.05), self._set_limit, _SPEED)]

    def _set_effort(self, effort: str) -> None:
        classes = self.app.robot.decoder.classes
        self.app.robot.choose(actions={name: "forward" if name == effort else "stop" for name in classes})

    def _set_action(self, name: str, action: str) -> None:
        self.app.robot.choose(actions=self.app.robot.actions | {name: action})

    def _set_drive(self, drive: str) -> None:
        self.app.robot.choose(drive=drive, reverse=())

    def _flip(self, channel: int, _reversed: bool) -> None:
        self.app.robot.choose(reverse=sorted(set(self.app.robot.settings.reverse) ^ {channel}))

    def _set_limit(self, limit: float) -> None:
        self.app.robot.choose(speed_limit=float(limit))
