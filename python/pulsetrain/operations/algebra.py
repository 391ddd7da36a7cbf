# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on whole trains, from their pulse times alone."""

import builtins
from typing import Any

from ..kernels import operations
from ..model import checks, rules
from ..model.rules import Settings
from ..model.train import IQ, Operand, PulseTrain, evaluate, joined, number_for, rails_of

__all__ = [
    "abs",
    "add",
    "convert",
    "divide",
    "inverse",
    "multiply",
    "negate",
    "offset",
    "scale",
    "subtract",
]


def add(a: Operand, b: Operand, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of a + b.

    The result has the first train's parameters, starts with the earlier operand, and ends
    with the first to stop.

    Args:
        a, b: trains or IQ pairs, whose parameters may differ. Either one may be a number
            instead. If either is complex, the result is an IQ pair.
        method: "auto" is "exact" for a steady train and "hold" for a sparse one. "exact" solves
            for the held samples that made the pulses.
            "hold" reads each interval as the constant that would have made it.
            "smooth" shapes it by its neighbours, which removes most of the error at zero
            crossings. "paper" is the rule of Nallathambi and Principe, pulse for pulse; it
            is the same as "hold" without leak.
        threshold: of the result, in volt-seconds; None for the first train's, or for a steady
            result if that is steady.
    """
    return evaluate(rules.add, a, b, Settings(method, threshold))


def subtract(a: Operand, b: Operand, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of a - b. The arguments and the result are as for `add`."""
    return evaluate(rules.subtract, a, b, Settings(method, threshold))


def multiply(a: Operand, b: Operand, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of a * b. The arguments and the result are as for `add`."""
    return evaluate(rules.multiply, a, b, Settings(method, threshold))


def divide(
    a: Operand,
    b: Operand,
    method: str = "auto",
    threshold: float | None = None,
    limit: float = operations.DEFAULT_LIMIT,
) -> Any:
    """The train of a / b. The other arguments and the result are as for `add`.

    Where the quotient would pass `limit` volts it saturates there, with a RuntimeWarning.
    Over a silent divisor it has a's sign, and 0 / 0 is +limit. Division by a number is a
    scaling, which has no limit; the number 0 raises ZeroDivisionError.
    """
    how = Settings(method, threshold, checks.positive("limit", limit))
    return evaluate(rules.divide, a, b, how)


def inverse(
    a: PulseTrain | IQ,
    method: str = "auto",
    threshold: float | None = None,
    limit: float = operations.DEFAULT_LIMIT,
) -> Any:
    """The train of 1 / a, which saturates as `divide` does."""
    return divide(1, a, method, threshold, limit)


def negate(a: PulseTrain | IQ) -> Any:
    """The train of -a, exactly: the same times, with every polarity turned over."""
    return joined([-rail for rail in rails_of(a)])


def scale(
    a: PulseTrain | IQ, k: complex, method: str = "auto", threshold: float | None = None
) -> Any:
    """The train of a times the number k. The other arguments are as for `add`."""
    return multiply(a, number_for(rails_of(a), "k", k), method, threshold)


def offset(
    a: PulseTrain | IQ, k: complex, method: str = "auto", threshold: float | None = None
) -> Any:
    """The train of a plus k volts. The other arguments are as for `add`."""
    return add(a, number_for(rails_of(a), "k", k), method, threshold)


def convert(a: PulseTrain | IQ, threshold: float | None = None, method: str = "auto") -> Any:
    """The same signal at another threshold, in volt-seconds, or with None as a steady train."""
    rails = rails_of(a)
    operation = operations.steady(0 if threshold is not None else rails[0].steady_grid)
    return joined(rules.each(operation, rails, Settings(method, threshold)))


def abs(a: PulseTrain | IQ, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of |a|: of a complex signal, its magnitude. The arguments are as for `add`.

    What is not a train goes to Python's own abs, which `import *` would hide.
    """
    if not isinstance(a, rules.Rail | tuple):
        return builtins.abs(a)
    return joined(rules.unary("abs", rails_of(a), Settings(method, threshold)))
