"""The game's audio output. Every call returns at once: one thread synthesises, and another feeds the device."""

import logging
import secrets
import threading
from typing import Any

from engine.errors import MindpilotError
from engine.messages import Message
from game.audio.device import sound_library
from game.audio.effects import EFFECTS
from game.audio.mixer import Mixer, Soundtrack
from game.audio.music import PIECES
from game.audio.soundscapes import SOUNDSCAPES
from game.audio.synth import RATE

log = logging.getLogger(__name__)

_BLOCK = 768
_LATENCY_S = 0.06
_FADE_OUT_BLOCKS = 5
_COMPOSE_EVERY_S = 0.5


class Audio:
    """Plays music, feedback and effects.

    Disabled, it starts no thread and makes no sound. Without a device it gives one notice, then silence.

    latency: the seconds from mixing a sample to hearing it.
    """

    def __init__(self, enabled: bool = True) -> None:
        self._mixer = Mixer(secrets.randbits(31))
        self.latency = _LATENCY_S
        self._wanted = threading.Event()
        self._closed = threading.Event()
        self._output = threading.Thread(target=self._feed_device, name="audio", daemon=True)
        if enabled:
            self._output.start()

    @property
    def muted(self) -> bool:
        return self._mixer.muted

    def set_muted(self, muted: bool) -> None:
        self._mixer.muted = muted

    @property
    def audible(self) -> bool:
        return self._output.is_alive() and not self.muted

    def music(self, name: str | None) -> None:
        """Fade over to one of `PIECES` or `SOUNDSCAPES`, or to silence."""
        if name is not None and name not in (*PIECES, *SOUNDSCAPES):
            raise KeyError(name)
        self._mixer.piece = name
        self._wanted.set()

    def play(self, effect: str) -> None:
        """Sound one of `EFFECTS`."""
        if effect not in EFFECTS:
            raise KeyError(effect)
        self._mixer.requests.append(effect)

    def feedback(self, level: float | None) -> None:
        """Music that opens up as `level` goes from 0 to 1: bass, chords, harp, then the tune. None ends it."""
        before, self._mixer.level = self._mixer.level, level
        if before is None and level is not None:
            self._wanted.set()

    def soundtrack(self, sound: Soundtrack | None, level: float = 1.0) -> None:
        """A person's own sound, which grows louder and clearer as `level` goes from 0 to 1. None ends it."""
        self._mixer.soundtrack = (sound, level) if sound else None

    def revive(self) -> None:
        """If the device has gone, or never came, try it again. Another failure gives no notice."""
        if self._output.ident is not None and not self._output.is_alive():
            self._closed.clear()
            self._output = threading.Thread(target=self._feed_device, args=(True,), name="audio", daemon=True)
            self._output.start()

    def close(self) -> None:
        self._closed.set()
        if self._output.is_alive():
            self._output.join(timeout=1)

    def _feed_device(self, again: bool = False) -> None:
        warn = log.debug if again else log.warning
        try:
            sounddevice = sound_library()
        except MindpilotError as error:
            warn(error)
            return
        try:
            if again:  # PortAudio lists the devices only when it starts
                sounddevice._terminate()
                sounddevice._initialize()
            channels = min(2, sounddevice.query_devices(kind="output")["max_output_channels"])
            with sounddevice.OutputStream(RATE, channels=channels, dtype="float32", latency=_LATENCY_S) as stream:
                self.latency = stream.latency
                threading.Thread(target=self._synthesise, name="synthesis", daemon=True).start()
                self._stream_to(stream)
        except (sounddevice.PortAudioError, ValueError):
            warn(
                Message(
                    "There is no sound, because no output device answers.", "Connect one and start again to hear it."
                )
            )
        finally:
            self._closed.set()
            self._wanted.set()

    def _stream_to(self, stream: Any) -> None:
        def write() -> None:
            block = self._mixer.render(_BLOCK)
            stream.write(block if stream.channels == 2 else block.mean(axis=1))

        while not self._closed.is_set():
            write()
        self._mixer.muted = True
        for _ in range(_FADE_OUT_BLOCKS):
            write()

    def _synthesise(self) -> None:
        while not self._closed.is_set():
            self._mixer.prepare()
            self._wanted.wait(_COMPOSE_EVERY_S)
            self._wanted.clear()
