# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of arithmetic."""

from ._ifc.arithmetic import (
    add_const,
    adder,
    constant_source,
    converter,
    divider,
    inverter,
    multiplier,
    multiply_const,
    negator,
    subtractor,
    unary_operator,
)

__all__ = [
    "absolute",
    "add_const",
    "adder",
    "constant_source",
    "converter",
    "divider",
    "inverter",
    "multiplier",
    "multiply_const",
    "negator",
    "subtractor",
]


class absolute(unary_operator):
    """|x| of a pulse stream. The arguments are those of `multiplier`."""

    def __init__(self, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("abs", method, threshold)
