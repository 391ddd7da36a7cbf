# SPDX-License-Identifier: GPL-3.0-or-later
"""What a table's column of times says: its unit, its spacing and so the rate."""

import math
import re

import numpy as np

from ._base import Block

_TIME = re.compile(r"(elapsed[ _]?)?(t|times?|time_?stamps?|s|ms|secs?|seconds?|zeit|date(time)?)")
_UNITS = {
    1.0: "s|secs?|seconds?",
    1e3: "ms|msecs?|milliseconds?",
    1e6: "[uμ]s|[uμ]secs?|microseconds?",
    1e9: "ns|nsecs?|nanoseconds?",
}


def words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading.casefold())


def is_time(heading: str) -> bool:
    return any(_TIME.fullmatch(word) or word == "elapsed" for word in words(heading)[:1])


def ticks_a_second(heading: str) -> float | None:
    """1000 for a heading like "time (ms)"; None if it names no unit."""
    for word in reversed(words(heading)):
        for ticks, spellings in _UNITS.items():
            if re.fullmatch(spellings, word):
                return ticks
    return None


class Spacing:
    """The steps of a column that is seen a block at a time."""

    def __init__(self) -> None:
        self.count = 0
        self.first = self.last = 0.0
        self.least, self.most = math.inf, -math.inf
        self._squares = 0.0

    def add(self, times: Block) -> None:
        steps = np.diff(times, prepend=self.last) if self.count else np.diff(times)
        self.first = self.first if self.count else float(times[0])
        self.least = float(steps.min(initial=self.least))
        self.most = float(steps.max(initial=self.most))
        self._squares += float(np.square(steps, dtype=np.float64).sum())
        self.last = float(times[-1])
        self.count += len(times)

    def is_even(self, tolerance: float = 0.55) -> bool:
        """By default, allows for rounded times but not for a missing row."""
        return self.count > 1 and self.least > 0 and self.most <= self.least * (1 + tolerance)

    def is_a_clock(self) -> bool:
        """Whether the steps differ only by rounding, and so tell a rate."""
        if self.is_even(0.02) or not self.is_even():
            return self.is_even()
        # Rounding leaves steps of just two sizes, which gives the largest possible variance.
        mean = (self.last - self.first) / (self.count - 1)
        variance = self._squares / (self.count - 1) - mean**2
        return variance >= 0.99 * (mean - self.least) * (self.most - mean)

    def rate(self, ticks: float) -> float:
        """The roundest rate that the rounding of the times allows."""
        span = self.last - self.first
        measured = ticks * (self.count - 1) / span
        doubt = (self.most - self.least + 2 * math.ulp(self.last)) / span + 1e-15
        candidates = (float(f"{measured:.{digits}g}") for digits in range(1, 18))
        return next(rate for rate in candidates if abs(rate - measured) <= doubt * measured)
