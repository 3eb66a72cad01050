"""Running a blinded study. Whatever can fail is tried for every arm, so that no error gives a person's arm away."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from engine.decoding.band import Band
from engine.errors import MindpilotError, suggest
from engine.messages import Message, Remedy, uncapitalised
from engine.runtime.band_target import Threshold
from engine.runtime.decoder import Decoder
from engine.store.profiles import Profile
from engine.store.sessions import Session
from engine.store.study_register import StudyRegister
from training_protocols.library import load_protocol, protocol_names
from training_protocols.schema import Protocol
from training_protocols.session import Conditions
from training_protocols.studies.design import Arm, Design
from training_protocols.studies.sham import Masked, Playback, Tape, tape_of

CueListener = Callable[[str | None, float], None]


class Study:
    """A study, loaded from its file, with its protocol and register. Paths in the file are relative to it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.design = Design.load(path)
        self.register = StudyRegister(self.design.name)
        self._file_terms = {"study file": self.design.model_dump(mode="json", exclude_defaults=True)}
        self.register.check_terms(self._file_terms)

    @cached_property
    def protocol(self) -> Protocol:
        name = self.design.protocol
        beside = self.path.parent / name
        return load_protocol(beside if name not in protocol_names() and (beside.suffix or beside.exists()) else name)

    def check(self) -> None:
        """Refuse a study that could not run, or that is no longer the one that people joined."""
        if all(stage.feedback == "none" for stage in self.protocol.stage):
            raise MindpilotError(f"{self.path}: '{self.protocol.name}' shows no feedback.", "Choose one that does.")
        for arm in self.design.arm:
            if fault := self._fault_in(arm):
                raise MindpilotError(fault.about(f"{self.path}, arm '{arm.name}'"))
        self.register.check_terms(self._terms)

    def enrol(self, name: str) -> Profile:
        self.check()
        self.register.check_blind()
        profile = Profile.open(name)
        design = {"arms": [arm.summary() for arm in self.design.arm], "block_sizes": self.design.sizes}
        self.register.enrol(profile.code, self._terms, design)
        return profile

    def place_of(self, profile: Profile) -> int:
        if profile.code not in (enrolled := self.register.enrolled):
            raise MindpilotError(
                f"'{profile.name}' is not in '{self.design.name}'.", Remedy("Run mindpilot study enrol first.")
            )
        return enrolled.index(profile.code)

    def admit(self, name: str) -> Profile:
        """The profile of that name, if that person may take a session of the study."""
        self.check()
        if (profile := Profile.find(name)) is None:
            names = [known.name for known in Profile.all() if known.code in self.register.enrolled]
            remedy = Remedy("Run study enrol first.")
            if names:
                other = suggest(name, names)
                remedy = Remedy(f"Run study enrol first, or {uncapitalised(other)}", screen=other)
            raise MindpilotError(f"Nobody called '{name}' has joined.", remedy)
        self.place_of(profile)
        self.register.check_blind(profile.code)
        return profile

    def conditions(self, profile: Profile, rate: float, channels: Sequence[str]) -> tuple[Conditions, CueListener]:
        """The conditions for one session on this headset, and a listener for its cues.

        The listener must hear of each cue, and of when it takes effect.
        """
        for each in self.design.arm:
            if each.band:
                Band(each.band).open(rate, channels)
        arm = self.design.arm_at(self.place_of(profile))
        playback = Playback(self._tapes[arm.name]) if arm.session else None

        def through(own: Decoder) -> Decoder:
            if arm.band and isinstance(own, Band):
                control = replace(own, reward=arm.band, threshold=Threshold(own.threshold.share), ceilings=())
                return Masked(own, control.open)
            return Masked(own, playback.open if playback else None)

        header = {"study": {"name": self.design.name, "person": profile.code}}
        return Conditions(through, True, header), playback.cue if playback else lambda label, at: None

    def unblind(self, profile: Profile | None, reason: str) -> None:
        """Reveal one person's arm, or with no profile everyone's.

        It needs only the study file, so a protocol or a donor that has gone cannot lock the arms away.
        """
        if profile:
            self.place_of(profile)
        only = profile.code if profile else None
        self.register.reveal(lambda place: self.design.arm_at(place).summary(), only, reason)

    @cached_property
    def _tapes(self) -> dict[str, Tape]:
        tapes = {}
        for arm in self.design.arm:
            if arm.session:
                donor = Session(self.path.parent / arm.session)
                if donor.header.get("study") or donor.header.get("protocol") != self.protocol.name:
                    raise MindpilotError(
                        f"{donor.folder} cannot be replayed.",
                        f"Name a session of '{self.protocol.name}' from no study.",
                    )
                tapes[arm.name] = tape_of(donor, self.protocol.tasks)
        return tapes

    @property
    def _terms(self) -> dict[str, Any]:
        blocks = [block for tape in self._tapes.values() for blocks in tape.values() for block in blocks]
        return self._file_terms | {
            "protocol": self.protocol.model_dump(mode="json", exclude_defaults=True),
            "replayed session": [reading.level for block in blocks for reading in block],
        }

    def _fault_in(self, arm: Arm) -> Message | None:
        trained = self.protocol.band
        if arm.session and self.protocol.needs_model:
            return Message(
                "this protocol starts from each person's own model.", "Choose one that trains its model first."
            )
        if arm.band is None:
            return None
        if trained is None:
            return Message(f"'{self.protocol.name}' trains no band.", "Give 'session' for the sham, not 'band'.")
        if trained.threshold:
            return Message(
                "the protocol's fixed threshold would not fit another band.", "Remove it, so that both adapt."
            )
        for low, high in filter(None, (trained.reward, trained.over, *trained.inhibit)):
            if arm.band[0] < high and low < arm.band[1]:
                return Message(f"the control band overlaps the protocol's {low:g} to {high:g} Hz.", "Choose another.")
        return None
