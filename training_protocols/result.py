"""The results of a protocol's session. They are here and nowhere else, so a blinded study has one thing to hide."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from engine.artifacts.scoring import CueScore
from engine.decoding.band import Band
from engine.decoding.model import Model
from engine.errors import explain, listing
from engine.messages import Message
from engine.robot.steering.actions import action_map
from engine.statistics.skill import Skill
from engine.training.proof import measure_skill
from engine.training.trials import ScoredBlock, band_amplitudes, mean_of
from training_protocols.learning import best_tasks
from training_protocols.library import FOR_NO_CONTROL
from training_protocols.schema import Protocol, Use

NO_PEAK = "No clear alpha peak was found in the baseline, so the bands stay as they are written."
_PROMISING = 0.5  # a kappa that calls for more blocks, and not for another protocol
_CLEAR_LEAD = 0.05  # in accuracy: less is a trial or two
_UNSCORED: dict[str, Any] = {"accuracy": None, "trials": {}, "right": {}}


@dataclass
class SessionResult:
    """A session's blocks, model and detector scores, as JSON and in words.

    model: of the protocol's own decoder. If that is not the default, `default` is the default's, of the same blocks.
    kept: the model of this session that is now the profile's. If there is none, the earlier `rival` stays in use.
    trouble: why the last training failed.
    trained: a band protocol's band, at the electrodes and the alpha peak that were really used.
    """

    protocol: Protocol
    folder: Path
    blocks: Sequence[ScoredBlock]
    blind: bool = False
    completed: bool = False
    model: Model | None = None
    default: Model | None = None
    kept: Model | None = None
    rival: Model | None = None
    detectors: list[CueScore] = field(default_factory=list)
    trouble: Message | None = None
    trained: Band | None = None

    @property
    def saved(self) -> bool:
        return self.kept is not None

    @property
    def own_name(self) -> str:
        """What screens call the protocol's own decoder, beside the default."""
        paper = self.protocol.paper
        return f"{paper.name}'s decoder" if paper else f"the {self.protocol.model.decoder} decoder"

    @property
    def own_label(self) -> str:
        """The same as a label, with no article."""
        paper = self.protocol.paper
        return f"{paper.name}'s decoder" if paper else f"{self.protocol.model.decoder} decoder"

    @property
    def default_did_better(self) -> bool:
        model, default = self.model, self.default
        return bool(model and default and default.skill.accuracy > model.skill.accuracy + _CLEAR_LEAD)

    @property
    def no_control(self) -> bool:
        """The test was long enough to tell, the tasks were not told apart, and no other model shows otherwise."""
        others = filter(None, [self.rival, self.default])
        if self.blind or self.model is None or any(other.skill.above_chance for other in others):
            return False
        skill = self.model.skill
        return not (skill.shortfall or skill.above_chance or skill.kappa >= _PROMISING)

    @property
    def best_tasks(self) -> tuple[str, ...]:
        model = self.model
        if model and self.protocol.model.choose and model.skill.above_chance and len(model.classes) > 2:
            return () if self.blind else best_tasks(model.skill, model.classes)
        return ()

    def of_use(self, use: Use) -> list[ScoredBlock]:
        return [block for block in self.blocks if block.use == use]

    def findings(self) -> dict[str, Any]:
        """The results, for JSON. Blind, there are none."""
        if self.blind:
            return {}
        found: dict[str, Any] = {}
        if model := self.model:
            found |= {"decoder": model.decoder, "classes": model.classes, "rest": model.rest}
            found |= {"artifacts": self._detector_of(model), "actions": actions_of(model), **_figures(model)}
        if default := self.default:
            found["default"] = {"decoder": default.decoder, **_figures(default)}
        if self.best_tasks:
            found["best_tasks"] = self.best_tasks
        for key, blocks in {"test": self.of_use("test"), "adaptation": self.of_use("adapt")}.items():
            if blocks:
                found[key] = _counts(blocks)
        if tests := self._tests_around_adaptation():
            found["adaptation"] |= {when: _counts(blocks) for when, blocks in tests.items()}
        if any(stage.if_needed for stage in self.protocol.stage) and not self.protocol.cues_artifacts:
            found["detectors"] = {self.protocol.artifacts: _UNSCORED}
        if self.detectors:
            found["detectors"] = {
                score.detector: {"accuracy": round(score.accuracy, 6), "trials": score.trials, "right": score.right}
                for score in self.detectors
            }
        if self.trained:
            found["band"] = self._band_findings(self.trained)
        return found

    @property
    def rounds(self) -> list[ScoredBlock]:
        """A band protocol's blocks of training."""
        return [block for block in self.blocks if block.use != "baseline"]

    @property
    def rewarded(self) -> float | None:
        return mean_of("rewarded", self.rounds)

    def summary(self) -> dict[str, Any]:
        return {
            "protocol": self.protocol.name,
            "paper": self.protocol.paper and self.protocol.paper.model_dump(),
            "session": str(self.folder),
            "completed": self.completed,
            "blocks": len(self.blocks),
            "model_saved": self.saved,
            "kept_decoder": self.kept.decoder if self.kept and not self.blind else None,
            "trouble": str(self.trouble) if self.trouble else None,
            **self.findings(),
            "words": self.in_words(),
        }

    def in_words(self) -> list[str]:
        """For the terminal and the JSON."""
        return self._in_words(str)

    def on_screen(self) -> list[str]:
        return self._in_words(lambda trouble: explain(trouble).words)

    def _in_words(self, worded: Callable[[Message], str]) -> list[str]:
        words = [] if self.completed else ["The session stopped early. Everything so far is kept."]
        if self.blind:
            return [*words, "Thank you. The results are hidden until the study ends."]
        words += self._model_in_words(self.model) if self.model else []
        words += self._live_in_words()
        words += self._band_in_words(self.trained) if self.trained else []
        words += [score.in_words() for score in self.detectors]
        words += [worded(self.trouble)] if self.trouble else []
        return words or ["The session is recorded."]

    def _model_in_words(self, model: Model) -> list[str]:
        words = [model.skill.in_words()]
        if default := self.default:
            if paper := self.protocol.paper:
                author = paper.name[0].upper() + paper.name[1:]
                words = [f"{author}'s decoder, {model.decoder}: {model.skill.in_words()}"]
            else:
                words = [f"The {self.protocol.model.decoder} decoder: {model.skill.in_words()}"]
            words.append(f"The default decoder, on the same recording: {default.skill.in_words()}")
        if self._detector_of(model) != self.protocol.artifacts:
            words.append(
                f"The {self.protocol.artifacts} detector left too little to learn from, so the default stood in."
            )
        if self.no_control:
            words.append(
                "That happens to many people, and it is no fault of yours. "
                f"The {FOR_NO_CONTROL} protocol, steered by sound, works for nearly everyone."
            )
        if best := self.best_tasks:
            every = len(best) == len(model.classes)
            words.append("You separate all of these tasks well." if every else f"You separate {listing(best)} best.")
        if self.rival and not self.saved:
            earlier = self.rival.skill
            words.append(
                f"Your earlier model stays in use: it got {earlier.accuracy:.0%} right, "
                f"where guessing gets {earlier.chance:.0%}."
            )
        elif self.default and self.kept:
            words.append(self._choice_in_words())
        if self.protocol.model.actions:
            moves = listing(f"{task} means {action}" for task, action in actions_of(model).items())
            words.append(f"To a robot, {moves}.")
        return words

    def _choice_in_words(self) -> str:
        """Which of the session's two decoders the profile now uses."""
        if self.kept is self.default:
            return "Your profile now uses the default decoder."
        if self.default_did_better and self.kept is self.model:
            return f"Your profile now uses {self.own_name}, though the default did better."
        return f"Your profile now uses {self.own_name}."

    def _detector_of(self, model: Model) -> str:
        return model.artifacts if isinstance(model.artifacts, str) else self.protocol.artifacts

    def _tests_around_adaptation(self) -> dict[str, list[ScoredBlock]]:
        """The test blocks `before` and `after` mutual adaptation, if there are both."""
        if not (adapted := self.of_use("adapt")):
            return {}
        before = [block for block in self.of_use("test") if block.event.onset < adapted[0].event.onset]
        after = [block for block in self.of_use("test") if block.event.onset > adapted[-1].event.onset]
        return {"before": before, "after": after} if before and after else {}

    def tests_in_words(self) -> str:
        """How the live tests went; empty if there were none."""
        if tests := self._tests_around_adaptation():
            before, after = map(_live_skill, tests.values())
            return (
                f"In the tests, {before.correct} of {before.trials} trials were read correctly before adaptation, "
                f"and {after.correct} of {after.trials} after it."
            )
        test = _live_skill(self.of_use("test"))
        return f"In the test, {test.correct} of {test.trials} trials were read correctly." if test.trials else ""

    def _live_in_words(self) -> list[str]:
        words = []
        if adapted := self.of_use("adapt"):
            kept = sum(block.correct for block in adapted)
            words.append(f"With feedback, {kept} of {len(adapted)} trials were read correctly and kept for the model.")
        return [*words, *filter(None, [self.tests_in_words()])]

    def _band_findings(self, band: Band) -> dict[str, Any]:
        return {
            **{f"{when}_{band.unit}": _rounded(value) for when, value in band_amplitudes(self.blocks).items()},
            f"rounds_{band.unit}": [_rounded(block.amplitude) for block in self.rounds],
            "rewarded": _rounded(self.rewarded),
            "trained": band.in_words(),
            "alpha_peak_hz": band.peak,
        }

    def _band_in_words(self, band: Band) -> list[str]:
        parts = {"before": "at rest before", "during": "in training", "after": "at rest afterwards"}
        means = band_amplitudes(self.blocks)
        measured = [f"{band.figure(value)} {parts[when]}" for when, value in means.items() if value]
        if not measured:
            return ["There was no clean signal to measure."]
        figures = ", ".join(measured)
        if band.unit == "uv":
            words = [f"Your rhythm measured {figures}. That is {band.in_words()}."]
        else:
            words = [f"Your ratio measured {figures}. That is {band.in_words()}."]
        if self.protocol.band and self.protocol.band.alpha_peak:
            words.append(f"The bands were set from your alpha peak of {band.peak:g} Hz." if band.peak else NO_PEAK)
        if self.rewarded is not None:
            words.append(f"You were rewarded {self.rewarded:.0%} of the time.")
        return [*words, "Rhythms drift by themselves, so only a trend over many sessions shows learning."]


