# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on whole trains, from their pulse times alone."""

import builtins
import re
from typing import Any, TypeAlias, cast

import numpy as np

from ..kernels import operations
from ..model import checks, rules, units
from ..model.rules import Settings
from ..model.train import Operand, evaluate, joined, number_for, rails_of
from ._applying import Signal, over_channels
from .generated import convert

__all__ = [
    "abs",
    "add",
    "convert",
    "divide",
    "formula",
    "inverse",
    "multiply",
    "negate",
    "offset",
    "scale",
    "subtract",
]

Operands: TypeAlias = "Operand | Signal"


@over_channels
def add(a: Operands, b: Operands, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of a + b.

    The result has the first train's parameters, starts with the earlier operand, and ends
    with the first to stop.

    Args:
        a, b: trains or IQ pairs, whose parameters may differ. Either one may be a number
            instead. If either is complex, the result is an IQ pair. A list of channels gives
            a list.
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


@over_channels
def subtract(a: Operands, b: Operands, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of a - b. The arguments and the result are as for `add`."""
    return evaluate(rules.subtract, a, b, Settings(method, threshold))


@over_channels
def multiply(a: Operands, b: Operands, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of a * b. The arguments and the result are as for `add`."""
    return evaluate(rules.multiply, a, b, Settings(method, threshold))


@over_channels
def divide(
    a: Operands,
    b: Operands,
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


@over_channels
def inverse(
    a: Signal,
    method: str = "auto",
    threshold: float | None = None,
    limit: float = operations.DEFAULT_LIMIT,
) -> Any:
    """The train of 1 / a, which saturates as `divide` does."""
    return divide(1, a, method, threshold, limit)


@over_channels
def negate(a: Signal) -> Any:
    """The train of -a, exactly: the same times, with every polarity turned over."""
    return joined([-rail for rail in rails_of(a)])


@over_channels
def scale(a: Signal, k: complex, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of a times the number k. The other arguments are as for `add`."""
    return multiply(a, number_for(rails_of(a), "k", k), method, threshold)


@over_channels
def offset(a: Signal, k: complex, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of a plus k volts. The other arguments are as for `add`."""
    return add(a, number_for(rails_of(a), "k", k), method, threshold)


@over_channels
def abs(a: Signal, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of |a|: of a complex signal, its magnitude. The arguments are as for `add`.

    What is not a train goes to Python's own abs, which `import *` would hide.
    """
    if not isinstance(a, rules.Rail | tuple):
        return builtins.abs(cast(Any, a))
    return joined(rules.absolute(rails_of(a), Settings(method, threshold)))


@over_channels
def formula(
    text: str,
    method: str = "auto",
    threshold: float | None = None,
    limit: float = operations.DEFAULT_LIMIT,
    **operands: Operands,
) -> Any:
    """The train of a formula, such as "sqrt(i*i + q*q) > level", fired once.

    Args:
        text: it has + - * / **, the comparisons < <= > >= that give 0 or 1, pi, and abs, sign,
            sqrt, exp, log, log10, sin, cos, atan2, min, max, clip and where.
        method, threshold: as for `add`.
        limit: where a quotient saturates, and what stands for an infinity. That draws a
            RuntimeWarning, as does an operand outside a function's domain.
        operands: a train or a real number for each name. An IQ pair z gives the names z.i and
            z.q. The result has the parameters of the first train.
    """
    if taken := re.search(r"\b(text|method|threshold|limit)\b", text):
        raise ValueError(
            f"{taken[0]} is an argument of formula itself; use another name in the text"
        )
    named: dict[str, rules.Rail | float] = {}
    for name, x in operands.items():
        if isinstance(x, rules.Rail | tuple):
            rails = rails_of(x)
            named |= zip(
                [f"{name}.i", f"{name}.q"] if len(rails) == 2 else [name], rails, strict=True
            )
        elif isinstance(number := units.scalar("", x), int | float | np.integer | np.floating):
            named[name] = checks.finite(name, float(number))
        else:
            raise TypeError(f"{name} must be a train or a real number, not {type(x).__name__}")
    if not any(isinstance(x, rules.Rail) for x in named.values()):
        raise TypeError('a formula needs a train, by name, as in formula("2 * a", a=train)')
    return joined(rules.formula(text, named, Settings(method, threshold, limit)))
