# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on whole trains."""

from pulsetrain import (
    abs,
    add,
    constant,
    convert,
    divide,
    inverse,
    multiply,
    negate,
    offset,
    reference,
    scale,
    subtract,
)

__all__ = [
    "abs",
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
