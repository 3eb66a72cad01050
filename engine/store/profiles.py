"""A player's sessions, models, choices and bests. The name is only ever data: the folder is named by a random code."""

import logging
import secrets
import shutil
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from copy import deepcopy
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.electrodes import canonical
from engine.errors import MindpilotError, suggest
from engine.files import patiently, writing
from engine.messages import Remedy
from engine.sources.base import Kind
from engine.store.home import JsonFile, home, locked, preferences
from engine.store.sessions import Session

if TYPE_CHECKING:
    from engine.decoding.model import Model

log = logging.getLogger(__name__)

LONGEST_NAME = 200
UNNAMED = "guest"
"""The profile that keeps a session, raw EEG and all, which had to be recorded and was given no name."""

_SHORTEST_DAY_S = 30.0
_REAL, _SIMULATED, _CHANNELS = "models", "simulator_models", "model_channels"


class Profile(JsonFile):
    """One player's folder, and the `profile.json` in it."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder / "profile.json")
        self.folder = folder
        self.name: str = self.get("name", folder.name)

    @classmethod
    def all(cls) -> list["Profile"]:
        profiles = []
        for path in sorted(home().glob("profiles/*/profile.json")):
            try:
                profiles.append(cls(path.parent))
            except MindpilotError as error:
                log.warning(error)
        return sorted(profiles, key=lambda profile: profile.name.casefold())

    @classmethod
    def find(cls, name: str) -> "Profile | None":
        return next((profile for profile in cls.all() if profile.name == _tidy(name)), None)

    @classmethod
    def existing(cls, name: str) -> "Profile":
        if profile := cls.find(name):
            return profile
        names = [profile.name for profile in cls.all()]
        remedy = suggest(name, names) if names else Remedy("Make one with mindpilot profile new NAME.")
        raise MindpilotError(f"There is no profile called '{name}'.", remedy)

    @classmethod
    def open(cls, name: str) -> "Profile":
        """The profile of that name, made if it is new."""
        name = _tidy(name)
        with locked():
            if profile := cls.find(name):
                return profile
            folder = home() / "profiles" / secrets.token_hex(6)
            with writing(folder):
                folder.mkdir(parents=True)
            JsonFile(folder / "profile.json").put("name", name)
            return cls(folder)

    @property
    def code(self) -> str:
        """Stands for the person where the name must not appear."""
        return self.folder.name

    @property
    def place(self) -> str:
        """Where it is kept, for a message about what it holds."""
        return str(self.path)

    def rename(self, name: str) -> None:
        name = _tidy(name)
        with locked():
            if name != self.name and self.find(name):
                raise MindpilotError(f"There is already a profile called '{name}'.", "Choose another name.")
            self.put("name", name)
            self._replace_as_last_player(name)
        self.name = name

    def delete(self) -> None:
        with locked(), writing(self.folder):
            # One rename takes it out of the list, so an interrupted delete leaves no half of a profile.
            doomed = patiently(lambda: self.folder.rename(home() / f".deleted-{self.code}"))
            shutil.rmtree(doomed)
            self._replace_as_last_player(None)

    def archive(self, path: Path) -> None:
        """Write everything in the profile to a new zip file."""
        if path.exists():
            raise MindpilotError(f"{path} already exists.", "Choose another name.")
        files = sorted(file for file in self.folder.rglob("[!.]*") if file.is_file())
        with writing(path), zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for file in files:
                archive.write(file, file.relative_to(self.folder.parent))

    def model_path(self, kind: Kind | None = None, channels: Sequence[str] | None = None) -> Path | None:
        """The model to use with this kind of source, and with the headset that has these `channels`.

        That is the newest model of exactly those channels, or else the newest that needs no others.
        Without `channels` it is the newest of all.
        """
        fitting = self._fitting(kind, channels)
        return self.folder / "models" / fitting[-1] if fitting else None

    def model(self, kind: Kind | None = None, channels: Sequence[str] | None = None) -> "Model | None":
        from engine.store.models import load_model

        path = self.model_path(kind, channels)
        return load_model(path) if path else None

    def model_for(self, kind: Kind, channels: Sequence[str]) -> "Model | None":
        """As `model`, but None too if that one is damaged."""
        with suppress(MindpilotError):
            return self.model(kind, channels)
        return None

    def is_new_headset(self, kind: Kind, channels: Sequence[str]) -> bool:
        """Whether the player has trained, but only on headsets with channels that this one lacks."""
        return bool(self.model_path(kind)) and not self.model_path(kind, channels)

    def offer_model(self, model: "Model", kind: Kind, no_worse: bool = False) -> "Model":
        """The one way in which a protocol or a game keeps a model: only if it displaces the one in use.

        Returns whichever is in use afterwards. One that cannot read the new model's headset is no rival.
        no_worse: it must also score as well as the one in use, even if that one is unproven.
        """
        with locked():
            rival = self.model_for("simulated" if kind == "simulated" else "live", model.channels)
            worse = rival is not None and model.skill.kappa < rival.skill.kappa
            if rival and (not model.skill.displaces(rival.skill) or (no_worse and worse)):
                return rival
            self.add_model(model, kind)
        return model

    def add_model(self, model: "Model", kind: Kind = "live") -> None:
        """Make it the model in use, as the user asked. `kind` is the source that it was trained on."""
        from engine.store.models import save_model

        with locked():
            path = self._unused("models", ".npz")
            save_model(model, path)
            self.change(_CHANNELS, lambda known: known | {path.name: model.channels}, {})
            self.change(_SIMULATED if kind == "simulated" else _REAL, lambda history: [*history, path.name], [])

    def can_roll_back(self, kind: Kind | None = None, channels: Sequence[str] | None = None) -> bool:
        return len(self._fitting(kind, channels)) > 1

    def roll_back(self, kind: Kind | None = None, channels: Sequence[str] | None = None) -> None:
        """Go back to the model before the one in use, as `model_path` finds it. The newer file stays in the folder."""
        with locked():
            if not self.can_roll_back(kind, channels):
                raise MindpilotError(f"'{self.name}' has no earlier model to go back to.", "Train a new one instead.")
            in_use = self._fitting(kind, channels)[-1]
            self.change(self._history(kind), lambda history: [name for name in history if name != in_use])

    def new_session_folder(self) -> Path:
        with locked():
            folder = self._unused("sessions", "")
            with writing(folder):
                folder.mkdir()
        return folder

    def sessions(self) -> list[Session]:
        """Oldest first. One that cannot be opened is reported and left out."""
        sessions = []
        for header in sorted(self.folder.glob("sessions/*/session.json")):
            try:
                sessions.append(Session(header.parent))
            except MindpilotError as error:
                log.warning(error)
        return sessions

    def days_played(self, kind: Kind, known: Iterable[str] = ()) -> set[str]:
        """`known`, and the other dates with a session of some length on this kind of source, as in 2027-01-31.

        A folder's name has its date, so most of a long history is never opened.
        """
        days = set(known)
        for folder in self.folder.glob("sessions/*_*_*"):
            if (day := folder.name.split("_")[1]) not in days:
                with suppress(MindpilotError):
                    session = Session(folder)
                    if session.kind == kind and session.header.get("seconds", 0) >= _SHORTEST_DAY_S:
                        days.add(day)
        return days

    def _replace_as_last_player(self, name: str | None) -> None:
        """The computer remembers its last player by name, which must not outlive the profile's own."""
        with suppress(MindpilotError):
            if preferences().get("player") == self.name:
                preferences().put("player", name)

    def _history(self, kind: Kind | None) -> str:
        """What the simulated person proved says nothing of the real one, so a headset never gets that model."""
        if kind == "simulated" or (kind != "live" and not self.get(_REAL)):
            return _SIMULATED
        return _REAL

    def _fitting(self, kind: Kind | None, channels: Sequence[str] | None) -> list[str]:
        """The files of the models that can read these channels, with the one to use last."""
        history = self.get(self._history(kind), [])
        if channels is None:
            return history
        known, present = self.get(_CHANNELS, {}), Counter(map(canonical, channels))
        needs = {name: Counter(map(canonical, known.get(name) or self._read_channels(name))) for name in history}
        # A damaged file does not say what it needs. The newest is tried, so that its error is not hidden.
        needs = {name: needed or present for name, needed in needs.items() if needed or name == history[-1]}
        return sorted((name for name in needs if needs[name] <= present), key=lambda name: needs[name] == present)

    def _read_channels(self, name: str) -> Sequence[str]:
        """The channels of a model from before `profile.json` listed them."""
        from engine.store.models import load_model

        with suppress(MindpilotError):
            return load_model(self.folder / "models" / name).channels
        return ()

    def _unused(self, kind: str, suffix: str) -> Path:
        """A new path that sorts after the others, whatever the computer's clock did."""
        folder = self.folder / kind
        with writing(folder):
            folder.mkdir(exist_ok=True)
        number = 1 + max((int(path.name[:5]) for path in folder.glob("[0-9]" * 5 + "*")), default=0)
        return folder / f"{number:05}_{datetime.now():%Y-%m-%d_%H-%M}{suffix}"


class GuestProfile:
    """The profile of a player who has given no name. It is kept in memory, and holds no session and no model."""

    code = ""
    place = "The guest's profile"

    def __init__(self) -> None:
        self._values: dict[str, Any] = {}

    def get(self, key: str, default: Any = None) -> Any:
        return deepcopy(self._values.get(key, default))

    def put(self, key: str, value: Any) -> None:
        self._values[key] = deepcopy(value)

    def change(self, key: str, edit: Callable[[Any], Any], default: Any = None) -> None:
        self.put(key, edit(self.get(key, default)))

    def days_played(self, kind: Kind, known: Iterable[str] = ()) -> set[str]:
        return set(known)

    def move_into(self, profile: Profile) -> None:
        """Hand everything over to a profile that has just been made, and start afresh."""
        for key, value in self._values.items():
            profile.put(key, value)
        self._values.clear()


def _tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", name).strip()
    if not 1 <= len(name) <= LONGEST_NAME or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise MindpilotError("That cannot be a profile's name.", f"Use 1 to {LONGEST_NAME} printable characters.")
    return name
