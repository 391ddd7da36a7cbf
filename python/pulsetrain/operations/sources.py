# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains that come from no samples: constants and tones."""

import cmath
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import arrays
from ..model import checks, units
from ..model.origins import origin_near
from ..model.tables import converter, without_rate
from ..model.train import IQ, PulseTrain, is_number
from .algebra import offset
from .conversion import encode
from .filters import moved

__all__ = ["constant", "oscillate", "reference"]

_MOST_SAMPLES = 1 << 27  # at up to two pulses each, the limit of a train


def constant(
    value: float,
    threshold: float | None = None,
    duration: float | None = None,
    leak: float = 0.0,
    refractory: float = 0.0,
    clock: float = 0.0,
    *,
    start: float = 0.0,
    max_interval: float | None = None,
    samp_rate: float | None = None,
    **more: Any,
) -> PulseTrain:
    """The train that a converter makes of `value` volts, in `duration` seconds.

    With no threshold it is steady, and needs `samp_rate`. The other arguments are those of
    `PulseTrain`.
    """
    value, samp_rate = units.scalar("value", value), units.scalar("samp_rate", samp_rate)
    if not is_number(value):
        raise TypeError(f"value must be a real number, not {type(value).__name__}")
    value, (origin, start, stop) = checks.finite("value", value), _span(start, duration)
    params = converter(
        samp_rate,
        threshold=threshold,
        leak=leak,
        refractory=refractory,
        clock=clock,
        max_interval=max_interval,
        **more,
    )
    if threshold is None:
        steady: PulseTrain = _steady(
            lambda t: np.full(len(t), value), start, stop, samp_rate, clock
        )
        return steady.placed(origin)
    # An integrator sees only the sum of the value and its bias.
    moved_bias = params["bias"] if params["model"] == "ifc" else 0.0
    quiet = without_rate(params) | {"bias": params["bias"] - moved_bias}
    silence = PulseTrain([], [], start=start, stop=stop, samp_rate=samp_rate, **quiet)
    train: PulseTrain = offset(silence, value + moved_bias)
    events = tuple(replace(event, bias=event.bias + moved_bias) for event in train.events)
    return train.remade(train.times, train.polarities, events, stop, ()).placed(origin)


def reference(
    threshold: float | None = None,
    duration: float | None = None,
    leak: float = 0.0,
    refractory: float = 0.0,
    clock: float = 0.0,
    *,
    start: float = 0.0,
    max_interval: float | None = None,
    samp_rate: float | None = None,
    **more: Any,
) -> PulseTrain:
    """The reference train: the `constant` of 1 V, and the identity of multiplication."""
    threshold, leak = units.scalar("threshold", threshold), units.scalar("leak", leak)
    if threshold is not None and leak * threshold >= 1:
        raise ValueError(
            f"a reference train needs leak * threshold < 1, not {leak * threshold}, "
            "or 1 V never fires; lower one of them"
        )
    return constant(
        1,
        threshold,
        duration,
        leak,
        refractory,
        clock,
        start=start,
        max_interval=max_interval,
        samp_rate=samp_rate,
        **more,
    )


def oscillate(
    frequency: float,
    threshold: float | None = None,
    duration: float | None = None,
    leak: float = 0.0,
    refractory: float = 0.0,
    clock: float = 0.0,
    *,
    amplitude: float = 1.0,
    phase: float = 0.0,
    start: float = 0.0,
    max_interval: float | None = None,
    samp_rate: float | None = None,
    **more: Any,
) -> IQ:
    """The trains that two converters make of a complex tone, in `duration` seconds.

    The tone is amplitude * exp(j (2 pi frequency (t - start) + phase)), and is never sampled.
    With no threshold, the trains are steady and hold its samples at `samp_rate`.

    Args:
        frequency: in Hz, of either sign.
        amplitude: in volts.
        phase: at `start`, in radians.

    The other arguments are those of `PulseTrain`.
    """
    params = converter(
        samp_rate,
        threshold=threshold,
        leak=leak,
        refractory=refractory,
        clock=clock,
        max_interval=max_interval,
        **more,
    )
    frequency, (origin, start, stop) = checks.finite("frequency", frequency), _span(start, duration)
    amplitude, phase = units.scalar("amplitude", amplitude), units.scalar("phase", phase)
    samp_rate = units.scalar("samp_rate", samp_rate)
    if threshold is None:
        first = cmath.rect(checks.finite("amplitude", amplitude), checks.finite("phase", phase))
        pair: IQ = _steady(
            lambda t: first * np.exp(2j * np.pi * frequency * t), start, stop, samp_rate, clock
        )
        return IQ(*(rail.placed(origin) for rail in pair))
    rails = arrays.oscillate(frequency, amplitude, phase, params, start, stop)
    return IQ(*(PulseTrain.unpack(rail, samp_rate=samp_rate).placed(origin) for rail in rails))


def _span(start: float, duration: float | None) -> tuple[float, float, float]:
    """An origin, and the start and the stop counted from it."""
    if duration is None:
        raise TypeError("duration must be given, in seconds")
    start = checks.finite("start", start)
    origin = origin_near(start)
    return origin, start - origin, start - origin + checks.positive("duration", duration)


def _steady(
    signal: Callable[[NDArray[Any]], NDArray[Any]],
    start: float,
    stop: float,
    samp_rate: float | None,
    clock: float,
) -> Any:
    """The steady train of a signal's samples. `signal` takes the times since the start."""
    if samp_rate is None:
        raise ValueError("a steady train holds samples, so give samp_rate, or else a threshold")
    count = max(PulseTrain([], [], 1, start=start, stop=stop).sample_count(samp_rate), 1)
    if count > _MOST_SAMPLES:
        raise ValueError(f"{count:,} samples are too many for one train; shorten the duration")
    return moved(encode(signal(np.arange(count) / samp_rate), samp_rate, clock=clock), start)
