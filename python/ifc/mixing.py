# SPDX-License-Identifier: GPL-3.0-or-later
"""Oscillators, mixing and power: the blocks, and their array functions."""

from pulsetrain import abs_squared, complex_multiply, oscillate

from ._ifc.mixing import complex_multiplier, magnitude_squared, oscillator

__all__ = [
    "abs_squared",
    "complex_multiplier",
    "complex_multiply",
    "magnitude_squared",
    "oscillate",
    "oscillator",
]
