# SPDX-License-Identifier: GPL-3.0-or-later
"""The convolution of two stepped signals, at a cost that follows their steps.

A stepped signal's derivative is a row of jumps, and the convolution of two such rows is the
second derivative of the result. Each jump is shared between its two neighbours on a fine grid,
which conserves area. Only the bursts of jumps are stored, and convolved by FFT. Between the
bursts of the result, its second derivative is 0, so one straight line spans any silence.
"""

import warnings
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
#: The ends of adjoining pieces, the first of which begins at 0, and their levels.
Levels: TypeAlias = tuple[Floats, Floats]

# Work is counted in grid nodes that pass through an FFT.
_SMALL_WORK = 1 << 17
_MOST_WORK = 1 << 24
_WORK_A_PULSE = 16
_WORK_A_BURST = 2000
_WORK_A_PAIR = 8
#: The silences, in nodes, at which bursts may be told apart. The last is never reached.
_GAPS = (1 << 4, 1 << 7, 1 << 10, 1 << 13, 1 << 16, 1 << 19, 1 << 62)
#: The share of both operands' energy that the grid may smooth away without a warning.
_TOLERATED_LOSS = 0.005


@dataclass(frozen=True)
class _Steps:
    """A signal that is levels[i] before times[i], and levels[i + 1] after."""

    times: Floats
    levels: Floats

    @classmethod
    def of(cls, pieces: Levels) -> "_Steps":
        times, levels = np.r_[0, pieces[0]], np.r_[0, pieces[1], 0]
        jumps = np.diff(levels) != 0
        return cls(times[jumps], np.r_[0, levels[1:][jumps]])

    def energies(self) -> Floats:
        energies: Floats = self.levels[1:-1] ** 2 * np.diff(self.times)
        return energies

    def detail(self) -> float:
        """The length of piece below which a tenth of the energy lies."""
        lengths = np.diff(self.times)
        order = np.argsort(lengths)
        energy = np.cumsum(self.energies()[order])
        return float(lengths[order[np.searchsorted(energy, energy[-1] / 10)]])

    def nodes(self, step: float) -> Integers:
        """The grid node at or before each jump."""
        return (self.times / step).astype(np.int64)


class _Bursts:
    """The jumps of a signal on a grid, with the bursts stored end to end."""

    def __init__(self, signal: _Steps, step: float, gap: int) -> None:
        nodes = signal.nodes(step)
        heads = np.flatnonzero(np.r_[True, np.diff(nodes) > gap])
        tails = np.r_[heads[1:], len(nodes)]
        self.first, self.last = nodes[heads], nodes[tails - 1] + 1
        self.sizes = self.last - self.first + 1
        self.offsets = _offsets(self.sizes)
        self.nodes = _ranges(self.first, self.sizes)

        places = nodes + np.repeat(self.offsets - self.first, tails - heads)
        jumps, late = np.diff(signal.levels), signal.times / step - nodes
        self.jumps = np.bincount(
            np.r_[places, places + 1], np.r_[jumps * (1 - late), jumps * late], len(self.nodes)
        )
        # After its last node, a burst acts only through these two.
        self.net = signal.levels[tails] - signal.levels[heads]
        to_go = np.repeat(self.last, self.sizes) - self.nodes
        self.moment = np.add.reduceat(self.jumps * to_go, self.offsets)
        kept = np.cumsum(self.jumps)[:-1] ** 2 @ np.diff(self.nodes) * step
        self.loss = 1 - kept / signal.energies().sum()


def _offsets(sizes: Integers) -> Integers:
    offsets: Integers = np.cumsum(sizes) - sizes
    return offsets


def _ranges(firsts: Integers, sizes: Integers) -> Integers:
    """Ranges of integers, end to end."""
    ranges: Integers = np.repeat(firsts - _offsets(sizes), sizes)
    ranges += np.arange(len(ranges))
    return ranges


def _cheapest_gap(a: _Steps, b: _Steps, step: float) -> tuple[float, int]:
    """The least work on this grid, and the gap between bursts that gives it."""
    spacings = [np.diff(signal.nodes(step)) for signal in (a, b)]

    def work(gap: int) -> float:
        (few, few_nodes, _), (many, many_nodes, span) = sorted(
            (float(np.sum(s > gap) + 1), float(np.where(s > gap, 2, s).sum() + 2), float(s.sum()))
            for s in spacings
        )
        nodes = min(few * many_nodes + many * few_nodes, few * span + few_nodes)
        return nodes + few * (_WORK_A_BURST + many * _WORK_A_PAIR)

    return min((work(gap), gap) for gap in _GAPS)


