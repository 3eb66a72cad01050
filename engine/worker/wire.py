"""How values cross the pipes between the program and its worker.

A value is pickled apart from being sent, so one that cannot be pickled or unpickled leaves the pipe in order.
"""

import io
import pickle
from typing import IO, Any

import numpy as np

from engine.signals import Array

READY = b"mindpilot's worker is ready\n"
"""The worker's first words. Anything before them was printed as Python started."""

_PROTOCOL = 5

Packed = list[Any]
"""A pickle, and then the buffers of its arrays. Copying those into the pickle would hold the GIL for a whole frame."""


def pack(value: object) -> Packed:
    buffers: list[pickle.PickleBuffer] = []
    pickled = io.BytesIO()
    _Pickler(pickled, _PROTOCOL, buffer_callback=buffers.append).dump(value)
    return [pickled.getvalue(), *buffers]


def unpack(packed: Packed) -> Any:
    return pickle.loads(packed[0], buffers=packed[1:])


def send(packed: Packed, pipe: IO[bytes]) -> None:
    pickle.dump(packed, pipe, _PROTOCOL)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Packed:
    """It waits for one. Once the other end has closed it raises `EOFError`, or `UnpicklingError` in mid-value."""
    return pickle.load(pipe)


class _Pickler(pickle.Pickler):
    """Keeps a sliced array's strides. numpy would close its gaps, and a product with it would then round otherwise."""

    def reducer_override(self, value: Any) -> Any:
        if type(value) is np.ndarray and not value.flags.forc and not value.dtype.hasobject:
            return _with_strides, (value.copy(), value.strides)
        return NotImplemented


def _with_strides(values: Array, strides: tuple[int, ...]) -> Array:
    reaches = [(length - 1) * stride for length, stride in zip(values.shape, strides, strict=True)]
    memory = np.zeros(sum(map(abs, reaches)) + values.itemsize, np.uint8)
    first = -sum(reach for reach in reaches if reach < 0)
    array: Array = np.ndarray(values.shape, values.dtype, memory, first, strides)
    array[...] = values
    return array
