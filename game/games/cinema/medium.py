"""Opening a person's music or film, and finding out what is in it. Only that one local file is ever read."""

import io
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from engine.errors import MindpilotError, import_extra, printable

SUFFIXES = (
    *(".mp3", ".m4a", ".m4b", ".aac", ".wav", ".flac", ".ogg", ".oga", ".opus", ".wma", ".aif", ".aiff", ".caf"),
    *(".mka", ".ac3", ".ape", ".wv", ".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".wmv", ".mpg", ".mpeg"),
    *(".vob", ".ts", ".mts", ".m2ts", ".flv", ".ogv", ".3gp", ".gif", ".jpg", ".jpeg", ".png", ".webp"),
)
"""The endings that a file chooser offers. What plays is judged by content, whatever the name."""

MOST_PIXELS = 8192 * 8192
# FFmpeg's names for the formats that hold their own content. Playlists and scripts, which name others, are left out.
_STILLS = ("jpeg_pipe", "png_pipe", "webp_pipe")
_FORMATS = (
    *("aac", "ac3", "aiff", "amr", "ape", "asf", "au", "avi", "caf", "dsf", "dts", "dv", "eac3", "flac", "flv", "gif"),
    *("matroska", "mov", "mp3", "mpeg", "mpegts", "mpegvideo", "mxf", "ogg", "tta", "w64", "wav", "wv", *_STILLS),
)
_MOST_PROBED_PACKETS = 900
_USUAL = "Choose a music or video file, such as an MP3, WAV, FLAC, MP4 or MKV."


@dataclass(frozen=True)
class Medium:
    """A file that can be played.

    seconds: the length that the file claims, which may be wrong; None if it claims none.
    sound, picture: the streams' places in the file.
    still: the picture is one image, such as an album's cover.
    warning: what will be missing, in words.
    """

    path: Path
    title: str
    seconds: float | None
    sound: int | None
    picture: int | None
    still: bool
    warning: str = ""

    @property
    def is_film(self) -> bool:
        return self.picture is not None and not self.still


def open_medium(path: Path) -> Medium:
    """Check that a file can be played, by decoding its start. Raises `MindpilotError` if it cannot."""
    with opened(path) as container:
        attached = import_extra("av", "media").stream.Disposition.attached_pic
        sounds, pictures = (_by_preference(container, kind) for kind in ("audio", "video"))
        covers = [stream.index for stream in pictures if stream.disposition & attached]
        places = [stream.index for stream in sounds], [each.index for each in pictures if each.index not in covers]
        still = container.format.name in _STILLS
        seconds = None if still else _claimed_seconds(container)
        tags = {key.lower(): value for part in (*sounds[:1], container) for key, value in part.metadata.items()}
    sound, film, cover = (next((at for at in each[:4] if _decodes(path, at)), None) for each in (*places, covers))
    if sound is None and film is None:
        raise MindpilotError(
            f"{_named(path)} has no sound or picture that can be decoded.",
            "It may be damaged, copy-protected or larger than 8K, so choose another copy.",
        )
    warning = ""
    if places[0] and sound is None:
        warning = f"The sound of {_named(path)} cannot be decoded, so it plays without."
    elif places[1] and film is None:
        warning = f"The picture of {_named(path)} cannot be decoded, so it plays without."
    title = " · ".join(filter(None, map(tags.get, ("title", "artist")))) if tags.get("title") else path.stem
    picture = cover if film is None else film
    return Medium(path, printable(title)[:200], seconds, sound, picture, still or film is None, warning)


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """The file as a PyAV container. FFmpeg is handed an open file and allowed no protocol, so it can open no other."""
    av = import_extra("av", "media")
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise MindpilotError(f"{_named(path)} is a folder or a device, not a file.", _USUAL)
        file = io.FileIO(path)
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise MindpilotError(
            f"There is no file {printable(str(path))}.", "Choose music or a film that is stored on this computer."
        ) from error
    except OSError as error:
        raise MindpilotError(f"{_named(path)} cannot be read ({error.strerror}).", "Choose another file.") from error
    only_this = {"protocol_whitelist": "none", "format_whitelist": ",".join(_FORMATS), "max_pixels": str(MOST_PIXELS)}
    # FFmpeg reads patterns and formats into a name. Only an MP3, which may begin with anything, needs that hint.
    file.name = "medium.mp3" if path.suffix.lower() == ".mp3" else "medium"
    with file:
        try:
            container = av.open(file, "r", options=only_this, metadata_errors="replace")
        except (av.FFmpegError, OSError, ValueError) as error:
            raise MindpilotError(
                f"{_named(path)} cannot be played, as it is damaged, a playlist, or no music or film.", _USUAL
            ) from error
        with container:
            yield container


def frames_of(stream: Any, packet: Any) -> list[Any]:
    """What a packet decodes to, which for a damaged one is nothing. None brings out what the decoder still holds."""
    try:
        return stream.codec_context.decode(packet)
    except import_extra("av", "media").FFmpegError:
        return []


def packets_of(container: Any, stream: Any) -> Iterator[Any]:
    """A stream's packets, up to the end of the file or to damage that cannot be read past."""
    av = import_extra("av", "media")
    if stream.codec_context is None:
        return
    stream.codec_context.options["max_pixels"] = str(MOST_PIXELS)
    for other in container.streams:
        if other is not stream:
            other.discard = av.stream.Discard.all
    try:
        yield from (packet for packet in container.demux(stream) if packet.size)
    except (av.FFmpegError, OSError):
        return


def _claimed_seconds(container: Any) -> float | None:
    # Matroska gives the time of its end, which is its length only if it starts at zero.
    start = max(0, container.start_time or 0) if "matroska" in container.format.name else 0
    return length / 1e6 if (length := (container.duration or 0) - start) > 0 else None


def _by_preference(container: Any, kind: str) -> list[Any]:
    best = container.streams.best(kind)
    return sorted(getattr(container.streams, kind), key=lambda stream: stream is not best)


def _decodes(path: Path, place: int) -> bool:
    with opened(path) as container:
        stream = container.streams[place]
        packets = islice(packets_of(container, stream), _MOST_PROBED_PACKETS)
        return bool(stream.codec_context) and (
            any(frames_of(stream, packet) for packet in packets) or bool(frames_of(stream, None))
        )


def _named(path: Path) -> str:
    return printable(path.name or str(path))