def _choose_grid(a: _Steps, b: _Steps) -> tuple[float, int]:
    """A step of half the finer operand's pulse spacing, or as near as the work allows."""
    detail = min(a.detail(), b.detail())
    most = max(_MOST_WORK, _WORK_A_PULSE * (len(a.times) + len(b.times)))
    step = max(detail / 128, float(a.times[-1] + b.times[-1]) * 2.0**-50)
    while True:
        work, gap = _cheapest_gap(a, b, step)
        if work <= (_SMALL_WORK if step < detail / 2 else most):
            return step, gap
        step *= 2


def _curvature(a: _Bursts, b: _Bursts, first: Integers, sizes: Integers) -> Floats:
    """The convolution of the jumps, on the result's bursts."""
    from scipy.signal import convolve, oaconvolve  # slow to import

    total = np.zeros(sizes.sum())
    shifts = _offsets(sizes) - first
    for begin, offset, size in zip(a.first, a.offsets, a.sizes, strict=True):
        # All of b at once, with each silence cut to the length of this burst.
        silences = b.first[1:] - b.last[:-1]
        rooms = b.sizes + np.r_[np.minimum(silences, size), size] - 1
        packed = np.zeros(rooms.sum() - size + 1)
        packed[_ranges(_offsets(rooms), b.sizes)] = b.jumps
        method = oaconvolve if 16 * size < len(packed) or 16 * len(packed) < size else convolve
        begins = begin + b.first
        places = begins + shifts[np.searchsorted(first, begins, side="right") - 1]
        total[_ranges(places, rooms)] += method(packed, a.jumps[offset : offset + size])
    return total


def _sum_within(values: Floats, sizes: Integers, initial: Floats) -> Floats:
    """Running sums that begin anew in each burst, from `initial` at its first node."""
    sums = np.zeros(len(values))
    np.cumsum(values[:-1], out=sums[1:])
    sums += np.repeat(initial - sums[_offsets(sizes)], sizes)
    return sums


def _convolve_bursts(a: _Bursts, b: _Bursts) -> tuple[Integers, Floats]:
    """The nodes at which the result bends, and its values there for a step of 1."""
    unsorted = np.add.outer(a.first, b.first).ravel()
    order = np.argsort(unsorted)
    begins, ends = unsorted[order], np.add.outer(a.last, b.last).ravel()[order]
    reach = np.maximum.accumulate(ends)
    heads = np.flatnonzero(np.r_[True, begins[1:] > reach[:-1]])
    tails = np.r_[heads[1:], len(begins)]
    first, last = begins[heads], reach[tails - 1]
    sizes = last - first + 1

    # The lines between bursts come from the moments: a long silence would magnify the FFT's
    # rounding.
    turns = np.outer(a.net, b.net).ravel()[order]
    rises = (np.outer(a.moment, b.net) + np.outer(a.net, b.moment)).ravel()[order]
    rises += turns * (np.repeat(last, tails - heads) - ends)
    slopes = np.r_[0, np.cumsum(np.add.reduceat(turns, heads))]
    gains = np.add.reduceat(rises, heads) + slopes[:-1] * (last - first)
    entries = np.r_[0, np.cumsum(gains[:-1] + slopes[1:-1] * (first[1:] - last[:-1]))]

    slope = _curvature(a, b, first, sizes)
    slope += _sum_within(slope, sizes, slopes[:-1])
    values = _sum_within(slope, sizes, entries)
    values[np.cumsum(sizes) - 1] = entries + gains
    values[-1] = 0
    return _ranges(first, sizes), values


def convolve_levels(a: Levels, b: Levels, length: float) -> tuple[Floats, Floats]:
    """The times, from 0 to `length`, and values of points whose lines are a convolved with b."""
    x, y = _Steps.of(a), _Steps.of(b)
    if not (len(x.times) and len(y.times)):
        return np.array([0, length], float), np.zeros(2)
    step, gap = _choose_grid(x, y)
    few, many = sorted((_Bursts(x, step, gap), _Bursts(y, step, gap)), key=lambda s: len(s.sizes))
    if step > min(x.detail(), y.detail()) and min(few.loss, many.loss) > _TOLERATED_LOSS:
        warnings.warn(
            f"these trains have too many bursts to convolve in full, so detail finer than "
            f"{step:.3g} s is smoothed away; convolve shorter slices of them and add the results",
            RuntimeWarning,
            stacklevel=4,
        )
    nodes, values = _convolve_bursts(few, many)
    times = np.r_[0, nodes * step, length]
    return np.minimum(times, length, out=times), np.r_[0, values * step, 0]


def area(times: Floats, values: Floats) -> float:
    """The integral of the lines through these points."""
    return float((values[:-1] + values[1:]) @ np.diff(times)) / 2
