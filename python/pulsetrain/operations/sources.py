# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains that come from no samples: constants and tones."""

from typing import Any

from ..kernels import arrays
from ..model import checks
from ..model.tables import converter
from ..model.train import IQ, PulseTrain, is_number
from .algebra import offset

__all__ = ["constant", "oscillate", "reference"]


def constant(
    value: float,
    threshold: float,
    duration: float,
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

    The other arguments are those of `PulseTrain`.
    """
    silence = PulseTrain(
        [],
        [],
        threshold,
        leak,
        refractory,
        start,
        start + checks.positive("duration", duration),
        clock=clock,
        max_interval=max_interval,
        samp_rate=samp_rate,
        **more,
    )
    if not is_number(value):
        raise TypeError(f"value must be a real number, not {type(value).__name__}")
    train: PulseTrain = offset(silence, checks.finite("value", value))
    return train


def reference(
    threshold: float,
    duration: float,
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
    if leak * threshold >= 1:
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
    threshold: float,
    duration: float,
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
    rails = arrays.oscillate(
        checks.finite("frequency", frequency),
        amplitude,
        phase,
        params,
        checks.finite("start", start),
        start + checks.positive("duration", duration),
    )
    return IQ(*(PulseTrain.unpack(rail, samp_rate=samp_rate) for rail in rails))
