# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of arithmetic."""

from ._ifc.operators import negator
from ._ifc.sources import constant_source
from .generated import (
    absolute,
    add_const,
    adder,
    converter,
    divider,
    inverter,
    multiplier,
    multiply_const,
    subtractor,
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
