# SPDX-License-Identifier: GPL-3.0-or-later
"""The encoders of a recording's channels, each measured by decoding its own pulses."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from .._excerpts import rails_of
from .._ifc.arrays import Params
from .._ifc.streams import Encoder, Part, Reconstructor
from ._choosing import Block, Span, Wish
from ._console import note

_PULSES_AT_ONCE = 1 << 18
_VALUES_AT_ONCE = 1 << 17


class _Rail:
    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.pulses = 0
        self.energy = self.noise = 0.0
        self._decoder = Reconstructor("hold", None, note)
        self._waiting = np.empty(0)  # the samples that the decoder has yet to match

    def encode(self, samples: Block) -> Part:
        x = np.ascontiguousarray(samples, np.float64)
        self.encoder.encode(x)
        self.energy += float(np.einsum("i,i", x, x))
        self._waiting = np.concatenate([self._waiting, x])
        return self._measured()

    def close(self) -> Part:
        self.encoder.close()
        return self._measured()

    def _measured(self) -> Part:
        part = self.encoder.take()
        self.pulses += len(part)
        self._decoder.feed(part)
        n = min(self._decoder.ready(), len(self._waiting))
        error = self._decoder.take(n) - self._waiting[:n]
        self.noise += float(np.einsum("i,i", error, error))
        self._waiting = self._waiting[n:]
        return part


class Channel:
    """One channel's encoders, and what they have achieved."""

    def __init__(
        self, wish: Wish, threshold: float, is_complex: bool, start: tuple[int, float] | None
    ) -> None:
        self._wish = wish
        self.threshold = self.lowest = self.highest = threshold
        self.rails = [
            _Rail(Encoder(self._params(), wish.interpolation, note)) for _ in range(1 + is_complex)
        ]
        if start is not None:
            for rail in self.rails:
                rail.encoder.anchor(*start)

    def _params(self) -> Params:
        return Params(self._wish.rate, self.threshold, **self._wish.limits)

    def encode(self, x: Block, threshold: float) -> list[Part]:
        if threshold != self.threshold:
            self.threshold = threshold
            if self.silent:
                self.lowest = self.highest = threshold
            self.lowest, self.highest = min(self.lowest, threshold), max(self.highest, threshold)
            for rail in self.rails:
                rail.encoder.request(self._params())
        return [rail.encode(y) for rail, y in zip(self.rails, rails_of(x), strict=True)]

    @property
    def pulses(self) -> int:
        return sum(rail.pulses for rail in self.rails)

    @property
    def silent(self) -> bool:
        return not any(rail.energy for rail in self.rails)

    @property
    def snr(self) -> float:
        """In dB, of the method "hold" over all the samples so far."""
        noise = sum(rail.noise for rail in self.rails)
        if self.silent or not noise:
            return math.inf
        return 10 * math.log10(sum(rail.energy for rail in self.rails) / noise)


def encode_span(channels: list[Channel], span: Span, rate: float) -> Iterator[list[Part]]:
    """A part for each rail, as many times as it takes to keep them small."""
    samples, thresholds = span
    if len(samples) > 1 and (
        samples.size > _VALUES_AT_ONCE
        or np.abs(samples).sum(axis=0, dtype=float) @ np.reciprocal(thresholds)
        > _PULSES_AT_ONCE * rate
    ):
        for half in np.array_split(samples, 2):
            yield from encode_span(channels, Span(half, thresholds), rate)
    else:
        yield list(chain(*map(Channel.encode, channels, samples.T, thresholds)))
