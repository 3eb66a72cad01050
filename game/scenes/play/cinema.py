"""The cinema's screen: a game's, with a file to choose and no interruptions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

import pygame

from engine.wording import on_the_clock
from game.app import App
from game.games.cinema.bookmarks import bookmark, set_bookmark
from game.games.cinema.medium import SUFFIXES, Medium, open_medium
from game.games.cinema.rules import SITTING_S, Cinema
from game.games.cinema.show import Show
from game.games.cinema.view import View
from game.play.player import Player
from game.scene import Place
from game.scenes.common.dialogue import Waiting
from game.scenes.common.file_chooser import FileChooser
from game.scenes.play.cinema_hud import CinemaHud
from game.scenes.play.scene import PlayScene
from game.scenes.play.sheets import HowTo
from game.ui import Item

_SHORTEST_SITTING_S = 30.0
_SKIPS_S = {pygame.K_LEFT: -30.0, pygame.K_RIGHT: 30.0}


def game_scene(app: App, player: Player, name: str, media: Medium | Path | None = None, **options: Any) -> PlayScene:
    """The screen of any game. `media` is for the cinema, and the options are those of `PlayScene`."""
    return CinemaScene(app, player, media, **options) if name == "cinema" else PlayScene(app, player, name, **options)


class CinemaScene(PlayScene):
    """A sitting goes on until the player finishes it, or a medium of ten minutes or more comes to its end."""

    view: View
    hud: CinemaHud
    tips = (
        "Trying harder seldom helps. Let the picture be dim for a while, and notice what brings it back.",
        "When the picture brightens, notice what you were doing, and do no more than that.",
        "The longer you stay without a lapse, the faster the points come.",
        "Whatever you did, remember how it felt.",
    )

    def __init__(self, app: App, player: Player, media: Medium | Path | None = None, **options: Any) -> None:
        super().__init__(app, player, "cinema", **options)
        self.show = self._new_show(media if isinstance(media, Medium) else None)
        self.hud = CinemaHud(self.game, player.acquisition, self.show)
        self._unopened = media if isinstance(media, Path) else None
        self._noted: Show | None = None
        self._endings = 0
        self._held_s = 0.0
        self._played_s = 0.0

    @property
    def rules(self) -> Cinema:
        return cast(Cinema, self.session.rules)

    @property
    def place(self) -> Place | None:
        place = super().place
        if place is None or not self.rules.open_ended:
            return place
        return replace(place, part=f"{on_the_clock(self.rules.clock)} played", seconds_left=None)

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
        if self.ready and self._unopened:
            path = self._unopened
            self._unopened = None
            self._open(path)

    def leave(self) -> None:
        media = self.show.medium.path.name if self.show.medium else None
        share = round(self._held_s / self._played_s, 4) if self._played_s else None
        self.report({"media": media, "rewarded_share": share})
        try:
            super().leave()
        finally:
            self._close_show()

    def dealt(self) -> None:
        super().dealt()
        if self.shows_results and self.then is None:
            self.rules.leave_open()
        self.view.present(self.show)
        self._endings = self.show.endings

    def how_to(self, more: Sequence[Item] = (), subtitle: str = "") -> HowTo:
        show = self.show
        if show.medium and show.position:
            subtitle = f"Now showing from {on_the_clock(show.position)}: {show.medium.title}"
        elif show.medium:
            subtitle = f"Now showing: {show.medium.title}"
        return super().how_to([Item("Choose music or a film", self._browse), *more], subtitle)

    def pause_choices(self) -> list[Item]:
        choices = [Item("Resume", self.play), Item("Change file", self._browse), Item("Finish", self._end_sitting)]
        if self.show.seconds:
            choices.insert(1, Item("From the start", self._rewind))
        return choices

    def give_feedback(self, level: float | None, dt: float) -> None:
        show = self.show
        if self._noted is not show:
            self._noted = show
            self.session.note("medium", name=show.medium.path.name if show.medium else None)
        if level is not None:
            self._played_s += dt
            if level >= 0.5:
                self._held_s += dt
        if self.rules.clock:  # a film's opening is not spent on the baseline
            show.follow(level, dt)
        if self.rules.open_ended and show.endings > self._endings and (show.seconds or 0) >= SITTING_S:
            self.rules.finish()

    def silence(self) -> None:
        self.show.pause()
        super().silence()

    def _new_show(self, medium: Medium | None) -> Show:
        in_step = self.app.options.headless or self.player.acquisition.in_step
        show = Show(self.app.audio, medium, self.app.options.seed, in_step)
        place = bookmark(self.player.profile, medium) if self.shows_results and medium else 0.0
        if place:
            show.go_to(place)
        return show

    def _close_show(self) -> None:
        show = self.show
        show.close()
        if self.shows_results and show.medium:
            set_bookmark(self.player.profile, show.medium, show.position)

    def _rewind(self) -> None:
        self.show.go_to(0)
        self.play()

    def _browse(self) -> None:
        without = Item("No file: northern lights", partial(self._present, None))
        self.app.scenes.push(FileChooser(self.app, "Choose music or a film", SUFFIXES, self._open, without))

    def _open(self, path: Path) -> None:
        """In the background, as a slow disk must not freeze the window. If it fails, a message says why."""
        if self.playing:
            self.session.withdraw()
        self.silence()
        self.app.scenes.push(Waiting(self.app, f"Opening {path.name}", partial(open_medium, path), self._present))

    def _present(self, medium: Medium | None) -> None:
        self._close_show()
        self.show = self._new_show(medium)
        self.view.present(self.show)
        self.hud.present(self.show)
        self._endings = 0
        if isinstance(self.sheet, HowTo):
            self.sheet = self.how_to()

    def _end_sitting(self) -> None:
        """One too short to judge changes no level."""
        if self.shows_results and self.rules.clock >= _SHORTEST_SITTING_S:
            self.rules.finish()
            self.end_round()
        else:
            self.finish()
