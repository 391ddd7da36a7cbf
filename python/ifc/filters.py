# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays and filters: the blocks, and their array functions."""

from pulsetrain import delay, fir_filter, lowpass, weighted_sum

from ._ifc.filters import delay_line, fir, one_pole, weighted_adder

__all__ = [
    "delay",
    "delay_line",
    "fir",
    "fir_filter",
    "lowpass",
    "one_pole",
    "weighted_adder",
    "weighted_sum",
]
