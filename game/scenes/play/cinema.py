"""The cinema's screen: a game's, with a file to choose and no interruptions."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pygame

from game.app import App
from game.games.cinema.bookmarks import bookmark, set_bookmark
from game.games.cinema.medium import SUFFIXES, Medium, open_medium
from game.games.cinema.rules import SITTING_S, Cinema, minutes_and_seconds
from game.games.cinema.show import Show
from game.games.cinema.view import View
from game.play.player import Player
from game.scene import Place
from game.scenes.common.dialogue import Waiting
from game.scenes.common.file_chooser import FileChooser
from game.scenes.play.cinema_hud import CinemaHud
from game.scenes.play.scene import PlayScene
from game.scenes.play.sheets import RECORDED, HowTo, Sheet
from game.ui import Item

_SHORTEST_SITTING_S = 30.0
_SKIPS_S = {pygame.K_LEFT: -30.0, pygame.K_RIGHT: 30.0}
_ADVICE = (
    "Trying harder seldom helps. Let the picture be dim for a while, and notice what brings it back.",
    "When the picture brightens, notice what you were doing, and do no more than that.",
    "The longer you stay without a lapse, the faster the points come.",
    "Whatever you did, remember how it felt.",
)


def game_scene(app: App, player: Player, name: str, media: Medium | Path | None = None, **options: Any) -> PlayScene:
    """The screen of any game. `media` is for the cinema, and the options are those of `PlayScene`."""
    return CinemaScene(app, player, media, **options) if name == "cinema" else PlayScene(app, player, name, **options)


class CinemaScene(PlayScene):
    """A sitting goes on until the player finishes it, or a medium of ten minutes or more comes to its end."""

    rules: Cinema
    view: View
    hud: CinemaHud

    def __init__(self, app: App, player: Player, media: Medium | Path | None = None, **options: Any) -> None:
        super().__init__(app, player, "cinema", **options)
        self.show = self._new_show(media if isinstance(media, Medium) else None)
        self.hud = CinemaHud(self.game, player.acquisition, self.show)
        self._unopened = media if isinstance(media, Path) else None
        self._noted: Show | None = None
        self._endings = 0
        self._held_s = self._played_s = 0.0

    @property
    def place(self) -> Place | None:
        if (place := super().place) is None or not self.rules.open_ended:
            return place
        return replace(place, part=f"{minutes_and_seconds(self.rules.clock)} played", seconds_left=None)

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.DROPFILE:
            self._unopened = Path(event.file)
            return True
        if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.KEYDOWN):
            self.hud.wake()
        if self.playing and event.type == pygame.KEYDOWN and event.key in _SKIPS_S:
            self.show.go_to(self.show.position + _SKIPS_S[event.key])
            return True
        return super().handle(event)

    def update(self) -> None:
        if self._ready and self._unopened:
            path, self._unopened = self._unopened, None
            self._open(path)

    def leave(self) -> None:
        self.report["media"] = self.show.medium.path.name if self.show.medium else None
        self.report["rewarded_share"] = round(self._held_s / self._played_s, 4) if self._played_s else None
        try:
            super().leave()
        finally:
            self._close_show()

    def _new_show(self, medium: Medium | None) -> Show:
        app = self.app
        show = Show(app.audio, medium, app.options.seed, app.options.headless or self.player.acquisition.in_step)
        if (
            self._shows_results
            and self.player.stored_profile
            and medium
            and (place := bookmark(self.player.stored_profile, medium))
        ):
            show.go_to(place)
        return show

    def _close_show(self) -> None:
        show = self.show
        show.close()
        if self._shows_results and self.player.stored_profile and show.medium:
            set_bookmark(self.player.stored_profile, show.medium, show.position)

    def _deal(self) -> None:
        super()._deal()
        self.rules.open_ended = self._shows_results and self.then is None
        self.view.show, self._endings = self.show, self.show.endings

    def _how_to(self, *more: Item) -> HowTo:
        sheet = super()._how_to(Item("Choose music or a film", self._browse), *more)
        if self.show.medium:
            place = f" from {minutes_and_seconds(self.show.position)}" * bool(self.show.position)
            sheet.subtitle = f"Now showing{place}: {self.show.medium.title}"
        return sheet

    def _pause(self) -> None:
        items = [Item("Resume", self._play), Item("Change file", self._browse), Item("Finish", self._end_sitting)]
        if self.show.seconds:
            items.insert(1, Item("From the start", self._rewind))
        self._show(Sheet("Paused", items))

    def _rewind(self) -> None:
        self.show.go_to(0)
        self._play()

    def _browse(self) -> None:
        without = Item("No file: northern lights", partial(self._present, None))
        self.app.scenes.push(FileChooser(self.app, "Choose music or a film", SUFFIXES, self._open, without))

    def _open(self, path: Path) -> None:
        """In the background, as a slow disk must not freeze the window. If it fails, a message says why."""
        self._ask(None)
        self._silence()
        self.app.scenes.push(Waiting(self.app, f"Opening {path.name}", partial(open_medium, path), self._present))

    def _present(self, medium: Medium | None) -> None:
        self._close_show()
        self.show = self.view.show = self.hud.show = self._new_show(medium)
        self._endings = 0
        self.hud.wake()
        if isinstance(self.sheet, HowTo):
            self.sheet = self._how_to()

    def _give_feedback(self, level: float | None, dt: float) -> None:
        show = self.show
        if self.record and self._noted is not show:
            self._noted = show
            self.record.note("medium", name=show.medium.path.name if show.medium else None)
        if level is not None:
            self._played_s, self._held_s = self._played_s + dt, self._held_s + dt * (level >= 0.5)
        if self.rules.clock:  # a film's opening is not spent on the baseline
            show.follow(level, dt)
        if self.rules.open_ended and show.endings > self._endings and (show.seconds or 0) >= SITTING_S:
            self.rules.finished = True

    def _end_sitting(self) -> None:
        """One too short to judge changes no level."""
        if self._shows_results and self.rules.clock >= _SHORTEST_SITTING_S:
            self.rules.finished = True
            self._end_round()
        else:
            self._finish()

    def _advice(self) -> str:
        acquisition = self.player.acquisition
        recorded = acquisition.source.origin == "replayed" and not acquisition.actor
        return RECORDED if recorded else _ADVICE[self.result.stars]

    def _silence(self) -> None:
        self.show.pause()
        super()._silence()
