# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays, filters and changes of rate."""

import math
import warnings
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..kernels import operations
from ..model import checks, units
from ..model.events import Anchor, Change
from ..model.origins import origin_near
from ..model.record import common_origin
from ..model.rules import Settings, combine
from ..model.train import IQ, PulseTrain, joined, rails_of, require_trains
from ._applying import Signal, over_channels
from .generated import fir_filter, lowpass, select_channel

__all__ = [
    "change_rate",
    "concatenate",
    "delay",
    "fir_filter",
    "lowpass",
    "select_channel",
    "weighted_sum",
]


@over_channels
def delay(a: Signal, seconds: float = 0.0, samples: float = 0.0) -> Any:
    """The same pulses, later by `seconds` and by `samples` of their samp_rate, exactly.

    The result starts when `a` does, is silent for the delay, and stops that much later.
    Gaps and changes move with the pulses. A negative delay moves the start too.
    """
    seconds, samples = checks.finite("seconds", seconds), checks.finite("samples", samples)
    rails = require_trains(*rails_of(a))
    if samples and not rails[0].samp_rate:
        raise ValueError("this train has no samp_rate, so give the delay in seconds")
    # Whole seconds that leave some of the signal beside itself may well be meant.
    doubted = seconds if seconds > rails[0].end - rails[0].start else 0
    if doubt := operations.doubt_delay(doubted, samples, rails[0].samp_rate or 0):
        warnings.warn(doubt, RuntimeWarning, stacklevel=3)
    return joined([_delayed(rail, seconds + samples * rail.sample_period) for rail in rails])


def concatenate(trains: Iterable[Signal]) -> Any:
    """The trains one after another, with the same pulses. Each begins where the last ended."""
    items = [] if isinstance(trains, PulseTrain | IQ) else list(trains)
    if not items:
        raise ValueError("trains must be a list of one train or more")
    return _concatenated(*items)


@over_channels
def _concatenated(*signals: Signal) -> Any:
    operands = [require_trains(*rails_of(a)) for a in signals]
    if len(set(map(len, operands))) > 1:
        raise ValueError("the trains must all be real, or all be IQ pairs")
    origin = common_origin(operands[0])
    rows = [[rail.since(origin) for rail in operands[0]]]
    for rails in operands[1:]:
        near = [rail.since(common_origin(rails)) for rail in rails]
        step = max(rail.end for rail in rows[-1]) - min(rail.start for rail in near)
        rows.append([rail.since(-step) for rail in near])
    return joined([_in_turn(rails).placed(origin) for rails in zip(*rows, strict=True)])


def _in_turn(trains: Sequence[PulseTrain]) -> PulseTrain:
    times: list[NDArray[np.float64]] = []
    events: list[Change] = []
    end = -np.inf
    for a in trains:  # rounding must not put one before the end of the last
        count = sum(map(len, times))
        events += (replace(e, index=e.index + count, time=max(e.time, end)) for e in a.events)
        times.append(np.maximum(a.times, end))
        end = max(a.end, end)
    return trains[0].remade(
        np.concatenate(times),
        np.concatenate([a.polarities for a in trains]),
        tuple(events),
        None if trains[-1].stop is None else end,
        [anchor for a in trains for anchor in a.anchors],
    )


def moved(a: PulseTrain | IQ, seconds: float) -> Any:
    """The whole train `seconds` later, its start too."""
    return joined([_delayed(rail, seconds, False) for rail in require_trains(*rails_of(a))])


def _delayed(a: PulseTrain, seconds: float, keep_start: bool = True) -> PulseTrain:
    first = float(a.times[0] if len(a) else a.start) + seconds
    # A steady train's samples are in the last digits of its times.
    is_far = a.grid and abs(first) > max(2**20 * a.grid, 1) and abs(seconds) > a.end - a.start
    origin = origin_near(first) or (
        float(math.floor(first)) if is_far and abs(first) < 2**53 else 0.0
    )
    near, jump = a.since(a.origin), origin - a.origin
    step = seconds - jump
    events = tuple(replace(event, time=event.time + step) for event in near.events)
    if keep_start and events[0].time > near.start - jump:
        # The old start stays as a reset, or the first interval would take in the silence.
        events = (replace(a.events[0].silent(), time=near.start - jump), *events)
    stop = None if near.stop is None else near.stop + step
    anchors = [_later(tie, seconds)._replace(time=tie.time + step) for tie in near.anchors]
    return a.remade(near.times + step, a.polarities, events, stop, anchors).placed(origin)


def weighted_sum(
    trains: Iterable[Signal],
    weights: ArrayLike,
    method: str = "auto",
    threshold: float | None = None,
) -> Any:
    """The train of the sum of weights[k] * trains[k], fired once.

    The other arguments and the result are as for `add`.
    """
    if isinstance(trains, PulseTrain):
        raise TypeError("trains must be a list of trains; scale takes a single one")
    operands, factors = list(trains), _numbers("weights", weights)
    if len(operands) != len(factors) or not operands:
        raise ValueError(
            "give one or more trains and a weight for each, "
            f"not {len(operands)} trains and {len(factors)} weights"
        )
    for i, factor in enumerate(factors):
        checks.number(f"weights[{i}]", factor)

    def fired(*terms: Signal) -> Any:
        return joined(combine([*map(rails_of, terms)], factors, Settings(method, threshold)))

    return over_channels(fired)(*operands)


@over_channels
def change_rate(a: Signal, interpolation: int = 1, decimation: int = 1) -> Any:
    """The same pulses, with their samp_rate multiplied by interpolation / decimation.

    That is the rate at which they are played into a flowgraph, or decoded from a file.
    """
    up, down = _factor("interpolation", interpolation), _factor("decimation", decimation)
    rails = [copy(rail) for rail in require_trains(*rails_of(a))]
    for rail in rails:
        if not rail.samp_rate:
            raise ValueError("this train has no samp_rate to change; give it one")
        rail.samp_rate = rail.samp_rate * up / down
    return joined(rails)


def _later(anchor: Anchor, seconds: float) -> Anchor:
    """The same clock, tied that much later."""
    whole, part = divmod(seconds, 1.0)
    carry, fraction = divmod(anchor.fraction + part, 1.0)
    return Anchor(anchor.time + seconds, anchor.seconds + int(whole + carry), fraction)


def _factor(name: str, value: float) -> int:
    if not (1 <= value < 2**31 and value % 1 == 0):
        raise ValueError(f"{name} must be a whole number from 1 up, not {value}")
    return int(value)


def _numbers(name: str, values: ArrayLike) -> list[complex]:
    numbers = units.array(name, values).astype(np.complex128)
    if numbers.ndim != 1:
        raise ValueError(f"{name} must be a 1-D list of numbers, not of shape {numbers.shape}")
    return [complex(number) for number in numbers]
