# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays and filters."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._ifc import filters as _operations
from ._ifc.filters import delay_line, fir, one_pole, weighted_adder
from ._operate import operate, require_trains
from .train import Anchor, PulseTrain

__all__ = [
    "delay",
    "delay_line",
    "fir",
    "fir_filter",
    "lowpass",
    "one_pole",
    "weighted_adder",
    "weighted_sum",
]


def delay(a: PulseTrain, seconds: float) -> PulseTrain:
    """The same pulses, `seconds` later, exactly.

    The result starts when `a` does, is silent for the delay, and stops that much later.
    Gaps and changes move with the pulses. A negative delay moves the start too.
    """
    require_trains(a)
    seconds = _checks.finite("seconds", seconds)
    events = tuple(replace(event, time=event.time + seconds) for event in a._events)
    if events[0].time > a.start:
        # The old start stays as a reset, or the first interval would take in the silence.
        events = (replace(a._events[0], lead=0.0), *events)
    stop = None if a.stop is None else a.stop + seconds
    anchors = [_later(anchor, seconds) for anchor in a.anchors]
    return a._with(a.times + seconds, a.polarities, events, stop, anchors)


def weighted_sum(
    trains: Iterable[PulseTrain],
    weights: ArrayLike,
    method: str = "hold",
    threshold: float | None = None,
) -> PulseTrain:
    """The train of the sum of weights[k] * trains[k], fired once.

    The other arguments and the result are as for `add`.
    """
    if isinstance(trains, PulseTrain):
        raise TypeError("trains must be a list of trains; ifc.scale takes a single one")
    operands, factors = list(trains), _numbers("weights", weights)
    if len(operands) != len(factors) or not operands:
        raise ValueError(
            "give one or more trains and a weight for each, "
            f"not {len(operands)} trains and {len(factors)} weights"
        )
    return operate(_operations.weighted(factors), operands, method, threshold)[0]


def fir_filter(
    a: PulseTrain,
    taps: ArrayLike,
    spacing: float,
    method: str = "hold",
    threshold: float | None = None,
) -> PulseTrain:
    """The train of the sum of taps[k] * a(t - k * spacing), fired once.

    Like scipy.signal.lfilter, it begins from rest and ends when `a` does.

    Args:
        a: the input.
        taps: real, as from firdes or scipy.signal, for a sample rate of 1 / spacing.
        spacing: the time between taps, in seconds. It need not be whole samples.
        method, threshold: as for `add`.
    """
    operation = _operations.tapped(_numbers("taps", taps), spacing)
    return operate(operation, (a,), method, threshold)[0]


def lowpass(
    a: PulseTrain, cutoff: float, method: str = "hold", threshold: float | None = None
) -> PulseTrain:
    """The train of `a` through a one-pole low-pass that is 3 dB down at `cutoff` Hz.

    It begins from rest and ends when `a` does. The other arguments are as for `add`.
    """
    return operate(_operations.smoothed(cutoff), (a,), method, threshold)[0]


def _later(anchor: Anchor, seconds: float) -> Anchor:
    """The same clock, tied that much later."""
    whole, part = divmod(seconds, 1.0)
    carry, fraction = divmod(anchor.fraction + part, 1.0)
    return Anchor(anchor.time + seconds, anchor.seconds + int(whole + carry), fraction)


def _numbers(name: str, values: ArrayLike) -> list[complex]:
    numbers = np.asarray(values, dtype=np.complex128)
    if numbers.ndim != 1:
        raise ValueError(f"{name} must be a 1-D list of numbers, not of shape {numbers.shape}")
    return [complex(number) for number in numbers]
