"""The CRED-nf checklist (Ros et al. 2020), filled in as far as the records go. The topics are in our own words."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.analysis.trends import Trend
from engine.analysis.visits import Visit
from engine.errors import listing

_HIDDEN = "Hidden until the study is unblinded."


class Item(NamedTuple):
    """With no answers, it is for the researcher."""

    number: str
    topic: str
    answers: Sequence[str] = ()


def checklist(visits: Sequence[Visit], trends: Sequence[Trend]) -> list[Item]:
    protocols = [visit for visit in visits if visit.settings]
    hidden = [_HIDDEN] if any(visit.hidden for visit in visits) else []
    shown = ["Plotted under each session, and in the CSV export."] if any(map(Visit.feedback, visits)) else []
    plotted = ["Plotted above: by block, by session, and at rest before and after where that was recorded."]
    return [
        Item("1a", "Preregistration"),
        Item("1b", "Sample size"),
        Item("2a", "Control group", _each(map(_control, visits))),
        Item("2b", "Double blinding", _each(map(_blinding, visits))),
        Item("2c", "Blind raters and analysts"),
        Item("2d", "Whether blinding held"),
        Item("2e", "Standard of care"),
        Item("3a", "Psychosocial factors"),
        Item("3b", "Strategy given", _each(map(_strategy, protocols))),
        Item("3c", "Strategies used"),
        Item("3d", "Online processing and artifacts", _each(map(_processing, visits))),
        Item("3e", "Artifacts by condition", [_artifacts(visits)] if visits else []),
        Item("4a", "Online feature", _each(map(_feature, protocols))),
        Item("4b", "Reinforcement schedule", _each(map(_reinforcement, protocols))),
        Item("4c", "Feedback's form", _each(map(_modality, visits))),
        Item("4d", "Feedback as shown", shown + hidden),
        Item("4e", "Hardware and software", _each(map(_equipment, visits))),
        Item("5a", "Regulation success", [f"{trend.title}. {trend.in_words()}" for trend in trends] + hidden),
        Item("5b", "Within and between sessions", (plotted if trends else []) + hidden),
        Item("5c", "Comparison with the control"),
        Item("6a", "Behavioural significance"),
        Item("6b", "Regulation against behaviour"),
        Item("7a", "Open data and materials"),
    ]


def _each(answers: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, answers)))


def _control(visit: Visit) -> str:
    if visit.ledger is None:
        return "Sessions outside a study have no control."
    if not (design := visit.ledger.get("design")):
        return f"{visit.ledger.study}: its design is on the computer that ran it."
    arms = listing(f"{arm['name']} ({arm['feedback']})" for arm in design["arms"])
    sizes = " or ".join(map(str, design["block_sizes"]))
    return f"{visit.ledger.study} has the arms {arms}, allocated in random balanced blocks of {sizes}."


def _blinding(visit: Visit) -> str:
    if visit.ledger is None:
        return "Sessions outside a study are not blind."
    hides = f"{visit.ledger.study}: the arm was hidden from player and operator, and the robot was off."
    if visit.arm is None:
        return f"{hides} It is still hidden."
    person = visit.header["study"]["person"]
    entry = next(each for each in visit.ledger.log if each["event"] == "unblinded" and person in each["people"])
    return f"{hides} Unblinded on {entry['at'][:10]}: this person was in {visit.arm['name']}."


def _strategy(visit: Visit) -> str | None:
    stages = [stage for stage in visit.settings["stage"] if stage["feedback"] != "none"]
    blocks = [block for stage in stages for block in stage["block"] if not block["optional"]]
    told = _each([*(stage["intro"] for stage in stages), *(text for each in blocks for text in each["instructions"])])
    return f"{visit.title}: " + " ".join(f"“{text}”" for text in told) if told else None


def _processing(visit: Visit) -> str:
    detector = visit.settings.get("artifacts")
    if detector == "off":
        return f"{visit.title}: causal filters, with the artifact detector off."
    named = f"the {detector} artifact detector" if detector else "the model's artifact detector"
    return f"Causal filters and {named}. Feedback stands still while the signal is blocked."


def _artifacts(visits: Sequence[Visit]) -> str:
    blocked, whole = sum(sum(visit.blocked_s.values()) for visit in visits), sum(visit.seconds for visit in visits)
    return f"{blocked / max(whole, 1):.1%} of the time was blocked. The CSV export has it by block, to compare groups."


def _feature(visit: Visit) -> str | None:
    if band := visit.band:
        inhibits = listing("{:g} to {:g} Hz".format(*edges) for edges in band["inhibit"]) or "nothing"
        return f"{visit.title}: the envelope of {visit.rhythm}, from a causal complex FIR; inhibiting {inhibits}."
    if classes := visit.header.get("classes"):
        return f"{visit.title}: the {visit.settings['model']['decoder']} decoder's odds among {listing(classes)}."
    return None


def _reinforcement(visit: Visit) -> str | None:
    if not (band := visit.band):
        return f"{visit.title}: continuous, following the decoder." if _modality(visit) else None
    side = "below" if band["lower"] else "above"
    adapting = f"adapts to reward {band['share']:.0%} of the time"
    rule = f"is fixed at {band['threshold']:g} µV" if band["threshold"] else adapting
    moved = " The operator moved or held it." if visit.notes("threshold") else ""
    return f"{visit.title}: continuous, with reward {side} a threshold that {rule}.{moved}"


def _modality(visit: Visit) -> str | None:
    if visit.is_game:
        return f"{visit.title}: a game, with pictures, sound and a score."
    forms = _each(stage["feedback"] for stage in visit.settings.get("stage", []) if stage["feedback"] != "none")
    return f"{visit.title}: {listing(forms)}." if forms else None


def _equipment(visit: Visit) -> str:
    source = visit.header["source"]
    return (
        f"mindpilot {visit.header['program']}; a {visit.kind} source at {source['rate']:g} Hz "
        f"with {listing(source['channels'])}."
    )