def actions_of(model: Model) -> dict[str, str]:
    """What each of its classes makes a robot do, unless the user says otherwise."""
    return action_map(model.classes, model.rest, model.actions)


def _figures(model: Model) -> dict[str, Any]:
    """Its held-out figures. A task's sensitivity is the share of its trials that were read as it, and its specificity
    the share of the other trials that were not.
    """
    by_task = {}
    for index, (task, row) in enumerate(zip(model.classes, model.skill.confusion, strict=False)):
        cued, others = sum(row), model.skill.trials - sum(row)
        mistaken = sum(each[index] for each in model.skill.confusion) - row[index]
        by_task[task] = {
            "sensitivity": _rounded(row[index] / cued if cued else None),
            "specificity": _rounded(1 - mistaken / others if others else None),
        }
    return {"held_out": model.skill.summary(), "by_task": by_task}


def _counts(blocks: Sequence[ScoredBlock]) -> dict[str, int]:
    live = _live_skill(blocks)
    return {"trials": live.trials, "correct": live.correct}


def _live_skill(blocks: Sequence[ScoredBlock]) -> Skill:
    """The model may have classes that were not cued, so they are taken from its readings."""
    classes = {name for block in blocks for trial in block.trials for name in trial.probs}
    return measure_skill((block for block in blocks if block.event.label in classes), sorted(classes))


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 4)
