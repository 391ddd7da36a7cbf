# SPDX-License-Identifier: GPL-3.0-or-later
"""Pieces of flowgraph that the command line, the benchmarks and the tests share."""

from gnuradio import gr

from .generated import adder, multiplier


def connect_power(top: gr.top_block, encoder: gr.basic_block, method: str = "auto") -> adder:
    """Connect I^2 + Q^2 of a complex encoder's ports, and return the block that gives it."""
    total = adder(2, method)
    for rail in (0, 1):
        square = multiplier(method)
        top.connect((encoder, rail), (square, 0))
        top.connect((encoder, rail), (square, 1))
        top.connect(square, (total, rail))
    return total
