"""Assembling the report's HTML page from summaries, trends and charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from engine import __version__
from engine.analysis.report import figures
from engine.analysis.report.checklist import checklist
from engine.analysis.report.figures import Chart
from engine.analysis.report.spectra import spectra_of
from engine.analysis.trends import Trend, score_of, trends_of
from engine.errors import MindpilotError
from engine.files import check_writable, write_atomically
from engine.store.changes import change_in_words
from engine.store.sessions import Session
from engine.store.summary import SessionSummary, summarise
from engine.wording import in_minutes, on_the_clock, so_many

MOST_DETAILED = 10
_CAVEATS = {
    "simulated": "simulated: that EEG is no person's, and says nothing about you",
    "replayed": "replayed from a file, so the feedback could not change the EEG",
    "assisted": "assisted: the game did some of the steering",
    "sham": "a study's sham: the feedback did not follow what you trained",
    "blind": "part of a study, which hides the results until it ends",
    "cut off": "cut off, or still running; all that was saved is here",
}


@dataclass(frozen=True)
class Confusion:
    """A confusion matrix for the report.

    counts: by the task asked (rows) and the task read (columns).
    """

    caption: str
    classes: Sequence[str]
    counts: Sequence[Sequence[int]]


def write_report(path: Path, title: str, sessions: Sequence[Session]) -> list[str]:
    """Write the report to a new file, and return the sentences that it opens with."""
    check_writable(path)
    if path.exists():
        raise MindpilotError(f"{path} already exists, and is left alone.", "Choose another name.")
    summaries = summarise(sessions)
    trends = trends_of(summaries)
    opening = _opening(summaries, trends, len(sessions) - len(summaries))
    with figures.styled():
        long_trends = [trend for trend in trends if len(trend.scores) > 1]
        between = [draw(trend) for trend in long_trends for draw in (figures.between_sessions, figures.baselines)]
        details = {summary: _charts(summary) for summary in reversed(summaries[-MOST_DETAILED:])}
    pages = Environment(loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined)
    pages.filters |= {"minutes": in_minutes, "score": score_of, "confusion": _confusion}
    pages.filters |= {"clock": on_the_clock, "change": change_in_words}
    pages.filters["percent"] = lambda share: "–" if share is None else f"{share:.0%}"
    page = pages.get_template("page.html").render(
        title=title,
        today=date.today(),
        version=__version__,
        opening=opening,
        tiles=_tiles(summaries),
        summaries=summaries,
        trends=trends,
        between=list(filter(None, between)),
        details=details,
        checklist=checklist(summaries, trends),
    )
    write_atomically(path, page)
    return opening + [f"{trend.title}. {trend.in_words()}" for trend in trends]


def _opening(summaries: Sequence[SessionSummary], trends: Sequence[Trend], damaged: int) -> list[str]:
    count, days = len(summaries), len({summary.started.date() for summary in summaries})
    if count:
        time = in_minutes(sum(summary.seconds for summary in summaries))
        words = [f"You have had {so_many(count, 'session')} on {so_many(days, 'day')}, {time} in all."]
    else:
        words = ["There are no sessions yet. Train or play, and your progress will appear here."]
    for mark, caveat in _CAVEATS.items():
        if marked := sum(mark in summary.marks for summary in summaries):
            words.append(_marked_in_words(marked, count, caveat))
    if count and not trends and not any(summary.hidden for summary in summaries):
        words.append("There is not yet enough cued, clean signal to score.")
    if damaged:
        words.append(f"Damaged, and left out: {so_many(damaged, 'session')}.")
    return words


def _marked_in_words(marked: int, count: int, caveat: str) -> str:
    if count == 1:
        return f"It was {caveat}."
    if marked == 1:
        return f"One was {caveat}."
    if marked == count:
        return f"All were {caveat}."
    return f"{marked} of them were {caveat}."


def _tiles(summaries: Sequence[SessionSummary]) -> dict[str, Any]:
    seconds = sum(summary.seconds for summary in summaries)
    if not seconds:
        return {}
    blocked = sum(sum(summary.blocked_s.values()) for summary in summaries)
    return {
        "sessions" if summaries[1:] else "session": len(summaries),
        "recorded": in_minutes(seconds),
        "clean signal": f"{max(0, 1 - blocked / seconds):.0%}",
        "assisted": in_minutes(sum(summary.assisted_s for summary in summaries)),
        "stars": sum(each["stars"] for summary in summaries for each in summary.rounds),
    }


def _charts(summary: SessionSummary) -> list[Chart]:
    charts = [figures.feedback(summary), figures.within_session(summary)]
    if spectra := spectra_of(summary):
        charts += [figures.spectrum(summary, spectra), figures.scalp_maps(spectra)]
    return list(filter(None, charts))


def _confusion(summary: SessionSummary) -> Confusion | None:
    classes, skill = summary.classes, summary.skill
    if skill and len(skill.get("confusion", ())) == len(classes) > 0:
        return Confusion(f"Of {skill['trials']} trials that the model had not seen.", classes, skill["confusion"])
    if summary.band or summary.sham or not (classes and (readings := summary.readings())):
        return None
    counts = [[readings[asked][read] if asked in readings else 0 for read in classes] for asked in classes]
    return Confusion("Of the time in each task, as it was read during play.", classes, counts)
