"""The schema of a protocol file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from engine.decoding.band import Band
from engine.decoding.sites import is_near
from engine.electrodes import canonical
from engine.errors import MindpilotError, listing, suggest
from engine.messages import Message, Remedy
from engine.robot.steering.actions import Action
from engine.runtime.band_target import HIGHEST_HZ, NARROWEST_HZ, Threshold
from engine.settings import Invalid, Settings
from engine.signals import GAP_LABEL

MOST_BLOCKS = 10_000
MOST_HOURS = 12
PEAK_BASELINE_S = 20
LEAST_SHARE, MOST_SHARE = 0.05, 0.95
NEED_NO_CUES = ("default", "ica", "off")
"""The artifact detectors that learn nothing from cued blinks and clenches."""

Use = Literal["train", "test", "adapt", "practice", "baseline", "artifacts"]
Feedback = Literal["none", "bars", "face", "balloon", "cinema", "sound"]
Task = Literal["puzzle", "subtraction", "multiplication", "counting", "letter"]
Picture = Literal[
    "cross", "beach", "figure", "left-hand", "right-hand", "both-hands", "feet", "blink", "gaze", "jaw", "eyes-closed"
]
Sound = Literal["surf", "calm", "drive"]


def _label(text: str) -> str:
    if text != text.strip() or not text.isprintable() or "," in text or text == GAP_LABEL:
        raise Invalid(f"{text!r} cannot be a label.", f"Use a word other than '{GAP_LABEL}', with no comma.")
    return text


def _band(edges: tuple[float, float]) -> tuple[float, float]:
    if not 0 < edges[0] <= edges[1] - NARROWEST_HZ <= HIGHEST_HZ - NARROWEST_HZ:
        raise Invalid(f"{list(edges)} is not a band.", "Give its lower and upper edge in hertz, such as [8, 12].")
    return edges


Label = Annotated[str, Field(min_length=1, max_length=60), AfterValidator(_label)]
Text = Annotated[str, Field(max_length=600)]
Seconds = Annotated[float, Field(ge=0, le=3600, strict=True)]
Count = Annotated[int, Field(ge=1, le=MOST_BLOCKS, strict=True)]
Site = Annotated[str, Field(min_length=1)]
BandEdges = Annotated[tuple[float, float], AfterValidator(_band)]


class Block(Settings):
    """One cued block: instructions, the task for `seconds`, then a pause of `gap` and up to `jitter` seconds more.

    Only the task is recorded as an event.
    """

    label: Label | None = None
    seconds: Annotated[Seconds, Field(ge=0.25)]
    instructions: Annotated[list[Text], Field(max_length=20)] = Field(default_factory=list)
    instruction_seconds: Annotated[Seconds, Field(ge=0.25)] = 3.0
    instruction_sound: Sound | None = None
    text: Text = ""
    task: Task | None = None
    picture: Picture = "cross"
    image: Path | None = None
    sound: Sound | None = None
    tones: bool = True
    gap: Seconds = 0.0
    jitter: Seconds = 0.0
    optional: bool = False

    @property
    def longest_s(self) -> float:
        return len(self.instructions) * self.instruction_seconds + self.seconds + self.gap + self.jitter


class Stage(Settings):
    """A part of a protocol: blocks that are repeated, with one use and one kind of feedback.

    use: what its blocks are for, such as training or testing the model.
    enough: in mutual adaptation, a task is cued no more after this many correct trials.
    train_after: train the model when this stage ends.
    if_needed: a stage of artifact cues is left out unless the protocol's detector learns from them.
    """

    title: Text = ""
    intro: Text = ""
    intro_seconds: Annotated[Seconds, Field(ge=0.25)] = 8.0
    use: Use = "train"
    repeat: Count = 1
    shuffle: bool = False
    feedback: Feedback = "none"
    enough: Count = 10
    train_after: bool = False
    if_needed: bool = False
    block: Annotated[list[Block], Field(min_length=1)]

    @property
    def cues_classes(self) -> bool:
        return self.use not in ("baseline", "artifacts")

    @property
    def baseline_s(self) -> float:
        """The seconds that it records as a baseline."""
        recorded = sum(block.seconds for block in self.block if block.label and not block.optional)
        return self.repeat * recorded if self.use == "baseline" else 0.0

    @property
    def needs_model(self) -> bool:
        return self.feedback != "none" or self.use in ("test", "adapt")


class ModelSettings(Settings):
    """The [model] table of a protocol: the decoder to train, and how.

    rest: the class that means "no command".
    skip: the seconds at the start of each block that are not trained on.
    choose: name the best tasks at the end, and offer to keep them.
    actions: what each class makes a robot do. Without them, the names of the classes suggest that.
    shows_at: where the tasks show best. The briefing warns if the headset has nothing near any of these.
    """

    rest: Label | None = None
    skip: Seconds = 0.0
    decoder: str = "default"
    options: dict[str, str | int | float | bool | list[str | int | float]] = Field(default_factory=dict)
    choose: bool = False
    actions: dict[str, Action] = Field(default_factory=dict)
    shows_at: Annotated[list[Site], Field(max_length=64)] = Field(default_factory=list)

    @property
    def decoder_options(self) -> dict[str, str | int | float | bool]:
        """The options, with each list written as on the command line, so that the decoder checks both alike."""
        given = {key: value for key, value in self.options.items() if value != []}
        return {key: ",".join(map(str, value)) if isinstance(value, list) else value for key, value in given.items()}


class Paper(Settings):
    """The [paper] table of a protocol: the published system that it follows.

    name: the first author's surname, by which screens call the system.
    """

    name: Annotated[str, Field(min_length=1, max_length=40)]
    authors: Text
    title: Text
    year: Annotated[int, Field(ge=1900, le=2200, strict=True)] | None = None

    def in_words(self) -> str:
        return f"{self.authors}, “{self.title}”, {self.year or 'undated'}"


class BandSettings(Settings):
    """The [band] table of a protocol: the settings of band training.

    reward, inhibit: the edges of the rewarded band and of each inhibit band, in hertz.
    at: the electrodes.
    reference: an electrode that is subtracted from each of them, which makes a bipolar pair.
    over: a second band. The ratio of `reward` to it is trained.
    against: the electrodes on the other side. The ratio of `at` to them is trained.
    alpha_peak: the bands are written for an alpha peak of 10 Hz, and move with the one found in the first baseline.
    lower: reward a low value instead of a high one.
    share: the part of the time to reward.
    threshold: a fixed threshold, in microvolts or as a ratio; without one it adapts.
    """

    reward: BandEdges
    at: Annotated[list[str], Field(min_length=1, max_length=64)]
    inhibit: Annotated[list[BandEdges], Field(max_length=8)] = Field(default_factory=list)
    lower: bool = False
    share: Annotated[float, Field(ge=LEAST_SHARE, le=MOST_SHARE)] = 0.7
    threshold: Annotated[float, Field(gt=0, le=1000)] | None = None
    reference: Site | None = None
    over: BandEdges | None = None
    against: Annotated[list[Site], Field(max_length=64)] = Field(default_factory=list)
    alpha_peak: bool = False

    def decoder(self, classes: tuple[str, ...] = ("relax", "rest"), artifacts: str = "default") -> Band:
        """A new decoder with these settings. Its `in_words` says what is trained, and where."""
        threshold = Threshold(self.share, self.threshold)
        return replace(Band.from_table(self.model_dump()), classes=classes, threshold=threshold, artifacts=artifacts)

    @model_validator(mode="after")
    def _check_sense(self) -> Self:
        at, against = set(map(canonical, self.at)), set(map(canonical, self.against))
        if self.over and against:
            raise Invalid("it can train a ratio of bands or an asymmetry, not both.", "Remove 'over' or 'against'.")
        if self.over == self.reward:
            raise Invalid("a band over itself is always 1.", "Choose another band for the ratio.")
        if both := sorted(at & against):
            raise Invalid(f"{both[0]} is on both sides of the asymmetry.", "Take it off one.")
        if self.reference and canonical(self.reference) in at | against:
            raise Invalid(f"{self.reference} minus itself is no signal.", "Choose another electrode as the reference.")
        return self


class Protocol(Settings):
    """A training protocol: stages of cued blocks, and the model or band that they train.

    first: a shipped protocol whose stages run before these.
    artifacts: the name of the artifact detector.
    media: the music or film that its `cinema` stages play. Without one they show the cinema's own scene.
    """

    format: Literal[1] = 1
    title: Annotated[str, Field(min_length=1, max_length=80)]
    name: Label | None = None
    about: Text = ""
    paper: Paper | None = None
    first: str | None = None
    artifacts: str = "default"
    media: Path | None = None
    model: ModelSettings = Field(default_factory=ModelSettings)
    band: BandSettings | None = None
    stage: Annotated[list[Stage], Field(min_length=1)]

    @property
    def running(self) -> list[Stage]:
        """The stages that it will run."""
        return [stage for stage in self.stage if not (stage.if_needed and self.artifacts in NEED_NO_CUES)]

    @property
    def offered(self) -> tuple[str, ...]:
        """Every task that it can cue, in order of appearance."""
        return tuple(dict.fromkeys(block.label for block in self._cued_blocks() if block.label))

    @property
    def tasks(self) -> tuple[str, ...]:
        """The tasks that it will cue: the classes of its model."""
        return tuple(dict.fromkeys(block.label for block in self._cued_blocks() if block.label and not block.optional))

    @property
    def rest(self) -> str | None:
        return self.model.rest if self.model.rest in self.tasks else None

    @property
    def actions(self) -> dict[str, str]:
        """Each task's action, as written. If leaving tasks out has lost the way forward, their names decide instead."""
        written = self.model.actions
        kept: dict[str, str] = {task: written[task] for task in self.tasks if task in written}
        return {} if "forward" in written.values() and "forward" not in kept.values() else kept

    @property
    def trains(self) -> bool:
        """Whether it makes a model."""
        return not self.band and bool(self.tasks) and any(stage.use == "train" for stage in self.stage)

    @property
    def cues_artifacts(self) -> bool:
        return any(stage.use == "artifacts" for stage in self.running)

    @property
    def needs_model(self) -> bool:
        """Whether it uses a model before it has trained one, and so needs the profile's."""
        first = next((stage for stage in self.stage if stage.needs_model or stage.train_after), None)
        return not self.band and first is not None and first.needs_model

    def with_tasks(self, tasks: Sequence[str]) -> Self:
        """The same protocol with exactly these tasks switched on."""
        for task in tasks:
            if task not in self.offered:
                remedy = suggest(task, self.offered) if self.offered else Remedy("Leave out --tasks.")
                raise MindpilotError(f"This protocol has no task '{task}'.", remedy)
        if self.trains and len(set(tasks)) < 2:
            raise MindpilotError("A model needs at least two tasks.", f"Choose from {listing(self.offered)}.")

        def switched(stage: Stage) -> Stage:
            blocks = [
                block.model_copy(update={"optional": block.label not in tasks}) if block.label else block
                for block in stage.block
            ]
            return stage.model_copy(update={"block": blocks}) if stage.cues_classes else stage

        return self.model_copy(update={"stage": [switched(stage) for stage in self.stage]})

    def with_sites(self, at: Sequence[str], reference: str | None, against: Sequence[str]) -> Self:
        """The same band protocol at other electrodes. Far from its own, it loses `about`, which may name the place."""
        assert self.band is not None
        sites = {"at": list(at), "reference": reference, "against": list(against)}
        band = BandSettings.check(self.band.model_dump() | sites, f"{self.title} at {listing(at)}")
        near = all(any(is_near(new, old) for old in self.band.at) for new in at)
        return self.model_copy(update={"band": band, "about": self.about if near else ""})

    def _cued_blocks(self) -> Iterator[Block]:
        return (block for stage in self.stage if stage.cues_classes for block in stage.block)

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if sum(stage.repeat * len(stage.block) for stage in self.stage) > MOST_BLOCKS:
            raise Invalid(f"it has more than {MOST_BLOCKS:,} blocks.", "Lower 'repeat'.")
        if sum(stage.repeat * block.longest_s for stage in self.stage for block in stage.block) > MOST_HOURS * 3600:
            raise Invalid(f"it lasts more than {MOST_HOURS} hours.", "Lower 'repeat' or 'seconds'.")
        if all(stage.if_needed for stage in self.stage):
            raise Invalid("every stage has 'if_needed', so perhaps nothing would run.", "Take it off one.")
        if all(block.optional for stage in self.stage for block in stage.block):
            raise Invalid("every block is optional, so nothing would run.", "Take 'optional' off one.")
        return self

    @model_validator(mode="after")
    def _check_sense(self) -> Self:
        if self.band and self.model != ModelSettings():
            raise Invalid("band training has no classifier.", "Remove [model] or [band].")
        if self.media and all(stage.feedback != "cinema" for stage in self.stage):
            raise Invalid("no stage plays the 'media'.", 'Give one feedback = "cinema", or remove it.')
        if self.band and self.band.alpha_peak and self.stage[0].baseline_s < PEAK_BASELINE_S:
            raise Invalid(
                "the alpha peak is found at rest.", f"Begin with a baseline stage of {PEAK_BASELINE_S} s or more."
            )
        for key, label in [("rest", self.model.rest), *(("actions", label) for label in self.model.actions)]:
            if label and label not in self.offered:
                raise Invalid(f"model, {key}: no block is labelled '{label}'.", suggest(label, self.offered))
        if self.model.rest and self.model.actions.get(self.model.rest, "stop") != "stop":
            raise Invalid(f"model, actions: the rest class '{self.model.rest}' gives no command.", 'Make it "stop".')
        if self.trains and len(self.tasks) < 2:
            raise Invalid("a model needs at least two labels.", 'Add one, or set use = "practice" to record only.')
        taught: set[str | None] = set()
        for number, stage in enumerate(self.stage, 1):
            if stage.use == "train":
                taught |= {block.label for block in stage.block}
            if fault := self._fault_in(stage, taught):
                raise Invalid(fault.about(f"stage {number}"))
        if self.trains and (untaught := [task for task in self.offered if task not in taught]):
            remedy = suggest(untaught[0], sorted(filter(None, taught)))
            raise Invalid(f"no stage trains the label '{untaught[0]}'.", remedy)
        return self

    def _fault_in(self, stage: Stage, taught: set[str | None]) -> Message | None:
        if stage.if_needed and stage.use != "artifacts":
            return Message(
                "'if_needed' is for the cues of an artifact detector.", 'Remove it, or set use = "artifacts".'
            )
        if self.band:
            if stage.train_after or stage.use in ("test", "adapt", "artifacts"):
                return Message(
                    "band training has no classifier to train or test.", "Use 'train' or 'baseline' stages only."
                )
            return None
        if stage.train_after and not (self.trains and taught >= set(self.offered)):
            missing = listing(task for task in self.offered if task not in taught) or "any label"
            return Message(
                f"'train_after' comes before any training block of {missing}.", "Move it, or mend the label."
            )
        if stage.use == "adapt" and not taught:
            return Message("mutual adaptation adds to this session's model.", "Put a training stage before it.")
        if stage.feedback in ("face", "balloon", "cinema") and len(self.tasks) > 2:
            return Message(
                f"the {stage.feedback} shows two states and there are {len(self.tasks)}.", "Use 'bars' or 'sound'."
            )
        for number, block in enumerate(stage.block, 1):
            if stage.use == "train" and block.label and block.seconds <= self.model.skip:
                return Message(f"block {number} is no longer than the model's 'skip'.", "Lengthen it, or skip less.")
        return None
