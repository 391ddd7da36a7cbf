# SPDX-License-Identifier: GPL-3.0-or-later
"""What a train's intervals say, for decoders of your own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.record import events_with_ends
from ..model.train import PulseTrain, require_trains

__all__ = ["equations"]


class Equations(NamedTuple):
    """One for each pulse, in seconds and volt-seconds."""

    begins: NDArray[np.float64]
    ends: NDArray[np.float64]
    areas: NDArray[np.float64]


def leaky_gain(leak: float, seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    """What an empty integrator gains from one volt in these times."""
    return -np.expm1(-leak * seconds) / leak if leak else seconds


def equations(a: PulseTrain) -> Equations:
    """The beginning, the end and the signal's area of the interval that each pulse closes.

    An interval begins when the refractory period is over. The bias and the integrator's initial
    value are taken off the area. With a leak, it is the integral of x(t) exp(-leak (end - t)).
    For send-on-delta it is x(end) - x(begin), in volts. The times are the train's own, so they
    have the rounding of its clock.
    """
    require_trains(a)
    b = a.since(a.origin)
    begins, areas = np.empty(len(b)), np.empty(len(b))
    opened, held, after_pulse = 0.0, 0.0, False
    for event, stop in events_with_ends(b):
        if event.kind != "change":
            opened, held, after_pulse = event.time - event.lead, event.initial, event.lead > 0
        rows = slice(event.index, stop)
        if not len(ends := b.times[rows]):
            continue
        signs, first = b.polarities[rows], opened + event.refractory * after_pulse
        begins[rows] = np.minimum(np.r_[first, ends[:-1] + event.refractory], ends)
        live = ends - begins[rows]
        gains = leaky_gain(event.leak, live)
        bias = abs(event.bias) * signs if event.model == "asdm" else event.bias
        below = event.negative_threshold or event.threshold
        areas[rows] = np.where(signs > 0, event.threshold, -below) - bias * gains
        areas[event.index] -= held * np.exp(-event.leak * live[0])
        opened, held, after_pulse = ends[-1], 0.0, True
    return Equations(begins + a.origin, a.times, areas)
