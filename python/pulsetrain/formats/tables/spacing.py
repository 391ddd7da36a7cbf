# SPDX-License-Identifier: GPL-3.0-or-later
"""What the steps of a column of times tell: whether a clock made them, and at what rate."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_MARKS = 4096
_BINS_AN_OCTAVE = 16
_OCTAVES = 128  # of steps, half of them below 1
_SINGLE = 2.0**-23
_ROUNDED = 0.55  # steps of 2 and 3 units may be rounded ones, but 1 and 2 suggest a missing row


def roundest(value: float, doubt: float) -> float:
    """The number of fewest digits within a relative `doubt` of the value."""
    candidates = (float(f"{value:.{digits}g}") for digits in range(1, 18))
    return next(x for x in candidates if abs(x - value) <= doubt * value)


def _digits(value: float) -> int:
    return next((n for n in range(1, 15) if float(f"{value:.{n}g}") == float(f"{value:.15g}")), 15)


def rate_of_interval(interval: float, rounded_to: float = 0) -> float:
    """360 for 0.00277778: an interval may have been rounded to six digits, or to a float32."""
    digits = _digits(interval)
    last_digit = 10.0 ** (math.floor(math.log10(interval)) + 1 - max(digits, 6))
    if digits >= 3 and rounded_to > last_digit:
        last_digit = rounded_to
    rate = roundest(1 / interval, max(last_digit / 2 / interval, 2 * _SINGLE))
    return rate if _digits(rate) < digits else roundest(1 / interval, 1e-15)


def _resolution(times: NDArray[Any]) -> NDArray[Any]:
    """What each was rounded to, be it to decimals, to significant digits or to a binary float."""
    size = np.abs(times)
    decades = 10.0 ** np.floor(np.log10(np.maximum(size, 1e-30)))
    is_single = size.max() < 1e30 and (times.astype(np.float32) == times).all()
    found: NDArray[Any] = np.spacing(size.astype(np.float32) if is_single else size).astype(float)
    for scale, digits in ((np.ones_like(size), range(16)), (decades, range(2, 12))):
        for unit in (scale / 10.0**n for n in digits):
            if (np.abs(np.rint(times / unit) * unit - times) <= 4 * np.spacing(size)).all():
                found = np.maximum(found, unit)
                break
    return found


class Spacing:
    """The steps of a column that is seen a block at a time, in bounded memory.

    Attributes:
        repeats: how many of the steps are 0.
    """

    def __init__(self) -> None:
        self.count = self.repeats = 0
        self.first = self.last = 0.0
        self.least, self.most = math.inf, -math.inf
        self._stride = 1
        self._marks: NDArray[np.float64] = np.empty(0)  # one in each stride of the times
        self._bins = np.zeros((2, _OCTAVES * _BINS_AN_OCTAVE))  # the steps' counts and sums

    def add(self, times: NDArray[Any]) -> None:
        steps = np.diff(times, prepend=self.last) if self.count else np.diff(times)
        self.first = self.first if self.count else float(times[0])
        self.least = float(steps.min(initial=self.least))
        self.most = float(steps.max(initial=self.most))
        self.repeats += int(np.count_nonzero(steps == 0))
        steps, size = steps[steps > 0], self._bins.shape[1]
        bins = np.clip(np.log2(steps) * _BINS_AN_OCTAVE + size / 2, 0, size - 1).astype(int)
        self._bins += [np.bincount(bins, None, size), np.bincount(bins, steps, size)]
        self._marks = np.append(self._marks, times[-self.count % self._stride :: self._stride])
        while len(self._marks) > _MOST_MARKS:
            self._marks, self._stride = self._marks[::2], 2 * self._stride
        self.last = float(times[-1])
        self.count += len(times)

    @property
    def span(self) -> float:
        return self.last - self.first

    def is_even(self, tolerance: float = _ROUNDED) -> bool:
        """By default, allows for rounded times but not for a missing row."""
        return self.count > 1 and self.least > 0 and self.most <= self.least * (1 + tolerance)

    def is_a_clock(self) -> bool:
        """Whether the times leave a straight line only by rounding, and so tell a rate."""
        if self.least < 0 or self.span <= 0:
            return False
        step = self.span / (self.count - 1)
        rows = self._stride * np.arange(len(self._marks))
        off = self._marks - self.first - step * rows
        if self.is_even(0.02):  # an instrument may add up its steps in float32
            return bool(np.abs(off).max() <= max(step / 2, self.span / 1000))
        if not self.is_even():
            long_steps = (self.count - 1) * (step - self.least) / (self.most - self.least)
            if self.count < 32 or long_steps < 4:
                return False
        single = np.abs(self._marks) * _SINGLE  # a float32 may have been printed with more digits
        slack = 0.6 * _resolution(self._marks) + np.where(single < step / 2, single, 0) + step / 100
        off -= np.polyval(np.polyfit(rows, off, 1, w=step / slack), rows)
        return bool((np.abs(off) <= slack).all() and self.most <= step + 2 * slack.max())

    def burst(self, period: float) -> float:
        """How many rows come together, where a step of half a `period` parts them."""
        size = self._bins.shape[1]
        first = int(np.clip(math.log2(period / 2) * _BINS_AN_OCTAVE + size / 2, 0, size - 1))
        return self.count / (float(self._bins[0, first:].sum()) + 1)

    def tells_arrivals(self, period: float) -> bool:
        """Whether rows of an even clock, this far apart, were stamped as they reached a computer.

        Some then come too soon, as none does where rows are only missing. But the whole keeps pace.
        """
        slack = period * (2 * self.burst(period) + self.count / 100)
        off = self._marks - self.first - period * self._stride * np.arange(len(self._marks))
        keeps_pace = abs(self.span - period * (self.count - 1)) <= min(slack, self.span / 5)
        return self.least < 0.95 * period and keeps_pace and abs(off).max() <= 5 * slack

    def doubt(self) -> float:
        """The relative error of a clock's rate."""
        ulp = math.ulp(max(abs(self.first), abs(self.last)))
        return (self.most - self.least + 2 * ulp) / self.span + 1e-15

    def rate(self, ticks: float) -> float:
        """Of the rates and intervals that the rounding of the times allows, the roundest."""
        measured, jitter = ticks * (self.count - 1) / self.span, self.most - self.least
        if self.first < 0 and jitter <= 4 * _SINGLE * self.span:
            # An oscilloscope that adds up its steps in float32 may gain an error at each.
            rate = float(f"{measured:.3g}")
            if abs(rate / measured - 1) <= min(jitter * self.count / self.span, 1e-3):
                return rate
        rate, interval = (roundest(x, self.doubt()) for x in (measured, 1 / measured))
        return roundest(1 / interval, 1e-15) if _digits(interval) < _digits(rate) - 1 else rate

    def pace(self, ticks: float, share: float) -> float:
        """The rate of the steps that are about as long as the one with this share below it."""
        counts = np.cumsum(self._bins[0])
        low = int(np.searchsorted(counts, share * counts[-1], side="right"))
        near = round(_BINS_AN_OCTAVE * math.log2(1 + _ROUNDED))
        count, total = self._bins[:, max(low - near, 0) : low + near + 1].sum(axis=1)
        return roundest(ticks * count / total, min(0.5 / count, 0.05))
