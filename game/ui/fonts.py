"""The shipped font, and the system's fonts for the scripts that it lacks."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain, groupby
from typing import NamedTuple

import pygame

from assets import ASSETS
from game.ui import pictures
from game.ui.theme import Colour

_SHIPPED = {False: str(ASSETS / "fonts" / "Manrope-Medium.ttf"), True: str(ASSETS / "fonts" / "Manrope-ExtraBold.ttf")}
# Tried first, in this order: those of Windows, macOS and Linux that cover the most.
_LIKELY = (
    *("segoeui", "microsoftyahei", "yugothic", "malgungothic", "nirmalaui", "leelawadeeui"),
    *("geezapro", "pingfangsc", "hiraginosansgb", "applesdgothicneo", "arialunicodems"),
    *("notosansarabic", "notosanscjksc", "notosans", "dejavusans", "wenquanyimicrohei", "droidsansfallback"),
)
_MOST_FONTS_TRIED = 150
_PROBE_SIZE = 16
_NO_LETTER = "\uffff"
# The first word of a letter's Unicode name, and the tag by which HarfBuzz knows how that script joins.
_SCRIPTS = {
    **{"ARABIC": "Arab", "HEBREW": "Hebr", "SYRIAC": "Syrc", "THAANA": "Thaa", "THAI": "Thai", "KHMER": "Khmr"},
    **{"DEVANAGARI": "Deva", "BENGALI": "Beng", "GURMUKHI": "Guru", "GUJARATI": "Gujr", "TAMIL": "Taml"},
    **{"TELUGU": "Telu", "KANNADA": "Knda", "MALAYALAM": "Mlym", "SINHALA": "Sinh", "MYANMAR": "Mymr"},
}
_WORDS = re.compile(r"[\u2e80-\u9fff] *|[^ \u2e80-\u9fff]+ *| +")  # Chinese and Japanese break at any letter


class Run(NamedTuple):
    """A stretch of a line in one font, script and direction. `path` is None for the shipped font."""

    text: str
    path: str | None
    script: str | None
    backwards: bool


class Typeface:
    """One size and weight of text. Each letter is drawn in the first font that has it."""

    def __init__(self, size: int, bold: bool) -> None:
        pygame.font.init()
        self._size = size
        self._bold = bold
        self._shipped = pygame.Font(_SHIPPED[bold], size)
        self._others: dict[tuple[str | None, str | None, bool], pygame.Font] = {}
        self.width = lru_cache(maxsize=256)(self._width)  # labels are measured again in every frame

    def _width(self, line: str) -> int:
        if _is_shipped(line):
            return self._shipped.size(line)[0]
        return sum(self._font(run).size(run.text)[0] for run in runs_of(line))

    def line(self, line: str, colour: Colour) -> pygame.Surface:
        """A picture of one line, as high as the shipped font's whatever the script."""
        if _is_shipped(line):
            return self._shipped.render(line, True, colour)
        picture = pictures.blank((max(1, self.width(line)), self._shipped.size("x")[1]), colour)
        x = 0
        for run in runs_of(line):
            font = self._font(run)
            width = font.size(run.text)[0]
            if width:
                picture.blit(font.render(run.text, True, colour), (x, self._shipped.get_ascent() - font.get_ascent()))
            x += width
        return picture

    def paragraph(self, text: str, colour: Colour, width: int, centred: bool) -> pygame.Surface:
        if _is_shipped(text.replace("\n", "")):
            self._shipped.align = pygame.FONT_CENTER if centred else pygame.FONT_LEFT
            return self._shipped.render(text, True, colour, None, width)
        lines = [self.line(line or " ", colour) for each in text.split("\n") for line in self._wrapped(each, width)]
        pitch = self._shipped.get_linesize()
        picture = pictures.blank((width, pitch * len(lines)), colour)
        for row, line in enumerate(lines):
            picture.blit(line, ((width - line.width) // 2 if centred else 0, row * pitch))
        return picture

    def _wrapped(self, text: str, width: int) -> Iterator[str]:
        line = ""
        for word in _WORDS.findall(text):
            for part in word if self.width(word.rstrip()) > width else [word]:
                if line and self.width((line + part).rstrip()) > width:
                    yield line.rstrip()
                    line = ""
                line += part
        yield line

    def _font(self, run: Run) -> pygame.Font:
        if run[1:] not in self._others:
            font = self._others[run[1:]] = pygame.Font(run.path or _SHIPPED[self._bold], self._size)
            if run.script:
                font.set_script(run.script)
            if run.backwards:
                font.set_direction(pygame.DIRECTION_RTL)
        return self._others[run[1:]]


@lru_cache(maxsize=512)
def runs_of(line: str) -> list[Run]:
    """A left-to-right line's runs, in the order in which they stand on the screen.

    Spaces, signs and numbers between two right-to-left words belong with those, though digits keep their own order.
    """
    kinds = [unicodedata.bidirectional(letter) for letter in line]
    sides = "".join({"R": "R", "AL": "R", "L": "L", "EN": "N", "AN": "N", "NSM": "M"}.get(kind, " ") for kind in kinds)
    backwards = {place for match in re.finditer(r"R(?:[^L]*[RN])?M*", sides) for place in range(*match.span())}
    runs: list[Run] = []
    for reverse, places in groupby(range(len(line)), backwards.__contains__):
        stretch: list[Run] = []
        for place in places:
            letter = line[place]
            if stretch and (sides[place] == "M" or kinds[place] == "BN"):  # an accent or a joiner
                run = stretch[-1]._replace(text=letter)
            else:
                script = _SCRIPTS.get(unicodedata.name(letter, "").partition(" ")[0])
                run = Run(letter, _font_with(letter), script, reverse and sides[place] != "N")
            if stretch and stretch[-1][1:] == run[1:]:
                run = run._replace(text=stretch.pop().text + letter)
            stretch.append(run)
        runs += stretch[::-1] if reverse else stretch
    return runs


def _is_shipped(text: str) -> bool:
    return text.isascii() or not any(map(_font_with, text))


@lru_cache(maxsize=8192)
def _font_with(letter: str) -> str | None:
    """The file of a system font that has this letter, if the shipped font lacks it and there is one."""
    if letter.isascii() or unicodedata.category(letter) == "Cf" or _has(_SHIPPED[False], letter):
        return None
    return next((path for path in _system_fonts() if _has(path, letter)), None)


@cache
def _system_fonts() -> list[str]:
    names = chain(_LIKELY, sorted(pygame.font.get_fonts(), key=lambda name: ("sans" not in name, name)))
    paths = dict.fromkeys(filter(None, map(pygame.font.match_font, names)))
    return list(paths)[:_MOST_FONTS_TRIED]


def _has(path: str, letter: str) -> bool:
    """SDL cannot be asked, so the letter's picture is held against that of a letter that no font has."""
    try:
        font = _probe(path)
        if font.size("x")[1] > 3 * _PROBE_SIZE:  # pictures of one size, as emoji are
            return False
        mine, missing = (font.render(each, True, (0, 0, 0)) for each in (letter, _NO_LETTER))
    except (pygame.error, OSError):
        return False
    return pygame.image.tobytes(mine, "RGBA") != pygame.image.tobytes(missing, "RGBA")


@lru_cache(maxsize=8)
def _probe(path: str) -> pygame.Font:
    pygame.font.init()
    return pygame.Font(path, _PROBE_SIZE)
