"""The exhibitor's logo."""

import io
from pathlib import Path

import pygame

from engine.errors import MindpilotError
from engine.files import reading
from game.ui import Canvas

MOST_BYTES = 20_000_000
_ROOM = (220, 76)
_LARGEST_SCALE = 6


def load_logo(path: Path) -> pygame.Surface:
    with reading(path), path.open("rb") as file:
        content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise MindpilotError(f"The logo {path} is over the limit of {MOST_BYTES:,} bytes.", "Use a smaller picture.")
    try:
        picture = pygame.image.load(io.BytesIO(content), path.name).convert_alpha()
    except pygame.error as error:
        raise MindpilotError(
            f"The logo {path} is not a picture that can be read.", "Use a PNG, JPEG or SVG."
        ) from error
    return _fitted(picture, _LARGEST_SCALE)


def draw_logo(canvas: Canvas, logo: pygame.Surface) -> None:
    canvas.blit(canvas.cache.get("logo", lambda: _fitted(logo, canvas.scale)), (32, 28), "topleft")


def _fitted(picture: pygame.Surface, scale: float) -> pygame.Surface:
    scale *= min(_ROOM[0] / picture.width, _ROOM[1] / picture.height)
    return pygame.transform.smoothscale(picture, [max(1, round(side * scale)) for side in picture.size])
