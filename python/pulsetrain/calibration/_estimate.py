# SPDX-License-Identifier: GPL-3.0-or-later
"""The final values, how sure they are, and which the input cannot tell apart.

A pulse's jitter is in both its miss and that miss's slopes, which would bias least squares, and
make a constant input seem to vary. So the misses are made orthogonal to the slopes at the
predicted pulses instead: those are instrumental variables.
"""

from typing import NamedTuple

import numpy as np

from ._input import Floats
from ._intervals import Intervals, Values
from ._search import trust

#: A parameter is lost among others if less than this share of its effect is its own.
_OWN_SHARE = 1e-5
#: Or if its standard error is more than this share of its scale.
_UNSURE = 0.02
#: Another is among those if it does this share of the imitating.
_INVOLVED = 0.02
#: Without leak, a little would do to a level just what a bias does. In time constants an interval.
_SOME_LEAK = 0.1
_MOST_STEPS, _LONGEST_STEP, _SETTLED = 12, 0.2, 1e-9
_NOT_NEGATIVE = ("leak", "refractory")


class Estimate(NamedTuple):
    """`unsure` are the parameters, of those in `errors`, that the pulses hardly fix."""

    values: Values
    errors: Values
    unsure: list[str]


def _effects(intervals: Intervals, values: Values, names: list[str]) -> dict[str, Floats]:
    scales = intervals.scales(values)
    slopes = intervals.predicted(values).slopes(values, names, scales)
    slopes[:, np.linalg.norm(slopes, axis=0) < 1e-7 * scales["threshold"] * len(slopes) ** 0.5] = 0
    return dict(zip(names, slopes.T, strict=True))


def _imitation(effects: dict[str, Floats], name: str, others: list[str]) -> tuple[float, Floats]:
    """The share of a parameter's effect that is its own, and what each other does of the rest."""
    if not (size := np.linalg.norm(effects[name])) or not others:
        return float(size > 0), np.zeros(len(others))
    matrix = np.column_stack([effects[other] for other in others])
    matrix /= np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)
    shares = np.linalg.lstsq(matrix, effects[name] / size, rcond=None)[0]
    return float(np.linalg.norm(effects[name] / size - matrix @ shares)), np.abs(shares)


def separable(intervals: Intervals, values: Values, names: list[str]) -> list[str]:
    """Those whose effects the ones before them cannot imitate."""
    if "leak" in names:
        values = values | {"leak": _SOME_LEAK * intervals.scales(values)["leak"]}
    effects, kept = _effects(intervals, values, names), list[str]()
    for name in names:
        kept += [name] * (_imitation(effects, name, kept)[0] > _OWN_SHARE)
    return kept


def confusions(
    intervals: Intervals, values: Values, free: list[str], held: list[str]
) -> list[tuple[str, ...]]:
    """Each held parameter, and then the free ones that can do what it does."""
    effects = _effects(intervals, values, free + held)
    shares = {name: _imitation(effects, name, free)[1] for name in held}
    return [(name, *np.array(free)[shares[name] > _INVOLVED].tolist()) for name in held]


def estimated(intervals: Intervals, values: Values, free: list[str]) -> Estimate:
    scales = intervals.scales(values)
    for _ in range(_MOST_STEPS):
        misses = intervals.misses(values)
        weights = trust(misses)[:, None] ** 2
        instruments = intervals.predicted(values).slopes(values, free, scales) * weights
        matrix, pull = (
            instruments.T @ intervals.slopes(values, free, scales),
            instruments.T @ misses,
        )
        step = -np.linalg.pinv(matrix) @ pull
        moving = [
            name not in _NOT_NEGATIVE or values[name] > 0 or own > 0
            for name, own in zip(free, step, strict=True)
        ]
        step[:] = 0
        step[moving] = -np.linalg.pinv(matrix[moving][:, moving]) @ pull[moving]
        step /= max(abs(step).max() / _LONGEST_STEP, 1)
        for name, own in zip(free, step, strict=True):
            value = values[name] + float(own) * scales[name]
            values = values | {name: max(value, 0.0) if name in _NOT_NEGATIVE else value}
        influence = np.linalg.pinv(matrix, rcond=1e-18) @ (instruments.T * misses)
        shares = np.linalg.norm(influence, axis=1)
        if (abs(step) < np.maximum(0.05 * shares, _SETTLED)).all():
            break
    errors = {name: float(share) * scales[name] for name, share in zip(free, shares, strict=True)}
    return Estimate(values, errors, [n for n in free if not errors[n] < _UNSURE * scales[n]])
