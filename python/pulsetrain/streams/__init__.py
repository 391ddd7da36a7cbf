# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains of any length, a block at a time, in bounded memory and with no flowgraph.

An `Encoder` turns blocks of samples into parts, an `Operator` turns parts into parts, and a
`Decoder` turns them back into samples. A `Part` is the next stretch of one train.
"""

from ..kernels.streams import Part
from .decoder import Decoder, JointDecoder, join
from .encoder import Encoder
from .files import Layout, PulseFile, open_pulses, writing
from .operator import Operator

__all__ = [
    "Decoder",
    "Encoder",
    "JointDecoder",
    "Layout",
    "Operator",
    "Part",
    "PulseFile",
    "join",
    "open_pulses",
    "writing",
]
