"""The remedies that many messages share. Each takes the terminal's words, and adds a screen's and its button."""

from engine.messages import Remedy

CONNECT_AGAIN = Remedy.everywhere("Connect it again.", "connect")


def electrodes(terminal: str) -> Remedy:
    return Remedy(terminal, "Name its electrodes under Headset.", "electrodes")


def rate(terminal: str) -> Remedy:
    return Remedy(terminal, "Check its rate under Headset.", "details")


def unit(terminal: str) -> Remedy:
    return Remedy(terminal, "Check its unit under Headset.", "details")


def train(terminal: str) -> Remedy:
    return Remedy(terminal, "Choose a protocol under Train.", "train")
