# SPDX-License-Identifier: GPL-3.0-or-later
"""Values near the best, from none at all.

The thresholds and the bias are solved for outright, so their nominal values do not matter. The
misses are compared in volts, since those in area vanish as the integrator is given less to do.
"""

from typing import NamedTuple

import numpy as np

from ._input import Floats
from ._intervals import CURVED, LINEAR, Intervals, Values

#: In usual misses: beyond this, one counts less, as that of a lost or an extra pulse must.
_OUTLYING = 5.0
#: The leaks to begin from, in time constants for each usual interval.
_FIRST_LEAKS = (0.03, 1.0)
#: Far more than two crystals differ by.
MOST_CLOCK_ERROR = 2e-3
_MOST_EVALUATIONS, _REWEIGHINGS = 40, 3


class Found(NamedTuple):
    """`error` is the usual miss, in volts."""

    values: Values
    error: float


def trust(misses: Floats) -> Floats:
    """A weight for each equation, which is near 1 unless it is missed by far more than most."""
    usual = _OUTLYING * float(np.quantile(abs(misses), 0.75))
    return np.asarray(1 / (1 + (misses / usual) ** 2)) if usual else np.ones(len(misses))


def _sizes(intervals: Intervals) -> Floats:
    """What turns volts into about the area of each interval. The longest say less than that."""
    lengths = intervals.lengths
    if intervals.model == "delta":
        return np.ones(len(lengths))
    return np.asarray(np.minimum(lengths / np.quantile(lengths, 0.9), 1))


def _solved(
    intervals: Intervals, values: Values, free: list[str], weights: Floats
) -> tuple[Values, Floats]:
    """With the best of the free linear parameters, and the misses in volts."""
    equations = intervals.equations(values)
    if names := [name for name in free if name in LINEAR]:
        weights = weights / equations.gains
        matrix = np.column_stack([equations.columns[name] * weights for name in names])
        rest = equations.misses(values | dict.fromkeys(names, 0.0)) * weights
        norms = np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)
        best = np.linalg.lstsq(matrix / norms, rest, rcond=None)[0] / norms
        values = values | dict(zip(names, best.tolist(), strict=True))
    return values, equations.misses(values) / equations.gains


def _descended(
    intervals: Intervals, values: Values, free: list[str], weights: Floats
) -> tuple[Values, Floats]:
    from scipy.optimize import least_squares

    names = [name for name in free if name in CURVED]
    usual = float(np.median(intervals.lengths))
    scales = {"leak": 1 / usual, "clock_error": usual / float(intervals.ends[-1])}
    units = np.array([scales.get(name, usual) for name in names])
    limits = {
        "refractory": (0, float(np.quantile(intervals.lengths, 0.05)) / usual),
        "leak": (0, 100),
        "delay": (-np.inf, np.inf),
        "clock_error": (
            -MOST_CLOCK_ERROR / scales["clock_error"],
            MOST_CLOCK_ERROR / scales["clock_error"],
        ),
    }
    first = np.array([values[name] for name in names]) / units

    # The solver counts from 1, so that its first step may be as long as a scale.
    def at(point: Floats) -> tuple[Values, Floats]:
        moved = dict(zip(names, ((point - 1 + first) * units).tolist(), strict=True))
        return _solved(intervals, values | moved, free, weights)

    point = np.ones(len(names))
    if names and (size := float(np.linalg.norm(at(point)[1] * weights))):
        low, high = np.array([limits[name] for name in names]).T - first + 1
        point = least_squares(
            lambda point: at(point)[1] * weights / size,
            np.clip(point, low, high),
            bounds=(low, high),
            diff_step=1e-6,
            ftol=1e-4,
            max_nfev=_MOST_EVALUATIONS,
        ).x
    return at(point)


def improved(intervals: Intervals, values: Values, free: list[str]) -> Found:
    """The best values near these."""
    sizes = _sizes(intervals)
    values, errors = _solved(intervals, values, free, sizes)
    for _ in range(_REWEIGHINGS):
        values, errors = _descended(intervals, values, free, sizes * trust(errors * sizes))
    return Found(values, float(np.quantile(abs(errors * sizes), 0.75)))


def searched(intervals: Intervals, values: Values, free: list[str]) -> Found:
    """The best values, from several beginnings."""
    usual = float(np.median(intervals.lengths))
    beginnings = [{"leak": leak / usual} for leak in _FIRST_LEAKS] if "leak" in free else [{}]
    found = (improved(intervals, values | beginning, free) for beginning in beginnings)
    return min(found, key=lambda one: one.error)


def spreads(intervals: Intervals, values: Values) -> tuple[float, float, float]:
    """The size of the input's interval means: about their polarity's, their own, and 0."""
    equations, sizes = intervals.equations(values), _sizes(intervals)
    means = equations.areas / equations.gains
    within = means.copy()
    for side in (intervals.is_positive, ~intervals.is_positive):
        within[side] -= np.average(means[side], weights=sizes[side] ** 2) if side.any() else 0
    about = (within, means - np.average(means, weights=sizes**2), means)
    a, b, c = (float(np.quantile(abs(part * sizes), 0.75)) for part in about)
    return a, b, c
