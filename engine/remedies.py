"""The remedies that many messages share. A function takes the terminal's words, and adds a screen's and a button."""

from engine.messages import Remedy

CONNECT_AGAIN = Remedy.everywhere("Connect it again.", "connect")
RAW_EEG = Remedy("Use raw EEG, and check --rate.", "Use raw EEG, and check its rate under Headset.", "details")
NO_OPTIONS = Remedy("Leave out --source-option.", "Clear its other settings under Headset.", "details")


def electrodes(terminal: str) -> Remedy:
    return Remedy(terminal, "Name its electrodes under Headset.", "electrodes")


def rate(terminal: str) -> Remedy:
    return Remedy(terminal, "Check its rate under Headset.", "details")


def guessed_rate(terminal: str) -> Remedy:
    return Remedy(terminal, "Check its rate under Headset if that is wrong.", "details")


def unit(terminal: str) -> Remedy:
    return Remedy(terminal, "Check its unit under Headset.", "details")


def sites(terminal: str) -> Remedy:
    return Remedy(terminal, "Choose other sites for the protocol under Train.", "train")


def train(terminal: str) -> Remedy:
    return Remedy(terminal, "Choose a protocol under Train.", "train")
