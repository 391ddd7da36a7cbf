# SPDX-License-Identifier: GPL-3.0-or-later
"""An analyser's period, from the times of the edges that it saw."""

import numpy as np
from numpy.typing import NDArray

#: In MHz: analysers' rates whose periods a file in whole nanoseconds has to round.
_RATES = (1.5, 3, 6, 12, 16, 24, 30, 32, 48, 60, 64, 80, 96, 120)
#: With fewer different steps between edges, a common divisor may be chance.
_EVIDENCE = 16
#: A period of fewer ticks than this cannot be told from their rounding.
_FEWEST_TICKS = 8


class Period:
    """Finds the longest that all the steps are multiples of. `resolution` is the times' own."""

    def __init__(self, resolution: float) -> None:
        self._resolution = self._finest = resolution
        self._divisor = 0
        self._steps: set[int] = set()
        self._last: NDArray[np.float64] = np.empty(0)
        periods = (1 / (1e6 * rate) for rate in _RATES)
        self._periods = [period for period in periods if period >= _FEWEST_TICKS * resolution]

    def add(self, times: NDArray[np.float64]) -> None:
        times = np.concatenate([self._last, times])
        steps, self._last = np.diff(times), times[-1:]
        while len(times) and 8 * np.spacing(abs(times).max()) > self._resolution:
            # A float64 no longer holds the last digit.
            self._resolution *= 10
            self._divisor = self._divisor // 10 if self._divisor % 10 == 0 else 1
        ticks = np.rint(np.minimum(steps / self._resolution, 2.0**62)).astype(np.int64)
        self._divisor = int(np.gcd.reduce(ticks, initial=self._divisor))
        if len(self._steps) < _EVIDENCE:
            self._steps |= set(np.unique(ticks)[:_EVIDENCE].tolist())
        self._periods = [
            period
            for period in self._periods
            if (abs(steps - period * np.rint(steps / period)) <= 1.01 * self._resolution).all()
        ]

    @property
    def seconds(self) -> float:
        if len(self._steps) < _EVIDENCE or (self._divisor == 1 and not self._periods):
            return self._finest
        return max([float(f"{self._divisor * self._resolution:.15g}"), *self._periods])
