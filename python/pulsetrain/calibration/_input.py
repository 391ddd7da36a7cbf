# SPDX-License-Identifier: GPL-3.0-or-later
"""The known input between its samples, and what a leaky integrator makes of it."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

#: The degree of the spline that stands for each interpolation.
DEGREES = {"bandlimited": 7, "linear": 1, "hold": 0}

#: Below this decay, the recurrence for moments is stable only downwards, from this far above.
_SLOW_DECAY, _RUN_IN = 2.0, 20


def moments(decay: Floats, count: int) -> Floats:
    """Row j has the integrals of s^j exp(-decay (1 - s)), for s from 0 to 1."""
    rows = np.empty((count, len(decay)))
    slow, moment = np.minimum(decay, _SLOW_DECAY), np.zeros(len(decay))
    for j in range(count + _RUN_IN, 0, -1):
        moment = (1 - slow * moment) / j
        if j <= count:
            rows[j - 1] = moment
    if (is_fast := decay > _SLOW_DECAY).any():
        fast = decay[is_fast]
        moment = -np.expm1(-fast) / fast
        for j in range(count):
            rows[j, is_fast] = moment
            moment = (1 - (j + 1) * moment) / fast
    return rows


class KnownInput:
    """A polynomial in each sample period. Times are in seconds from the first sample."""

    def __init__(self, x: Floats, samp_rate: float, interpolation: str) -> None:
        from scipy.interpolate import make_interp_spline

        self.interpolation, self._rate = interpolation, samp_rate
        if degree := min(DEGREES[interpolation], (len(x) - 2) | 1):
            places = np.arange(len(x), dtype=float)
            spline = make_interp_spline(places, x, degree)
            terms = [spline(places[:-1], j) / math.factorial(j) for j in range(degree + 1)]
            self._cells, self.begin = np.array(terms), 0.0
        else:
            self._cells, self.begin = x[None], -0.5 / samp_rate
        self.end = self.begin + self._cells.shape[1] / samp_rate
        self._leak, self._at_edges = math.nan, np.empty(0)

    def _terms(self, times: Floats) -> tuple[NDArray[np.int64], Floats, Floats]:
        """The cell of each time, the share of it that has passed, and its polynomial's terms."""
        count = self._cells.shape[1]
        places = np.clip((times - self.begin) * self._rate, 0, count)
        cells = np.minimum(places.astype(np.int64), count - 1)
        shares = places - cells
        powers = np.vander(shares, len(self._cells), increasing=True).T
        return cells, shares, self._cells[:, cells] * powers

    def at(self, times: Floats) -> Floats:
        return np.asarray(self._terms(times)[2].sum(axis=0))

    def area(self, begins: Floats, ends: Floats, leak: float) -> Floats:
        """What an integrator holds at each end, if it was empty at the beginning."""
        earlier = self._integral(begins, leak) * np.exp(-leak * (ends - begins))
        return np.asarray(self._integral(ends, leak) - earlier)

    def _integral(self, times: Floats, leak: float) -> Floats:
        from scipy.signal import lfilter

        decay, count = leak / self._rate, len(self._cells)
        if leak != self._leak:
            each = moments(np.array([decay]), count)[:, 0] @ self._cells
            self._leak, self._at_edges = leak, lfilter([0, 1], [1, -math.exp(-decay)], each)
        cells, shares, terms = self._terms(times)
        within = shares * (terms * moments(decay * shares, count)).sum(axis=0)
        return np.asarray((self._at_edges[cells] * np.exp(-decay * shares) + within) / self._rate)
