# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on whole trains, from their pulse times alone."""

from ._ifc import arrays as _native
from ._operate import operate
from .train import PulseTrain

__all__ = ["add", "multiply"]


def add(
    a: PulseTrain, b: PulseTrain, method: str = "hold", threshold: float | None = None
) -> PulseTrain:
    """The train of a + b.

    The result has a's parameters, starts with the earlier operand, and ends with the first
    to stop.

    Args:
        a, b: the operands. Their parameters may differ.
        method: "hold" reads each interval as the constant that would have made it.
            "paper" is the rule of Nallathambi and Principe, pulse for pulse; the two are
            the same without leak.
        threshold: of the result, in volt-seconds; None for a's.
    """
    return operate(_native.sum_of(2), (a, b), method, threshold)[0]


def multiply(
    a: PulseTrain, b: PulseTrain, method: str = "hold", threshold: float | None = None
) -> PulseTrain:
    """The train of a * b. The arguments and the result are as for `add`."""
    return operate(_native.product(), (a, b), method, threshold)[0]
