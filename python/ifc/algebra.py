# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on whole trains, from their pulse times alone."""

from . import _checks
from ._ifc import arithmetic as _operations
from ._ifc import arrays as _native
from ._operate import operate, require_trains
from .train import Operand, PulseTrain, is_number

__all__ = [
    "add",
    "constant",
    "convert",
    "divide",
    "inverse",
    "multiply",
    "negate",
    "offset",
    "reference",
    "scale",
    "subtract",
]


def add(a: Operand, b: Operand, method: str = "hold", threshold: float | None = None) -> PulseTrain:
    """The train of a + b.

    The result has the first train's parameters, starts with the earlier operand, and ends
    with the first to stop.

    Args:
        a, b: trains, whose parameters may differ. Either one may be a number instead.
        method: "hold" reads each interval as the constant that would have made it.
            "smooth" shapes it by its neighbours, which removes most of the error at zero
            crossings. "paper" is the rule of Nallathambi and Principe, pulse for pulse; it
            is the same as "hold" without leak.
        threshold: of the result, in volt-seconds; None for the first train's.
    """
    if is_number(b):
        return _affine(a, 1, _number("b", b), method, threshold)
    if is_number(a):
        return _affine(b, 1, _number("a", a), method, threshold)
    return operate(_native.sum_of(2), (a, b), method, threshold)[0]


def subtract(
    a: Operand, b: Operand, method: str = "hold", threshold: float | None = None
) -> PulseTrain:
    """The train of a - b. The arguments and the result are as for `add`."""
    if is_number(b):
        return _affine(a, 1, -_number("b", b), method, threshold)
    if is_number(a):
        return _affine(b, -1, _number("a", a), method, threshold)
    return operate(_operations.difference(), (a, b), method, threshold)[0]


def multiply(
    a: Operand, b: Operand, method: str = "hold", threshold: float | None = None
) -> PulseTrain:
    """The train of a * b. The arguments and the result are as for `add`."""
    if is_number(b):
        return _affine(a, _number("b", b), 0, method, threshold)
    if is_number(a):
        return _affine(b, _number("a", a), 0, method, threshold)
    return operate(_native.product(), (a, b), method, threshold)[0]


def divide(
    a: Operand,
    b: Operand,
    method: str = "hold",
    threshold: float | None = None,
    limit: float = _operations.DEFAULT_LIMIT,
) -> PulseTrain:
    """The train of a / b. The other arguments and the result are as for `add`.

    Where the quotient would pass `limit` volts it saturates there, with a RuntimeWarning.
    Over a silent divisor it has a's sign, and 0 / 0 is +limit. Division by a number is a
    scaling, which has no limit; the number 0 raises ZeroDivisionError.
    """
    _checks.positive("limit", limit)
    if is_number(b):
        if b == 0:
            raise ZeroDivisionError("cannot divide a train by the number 0")
        return _affine(a, _number("1 / b", 1 / _number("b", b)), 0, method, threshold)
    rate = require_trains(b)[0].samp_rate
    period = 1 / rate if rate else 0
    if is_number(a):
        return operate(
            _operations.inverse(_number("a", a), limit, period), (b,), method, threshold
        )[0]
    return operate(_operations.quotient(limit, period), (a, b), method, threshold)[0]


def inverse(
    a: PulseTrain,
    method: str = "hold",
    threshold: float | None = None,
    limit: float = _operations.DEFAULT_LIMIT,
) -> PulseTrain:
    """The train of 1 / a, which saturates as `divide` does."""
    require_trains(a)
    return divide(1, a, method, threshold, limit)


def negate(a: PulseTrain) -> PulseTrain:
    """The train of -a, exactly: the same times, with every polarity turned over."""
    require_trains(a)
    return -a


def scale(
    a: PulseTrain, k: float, method: str = "hold", threshold: float | None = None
) -> PulseTrain:
    """The train of a times the number k. The other arguments are as for `add`."""
    return _affine(a, _number("k", k), 0, method, threshold)


def offset(
    a: PulseTrain, k: float, method: str = "hold", threshold: float | None = None
) -> PulseTrain:
    """The train of a plus k volts. The other arguments are as for `add`."""
    return _affine(a, 1, _number("k", k), method, threshold)


def convert(a: PulseTrain, threshold: float, method: str = "hold") -> PulseTrain:
    """The same signal as a train of another threshold, in volt-seconds."""
    return _affine(a, 1, 0, method, threshold)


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
        start + _checks.positive("duration", duration),
        clock=clock,
        max_interval=max_interval,
        samp_rate=samp_rate,
    )
    return offset(silence, _number("value", value))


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
    )


def _number(name: str, value: object) -> float:
    if not is_number(value):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}")
    return _checks.finite(name, float(value))


def _affine(
    a: Operand, gain: float, level: float, method: str, threshold: float | None
) -> PulseTrain:
    return operate(_operations.affine(gain, level), (a,), method, threshold)[0]
