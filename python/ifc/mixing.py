# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex signals: oscillators, mixing and power."""

import math

from . import _checks
from ._ifc import mixing as _native
from ._ifc.arrays import Params
from ._ifc.mixing import complex_multiplier, magnitude_squared, oscillator
from ._operate import operate
from .train import IQ, PulseTrain

__all__ = [
    "abs_squared",
    "complex_multiplier",
    "complex_multiply",
    "magnitude_squared",
    "oscillate",
    "oscillator",
]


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
) -> IQ:
    """The trains that two converters make of a complex tone, in `duration` seconds.

    The tone is amplitude * exp(j (2 pi frequency (t - start) + phase)), and is never sampled.

    Args:
        frequency: in Hz, of either sign.
        amplitude: in volts.
        phase: at `start`, in radians.

    The other arguments are those of `PulseTrain`.
    """
    longest = math.inf if max_interval is None else max_interval
    rails = _native.oscillate(
        _checks.finite("frequency", frequency),
        amplitude,
        phase,
        Params(1 if samp_rate is None else samp_rate, threshold, leak, refractory, clock, longest),
        _checks.finite("start", start),
        start + _checks.positive("duration", duration),
    )
    return IQ(*(PulseTrain._from_native(rail, samp_rate=samp_rate) for rail in rails))


def complex_multiply(
    a: IQ, b: IQ, conjugate: bool = False, method: str = "hold", threshold: float | None = None
) -> IQ:
    """The (I, Q) trains of a * b, or with `conjugate` of a * conj(b). Each fires once.

    Both have the parameters of a's I. `method` and `threshold` are as for `add`.
    """
    rails = (*_pair("a", a), *_pair("b", b))
    return IQ(*operate(_native.complex_product(conjugate), rails, method, threshold))


def abs_squared(a: IQ, method: str = "hold", threshold: float | None = None) -> PulseTrain:
    """The train of I^2 + Q^2, which fires once. The other arguments are as for `add`."""
    return operate(_native.power(), _pair("a", a), method, threshold)[0]


def _pair(name: str, value: object) -> tuple[object, ...]:
    if not (isinstance(value, tuple) and len(value) == 2):
        raise TypeError(
            f"{name} must be an (I, Q) pair of trains, not {type(value).__name__}; "
            "ifc.encode makes one from complex samples"
        )
    return value
