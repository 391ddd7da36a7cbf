# SPDX-License-Identifier: GPL-3.0-or-later
"""The thresholds for a recording, which may be too long for memory or have no end."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .excerpts import Digest, real_parts
from .moments import Moments
from .search import suggest_threshold, threshold_for_digest

Block: TypeAlias = NDArray[Any]

#: The most values that are held in memory to choose by.
IN_MEMORY = 1 << 22

_CLICK = 8  # the ratio of peak to RMS above which parts may need thresholds of their own
_DENSEST = 1000  # pulses a sample, just short of where the encoder saturates
_IDLE_STEP = 0.05  # the threshold times the rate while there is only silence


class Span(NamedTuple):
    """Samples, with a column and a threshold for each channel."""

    samples: Block
    thresholds: list[float]


@dataclass(frozen=True)
class Wish:
    """An SNR about the mean or a pulse rate, and the converter that is to give it."""

    rate: float
    snr: float | None
    pulse_rate: float | None
    interpolation: str
    limits: dict[str, float]
    method: str = "auto"
    bandwidth: float | None = None

    @property
    def idle(self) -> float:
        """The threshold for silence."""
        return _IDLE_STEP / self.rate

    def for_samples(self, x: Block) -> float:
        keywords: dict[str, Any] = {"interpolation": self.interpolation, **self.limits}
        keywords.update(snr=self.snr, pulse_rate=self.pulse_rate)
        keywords.update(method=self.method, bandwidth=self.bandwidth)
        return suggest_threshold(x, self.rate, about_mean=True, **keywords)

    def fitted(self, threshold: float, moments: Moments) -> float:
        return moments.fitted(threshold, self.rate, self.interpolation, self.limits)

    def for_digest(self, digest: Digest) -> float:
        if not digest.moments.energy:
            return self.idle
        return threshold_for_digest(
            digest,
            self.rate,
            self.pulse_rate,
            self.snr,
            self.interpolation,
            self.method,
            self.bandwidth,
            **self.limits,
        )


def survey(blocks: Iterable[Block], channels: int, wish: Wish) -> list[float] | None:
    """One threshold for each channel of a long recording, or None if one will not do."""
    count = min(max(IN_MEMORY // (4 * Digest.LENGTH * channels), 8), 64)
    digests = [Digest(count) for _ in range(channels)]
    for block in blocks:
        for digest, x in zip(digests, block.T, strict=True):
            digest.add(np.column_stack(real_parts(x)))
    try:
        return [wish.for_digest(digest) for digest in digests]
    except ValueError:
        if wish.snr is None:
            raise
        return None


def follow(blocks: Iterable[Block], window: int, wish: Wish) -> Iterator[Span]:
    """Choose for every `window` frames in turn. If each has the SNR, so has the whole."""
    followers: list[_Follower] = []
    for samples in _gathered(blocks, window):
        followers = followers or [_Follower(wish) for _ in samples.T]
        plans = [dict(f.plan(x, 0)) for f, x in zip(followers, samples.T, strict=True)]
        thresholds = [plan[0] for plan in plans]
        for begin, end in pairwise(sorted({len(samples)}.union(*plans))):
            thresholds = [plan.get(begin, old) for plan, old in zip(plans, thresholds, strict=True)]
            yield Span(samples[begin:end], thresholds)


def _gathered(blocks: Iterable[Block], frames: int) -> Iterator[Block]:
    held: list[Block] = []
    count = 0
    for block in blocks:
        held.append(block)
        count += len(block)
        if count >= frames:
            whole, held, count = np.concatenate(held), [], 0
            yield whole
    if held:
        yield np.concatenate(held)


class _Follower:
    """One channel's threshold, which changes only when it no longer suits."""

    def __init__(self, wish: Wish) -> None:
        self._wish = wish
        self._current: float | None = None

    def plan(self, x: Block, begin: int) -> Iterator[tuple[int, float]]:
        """Thresholds for the samples from `begin`, each with the place where it starts."""
        peak = float(np.abs(x).max())
        least = peak / (_DENSEST * self._wish.rate)
        try:
            if peak:
                self._consider(self._wish.for_samples(x), least)
        except ValueError:
            # A click may stand too far above the rest for one threshold to serve both.
            if self._wish.snr is not None and np.mean(np.abs(x / peak) ** 2) < _CLICK**-2:
                half = len(x) // 2
                yield from self.plan(x[:half], begin)
                yield from self.plan(x[half:], begin + half)
                return
            if self._current is None:
                raise
            self._current = max(self._current, least)
        yield begin, self._current or self._wish.idle

    def _consider(self, best: float, least: float) -> None:
        lowest = max(best / (1.1 if self._wish.snr is None else 2), least)
        if self._current is None or not lowest <= self._current <= 1.06 * best:
            self._current = best
