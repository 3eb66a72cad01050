"""Recording without a game. The pipeline runs too, so that a dead electrode is named now and not found afterwards."""

import logging

from engine.artifacts.check import Check, check_signal
from engine.runtime.decoder import Decoder
from engine.runtime.pipeline import Pipeline
from engine.sources.base import Chunk, Source
from engine.sources.liveness import Liveness, LossNotice
from engine.store.recorder import Recorder

log = logging.getLogger(__name__)

_LASTING_S = 3.0


def record(source: Source, recorder: Recorder, seconds: float | None) -> None:
    """Until the source ends, or for exactly so many seconds. Each lasting fault is named once."""
    pipeline, liveness = Pipeline(source.rate, source.channels, Decoder()), Liveness(source.rate)
    wanted = max(1, round(seconds * source.rate)) if seconds else None
    said: set[Check] = set()
    check, since, loss = None, 0.0, LossNotice()
    while recorder.samples != wanted and (chunk := source.read()) is not None:
        samples = chunk.samples[:, : wanted - recorder.samples] if wanted else chunk.samples
        recorder.tap(Chunk(samples, chunk.events))
        if samples.size:
            liveness.note(samples.shape[1])
        loss.note(liveness.lost)
        if not pipeline.push(samples):
            continue
        if (newest := check_signal(pipeline.channel_states)) != check:
            check, since = newest, pipeline.seconds
        elif newest.remedy and pipeline.seconds - since > _LASTING_S and newest not in said:
            said.add(newest)
            log.warning(f"Since {since:.0f} s: {newest.finding} {newest.remedy}")
