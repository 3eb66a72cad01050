"""Learning between sessions: one score for each session, compared only with sessions of the same kind."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import fmean
from typing import NamedTuple

from engine.electrodes import canonical
from engine.errors import listing
from engine.statistics.improvement import FEWEST_DAYS_FOR_A_TREND, Direction, Improvement, judge
from engine.store.summary import SessionSummary

_VERDICTS: dict[Direction, str] = {
    "early": "You began at {first}; it takes {fewest} sessions on different days to tell a trend from luck.",
    "level": "You began at {first}, and your {count} sessions show no clear trend.",
    "rising": "You began at {first}, and your {count} sessions show a clear rise.",
    "falling": "You began at {first}, and your {count} sessions show a clear fall.",
}


class Score(NamedTuple):
    """One session's score.

    measure: what was measured, in words.
    value: the score, in percent.
    reference: what no skill would score, in percent.
    sentence: the score in words.
    day: when the session began.
    """

    measure: str
    value: float
    reference: float
    sentence: str
    day: date

    @property
    def figure(self) -> str:
        return f"{self.value:.0f}%" if self.reference else f"{round(self.value):+}%"


def score_of(summary: SessionSummary) -> Score | None:
    """A session's score, or None if it has nothing to score.

    Assistance steers a game and not the readings, so it affects no score.
    """
    day = summary.started.date()
    if summary.band and not summary.is_game:
        amplitudes = summary.amplitudes()
        before, during = amplitudes["before"], amplitudes["during"]
        if not (before and during):
            return None
        change = 100 * (during / before - 1)
        trained = summary.band.in_words()
        if summary.band.unit == "ratio":
            sentence = f"From rest to training, your ratio changed by {round(change):+}% ({trained})."
            return Score("ratio in training against rest", change, 0, sentence, day)
        sentence = f"From rest to training, your rhythm changed by {round(change):+}% ({trained})."
        return Score("rhythm in training against rest", change, 0, sentence, day)
    if (skill := summary.skill) and not summary.is_game:
        accuracy = 100 * skill["accuracy"]
        chance = 100 * skill["chance"]
        sentence = (
            f"The decoder read you correctly in {accuracy:.0f}% of {skill['trials']} test trials, "
            f"where guessing gets {chance:.0f}%."
        )
        return Score("held-out trials read correctly", accuracy, chance, sentence, day)
    readings = summary.readings()
    if len(readings) < 2 or summary.sham:
        return None
    share = 100 * fmean(states[task] / states.total() for task, states in readings.items())
    chance = 100 / len(summary.classes or readings)
    sentence = (
        f"For {share:.0f}% of the time, the game read the state that it had asked for, "
        f"where guessing gets {chance:.0f}%."
    )
    return Score("time on target", share, chance, sentence, day)


@dataclass(frozen=True)
class Trend:
    """The scores of a series of comparable sessions, each beside its session's summary.

    where: its band and sites, or a model's electrodes, in enough detail to tell it from its namesakes.
    has_namesake: another trend would have the same title, so this one's says `where`.
    """

    summaries: list[SessionSummary]
    scores: list[Score]
    where: str = ""
    has_namesake: bool = False

    @property
    def title(self) -> str:
        summary = self.summaries[-1]
        remarks = [mark for mark in ("simulated", "replayed", "sham") if mark in summary.marks]
        title = f"{summary.title}, {self.where}" if self.has_namesake else summary.title
        return f"{title} ({', '.join(remarks)})" if remarks else title

    @property
    def measure(self) -> str:
        return self.scores[-1].measure

    @property
    def improvement(self) -> Improvement:
        """The verdict on each day's mean score above its reference."""
        by_day: dict[date, list[float]] = {}
        for score in self.scores:
            by_day.setdefault(score.day, []).append((score.value - score.reference) / 100)
        return judge([fmean(by_day[day]) for day in sorted(by_day)])

    def in_words(self) -> str:
        latest = self.scores[-1].sentence
        if len(self.scores) == 1:
            return f"{latest} One session cannot show a trend."
        verdict = _VERDICTS[self.improvement.direction].format(
            first=self.scores[0].figure, count=len(self.scores), fewest=FEWEST_DAYS_FOR_A_TREND
        )
        return f"{latest} {verdict}"


def trends_of(summaries: Sequence[SessionSummary]) -> list[Trend]:
    """Group the scored sessions into trends. The one that was played last comes first."""
    trends: dict[tuple[object, ...], Trend] = {}
    for summary in summaries:
        if score := score_of(summary):
            key = summary.activity, summary.kind, summary.sham, score.measure, _what_was_read(summary)
            trends[key] = trend = trends.pop(key, Trend([], []))
            trend.summaries.append(summary)
            trend.scores.append(score)
    found = list(reversed(trends.values()))
    return [_told_apart(trend, found) for trend in found]


def _told_apart(trend: Trend, trends: Sequence[Trend]) -> Trend:
    """The trend, with the shortest description that fits no other of its title."""
    others = [_descriptions(each.summaries[-1]) for each in trends if each is not trend and each.title == trend.title]
    own = _descriptions(trend.summaries[-1])
    where = next((words for words in own if all(words not in other for other in others)), own[-1])
    return replace(trend, where=where, has_namesake=bool(others))


def _descriptions(summary: SessionSummary) -> list[str]:
    """What a session read, in more and more detail."""
    if (band := summary.band) is None:
        channels = summary.header["source"]["channels"]
        return [f"at {listing(channels, 4)}", f"at {listing(channels)}"]
    trained = f"less {band.in_words()}" if band.lower else band.in_words()
    if band.peak:
        trained = f"{trained} from the alpha peak"
    return [trained, f"{trained}, inhibiting {listing(band.names[1:]) or 'nothing'}"]


def _what_was_read(summary: SessionSummary) -> object:
    """Equal for sessions that read the same bands at the same sites."""
    if summary.band and summary.band.at:
        return summary.band.identity
    if not summary.band and any(note.get("band") for note in summary.notes("round")):
        return summary  # an older game did not record its band, so it can be compared with no other
    return summary.band and summary.band.identity, frozenset(map(canonical, summary.header["source"]["channels"]))
