"""What a session came to. Every result is here and nowhere else, so a blinded study has one thing to hide."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from engine.artifacts.scoring import CueScore
from engine.decoding.model import Model
from engine.decoding.skill import FEWEST_TRIALS
from engine.errors import listing
from training_protocols.learning import best_tasks
from training_protocols.library import FOR_NO_CONTROL
from training_protocols.schema import Protocol, Use
from training_protocols.trials import Trial, live_skill, mean_of


@dataclass
class SessionResult:
    """`trouble` says why the last training failed, and `saved` whether the model is now the profile's."""

    protocol: Protocol
    folder: Path
    trials: Sequence[Trial]
    blind: bool = False
    completed: bool = False
    model: Model | None = None
    saved: bool = False
    detectors: list[CueScore] = field(default_factory=list)
    trouble: str | None = None

    @property
    def no_control(self) -> bool:
        """There were enough trials to tell, and the tasks were not told apart."""
        skill = self.model and self.model.skill
        return bool(skill and not self.blind and skill.trials >= FEWEST_TRIALS and not skill.above_chance)

    @property
    def best_tasks(self) -> tuple[str, ...]:
        model = self.model
        if model and self.protocol.model.choose and model.skill.above_chance and len(model.classes) > 2:
            return () if self.blind else best_tasks(model.skill, model.classes)
        return ()

    def of_use(self, use: Use) -> list[Trial]:
        return [trial for trial in self.trials if trial.use == use]

    def findings(self) -> dict[str, Any]:
        """The results, for JSON. Blind, there are none."""
        if self.blind:
            return {}
        found: dict[str, Any] = {}
        if model := self.model:
            found |= {"decoder": model.decoder, "classes": model.classes, "rest": model.rest}
            found["held_out"] = model.skill.summary()
        if self.best_tasks:
            found["best_tasks"] = self.best_tasks
        for key, trials in {"test": self.of_use("test"), "adaptation": self.of_use("adapt")}.items():
            if trials:
                live = live_skill(trials)
                found[key] = {"trials": live.trials, "correct": live.correct}
        if self.detectors:
            found["detectors"] = {
                score.detector: {"accuracy": round(score.accuracy, 6), "trials": score.trials, "right": score.right}
                for score in self.detectors
            }
        if self.protocol.band:
            found["band"] = self.band()
        return found

    def band(self) -> dict[str, Any]:
        rounds = [trial for trial in self.trials if trial.use != "baseline"]
        began = rounds[0].event.onset if rounds else float("inf")
        baselines = self.of_use("baseline")
        return {
            "before_uv": mean_of("amplitude", (trial for trial in baselines if trial.event.onset < began)),
            "during_uv": mean_of("amplitude", rounds),
            "after_uv": mean_of("amplitude", (trial for trial in baselines if trial.event.onset > began)),
            "rounds_uv": [mean_of("amplitude", [trial]) for trial in rounds],
            "rewarded": mean_of("rewarded", rounds),
        }

    def summary(self) -> dict[str, Any]:
        return {
            "protocol": self.protocol.name,
            "session": str(self.folder),
            "completed": self.completed,
            "blocks": len(self.trials),
            "model_saved": self.saved,
            "trouble": self.trouble,
            **self.findings(),
            "words": self.in_words(),
        }

    def in_words(self) -> list[str]:
        words = [] if self.completed else ["The session stopped early. Everything so far is kept."]
        if self.blind:
            return [*words, "Thank you. The results are hidden until the study ends."]
        words += self._model_in_words(self.model) if self.model else []
        words += self._live_in_words()
        words += self._band_in_words() if self.protocol.band else []
        words += [score.in_words() for score in self.detectors]
        words += [self.trouble] if self.trouble else []
        return words or ["The session is recorded."]

    def _model_in_words(self, model: Model) -> list[str]:
        words = [model.skill.in_words()]
        if self.no_control:
            words.append(
                "That happens to many people, and it is no fault of yours. "
                f"The {FOR_NO_CONTROL} protocol, steered by sound, works for nearly everyone."
            )
        if best := self.best_tasks:
            every = len(best) == len(model.classes)
            words.append("You separate all of these tasks well." if every else f"You separate {listing(best)} best.")
        if not self.saved:
            words.append("Your earlier model stays in use.")
        return words

    def _live_in_words(self) -> list[str]:
        words = []
        if adapted := self.of_use("adapt"):
            kept = sum(trial.correct for trial in adapted)
            words.append(f"With feedback, {kept} of {len(adapted)} trials were read correctly and kept for the model.")
        if (test := live_skill(self.of_use("test"))).trials:
            words.append(f"In the test, {test.correct} of {test.trials} trials were read correctly.")
        return words

    def _band_in_words(self) -> list[str]:
        band = self.band()
        parts = {"before": "at rest before", "during": "in training", "after": "at rest afterwards"}
        measured = [f"{band[f'{key}_uv']:.1f} µV {when}" for key, when in parts.items() if band[f"{key}_uv"]]
        if not measured:
            return ["There was no clean signal to measure."]
        words = [f"Your rhythm measured {', '.join(measured)}."]
        if band["rewarded"] is not None:
            words.append(f"You were rewarded {band['rewarded']:.0%} of the time.")
        return [*words, "Rhythms drift by themselves, so only a trend over many sessions shows learning."]
