"""The words for a recommendation."""

from game.journey.advice import Advice, AdviceReason

_REASONS: dict[AdviceReason, str] = {
    "in-a-study": "You are in a study. Other training could blur its results, so ask whoever runs it first.",
    "course-goes-on": "A rhythm is learnt slowly. This would be session {number}.",
    "untrained": "It teaches the decoder your brain in about three minutes.",
    "no-control": "Your tasks are hard to tell apart so far. This works for nearly everyone.",
    "still-learning": "The decoder is still learning you. Every game teaches it, and the race helps you meanwhile.",
    "unplayed": "The decoder can read you, and you have not finished a round of this yet.",
    "skilled": "You are good with two states. More tasks give you more commands.",
    "weakest": "You have the most to gain here, at level {number}.",
}
_NOISY = "Artifacts blocked much of last time, so check the headset's fit and loosen your jaw."


def advice_in_words(advice: Advice) -> str:
    sentences = [_REASONS[advice.reason].format(number=advice.number)]
    if advice.noisy:
        sentences.append(_NOISY)
    return " ".join(sentences)
