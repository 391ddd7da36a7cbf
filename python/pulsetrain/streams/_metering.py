# SPDX-License-Identifier: GPL-3.0-or-later
"""The encoders of a recording's channels, each measured by decoding its own pulses."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from ..formats import Segment
from ..kernels.streams import Part
from ..thresholds.excerpts import real_parts
from ..thresholds.following import Block, Span, Wish
from ..thresholds.moments import Moments
from ._parts import parts_of
from .decoder import Decoder
from .encoder import Encoder

_PULSES_AT_ONCE = 1 << 18
_VALUES_AT_ONCE = 1 << 17


def _energy(x: Block) -> float:
    values = x.view(np.float64)
    return float(np.einsum("i,i", values, values))


class Channel:
    """One channel's encoder, and what it has achieved. A threshold of 0 is steady."""

    def __init__(
        self,
        wish: Wish,
        threshold: float,
        is_complex: bool,
        start: tuple[int, float] | None,
        segments: list[Segment],
        gate: dict[str, Any] | None = None,
        endless: bool = True,
    ) -> None:
        self.threshold = self.lowest = self.highest = threshold
        self.pulses = self.bursts = 0
        # With a gate, only the bursts are measured. These are the edges still to come.
        self._edges: deque[tuple[int, bool]] | None = deque() if gate else None
        self._paused, self._decoded = True, 0
        self.worst_error = 0.0  # of I or Q, in one sample
        self._encoder = Encoder(
            wish.rate,
            threshold or None,
            watch=wish.snr is None,
            interpolation=wish.interpolation,
            start_time=start,
            segments=segments,
            endless=endless,
            **wish.limits,
            **gate or {},
        )
        self._decoder = Decoder(wish.method, wish.bandwidth)
        self._begun = False
        self.moments = Moments()
        self._noise = 0.0
        # The samples that the decoder has yet to match.
        self._waiting: Block = np.empty(0, complex if is_complex else float)

    def encode(self, samples: Block, threshold: float) -> list[Part]:
        if threshold != self.threshold:
            self.threshold = threshold
            if self.silent:
                self.lowest = self.highest = threshold
            self.lowest, self.highest = min(self.lowest, threshold), max(self.highest, threshold)
            self._encoder.set(threshold=threshold)
        x = np.ascontiguousarray(samples, self._waiting.dtype)
        if self._edges is None:
            self.moments.add(real_parts(x))
        self._waiting = np.concatenate([self._waiting, x])
        return self._measured(self._encoder.encode(x))

    def close(self) -> list[Part]:
        if not self._begun:
            self._encoder.encode(self._waiting)  # it learns whether they are complex
        return self._measured(self._encoder.close())

    def _measured(self, made: Any) -> list[Part]:
        self._begun = True
        parts = parts_of(made) or []
        self.pulses += sum(map(len, parts))
        y = self._decoder.decode(made)
        x, self._waiting = self._waiting[: len(y)], self._waiting[len(y) :]
        if self._edges is not None:
            self._edges += parts[0].pauses()
            kept = self._in_bursts(self._edges, len(y))
            x, y = x[kept], y[kept]
            self.moments.add(real_parts(x))
        error = y - x
        self._noise += _energy(error)
        self.worst_error = np.abs(error.view(np.float64)).max(initial=self.worst_error)
        return parts

    def _in_bursts(self, edges: deque[tuple[int, bool]], n: int) -> Block:
        """Which of the next `n` samples."""
        kept = np.full(n, not self._paused)
        while edges and edges[0][0] < self._decoded + n:
            item, paused = edges.popleft()
            kept[item - self._decoded :] = not paused
            self.bursts += self._paused and not paused
            self._paused = paused
        self._decoded += n
        return kept

    @property
    def silent(self) -> bool:
        return not self.moments.energy

    @property
    def needs_float64(self) -> bool:
        """Whether rounding to float32 would add a tenth to the error, and be above -60 dB."""
        moments = self.moments
        if moments.is_constant or not moments.mostly_offset:
            return False
        step = 2.0**29 * math.ulp(float(np.abs(moments.mean).max()))
        return moments.size * step**2 / 12 > max(self._noise / 10, moments.signal * 1e-6)

    @property
    def snr(self) -> float:
        """In dB, of the wish's method over all the samples so far, about their mean."""
        signal = self.moments.signal
        return 10 * math.log10(signal / self._noise) if signal and self._noise else math.inf


def encode_span(channels: list[Channel], span: Span, rate: float) -> Iterator[list[Part]]:
    """A part for each rail, as many times as it takes to keep them small."""
    samples, thresholds = span
    if len(samples) > 1 and (
        samples.size > _VALUES_AT_ONCE
        or (
            all(thresholds)
            and np.abs(samples).sum(axis=0, dtype=float) @ np.reciprocal(thresholds)
            > _PULSES_AT_ONCE * rate
        )
    ):
        for half in np.array_split(samples, 2):
            yield from encode_span(channels, Span(half, thresholds), rate)
    else:
        yield list(chain(*map(Channel.encode, channels, samples.T, thresholds)))
