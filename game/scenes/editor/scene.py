"""The protocol editor's screen, with a page each for the sites, the bands and the session."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pygame

from engine.errors import MindpilotError, explain, listing
from engine.runtime.band_target import HIGHEST_HZ, NARROWEST_HZ, Hertz, rhythm_name
from game.app import App
from game.games import GAMES
from game.games.cinema.medium import SUFFIXES
from game.games.preview import draw_preview
from game.play.player import Player
from game.scenes.common.dialogue import Dialogue, Question, trouble_dialogue
from game.scenes.common.file_chooser import FileChooser
from game.scenes.common.form import Form
from game.scenes.editor.pictures import course_of, draw_bands, draw_course
from game.scenes.headset.site_map import SiteMap
from game.ui import Box, Canvas, Item, Menu, MenuGroup, Stepper, backdrop, panel, theme
from training_protocols import shelf
from training_protocols.recipe import Recipe
from training_protocols.schema import LEAST_SHARE, MOST_SHARE, Feedback, Protocol

_USUAL_BANDS: tuple[Hertz, ...] = ((1, 4), (4, 7), (8, 12), (12, 15), (15, 18), (13, 21), (22, 30), (35, 45))
_FEEDBACKS: dict[Feedback, str] = {
    "balloon": "Balloon",
    "face": "Face",
    "cinema": "Cinema",
    "sound": "Music alone",
    "bars": "A bar",
}
# Each role of a site: its row, its colour on the head, and what it is for.
_ROLES = {
    "at": (
        "Train at",
        theme.GOOD,
        "Click the site to train. More clicks add others, or take one off; several are averaged.",
    ),
    "reference": (
        "Bipolar: minus",
        theme.WARN,
        "Click a site to subtract from the trained ones, which makes a bipolar pair such as C3 minus C4.",
    ),
    "against": (
        "Asymmetry: against",
        theme.ACCENT,
        "Click sites on the other side. The ratio of the trained sites to these is rewarded, as in F4 against F3.",
    ),
}
_MOST_INHIBITS = 4
_TYPING = "The arrows give the usual bands. Click the band, or press Enter, to type your own."
_ROWS: Box = (theme.MARGIN, 168, 560, 412)
_SIDE: Box = (648, 36, 568, 520)


class _Tabs(Menu):
    shown = 0

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        super().draw_item(canvas, box, index)
        if index == self.shown:
            ink = theme.NIGHT if index == self.index else theme.GOLD
            canvas.rect((box[0] + 40, box[1] + box[3] - 7, box[2] - 80, 3), ink, 1)


class ProtocolEditor(Form):
    """The screen that makes a band protocol from `base`. Once it is saved, this closes and `then` gets the file.

    replacing: the editor's own file that `base` came from. Anything else is left as it is, and saved as a new one.
    """

    def __init__(
        self, app: App, player: Player, base: Protocol, then: Callable[[Path], object], replacing: Path | None = None
    ) -> None:
        self.player = player
        self._then, self._replacing = then, replacing
        self.recipe = self._begun = Recipe.of(base) if replacing else replace(Recipe.of(base), title=None)
        self._role, self._has_borrowed_sites = "at", not replacing
        self._pages = {"Sites": self._site_rows, "Bands": self._band_rows, "Session": self._session_rows}
        tabs = [Item(name, partial(self._turn_to, page)) for page, name in enumerate(self._pages)]
        self.tabs = _Tabs(tabs, (theme.MARGIN, 108, 560, 46), across=True)
        present = player.acquisition.source.channels if player.acquisition.connected else ()
        self.map = SiteMap((_SIDE[0] + 4, _SIDE[1] + 8, _SIDE[2] - 8, _SIDE[3] - 16), self._toggle, present)
        super().__init__(app, _ROWS, 46, [], (theme.MARGIN, 592, 560, 58))
        self._turn_to(0)
        self._change()

    def rows(self) -> list[Stepper]:
        return list(self._pages.values())[self.tabs.shown]()

    def back(self) -> None:
        if self.recipe == self._begun:
            return self.app.scenes.pop()
        answers = [Item("Go on editing", lambda: None), Item("Discard", self.app.scenes.pop)]
        return self.app.scenes.push(Dialogue(self.app, "Leave without saving?", "Your changes would be lost.", answers))

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.DROPFILE:
            self._change(feedback="cinema", media=Path(event.file).absolute())
            self._turn_to(2)
            return True
        return super().handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        recipe, page, (x, y, width, _) = self.recipe, self.tabs.shown, _SIDE
        backdrop(canvas)
        canvas.text(recipe.name, (theme.MARGIN, 66), 36, anchor="midleft", bold=True, fit=560)
        panel(canvas, _SIDE)
        self.options.row = min(46, max(36, (_ROWS[3] + 10) // len(self.options.items) - 10))
        if page == 0:
            self.map.marks = {site: colour for role, (_, colour, _) in _ROLES.items() for site in self._sites(role)}
            self._draw_roles(canvas)
        elif page == 1:
            draw_bands(canvas, (x + 28, y + 32, width - 56, 340), recipe)
        else:
            if recipe.feedback in GAMES:
                draw_preview(canvas, recipe.feedback, (x + 28, y + 28, width - 56, 250))
            else:
                canvas.text(
                    _FEEDBACKS.get(recipe.feedback, "No feedback"), (x + width / 2, y + 150), 32, anchor="center"
                )
            if self._course:
                draw_course(canvas, (x + 28, y + 300, width - 56, 70), self._course)
        if page:
            canvas.paragraph(self.options.about, (x + 28, y + 400, width - 56, 104), 18, theme.MUTED)
        canvas.paragraph(self._verdict, (x, 574, width, 90), 18, theme.TEXT if self._is_sound else theme.WARN)
        super().draw(canvas, dt)

    def _draw_roles(self, canvas: Canvas) -> None:
        role, (_, colour, about) = list(_ROLES).index(self._role), _ROLES[self._role]
        x, y, width, height = self.options.boxes().get(role, self.options.box)
        canvas.rect((x - 4, y - 4, width + 8, height + 8), colour, 18, 2.5)
        lacking = "\n\nThe dim sites are not on this headset." * bool(self.map.present)
        canvas.paragraph(about + lacking, (theme.MARGIN, 360, 560, 190), colour=theme.MUTED)

    def _turn_to(self, page: int) -> None:
        self.tabs.shown = page
        self.options.items = list(self.rows())
        self.menus = MenuGroup(self.options, self.tabs, self.buttons, *([self.map] if page == 0 else []))
        self.menus.focus(self.options)

    def _change(self, **changes: Any) -> None:
        """Take the changes, and say what the protocol now does or why it cannot be saved yet."""
        recipe = self.recipe = replace(self.recipe, **changes)
        try:
            protocol = recipe.protocol()
        except MindpilotError as error:
            self._verdict, self._course, self._is_sound = explain(error).words, [], False
        else:
            self._verdict, self._course = " ".join([protocol.about, *self._cautions()]), course_of(protocol)
            self._is_sound = not self._cautions()
        savings = {"Save": self._replacing} | ({"Save as new": None} if self._replacing else {})
        saves = [Item(label, partial(self._save, path), enabled=bool(self._course)) for label, path in savings.items()]
        self.buttons.items = [*saves, Item("Cancel", self.back)]

    def _cautions(self) -> list[str]:
        recipe, (low, high) = self.recipe, self.recipe.reward
        cautions = []
        if not recipe.lower and any(band[0] < high and low < band[1] for band in recipe.inhibit):
            cautions.append("An inhibit band overlaps the reward, and will work against it.")
        sites = [site for role in _ROLES for site in self._sites(role)]
        if self.map.present and (lacking := [site for site in sites if site not in self.map.present]):
            cautions.append(f"This headset has no {listing(lacking, 4)}.")
        return cautions

    def _save(self, replacing: Path | None) -> None:
        moved = self.recipe.title is None and self.recipe.name != self._begun.name  # its file's name would mislead
        try:
            path = shelf.save(self.recipe.protocol(), None if moved else replacing)
            if moved and replacing:
                shelf.remove(replacing)
        except MindpilotError as error:
            self.app.scenes.push(trouble_dialogue(self.app, "It could not be saved", error))
        else:
            self.app.scenes.pop()
            self._then(path)

    def _sites(self, role: str) -> tuple[str, ...]:
        sites = getattr(self.recipe, role) or ()
        return (sites,) if isinstance(sites, str) else sites

    def _site_rows(self) -> list[Stepper]:
        return [
            Stepper(label, partial(setattr, self, "_role", role), listing(self._sites(role), 5) or "none")
            for role, (label, _, _) in _ROLES.items()
        ]

    def _toggle(self, site: str) -> None:
        """Give a site the chosen role, or take that from it. No site has two.

        The first new site to train replaces those of the base, since most people want to move them.
        """
        sites = {role: tuple(other for other in self._sites(role) if other != site) for role in _ROLES}
        if site not in self._sites(self._role):
            sites[self._role] = (*(() if self._has_borrowed_sites and self._role == "at" else sites[self._role]), site)
        self._has_borrowed_sites &= self._role != "at"
        reference = sites["reference"][-1] if sites["reference"] else None
        over = None if sites["against"] else self.recipe.over
        self._change(at=sites["at"], against=sites["against"], reference=reference, over=over)

    def _band_rows(self) -> list[Stepper]:
        recipe = self.recipe
        inhibits = [*recipe.inhibit, None][: max(_MOST_INHIBITS, len(recipe.inhibit))]
        return [
            self._band_row(
                "Reward", recipe.reward, lambda band: self._change(reward=band), "The band to train.", False
            ),
            Stepper.among(
                "Reward it for",
                {False: "rising", True: "falling"},
                recipe.lower,
                lambda lower: self._change(lower=lower),
                "For theta over beta, reward the ratio for falling.",
            ),
            self._band_row(
                "Ratio: divided by",
                recipe.over,
                lambda band: self._change(over=band, against=() if band else recipe.against),
                "Train the ratio of the rewarded band to this one. It takes the place of an asymmetry.",
            ),
            *(
                self._band_row(
                    f"Inhibit {index + 1}",
                    band,
                    partial(self._set_inhibit, index),
                    "No reward comes while this is high.",
                )
                for index, band in enumerate(inhibits)
            ),
            Stepper.among(
                "Bands follow",
                {False: "the hertz shown", True: "your alpha peak"},
                recipe.alpha_peak,
                lambda own: self._change(alpha_peak=own),
                "The bands are written for an alpha peak of 10 Hz. They can move with the one found in the baseline.",
            ),
            Stepper.number(
                "Time rewarded",
                f"{recipe.share:.0%}",
                recipe.share,
                (LEAST_SHARE, MOST_SHARE, 0.05),
                lambda share: self._change(share=share),
                "The threshold adapts, so that about this share of the time is rewarded.",
            ),
        ]

    def _band_row(
        self, label: str, band: Hertz | None, change: Callable[[Any], object], about: str, optional: bool = True
    ) -> Stepper:
        bands = sorted({*_USUAL_BANDS, *([band] if band else [])}, key=sum)
        choices: dict[Hertz | None, str] = {None: "none"} if optional else {}
        choices |= {each: f"{each[0]:g} to {each[1]:g} Hz, {rhythm_name(each)}" for each in bands}
        text = "Its lower and upper edge in hertz, such as 12-15." + " Leave it empty for none." * optional

        def accept(typed: str) -> None:
            change(None if optional and not typed.strip() else _band_from(typed))

        def ask() -> None:
            self.app.scenes.push(Question(self.app, label, text, accept, lambda: None))

        return replace(Stepper.among(label, choices, band, change, f"{about} {_TYPING}"), action=ask)

    def _set_inhibit(self, index: int, band: Hertz | None) -> None:
        bands = self.recipe.inhibit
        self._change(inhibit=(*bands[:index], *([band] if band else []), *bands[index + 1 :]))

    def _session_rows(self) -> list[Stepper]:
        recipe = self.recipe
        rows = [
            Stepper("Name", self._ask_for_name, recipe.name, about="What it is called under Train, and in reports."),
            Stepper.among(
                "Feedback",
                _FEEDBACKS if recipe.feedback in _FEEDBACKS else _FEEDBACKS | {recipe.feedback: "None"},
                recipe.feedback,
                lambda feedback: self._change(feedback=feedback),
                "What shows the reward. The cinema plays your own music or film, and music alone suits closed eyes.",
            ),
        ]
        if recipe.feedback == "cinema":
            about = "Choose a file, or drop one on this window. It grows clearer and louder with the reward."
            medium = recipe.media.name if recipe.media else "A calm scene"
            rows.append(Stepper("Music or film", self._choose_medium, medium, about=about))
        rows += [
            Stepper.number(
                "Rounds",
                str(recipe.rounds),
                recipe.rounds,
                (1, 60, 1),
                lambda rounds: self._change(rounds=int(rounds)),
                "There is a short rest after each.",
            ),
            self._length_row("Each round", "seconds", recipe.seconds, "How long each round of training lasts."),
        ]
        if recipe.baseline_s:
            about = "The rest before and after, which the training is compared with."
            rows.append(self._length_row("Each baseline", "baseline_s", recipe.baseline_s, about))
        return rows

    def _length_row(self, label: str, field: str, seconds: float, about: str) -> Stepper:
        def step(by: int) -> None:
            stride = 15 if seconds + by <= 60 else 30 if seconds + by <= 180 else 60 if seconds + by <= 600 else 300
            self._change(**{field: float(min(3600, max(15, (round(seconds / stride) + by) * stride)))})

        minutes, rest = divmod(seconds, 60)
        shown = " ".join([f"{minutes:g} min"] * bool(minutes) + [f"{rest:g} s"] * bool(rest))
        return Stepper(label, lambda: None, shown, step=step, about=about)

    def _ask_for_name(self) -> None:
        def accept(text: str) -> None:
            self._change(title=text.strip() or None)

        text = "Leave it empty, and it is named after its band and sites."
        self.app.scenes.push(Question(self.app, "Name", text, accept, lambda: None, self.recipe.title or "", 80))

    def _choose_medium(self) -> None:
        def chosen(path: Path | None) -> None:
            self._change(media=path and path.absolute())

        without = Item("No file: a calm scene", partial(chosen, None))
        self.app.scenes.push(FileChooser(self.app, "Choose music or a film", SUFFIXES, chosen, without))


def _band_from(text: str) -> Hertz:
    """A band as people write it: '12-15', '12 to 15 Hz' or '8,5 – 11,5'."""
    edges = [float(number.replace(",", ".")) for number in re.findall(r"[0-9]+(?:[.,][0-9]+)?", text)]
    if len(edges) != 2 or not 0 < edges[0] <= edges[1] - NARROWEST_HZ or edges[1] > HIGHEST_HZ:
        raise MindpilotError(
            "That is no band.",
            f"Give two edges such as 12-15, {NARROWEST_HZ:g} Hz or more apart, up to {HIGHEST_HZ:g}.",
        )
    return edges[0], edges[1]
