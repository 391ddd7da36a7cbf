# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays, filters and changes of rate."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..kernels import operations
from ..model import checks, units
from ..model.events import Anchor
from ..model.origins import origin_near
from ..model.rules import Settings, combine, each, fire
from ..model.train import IQ, PulseTrain, joined, rails_of, require_trains
from .mixing import complex_rails

__all__ = ["change_rate", "delay", "fir_filter", "lowpass", "select_channel", "weighted_sum"]


def delay(a: PulseTrain | IQ, seconds: float) -> Any:
    """The same pulses, `seconds` later, exactly.

    The result starts when `a` does, is silent for the delay, and stops that much later.
    Gaps and changes move with the pulses. A negative delay moves the start too.
    """
    seconds = checks.finite("seconds", seconds)
    return joined([_delayed(rail, seconds) for rail in require_trains(*rails_of(a))])


def moved(a: PulseTrain | IQ, seconds: float) -> Any:
    """The whole train `seconds` later, its start too."""
    return joined([_delayed(rail, seconds, False) for rail in require_trains(*rails_of(a))])


def _delayed(a: PulseTrain, seconds: float, keep_start: bool = True) -> PulseTrain:
    origin = origin_near((a.times[0] if len(a) else a.start) + seconds)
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
    trains: Iterable[PulseTrain | IQ],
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
    terms = [rails_of(operand) for operand in operands]
    return joined(combine(terms, factors, Settings(method, threshold)))


def fir_filter(
    a: PulseTrain | IQ,
    taps: ArrayLike,
    spacing: float,
    method: str = "auto",
    threshold: float | None = None,
    decimation: int = 1,
) -> Any:
    """The train of the sum of taps[k] * a(t - k * spacing), fired once.

    Like scipy.signal.lfilter, it begins from rest and ends when `a` does.

    Args:
        a: the input.
        taps: real, as from firdes or scipy.signal, for a sample rate of 1 / spacing.
        spacing: the time between taps, in seconds. It need not be whole samples.
        method, threshold: as for `add`.
        decimation: keeps one of the result's samples in so many, and divides its samp_rate.
    """
    operation = operations.fir(
        _numbers("taps", taps), units.scalar("spacing", spacing), _factor("decimation", decimation)
    )
    return joined(each(operation, rails_of(a), Settings(method, threshold)))


def select_channel(
    a: IQ,
    taps: ArrayLike,
    frequency: float,
    decimation: int = 1,
    method: str = "auto",
    threshold: float | None = None,
) -> Any:
    """One channel of a complex signal: moved to 0 Hz, filtered and decimated. Each rail fires once.

    The samples are those of GNU Radio's freq_xlating_fir_filter.

    Args:
        a: the input, which must have a samp_rate.
        taps: a real low-pass, as from firdes or scipy.signal, for that rate.
        frequency: of the channel, in Hz from the centre of the input's band.
        decimation: keeps one of the result's samples in so many, and divides its samp_rate.
        method, threshold: as for `add`.
    """
    frequency = checks.finite("frequency", frequency)
    operation = operations.channel_filter(
        _numbers("taps", taps), frequency, _factor("decimation", decimation)
    )
    rails = fire(operation, complex_rails("a", a), Settings(method, threshold))
    for rail in rails:
        if isinstance(rail, PulseTrain) and rail.center_freq is not None:
            rail.center_freq += frequency
    return joined(rails)


def change_rate(a: PulseTrain | IQ, interpolation: int = 1, decimation: int = 1) -> Any:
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


def lowpass(
    a: PulseTrain | IQ, cutoff: float, method: str = "auto", threshold: float | None = None
) -> Any:
    """The train of `a` through a one-pole low-pass that is 3 dB down at `cutoff` Hz.

    It begins from rest and ends when `a` does. The other arguments are as for `add`.
    """
    operation = operations.one_pole(units.scalar("cutoff", cutoff))
    return joined(each(operation, rails_of(a), Settings(method, threshold)))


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
