"""What a coach has found, in sentences: for the results screen, the terminal and the JSON."""

from engine.training.coach import Coach, News, Outcome, ReturnVerdict

NO_CONTROL = (
    "You have no control yet. That is common, and no fault of yours. "
    "Closing the eyes works for nearly everyone: try flying the balloon by sound."
)

_OUTCOMES: dict[Outcome, str] = {
    "no clean signal": "That round had too little clean signal to learn from.",
    "stays": "The decoder stays as it is.",
    "still learning": "Your own decoder is still learning from you.",
    "took over": "Your own decoder has taken over: it has learnt your brain from your play.",
    "added": "Today's play has been added to your decoder.",
    "saved": "The decoder has been retrained and saved.",
    "for today": "The decoder has been retrained for today.",
    "chosen": "The new decoder is now yours in every game.",
}
_CHECKS: dict[ReturnVerdict, str] = {
    "well": "Your decoder from last time still reads you well: it got {correct} of {trials} right.",
    "less well": "Your decoder from last time reads you less well today: it got {correct} of {trials} right.",
    "badly": "Your decoder from last time is not reading you well today: it got {correct} of {trials} right.",
}


def news_sentences(news: News) -> list[str]:
    sentences = []
    if news.check:
        sentences.append(_CHECKS[news.check.verdict].format(correct=news.check.correct, trials=news.check.trials))
    if news.outcome:
        sentences.append(_OUTCOMES[news.outcome])
    return sentences


def coach_in_words(coach: Coach) -> str:
    """The news, how well the player has been read, and what that means for the next lap."""
    sentences = news_sentences(coach.news)
    if coach.has_tested:
        skill = coach.skill
        sentences.append(
            f"It read {skill.correct} of your last {skill.trials} stretches; guessing gets {skill.chance:.0%}."
        )
    if coach.outdone:
        sentences.append("Other games keep your earlier model, which did better.")
    if coach.assists:
        verdicts = {
            "unassisted": "You are in control, with no assistance.",
            "learning": f"The next lap has {coach.assistance:.0%} assistance.",
            "none": NO_CONTROL,
        }
        sentences.append(verdicts[coach.control])
    return " ".join(sentences)
