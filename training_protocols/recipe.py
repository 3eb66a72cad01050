"""A band protocol as a trainer thinks of it, and the protocol that follows from that."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from engine.electrodes import canonical
from engine.errors import MindpilotError, listing
from engine.runtime.band_target import Hertz, rhythm_name
from training_protocols.schema import BandSettings, Feedback, Protocol, Stage

# What the reward does, and the cue that asks for it.
_WORDING: dict[Feedback, tuple[str, str]] = {
    "balloon": ("The balloon rises", "Notice what lifts the balloon"),
    "face": ("The face grows serene", "Notice what calms the face"),
    "cinema": ("Picture and sound grow clear", "Notice what makes it clear"),
    "sound": ("The music opens up", "Notice what opens the music"),
    "bars": ("The bar fills", "Notice what fills the bar"),
    "none": ("Nothing is shown", "Stay with the task"),
}
# By whether the band is lowered, and whether none, one or several are inhibited.
_AIMS = {
    (False, 0): "Raise {band}.",
    (False, 1): "Raise {band}, while {edges} stays low.",
    (False, 2): "Raise {band}, while {edges} stay low.",
    (True, 0): "Lower {band}.",
    (True, 1): "Lower {band}, while {edges} stays low.",
    (True, 2): "Lower {band}, while {edges} stay low.",
}
_MEASURE = ("reward", "over", "against", "reference", "lower", "alpha_peak")


@dataclass(frozen=True)
class Recipe:
    """The choices that the editor offers. All else comes from `base`, a band protocol.

    title: None lets it follow the band and the sites.
    rounds, seconds, feedback: of the first training stage, and of any other that has the same.
    baseline_s: the length of each baseline block, or None if there is none.
    The others are as in `BandSettings`.
    """

    base: Protocol
    title: str | None
    reward: Hertz
    inhibit: tuple[Hertz, ...]
    over: Hertz | None
    at: tuple[str, ...]
    against: tuple[str, ...]
    reference: str | None
    alpha_peak: bool
    lower: bool
    share: float
    rounds: int
    seconds: float
    baseline_s: float | None
    feedback: Feedback
    media: Path | None

    @classmethod
    def of(cls, protocol: Protocol) -> Self:
        """The choices that a band protocol has made. Its title is kept unless it is the one that they would give."""
        band = protocol.band
        assert band is not None
        training = next(filter(_is_training, protocol.stage), protocol.stage[0])
        baseline = next((stage for stage in protocol.stage if not _is_training(stage)), None)
        return cls(
            base=protocol,
            title=None if protocol.title == _title(band.model_dump()) else protocol.title,
            reward=band.reward,
            inhibit=tuple(band.inhibit),
            over=band.over,
            at=tuple(map(canonical, band.at)),
            against=tuple(map(canonical, band.against)),
            reference=band.reference and canonical(band.reference),
            alpha_peak=band.alpha_peak,
            lower=band.lower,
            share=band.share,
            rounds=training.repeat,
            seconds=training.block[0].seconds,
            baseline_s=baseline.block[0].seconds if baseline else None,
            feedback=training.feedback,
            media=protocol.media,
        )

    @property
    def name(self) -> str:
        """The title that the protocol will have."""
        return self.title or _title(vars(self))

    def protocol(self) -> Protocol:
        """The base with these choices. What was not changed stays as written; words that would now be untrue go."""
        if not self.at:
            raise MindpilotError("No site is trained.", "Click one on the head.")
        before, table = self.of(self.base), self.base.model_dump()
        changed = {name for name, value in vars(self).items() if value != getattr(before, name)}
        table["band"] |= {name: value for name, value in vars(self).items() if name in BandSettings.model_fields}
        if changed & {*_MEASURE, "at"}:
            table["band"]["threshold"] = None  # it was chosen for another signal
        if changed & {*_MEASURE, "at", "inhibit", "feedback"}:
            table["about"] = _about(BandSettings.check(table["band"], "Not yet"))
        for written, stage in zip(self.base.stage, table["stage"], strict=True):
            for block in stage["block"] if "feedback" in changed and self.feedback not in ("sound", "none") else ():
                if block["picture"] == "eyes-closed":  # the baseline too, or it could not be compared
                    block |= {"picture": "cross", "instructions": ["Rest with your eyes on the cross"]}
            if _is_training(written):
                self._change_training(stage, before, changed)
            elif "baseline_s" in changed:
                stage["block"] = [block | {"seconds": self.baseline_s} for block in stage["block"]]
        media = self.media if any(stage["feedback"] == "cinema" for stage in table["stage"]) else None
        return Protocol.check(table | {"title": self.name, "name": None, "media": media}, "Not yet")

    def _change_training(self, stage: dict[str, Any], before: Self, changed: set[str]) -> None:
        stage |= {"repeat": self.rounds} if stage["repeat"] == before.rounds else {}
        stage |= {"feedback": self.feedback} if stage["feedback"] == before.feedback else {}
        effect, cue = _WORDING[stage["feedback"]]
        reworded = changed & {"reward", "over", "against", "lower", "feedback"}
        if reworded:
            stage["intro"] = f"{effect} while your brain waves go the way that is trained. Do not strain."
        for block in stage["block"]:
            block |= {"seconds": self.seconds} if block["seconds"] == before.seconds else {}
            block |= {"instructions": [cue], "text": cue} if reworded and block["picture"] != "eyes-closed" else {}
            if block["label"] and changed & {"reward", "lower"}:
                rhythm = rhythm_name(self.reward).lower()
                block["label"] = f"less {rhythm}" if self.lower else rhythm


def _is_training(stage: Stage) -> bool:
    return stage.use != "baseline"


def _title(band: dict[str, Any]) -> str:
    """Such as 'Less theta over beta at Cz'. It is stored, and so is the same in every language."""
    terms = ["less"] if band["lower"] else []
    terms.append(rhythm_name(band["reward"]))
    if band["over"]:
        terms += ["over", rhythm_name(band["over"])]
    sites = listing(band["at"], 3)
    if band["against"]:
        sites += f" against {listing(band['against'], 3)}"
    terms += ["at", sites or "…"]
    if band["reference"]:
        terms += ["minus", band["reference"]]
    title = " ".join(terms)
    return (title[0].upper() + title[1:])[:80]


def _about(band: BandSettings) -> str:
    edges = " and ".join(f"{low:g} to {high:g} Hz" for low, high in band.inhibit)
    aim = _AIMS[band.lower, min(len(band.inhibit), 2)].format(band=band.decoder().in_words(), edges=edges)
    return f"{aim} The bands move with your own alpha peak." if band.alpha_peak else aim
