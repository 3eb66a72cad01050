"""The protocol editor's screen, with a page each for the sites, the bands and the session."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pygame

from engine.errors import MindpilotError, explain, listing
from engine.runtime.band_target import HIGHEST_HZ, NARROWEST_HZ, Hertz, rhythm_name
from game.app import App
from game.games import GAMES
from game.games.cinema.medium import SUFFIXES
from game.games.preview import draw_preview
from game.scenes.common.dialogue import Dialogue, Question, trouble_dialogue
from game.scenes.common.file_chooser import FileChooser
from game.scenes.common.form import Form
from game.scenes.editor.pictures import course_of, draw_bands, draw_course
from game.scenes.headset.site_map import SiteMap
from game.ui import Box, Canvas, Item, Menu, MenuGroup, Stepper, backdrop, panel, theme
from training_protocols import shelf
from training_protocols.recipe import Recipe
from training_protocols.schema import LEAST_SHARE, MOST_SHARE, Feedback, Protocol


class _Page(IntEnum):
    SITES = 0
    BANDS = 1
    SESSION = 2


class _Role(NamedTuple):
    """What a site can be in a protocol: the label of its row, its colour on the head, and what it is for."""

    label: str
    colour: theme.Colour
    about: str


_TABS = {_Page.SITES: "Sites", _Page.BANDS: "Bands", _Page.SESSION: "Session"}
_USUAL_BANDS: tuple[Hertz, ...] = ((1, 4), (4, 7), (8, 12), (12, 15), (15, 18), (13, 21), (22, 30), (35, 45))
_FEEDBACKS: dict[Feedback, str] = {
    "balloon": "Balloon",
    "face": "Face",
    "cinema": "Cinema",
    "sound": "Music alone",
    "bars": "A bar",
}
_ROLES = {
    "at": _Role(
        "Train at",
        theme.GOOD,
        "Click the site to train. More clicks add others, or take one off; several are averaged.",
    ),
    "reference": _Role(
        "Bipolar: minus",
        theme.WARN,
        "Click a site to subtract from the trained ones, which makes a bipolar pair such as C3 minus C4.",
    ),
    "against": _Role(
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
    """A button for each page, with a line under the one that is `shown`."""

    def __init__(self, turn_to: Callable[[_Page], object]) -> None:
        items = [Item(label, partial(turn_to, page)) for page, label in _TABS.items()]
        super().__init__(items, (theme.MARGIN, 108, 560, 46), across=True)
        self.shown = _Page.SITES

    def show(self, page: _Page) -> None:
        self.shown = page

    def draw_item(self, canvas: Canvas, box: Box, index: int) -> None:
        super().draw_item(canvas, box, index)
        if index == self.shown:
            ink = theme.NIGHT if index == self.index else theme.GOLD
            canvas.rect((box[0] + 40, box[1] + box[3] - 7, box[2] - 80, 3), ink, 1)


class ProtocolEditor(Form):
    """The screen that makes a band protocol from `base`. Once it is saved, this closes and `then` gets the file.

    present: the channels of the headset, if one is connected.
    replacing: the editor's own file that `base` came from. Anything else is left as it is, and saved as a new one.
    """

    def __init__(
        self,
        app: App,
        base: Protocol,
        present: Sequence[str],
        then: Callable[[Path], object],
        replacing: Path | None = None,
    ) -> None:
        self._then = then
        self._replacing = replacing
        self.recipe = Recipe.of(base) if replacing else replace(Recipe.of(base), title=None)
        self._begun = self.recipe
        self._role = "at"
        self._has_borrowed_sites = not replacing
        self.tabs = _Tabs(self._turn_to)
        self.map = SiteMap((_SIDE[0] + 4, _SIDE[1] + 8, _SIDE[2] - 8, _SIDE[3] - 16), self._toggle, present)
        super().__init__(app, _ROWS, 46, [], (theme.MARGIN, 592, 560, 58))
        self._turn_to(_Page.SITES)
        self._change()

    def rows(self) -> list[Stepper]:
        pages = {_Page.SITES: self._site_rows, _Page.BANDS: self._band_rows, _Page.SESSION: self._session_rows}
        return pages[self.tabs.shown]()

    def back(self) -> None:
        if self.recipe == self._begun:
            self.app.scenes.pop()
            return
        answers = [Item("Go on editing", lambda: None), Item("Discard", self.app.scenes.pop)]
        self.app.scenes.push(Dialogue(self.app, "Leave without saving?", "Your changes would be lost.", answers))

    def handle(self, event: pygame.Event) -> bool:
        if event.type == pygame.DROPFILE:
            self._change(feedback="cinema", media=Path(event.file).absolute())
            self._turn_to(_Page.SESSION)
            return True
        return super().handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        x, y, width, _ = _SIDE
        page = self.tabs.shown
        backdrop(canvas)
        canvas.text(self.recipe.name, (theme.MARGIN, 66), 36, anchor="midleft", bold=True, fit=560)
        panel(canvas, _SIDE)
        self.options.fit_rows(36, 46)
        if page is _Page.SITES:
            self._draw_roles(canvas)
        elif page is _Page.BANDS:
            draw_bands(canvas, (x + 28, y + 32, width - 56, 340), self.recipe)
        else:
            self._draw_session(canvas)
        if page is not _Page.SITES:
            canvas.paragraph(self.options.about, (x + 28, y + 400, width - 56, 104), 18, theme.MUTED)
        canvas.paragraph(self._verdict, (x, 574, width, 90), 18, theme.TEXT if self._is_sound else theme.WARN)
        super().draw(canvas, dt)

    def _draw_roles(self, canvas: Canvas) -> None:
        role = _ROLES[self._role]
        row = list(_ROLES).index(self._role)
        x, y, width, height = self.options.boxes().get(row, self.options.box)
        canvas.rect((x - 4, y - 4, width + 8, height + 8), role.colour, 18, 2.5)
        paragraphs = [role.about]
        if self.map.present:
            paragraphs.append("The dim sites are not on this headset.")
        canvas.paragraph("\n\n".join(paragraphs), (theme.MARGIN, 360, 560, 190), colour=theme.MUTED)

    def _draw_session(self, canvas: Canvas) -> None:
        x, y, width, _ = _SIDE
        feedback = self.recipe.feedback
        if feedback in GAMES:
            draw_preview(canvas, feedback, (x + 28, y + 28, width - 56, 250))
        else:
            canvas.text(_FEEDBACKS.get(feedback, "No feedback"), (x + width / 2, y + 150), 32, anchor="center")
        if self._course:
            draw_course(canvas, (x + 28, y + 300, width - 56, 70), self._course)

    def _turn_to(self, page: _Page) -> None:
        self.tabs.show(page)
        self.options.set_items(self.rows())
        menus = [self.options, self.tabs, self.buttons]
        if page is _Page.SITES:
            menus.append(self.map)
        self.menus = MenuGroup(*menus)
        self.menus.focus(self.options)

    def _change(self, **changes: Any) -> None:
        """Take the changes, and say what the protocol now does or why it cannot be saved yet."""
        self.recipe = replace(self.recipe, **changes)
        self.map.mark({site: role.colour for field, role in _ROLES.items() for site in self._sites(field)})
        try:
            protocol = self.recipe.protocol()
        except MindpilotError as error:
            self._verdict = explain(error).words
            self._course = []
            self._is_sound = False
        else:
            cautions = self._cautions()
            self._verdict = " ".join([protocol.about, *cautions])
            self._course = course_of(protocol)
            self._is_sound = not cautions
        can_save = bool(self._course)
        saves = [Item("Save", partial(self._save, self._replacing), enabled=can_save)]
        if self._replacing:
            saves.append(Item("Save as new", partial(self._save, None), enabled=can_save))
        self.buttons.set_items([*saves, Item("Cancel", self.back)])

    def _cautions(self) -> list[str]:
        recipe = self.recipe
        low, high = recipe.reward
        cautions = []
        if not recipe.lower and any(band[0] < high and low < band[1] for band in recipe.inhibit):
            cautions.append("An inhibit band overlaps the reward, and will work against it.")
        lacking = [site for role in _ROLES for site in self._sites(role) if site not in self.map.present]
        if self.map.present and lacking:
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
            Stepper(role.label, partial(self._choose_role, field), listing(self._sites(field), 5) or "none")
            for field, role in _ROLES.items()
        ]

    def _choose_role(self, role: str) -> None:
        self._role = role

    def _toggle(self, site: str) -> None:
        """Give a site the chosen role, or take that from it. No site has two.

        The first new site to train replaces those of the base, since most people want to move them.
        """
        sites = {role: tuple(other for other in self._sites(role) if other != site) for role in _ROLES}
        trains = self._role == "at"
        if site not in self._sites(self._role):
            kept = () if trains and self._has_borrowed_sites else sites[self._role]
            sites[self._role] = (*kept, site)
        if trains:
            self._has_borrowed_sites = False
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
        bands = sorted({*_USUAL_BANDS, band} if band else _USUAL_BANDS, key=sum)
        choices: dict[Hertz | None, str] = {None: "none"} if optional else {}
        choices |= {each: f"{each[0]:g} to {each[1]:g} Hz, {rhythm_name(each)}" for each in bands}
        sentences = ["Its lower and upper edge in hertz, such as 12-15."]
        if optional:
            sentences.append("Leave it empty for none.")

        def accept(typed: str) -> None:
            change(None if optional and not typed.strip() else _band_from(typed))

        def ask() -> None:
            self.app.scenes.push(Question(self.app, label, " ".join(sentences), accept, lambda: None))

        return replace(Stepper.among(label, choices, band, change, f"{about} {_TYPING}"), action=ask)

    def _set_inhibit(self, index: int, band: Hertz | None) -> None:
        bands = list(self.recipe.inhibit)
        bands[index : index + 1] = [band] if band else []
        self._change(inhibit=tuple(bands))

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
            stride = _stride_s(seconds + by)
            self._change(**{field: float(min(3600, max(15, (round(seconds / stride) + by) * stride)))})

        return Stepper(label, lambda: None, _length_in_words(seconds), step=step, about=about)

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


def _stride_s(seconds: float) -> int:
    """The longer a length is, the larger its steps."""
    for longest, stride in ((60, 15), (180, 30), (600, 60)):
        if seconds <= longest:
            return stride
    return 300


def _length_in_words(seconds: float) -> str:
    minutes, rest = divmod(seconds, 60)
    if not minutes:
        return f"{rest:g} s"
    return f"{minutes:g} min {rest:g} s" if rest else f"{minutes:g} min"


def _band_from(text: str) -> Hertz:
    """A band as people write it: '12-15', '12 to 15 Hz' or '8,5 – 11,5'."""
    edges = [float(number.replace(",", ".")) for number in re.findall(r"[0-9]+(?:[.,][0-9]+)?", text)]
    if len(edges) != 2 or not 0 < edges[0] <= edges[1] - NARROWEST_HZ or edges[1] > HIGHEST_HZ:
        raise MindpilotError(
            "That is no band.",
            f"Give two edges such as 12-15, {NARROWEST_HZ:g} Hz or more apart, up to {HIGHEST_HZ:g}.",
        )
    return edges[0], edges[1]
