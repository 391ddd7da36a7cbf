# SPDX-License-Identifier: GPL-3.0-or-later
"""Parts to blocks of samples, or to a whole train."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import streams
from ..kernels.streams import Part
from ..model import checks, units
from ..model.train import PulseTrain, joined
from ._parts import parts_of, warn

_VALUES_AT_ONCE = 1 << 18


def _require_parts(value: object) -> list[Part]:
    if (parts := parts_of(value)) is None:
        raise TypeError(
            f"expected a Part or an IQ of them, not {type(value).__name__}; "
            "a streams.Encoder makes them from samples"
        )
    return parts


class Decoder:
    """`reconstruct`, a part at a time and at the train's own rate."""

    def __init__(self, method: str = "auto", bandwidth: float | None = None) -> None:
        bandwidth = units.scalar("bandwidth", bandwidth)
        self._how = method, bandwidth
        self._rails = [streams.Reconstructor(method, bandwidth, warn)]
        self._fed = False
        self._done = 0

    def decode(self, part: Any) -> NDArray[Any]:
        """The samples that the next Part completes. For an IQ of them, they are complex."""
        parts = _require_parts(part)
        rows: NDArray[Any] = np.concatenate([np.empty((0, len(parts))), *self.blocks(parts)])
        return (rows.view(np.complex128) if len(parts) == 2 else rows)[:, 0]

    def blocks(self, parts: Sequence[Part]) -> Iterator[NDArray[np.float64]]:
        """The same for any number of rails in step: short blocks, with a column for each."""
        if not self._fed:
            self._rails += [streams.Reconstructor(*self._how, warn) for _ in parts[1:]]
            self._fed = True
        if len(parts) != len(self._rails):
            raise ValueError(f"this decoder began with {len(self._rails)} rails, not {len(parts)}")
        for decoder, part in zip(self._rails, parts, strict=True):
            decoder.feed([part])
        left = min(
            min(decoder.ready(), math.ceil(part.horizon) - self._done)
            for decoder, part in zip(self._rails, parts, strict=True)
        )
        while left > 0:
            n = min(left, max(_VALUES_AT_ONCE // len(self._rails), 1))
            self._done += n
            left -= n
            yield np.column_stack([decoder.take(n) for decoder in self._rails])


class JointDecoder:
    """`reconstruct_jointly`, a part of each train at a time and at the trains' own rate."""

    def __init__(self, bandwidth: float) -> None:
        self._bandwidth = checks.positive("bandwidth", bandwidth)
        self._rails: list[streams.Reconstructor] = []
        self._done = 0

    def decode(self, parts: Sequence[Any]) -> NDArray[Any]:
        """The samples that the next Part, or IQ of them, of each converter completes."""
        converters = [_require_parts(part) for part in parts]
        if not self._rails and converters:
            self._rails = [
                streams.Reconstructor("bandlimited", self._bandwidth, warn, len(converters))
                for _ in converters[0]
            ]
        if {len(rails) for rails in converters} != {len(self._rails)}:
            raise ValueError("give a part for each converter, all of them real or all IQ pairs")
        for rail, decoder in enumerate(self._rails):
            decoder.feed([rails[rail] for rails in converters])
        end = min(math.ceil(part.horizon) for rails in converters for part in rails)
        n = min(end - self._done, *(decoder.ready() for decoder in self._rails))
        self._done += n
        rows = np.column_stack([decoder.take(n) for decoder in self._rails])
        return (rows.view(np.complex128) if len(self._rails) == 2 else rows)[:, 0]


def join(parts: Iterable[Any]) -> Any:
    """The PulseTrain, or the IQ of them, that a stream's parts make from its first on."""
    rails = [streams.join(list(rail)) for rail in zip(*map(_require_parts, parts), strict=True)]
    if not rails or not all(train[2] for train, _ in rails):
        raise ValueError("these parts hold no start of a train; give them all, from the first")
    return joined([PulseTrain.unpack_stream(train, anchors) for train, anchors in rails])
