"""The game's end of the engine: the open source, the run that is going on, and the game's lane of its decisions."""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from engine.artifacts.check import Check, check_signal
from engine.robot.lateness import Lateness
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.pipeline import Pipeline
from engine.runtime.queue import Lane
from engine.runtime.thread import DspThread, Tap
from engine.sources import kind_of, open_source
from engine.sources.base import Kind, Source, SourceSpec
from engine.sources.intent import IntentSource
from engine.sources.simulator import Simulator
from engine.store.headset import open_headset

# A sped-up source runs at most _LEAD_S and one chunk ahead of the game, and whatever the game asks of it takes effect
# later than that. So the timing of threads never shows in a run.
_LEAD_S = 0.2
_SWAP_S = 0.5
_ALL_INTENTS = ("relax", "arithmetic", "rotation", "left", "right", "feet")


class Acquisition:
    """Owns the source and the DSP thread, and hands the game its decisions one at a time.

    latest: the last decision that the game read in this run.
    lenient: play goes on though the electrodes fail the signal check, because the player chose so or nobody is there.
    idle: no run is going on.
    intents: what an actor's number keys stand for; the decoder's classes, unless a scene says otherwise.
    run_listeners: each is given every new run before it starts, to open a lane of its own.
    cue_listeners: each is told what the player is being asked to do.
    decision_listeners: each is given every decision that the game reads, before the scene is.
    lateness: how far a headset's link has fallen behind, over all its runs.
    """

    def __init__(self, spec: SourceSpec, autopilot: bool = False, unattended: bool = False) -> None:
        self.spec = spec
        self.autopilot = autopilot
        self.thread: DspThread | None = None
        self.decoder = Decoder()
        self.idle = True
        self.latest = Decision(0.0)
        self.lenient = self._unattended = unattended
        self.intents: Sequence[str] = ()
        self.run_listeners: list[Callable[[DspThread], None]] = []
        self.cue_listeners: list[Callable[[str | None], None]] = []
        self.decision_listeners: list[Callable[[Decision], None]] = []
        self.lateness = Lateness()
        self._source: Source | None = None
        self._lane: Lane | None = None
        self._ready: deque[Decision] = deque()
        self._runs = 0
        self._baseline_ends = 0.0
        self._cued: str | None = None

    @property
    def connected(self) -> bool:
        return self._source is not None

    @property
    def source(self) -> Source:
        """Opened at first use. A headset can take seconds, so a scene goes through `when_connected`."""
        if self._source is None:
            self.connect(self.spec)
        assert self._source is not None
        return self._source

    @property
    def origin(self) -> Kind:
        """Where the EEG is from. It opens nothing, and until the source is open it goes by the source's name."""
        return self._source.origin if self._source else kind_of(self.spec.text)

    @property
    def simulator(self) -> Simulator | None:
        return self._source if isinstance(self._source, Simulator) else None

    @property
    def actor(self) -> IntentSource | None:
        """The source, if it does what the number keys or the autopilot ask: the simulator, or a splice."""
        return self._source if isinstance(self._source, IntentSource) else None

    @property
    def in_step(self) -> bool:
        return self._source is not None and self.spec.in_step(self._source)

    @property
    def lost(self) -> bool:
        """Whether the signal has stopped, or has yet to start."""
        if (thread := self.thread) is None or self.ended:
            return False
        return thread.lost or (thread.liveness.waiting and thread.source.kind == "live")

    @property
    def now(self) -> float:
        """The game's time, on the sample clock."""
        return self.latest.t

    @property
    def baseline_left_s(self) -> float:
        """How much of the decoder's baseline is still to come, if none of it is blocked."""
        return max(0.0, self._baseline_ends - self.now)

    @property
    def signal(self) -> Check:
        """Whether the signal is usable at the game's time, and why not."""
        return check_signal(self.latest.channels, self.latest.blocked, self.lost, self.lenient)

    @property
    def ended(self) -> bool:
        """Whether the source has come to its end and the game has read every decision."""
        return self._lane is not None and self._lane.ended and not self._ready

    @property
    def dropped(self) -> int:
        return self._lane.dropped if self._lane else 0

    def use_next(self, spec: SourceSpec) -> None:
        """Have this be what is opened next: at the first use, or for an actor's next run."""
        self.spec = spec

    def connect(self, spec: SourceSpec) -> None:
        self.close()
        self.adopt(*open_headset(spec))

    def adopt(self, spec: SourceSpec, source: Source) -> None:
        """Take over a source that was opened from `spec` in the background."""
        self.close()
        self._source = source
        self.spec = spec
        self._runs = 0
        self.lenient = self._unattended
        self.lateness = Lateness()
        self.stop()

    def begin(self, decoder: Decoder | None = None, taps: Sequence[Tap] = ()) -> None:
        """A fresh run with `t` from 0 and nothing carried over. A replay starts again; an actor makes new EEG."""
        source = self.source
        self._halt()
        if source.kind != "live" and self._runs:
            source.close()
            self._source = open_source(replace(self.spec, seed=self.spec.seed + 1_000_003 * self._runs))
        self._runs += 1
        self._start(decoder or Decoder(), taps, idle=False)

    def stop(self) -> None:
        """End the run; its taps get no more. A headset is still read, so that the next run starts on fresh samples."""
        self._halt()
        if self._source and self._source.kind == "live":
            self._start(Decoder(), (), idle=True)

    def swap(self, decoder: Decoder) -> None:
        """Change the decoder without a break in the run."""
        assert self.thread is not None
        self.thread.pipeline.swap(decoder, self.now + _SWAP_S)
        self.decoder = decoder
        self.intents = decoder.classes or _ALL_INTENTS

    def retake_baseline(self) -> None:
        """Have the decoder begin its baseline again, without a break in the run."""
        self.swap(self.decoder)
        self._baseline_ends = self.now + _SWAP_S + self.decoder.baseline_s

    def set_lenient(self, lenient: bool) -> None:
        """Have play go on though the electrodes fail the signal check, or wait for them again."""
        self.lenient = lenient

    def set_autopilot(self, autopilot: bool) -> None:
        self.autopilot = autopilot

    def offer_intents(self, tasks: Sequence[str]) -> None:
        """Have an actor's number keys stand for these tasks, until the decoder changes."""
        self.intents = tasks

    def cue(self, label: str | None) -> None:
        """What the player is being asked to do. Only an actor on autopilot hears of it."""
        for listener in self.cue_listeners:
            listener(label)
        if self.autopilot and label != self._cued:
            self._cued = label
            self.intend(label)

    def intend(self, label: str | None) -> None:
        """Have the actor, if there is one, take up a task after its reaction time."""
        if actor := self.actor:
            actor.intend(label, self.now + actor.reaction_s)

    def wait(self, seconds: float) -> None:
        """Sleep, but no longer than until a decision is there."""
        if self._lane is None or self.in_step or self._lane.ended:
            time.sleep(seconds)
        else:
            self._lane.wait(seconds)

    def next(self, timeout: float = 0.0) -> Decision | None:
        """The game's next decision. Raises whatever killed the DSP thread."""
        if self.thread is None or self._lane is None:
            return None
        if not self._ready:
            self.thread.hold_at(self.now + _LEAD_S if self.in_step else math.inf)
            self._ready.extend(self._lane.take(timeout))
        if not self._ready:
            return None
        self.latest = self._ready.popleft()
        if self.thread.source.kind == "live":
            self.lateness.note(self.latest)
        for listener in self.decision_listeners:
            listener(self.latest)
        return self.latest

    def close(self) -> None:
        self._halt()
        if self._source:
            self._source.close()
        self._source = None

    def _start(self, decoder: Decoder, taps: Sequence[Tap], idle: bool) -> None:
        source = self.source
        thread = DspThread(source, Pipeline(source.rate, source.channels, decoder), taps, self.in_step)
        self._lane = thread.queue.lane()
        self.decoder = decoder
        self.idle = idle
        self.latest = Decision(0.0)
        self._cued = None
        self.intents = decoder.classes or _ALL_INTENTS
        self._baseline_ends = decoder.baseline_s
        self.lateness.new_run()
        for listener in self.run_listeners:
            listener(thread)
        thread.hold_at(0)  # until the game first reads
        thread.start()
        self.thread = thread

    def _halt(self) -> None:
        thread = self.thread
        self.thread = None
        self._lane = None
        self.idle = True
        self._ready.clear()
        if thread:
            thread.stop()
