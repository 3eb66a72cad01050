"""Choosing, making and looking after profiles."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import pygame
from platformdirs import user_documents_path

from engine.errors import MindpilotError
from engine.sources.base import Kind
from engine.store.home import prefer
from engine.store.profiles import UNNAMED, Profile
from engine.wording import plural
from game.app import App
from game.play.player import Player
from game.scene import PlayerScene
from game.scenes.common.dialogue import Dialogue, Question, Waiting
from game.ui import Canvas, Item, Menu, MenuGroup, backdrop, heading, hints, is_back, panel, theme

_ABOUT_GUESTS = (
    "A guest's games store no EEG. Training needs a name, because it is always recorded.\n\n"
    f"A session that the command line began with no name is stored under the player '{UNNAMED}'."
)
_WHAT_IS_KEPT = "Your EEG, your decoder and your stars are kept under a name, on this computer. A nickname will do."


def choose(player: Player, profile: Profile | None) -> None:
    player.sign_in(profile)
    prefer("player", profile and profile.name)


def make_player(player: Player, name: str) -> None:
    """Make a profile and choose it. A guest takes along their stars, bests, journey and decoder."""
    known = _known_as(name)
    if known:
        raise MindpilotError(f"There is already a player called '{known.name}'.", "Choose another name.")
    profile = Profile.open(name)
    player.sign_in_as_new(profile)
    prefer("player", profile.name)


def _known_as(name: str) -> Profile | None:
    """The profile of that name, or else one that differs from it only in its capitals."""
    alike = (profile for profile in Profile.all() if profile.name.casefold() == name.strip().casefold())
    return Profile.find(name) or next(alike, None)


def ask_for_player(app: App, player: Player, then: Callable[[], object]) -> None:
    """Ask for a name, which may be one that is already known."""

    def accept(name: str) -> None:
        profile = _known_as(name)
        if profile:
            choose(player, profile)
        else:
            make_player(player, name)

    app.scenes.push(Question(app, "Who is playing?", _WHAT_IS_KEPT, accept, then))


def ask_for_new_player(app: App, player: Player, then: Callable[[], object]) -> None:
    app.scenes.push(Question(app, "New player", _WHAT_IS_KEPT, partial(make_player, player), then))


class Players(PlayerScene):
    """The screen for choosing, making, renaming, exporting and deleting players, and for rolling a model back."""

    counts_as_play = False

    def enter(self) -> None:
        self.resume()

    def resume(self) -> None:
        current = self.player.stored_profile
        keeps = "Keeps EEG, a decoder, stars and bests" if current else "Takes over what you have earned as a guest"
        items = [Item("New player", partial(ask_for_new_player, self.app, self.player, self.app.scenes.pop), keeps)]
        items += [Item(profile.name, partial(self._pick, profile), _summary(profile)) for profile in Profile.all()]
        items.append(Item("Guest", partial(self._pick, None), "No EEG is stored, and stars last until you quit"))
        players = Menu(items, (theme.MARGIN, 170, 600, 470), 68)
        actions = self._actions_on(current) if current else []
        self.menus = MenuGroup(players, Menu(actions, (752, 290, 432, 260)))

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
            return True
        return self.menus.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "Players", "Everything stays on this computer.")
        profile = self.player.stored_profile
        panel(canvas, (720, 170, 496, 408 if profile else 290))
        canvas.text("PLAYING NOW", (752, 196), theme.SMALL, theme.ACCENT, bold=True)
        canvas.text(profile.name if profile else "A guest", (752, 220), 34, bold=True, fit=432)
        if profile is None:
            canvas.paragraph(_ABOUT_GUESTS, (752, 280, 432, 160), 18, theme.MUTED)
        self.menus.draw(canvas)
        hints(canvas, [("Arrows", "Move"), ("Enter", "Choose"), ("Esc", "Back")])

    @property
    def _headset(self) -> tuple[Kind | None, Sequence[str] | None]:
        """The kind and channels of a connected headset, so that no other headset's model is touched."""
        acquisition = self.player.acquisition
        if acquisition.connected and acquisition.source.kind == "live":
            return acquisition.source.origin, acquisition.source.channels
        return None, None

    def _pick(self, profile: Profile | None) -> None:
        choose(self.player, profile)
        self.app.scenes.pop()

    def _actions_on(self, profile: Profile) -> list[Item]:
        can_roll_back = profile.can_roll_back(*self._headset)
        return [
            Item("Rename", partial(self._rename, profile)),
            Item("Export as a zip file", partial(self._export, profile)),
            Item("Go back to the earlier model", partial(self._roll_back, profile), enabled=can_roll_back),
            Item("Delete", partial(self._delete, profile)),
        ]

    def _rename(self, profile: Profile) -> None:
        def rename(name: str) -> None:
            profile.rename(name)
            choose(self.player, profile)

        self.app.scenes.push(Question(self.app, "Rename", "Everything else stays.", rename, self.resume, profile.name))

    def _export(self, profile: Profile) -> None:
        folder = user_documents_path() if user_documents_path().is_dir() else Path.home()
        paths = (folder / f"mindpilot-{profile.code}-{number}.zip" for number in range(1, 10_000))
        path = next(path for path in paths if not path.exists())

        def packed(_: object) -> None:
            text = f"All of this player's sessions and models are in {path}"
            self.app.scenes.push(Dialogue(self.app, "Exported", text))

        self.app.scenes.push(Waiting(self.app, "Packing", partial(profile.archive, path), packed))

    def _roll_back(self, profile: Profile) -> None:
        profile.roll_back(*self._headset)
        self.app.notice("The earlier model is in use again.")
        self.resume()

    def _delete(self, profile: Profile) -> None:
        def delete() -> None:
            profile.delete()
            choose(self.player, None)
            self.resume()

        text = f"This removes {profile.name} for good, with every recording and model ({_summary(profile)})."
        answers = [Item("Keep", lambda: None), Item("Delete", delete)]
        self.app.scenes.push(Dialogue(self.app, "Delete this player?", text, answers))


def _summary(profile: Profile) -> str:
    holdings = _holdings(len(profile.sessions()), trained=profile.model_path() is not None)
    if profile.name == UNNAMED:
        return f"{holdings}: the stored EEG of whoever gave no name"
    return holdings


def _holdings(sessions: int, trained: bool) -> str:
    if not sessions:
        return "no sessions, trained" if trained else "no sessions, no model yet"
    if trained:
        return plural(sessions, "{count} session, trained", "{count} sessions, trained")
    return plural(sessions, "{count} session, no model yet", "{count} sessions, no model yet")
