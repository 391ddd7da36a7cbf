# SPDX-License-Identifier: GPL-3.0-or-later
"""A few weighted excerpts that stand for a long signal, its rare bursts included."""

import heapq
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .moments import Moments

SHORTEST = 256
_PART = 256 * SHORTEST  # samples surveyed at a time, so that no copy is large


def real_parts(x: NDArray[Any]) -> list[NDArray[Any]]:
    """I and Q of complex samples, or real ones alone."""
    return [x.real, x.imag] if np.iscomplexobj(x) else [x]


class Excerpt(NamedTuple):
    """Samples `begin` to `end`, which stand for `weight` stretches of their length."""

    begin: int
    end: int
    weight: float


class Survey:
    """One pass over real rails of equal length, which notes where they are active."""

    def __init__(self, rails: list[NDArray[Any]]) -> None:
        self.size = len(rails[0])
        self.peak = 0.0
        # For each stretch of SHORTEST samples: area, energy, and energy of the bends.
        self._activity = np.zeros((3, -(-self.size // SHORTEST)))
        for rail in rails:
            for begin in range(0, self.size, _PART):
                self._add(rail, begin, min(begin + _PART, self.size))
        self.area, _, self.bending = map(float, self._activity.sum(axis=1))
        self.moments = Moments.of(rails)

    def _add(self, rail: NDArray[Any], begin: int, end: int) -> None:
        before, after = rail[max(begin - 1, 0)], rail[min(end, self.size - 1)]
        wide = np.concatenate(([before], rail[begin:end], [after]), dtype=np.float64)
        x = wide[1:-1]
        if (bad := np.flatnonzero(~np.isfinite(wide[1:]))).size:
            raise ValueError(f"x must be finite, but x[{begin + bad[0]}] is {wide[1 + bad[0]]}")
        size = np.abs(x)
        self.peak = max(self.peak, float(size.max()))
        cuts = np.arange(0, len(x), SHORTEST)
        for row, values in zip(self._activity, (size, x * x, np.diff(wide, 2) ** 2), strict=True):
            row[begin // SHORTEST :][: len(cuts)] += np.add.reduceat(values, cuts)

    def excerpts(self, length: int, count: int) -> list[Excerpt]:
        """About `count` stretches of `length`, a multiple of SHORTEST.

        A stretch's chance grows with its share of the activity, and its weight is the inverse
        of that chance. So a weighted sum estimates the sum over all, and no burst that matters
        is left out. The two ends, where a converter errs most, are always in.
        """
        cuts = np.arange(0, self._activity.shape[1], length // SHORTEST)
        activity = np.add.reduceat(self._activity, cuts, axis=1)
        shares = [row / row.sum() for row in (np.ones(len(cuts)), *activity) if row.any()]
        chance = np.minimum(count * np.mean(shares, axis=0), 1)
        chance[[0, -1]] = 1
        # Even steps through the stretches, in order of activity, meet every level of it.
        order = np.argsort(chance, kind="stable")
        chosen = order[np.diff(np.floor(np.cumsum(chance[order]) + 0.5), prepend=0) > 0]
        return [
            Excerpt(i * length, min((i + 1) * length, self.size), 1 / float(chance[i]))
            for i in map(int, chosen)
        ]


class Digest:
    """A Survey of rails too long for memory, which pass a block at a time.

    It keeps `count` stretches by priority sampling: each one's chance grows with its area.
    """

    LENGTH = 32 * SHORTEST
    MARGIN = LENGTH // 4

    def __init__(self, count: int) -> None:
        self.size = 0
        self.peak = self.area = 0.0
        self.moments = Moments()
        self._count = count
        self._dice = np.random.default_rng(0)
        # A heap of the priority, the place, the area, and the samples with their margins.
        self._kept: list[tuple[float, int, float, NDArray[Any]]] = []

    def add(self, block: NDArray[Any]) -> None:
        """Take the next finite samples, with a column for each rail."""
        size = np.abs(block, dtype=np.float64)
        self.peak = max(self.peak, float(size.max()))
        self.moments.add(list(block.T))
        wide = np.pad(block, ((self.MARGIN, self.MARGIN), (0, 0)), "symmetric")
        for begin in range(0, len(block), self.LENGTH):
            if area := float(size[begin : begin + self.LENGTH].sum()):
                self.area += area
                samples = wide[begin : begin + self.LENGTH + 2 * self.MARGIN].copy()
                entry = (area / (1 - self._dice.random()), self.size + begin, area, samples)
                full = len(self._kept) > self._count
                (heapq.heappushpop if full else heapq.heappush)(self._kept, entry)
        self.size += len(block)

    def sample(self) -> tuple[list[NDArray[Any]], list[Excerpt]]:
        """Rails made of the kept stretches, and where in them each lies, less its margins."""
        full = len(self._kept) > self._count
        bar, kept = (self._kept[0][0], self._kept[1:]) if full else (0.0, self._kept)
        # Scaled so that the weighted areas add up to the true one.
        scale = self.area / sum(max(bar, area) for _, _, area, _ in kept)
        excerpts, begin = [], 0
        for _, _, area, samples in kept:
            end = begin + len(samples)
            weight = scale * max(bar / area, 1)
            excerpts.append(Excerpt(begin + self.MARGIN, end - self.MARGIN, weight))
            begin = end
        return list(np.concatenate([samples for *_, samples in kept]).T), excerpts
