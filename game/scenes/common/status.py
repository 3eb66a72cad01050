"""What every screen of play says of the task that is asked for, and of the signal."""

from engine.sources.intent_keys import intent_keys
from engine.store.computer import computer_settings
from game.acquisition import Acquisition
from game.ui import theme
from game.ui.theme import Colour

_USUAL_NUMBER = 873
SOURCE_NAMES = {"live": "Live headset", "simulated": "Simulated EEG", "replayed": "Replayed EEG"}
_ON_AUTOPILOT = {
    "live": "Live headset · autopilot",
    "simulated": "Simulated EEG · autopilot",
    "replayed": "Replayed EEG · autopilot",
}
_SUBTRACTIONS = ("arithmetic", "excite", "subtraction")
_TIPS = {
    **dict.fromkeys(("relax", "alpha"), "breathe slowly, and let thoughts drift"),
    **dict.fromkeys(("rest", "baseline"), "do nothing in particular"),
    **dict.fromkeys(("left", "left-hand"), "imagine squeezing your left hand"),
    **dict.fromkeys(("right", "right-hand"), "imagine squeezing your right hand"),
    "feet": "imagine curling your toes",
    "counting": "watch numbers being written, one by one",
    "rotation": "turn a solid shape in your mind",
    "letter": "compose a letter to a friend",
    "eyes-closed": "close your eyes, until the chime",
    "focus": "be still and alert",
}


def task_tip(name: str, number: int = _USUAL_NUMBER) -> str:
    """How to do a task, with any sum made from `number`. It is empty for a task that is not known here."""
    task = name.lower()
    if task in _SUBTRACTIONS:
        countdowns = {
            "easy": f"count down from {30 + number % 21} in twos",
            "medium": f"count down from {100 + number % 100} in threes",
            "hard": f"count down from {number} in sevens",
        }
        return countdowns[computer_settings().sums]
    if task == "multiplication":
        products = {"easy": f"{3 + number % 7} × 4", "medium": f"{12 + number % 80} × 7", "hard": f"{number} × 17"}
        return f"work out {products[computer_settings().sums]}"
    return _TIPS.get(task, "")


def task_in_words(name: str, number: int = _USUAL_NUMBER) -> str:
    """A task's name, and its tip if it has one."""
    tip = task_tip(name, number)
    return f"{name.capitalize()}: {tip}" if tip else name.capitalize()


def key_to_press(acquisition: Acquisition, task: str | None) -> str | None:
    """What to tell a player whose simulated or spliced person has yet to take up `task`."""
    if (
        acquisition.autopilot
        or acquisition.actor is None
        or task not in intent_keys(acquisition.intents)
        or acquisition.actor.intent == task
    ):
        return None
    return f"Press {intent_keys(acquisition.intents)[task]} for {task}"


def signal_chips(acquisition: Acquisition) -> list[tuple[str, Colour]]:
    """The source's kind and the signal's health."""
    origin = acquisition.source.origin
    names = _ON_AUTOPILOT if acquisition.autopilot and acquisition.actor else SOURCE_NAMES
    return [(names[origin], theme.GOOD if origin == "live" else theme.ACCENT), _health(acquisition)]


def _health(acquisition: Acquisition) -> tuple[str, Colour]:
    signal = acquisition.signal
    states = [state for state in acquisition.latest.channels.values() if state != "unwired"]
    if signal.fault == "electrodes" or (signal.usable and signal.remedy):
        words = f"{states.count('good')} of {len(states)} channels good"
    else:
        words = signal.headline
    if not signal.worn:
        return words, theme.BAD
    return words, theme.WARN if signal.remedy else theme.GOOD
