# SPDX-License-Identifier: GPL-3.0-or-later
"""Oscillators, mixing, magnitude and phase: the blocks, and their array functions."""

from pulsetrain import abs_squared, angle, complex_multiply, oscillate

from ._ifc.sources import oscillator
from .generated import complex_multiplier, magnitude, magnitude_squared, phase

__all__ = [
    "abs_squared",
    "angle",
    "complex_multiplier",
    "complex_multiply",
    "magnitude",
    "magnitude_squared",
    "oscillate",
    "oscillator",
    "phase",
]
