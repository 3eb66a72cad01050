"""The CRED-nf checklist (Ros et al. 2020), filled in as far as the records go. The topics are in our own words."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.analysis.trends import Trend
from engine.decoding.band import RATIO_SMOOTHING_S
from engine.errors import listing
from engine.store.summary import SessionSummary

_HIDDEN = "Hidden until the study is unblinded."
_STANDS_STILL = "Feedback stands still while the signal is blocked."


class ChecklistItem(NamedTuple):
    """One item of the checklist. One with no answers is left for the researcher to fill in."""

    number: str
    topic: str
    answers: Sequence[str] = ()


def checklist(summaries: Sequence[SessionSummary], trends: Sequence[Trend]) -> list[ChecklistItem]:
    protocols = [summary for summary in summaries if summary.settings]
    hidden = [_HIDDEN] if any(summary.hidden for summary in summaries) else []
    shown = (
        ["Plotted under each session, and in the CSV export."] if any(map(SessionSummary.feedback, summaries)) else []
    )
    plotted = ["Plotted above: by block, by session, and at rest before and after where that was recorded."]
    return [
        ChecklistItem("1a", "Preregistration"),
        ChecklistItem("1b", "Sample size"),
        ChecklistItem("2a", "Control group", _each(map(_control, summaries))),
        ChecklistItem("2b", "Double blinding", _each(map(_blinding, summaries))),
        ChecklistItem("2c", "Blind raters and analysts"),
        ChecklistItem("2d", "Whether blinding held"),
        ChecklistItem("2e", "Standard of care"),
        ChecklistItem("3a", "Psychosocial factors"),
        ChecklistItem("3b", "Strategy given", _each(map(_strategy, protocols))),
        ChecklistItem("3c", "Strategies used"),
        ChecklistItem("3d", "Online processing and artifacts", _each(map(_processing, summaries))),
        ChecklistItem("3e", "Artifacts by condition", [_artifacts(summaries)] if summaries else []),
        ChecklistItem("4a", "Online feature", _each(map(_feature, protocols))),
        ChecklistItem("4b", "Reinforcement schedule", _each(map(_reinforcement, protocols))),
        ChecklistItem("4c", "Feedback's form", _each(map(_modality, summaries))),
        ChecklistItem("4d", "Feedback as shown", shown + hidden),
        ChecklistItem("4e", "Hardware and software", _each(map(_equipment, summaries))),
        ChecklistItem("5a", "Regulation success", [f"{trend.title}. {trend.in_words()}" for trend in trends] + hidden),
        ChecklistItem("5b", "Within and between sessions", (plotted if trends else []) + hidden),
        ChecklistItem("5c", "Comparison with the control"),
        ChecklistItem("6a", "Behavioural significance"),
        ChecklistItem("6b", "Regulation against behaviour"),
        ChecklistItem("7a", "Open data and materials"),
    ]


def _each(answers: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, answers)))


def _control(summary: SessionSummary) -> str:
    if summary.register is None:
        return "Sessions outside a study have no control."
    if not (design := summary.register.get("design")):
        return f"{summary.register.study}: its design is on the computer that ran it."
    arms = listing(f"{arm['name']} ({arm['feedback']})" for arm in design["arms"])
    sizes = " or ".join(map(str, design["block_sizes"]))
    return f"{summary.register.study} has the arms {arms}, allocated in random balanced blocks of {sizes}."


def _blinding(summary: SessionSummary) -> str:
    if summary.register is None:
        return "Sessions outside a study are not blind."
    hides = f"{summary.register.study}: the arm was hidden from player and operator, and the robot was off."
    if summary.arm is None:
        return f"{hides} It is still hidden."
    person = summary.header["study"]["person"]
    entry = next(each for each in summary.register.log if each["event"] == "unblinded" and person in each["people"])
    return f"{hides} Unblinded on {entry['at'][:10]}: this person was in {summary.arm['name']}."


def _strategy(summary: SessionSummary) -> str | None:
    stages = [stage for stage in summary.settings["stage"] if stage["feedback"] != "none"]
    blocks = [block for stage in stages for block in stage["block"] if not block["optional"]]
    told = _each([*(stage["intro"] for stage in stages), *(text for each in blocks for text in each["instructions"])])
    return f"{summary.title}: " + " ".join(f"“{text}”" for text in told) if told else None


def _processing(summary: SessionSummary) -> str:
    detector = summary.settings.get("artifacts")
    if detector == "off":
        return f"{summary.title}: causal filters, with the artifact detector off."
    if detector:
        return f"Causal filters and the {detector} artifact detector. {_STANDS_STILL}"
    return f"Causal filters and the model's artifact detector. {_STANDS_STILL}"


def _artifacts(summaries: Sequence[SessionSummary]) -> str:
    blocked, whole = (
        sum(sum(summary.blocked_s.values()) for summary in summaries),
        sum(summary.seconds for summary in summaries),
    )
    return f"{blocked / max(whole, 1):.1%} of the time was blocked. The CSV export has it by block, to compare groups."


def _feature(summary: SessionSummary) -> str | None:
    if band := summary.band:
        inhibits = listing("{:g} to {:g} Hz".format(*band.moved(edges)) for edges in band.inhibit) or "nothing"
        if band.unit == "uv":
            words = f"the envelope of {band.in_words()}, from a causal complex FIR; inhibiting {inhibits}."
        else:
            words = (
                f"the ratio of the {RATIO_SMOOTHING_S:g} s smoothed envelopes of {band.in_words()}, "
                f"from a causal complex FIR; inhibiting {inhibits}."
            )
        if band.peak:
            return f"{summary.title}: {words} The bands were set from an alpha peak of {band.peak:g} Hz."
        return f"{summary.title}: {words}"
    if classes := summary.header.get("classes"):
        return f"{summary.title}: the {summary.settings['model']['decoder']} decoder's odds among {listing(classes)}."
    return None


def _reinforcement(summary: SessionSummary) -> str | None:
    if not (summary.band and (band := summary.settings.get("band"))):
        return f"{summary.title}: continuous, following the decoder." if _modality(summary) else None
    if band["threshold"]:
        fixed = summary.band.figure(band["threshold"])
        below = f"continuous, with reward below a threshold that is fixed at {fixed}."
        above = f"continuous, with reward above a threshold that is fixed at {fixed}."
    else:
        below = f"continuous, with reward below a threshold that adapts to reward {band['share']:.0%} of the time."
        above = f"continuous, with reward above a threshold that adapts to reward {band['share']:.0%} of the time."
    rule = below if band["lower"] else above
    if summary.notes("threshold") or summary.notes("share"):
        return f"{summary.title}: {rule} The trainer changed that, as listed under the session."
    return f"{summary.title}: {rule}"


def _modality(summary: SessionSummary) -> str | None:
    if summary.is_game:
        return f"{summary.title}: a game, with pictures, sound and a score."
    forms = _each(stage["feedback"] for stage in summary.settings.get("stage", []) if stage["feedback"] != "none")
    return f"{summary.title}: {listing(forms)}." if forms else None


def _equipment(summary: SessionSummary) -> str:
    source = summary.header["source"]
    return (
        f"mindpilot {summary.header['program']}; a {summary.kind} source at {source['rate']:g} Hz "
        f"with {listing(source['channels'])}."
    )
