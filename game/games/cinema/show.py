"""The cinema's picture and sound, for the game and for any protocol that has it as its feedback."""

import logging

import pygame

from engine.messages import Message
from game.audio import Audio
from game.games.cinema.aurora import Aurora
from game.games.cinema.light import Light
from game.games.cinema.medium import Medium
from game.games.cinema.pictures import Picture
from game.games.cinema.screening import Screening
from game.ui import Canvas, clamp, lerp, theme

log = logging.getLogger(__name__)

_FAINTEST = 0.1  # of the clear picture shows through at worst, so that a story can still be followed
_LEAST_MUSIC = 0.3
_SHORTEST_S = 0.5
_MOST_LAG_S = 4.0
_COVER = 300
_COVER_AT = (640, 330)


class Show:
    """A medium, or else the aurora and the calm music, made brighter, louder and clearer by the reward.

    A medium starts again at its end. What it lacks, picture or sound, the aurora or the calm music stands in for.

    stepped: the run is sped up or headless, so time is the sample clock's and not that of the frames.
    endings: how often the medium has come to its end.
    shown: the picture that was last drawn.
    """

    def __init__(self, audio: Audio, medium: Medium | None, seed: int = 0, stepped: bool = False) -> None:
        self.medium, self.light = medium, Light()
        self.playing, self.endings = False, 0
        self.shown: Picture | None = None
        self._audio, self._stepped, self._aurora = audio, stepped, Aurora(seed)
        self._screening = Screening(medium, stepped) if medium else None
        self._length: float | None = None
        self._lag_s = 0.0
        if medium and medium.warning:
            log.warning("%s", medium.warning)

    @property
    def position(self) -> float:
        """The seconds into the medium."""
        return self._screening.position if self._screening else 0.0

    @property
    def seconds(self) -> float | None:
        """The medium's length, as far as it is known."""
        return self._length or (self.medium.seconds if self.medium else None)

    def follow(self, level: float | None, dt: float) -> None:
        """Play on, with a decision's level, or None if there is no reading. `dt` is on the sample clock."""
        self.playing = True
        self.light.read(level)
        if self._stepped:
            self._advance(dt)

    def go_to(self, seconds: float) -> None:
        """Jump to another place in the medium, if its length is known."""
        if self._screening and self.seconds:
            self._screening.close()
            place = clamp(seconds, 0, max(0.0, self.seconds - 1))
            self._screening = Screening(self._screening.medium, self._stepped, place, seek=True)

    def pause(self) -> None:
        if self.playing:
            self.playing = False
            self._audio.soundtrack(None)
            self._audio.feedback(None)

    def close(self) -> None:
        self.pause()
        if self._screening:
            self._screening.close()

    def draw(self, canvas: Canvas, dt: float) -> None:
        """Draw the whole screen."""
        if self.playing and not self._stepped:
            self._advance(dt)
        medium = self.medium
        if medium and (medium.is_film or medium.sound is None):
            canvas.clear((0, 0, 0))
            self._draw_picture(canvas, (theme.WIDTH, theme.HEIGHT), (theme.WIDTH / 2, theme.HEIGHT / 2))
            return
        self._aurora.draw(canvas, self.light.value)
        if medium and medium.picture is not None:
            canvas.glow(_COVER_AT, _COVER, (0, 0, 0), 0.8)
        self._draw_picture(canvas, (_COVER, _COVER), _COVER_AT)

    def _advance(self, dt: float) -> None:
        light = self.light.ease(dt)
        self._aurora.advance(dt)
        if self._screening:
            self._screening.advance(dt, self._audio.latency)
            self._watch_lag(self._screening, dt)
            self._repeat()
        if self._screening and self._screening.medium.sound is not None:
            self._audio.soundtrack(self._screening.sound, light)
        else:
            self._audio.feedback(lerp(_LEAST_MUSIC, 1, light))

    def _watch_lag(self, screening: Screening, dt: float) -> None:
        """Say once if the film is late for more of the time than not. A moment's lag is soon made up."""
        if self._lag_s < _MOST_LAG_S:
            self._lag_s = max(0.0, self._lag_s + (dt if screening.is_late else -dt))
            if self._lag_s >= _MOST_LAG_S:
                log.warning(
                    Message(
                        f"This computer cannot keep up with {screening.medium.title}.", "Choose a smaller copy of it."
                    )
                )

    def _repeat(self) -> bool:
        """Start again if the medium has ended."""
        screening = self._screening
        if screening is None or (length := screening.length) is None or screening.position < max(length, _SHORTEST_S):
            return False
        medium = screening.medium
        screening.close()
        if not length:  # its reels have said why: the file has gone, or was spoilt while it played
            self._audio.soundtrack(None)
            self.medium = self._screening = self.shown = None
            return False
        if not self.endings and length < 0.9 * (medium.seconds or 0) - 1:
            log.warning("%s is damaged or cut short, so only its first %.0f s can be played.", medium.title, length)
        laps, position = divmod(screening.position, max(length, _SHORTEST_S))
        self._length, self.endings = length, self.endings + int(laps)
        self._screening = Screening(medium, self._stepped, position if self._stepped else 0.0)
        return True

    def _draw_picture(self, canvas: Canvas, room: tuple[int, int], middle: tuple[float, float]) -> None:
        size = round(room[0] * canvas.scale), round(room[1] * canvas.scale)
        picture = self._screening.picture(size) if self._screening else None
        if self._stepped and self._repeat() and self._screening:
            picture = self._screening.picture(size)
        self.shown = picture or self.shown
        if self.shown is None:
            return
        _, clear, veiled = _fitting(self.shown, size)
        opacity = round(255 * lerp(_FAINTEST, 1, self.light.value))
        if opacity < 255:
            canvas.blit(veiled, middle)
        canvas.blit(clear, middle, opacity=opacity / 255)


def _fitting(picture: Picture, size: tuple[int, int]) -> Picture:
    """Pictures that were decoded before the window changed its size are scaled here."""
    scale = min(size[0] / picture.clear.width, size[1] / picture.clear.height)
    if abs(scale - 1) < 0.02:
        return picture
    return Picture(picture.at, *(pygame.transform.scale_by(each, scale) for each in picture[1:]))
