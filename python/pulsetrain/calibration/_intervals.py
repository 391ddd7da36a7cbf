# SPDX-License-Identifier: GPL-3.0-or-later
"""The equation that each interval gives: the integrator was at a threshold when it ended."""

from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..backports import Self
from ..operations.intervals import leaky_gain
from ._input import Floats, KnownInput

#: A value for each of LINEAR and CURVED. An ASDM's bias is its size.
Values: TypeAlias = dict[str, float]

LINEAR = ("threshold", "negative_threshold", "bias")
CURVED = ("refractory", "leak", "delay", "clock_error")
#: Those that belong to the measurement, and not to the converter.
TIMING = ("delay", "clock_error")

_NEWTON_STEPS = 4
#: As shares of an interval: the least that a refractory period leaves, and the most that a step
#: towards the predicted pulse takes.
_LEAST_OPEN, _LONGEST_STEP = 1e-3, 0.2
_DIFFERENCE = 1e-5  # of a parameter's scale


def input_time(times: Floats, values: Values) -> Floats:
    """The train's times on the input's clock, which runs faster by its error."""
    return (times - values["delay"]) * (1 + values["clock_error"])


class Equations(NamedTuple):
    """areas = the sum of each linear parameter times its column. An area over its gain is volts."""

    areas: Floats
    columns: dict[str, Floats]
    gains: Floats

    def misses(self, values: Values) -> Floats:
        return np.asarray(self.areas - sum(values[name] * self.columns[name] for name in LINEAR))


@dataclass(frozen=True)
class Intervals:
    """Times count from the train's start. With `one_threshold`, it serves both polarities."""

    x: KnownInput
    model: str
    one_threshold: bool
    begins: Floats
    ends: Floats
    is_positive: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def lengths(self) -> Floats:
        return self.ends - self.begins

    @property
    def signs(self) -> Floats:
        return np.where(self.is_positive, 1.0, -1.0)

    def covered(self, values: Values, most: int) -> Self:
        """Those that the input covers, or `most` of them from all over it."""
        begins, ends = input_time(self.begins, values), input_time(self.ends, values)
        rows = np.flatnonzero((begins >= self.x.begin) & (ends <= self.x.end))
        if len(rows) > most:  # not every n-th, which might be all of one polarity
            rows = np.sort(np.random.default_rng(0).choice(rows, most, replace=False))
        kept = self.begins[rows], self.ends[rows], self.is_positive[rows]
        return replace(self, begins=kept[0], ends=kept[1], is_positive=kept[2])

    def equations(self, values: Values) -> Equations:
        leak, ends, pace = values["leak"], input_time(self.ends, values), 1 + values["clock_error"]
        spans = np.maximum(self.lengths - values["refractory"], _LEAST_OPEN * self.lengths)
        gains: Floats
        if self.model == "delta":
            areas, gains = self.x.at(ends) - self.x.at(ends - spans * pace), np.ones(len(self))
        else:
            areas = self.x.area(ends - spans * pace, ends, leak / pace) / pace
            gains = leaky_gain(leak, spans)
        negative = np.where(self.is_positive | self.one_threshold, 0.0, -1.0)
        columns = {
            "threshold": self.signs - negative,
            "negative_threshold": negative,
            "bias": -gains * (self.signs if self.model == "asdm" else 1),
        }
        return Equations(areas, columns, gains)

    def misses(self, values: Values) -> Floats:
        """How far the integrator is beyond its threshold at each pulse."""
        return self.equations(values).misses(values)

    def scales(self, values: Values) -> Values:
        """For each parameter, a change that would alter the intervals wholly."""
        usual, equations = float(np.median(self.lengths)), self.equations(values)
        threshold = abs(values["threshold" if self.is_positive.any() else "negative_threshold"])
        threshold = threshold or abs(values["threshold"])
        return {
            "threshold": threshold,
            "negative_threshold": abs(values["negative_threshold"]) or threshold,
            "bias": threshold / float(np.median(equations.gains)),
            "refractory": usual,
            "leak": 1 / usual,
            "delay": usual,
            "clock_error": usual / float(self.ends[-1]),
        }

    def slopes(self, values: Values, names: list[str], scales: Values) -> Floats:
        """A column for each name: how the misses change with it, in units of its scale."""
        equations = self.equations(values)

        def slope(name: str) -> Floats:
            if name in LINEAR:
                return -equations.columns[name] * scales[name]
            step = _DIFFERENCE * scales[name]
            up, down = (self.misses(values | {name: values[name] + h}) for h in (step, -step))
            return np.asarray((up - down) / (2 * _DIFFERENCE))

        return np.column_stack([slope(name) for name in names])

    def predicted(self, values: Values) -> Self:
        """The same, ending where these values would have fired, and so free of the jitter."""
        if self.model == "delta":
            return self
        moved = self
        for _ in range(_NEWTON_STEPS):
            equations = moved.equations(values)
            misses = equations.misses(values)
            bias = values["bias"] * (self.signs if self.model == "asdm" else 1)
            held = equations.areas + bias * equations.gains
            rates = self.x.at(input_time(moved.ends, values)) + bias - values["leak"] * held
            steps = (
                misses * self.signs / np.maximum(rates * self.signs, 1e-300 + abs(misses) * 1e-9)
            )
            longest = _LONGEST_STEP * np.maximum(moved.lengths - values["refractory"], 0)
            moved = replace(self, ends=moved.ends - np.clip(steps, -longest, longest))
        return moved
