# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays and filters: the blocks, and their array functions."""

from pulsetrain import change_rate, delay, fir_filter, lowpass, select_channel, weighted_sum

from ._ifc.operators import delay_line, rate_changer
from .generated import channel_filter, fir, one_pole, weighted_adder

__all__ = [
    "change_rate",
    "channel_filter",
    "delay",
    "delay_line",
    "fir",
    "fir_filter",
    "lowpass",
    "one_pole",
    "rate_changer",
    "select_channel",
    "weighted_adder",
    "weighted_sum",
]
