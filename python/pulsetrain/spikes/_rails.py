# SPDX-License-Identifier: GPL-3.0-or-later
"""What the forms that keep no parameters share."""

import warnings
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..model import units
from ..model.train import IQ, PulseTrain, require_trains

Trains: TypeAlias = PulseTrain | IQ | Sequence[PulseTrain] | Sequence[IQ]


def bare_rails(trains: Trains) -> list[PulseTrain]:
    """Every train, with I before Q. It warns if their pulses alone would mislead."""
    channels = trains if isinstance(trains, list | tuple) else [trains]
    rails = require_trains(*(a for c in channels for a in (c if isinstance(c, IQ) else [c])))
    if not rails:
        raise ValueError("there are no trains; give one, an IQ or a list of either")
    if any(e.parameters != a.events[0].parameters for a in rails for e in a.changes):
        warnings.warn(
            "the parameters change within a train, as a steady one's do, and only its pulses are "
            "kept; encode with a fixed threshold, so that all stand for the same area",
            RuntimeWarning,
            stacklevel=3,
        )
    return rails


def each_threshold(threshold: ArrayLike, channels: int) -> list[float]:
    values = units.array("threshold", threshold)
    if values.shape not in ((), (channels,)):
        raise ValueError(f"threshold must be one number, or one for each of {channels} channels")
    return [float(value) for value in np.broadcast_to(values, channels)]
