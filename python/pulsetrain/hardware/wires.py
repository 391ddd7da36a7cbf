# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains as what a circuit's wires carry at each tick."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..model.train import PulseTrain

#: Rising ticks, and a polarity for each. One of 0 has both wires high.
Pulses: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int8]]


class Stimulus(NamedTuple):
    """The inputs' pulses, and how many ticks the circuit runs."""

    inputs: Sequence[Pulses]
    ticks: int


class Response(NamedTuple):
    """The output's pulses, and the ticks at which `overflow` is high."""

    ticks: NDArray[np.int64]
    polarities: NDArray[np.int8]
    overflows: NDArray[np.int64]


def check_converter(name: str, train: object, converter: Mapping[str, float]) -> PulseTrain:
    if not isinstance(train, PulseTrain):
        raise TypeError(f"{name} must be a PulseTrain, not {type(train).__name__}")
    for event in train.events:
        if event.model != "ifc":
            raise ValueError(
                f'{name} has the model "{event.model}", and a circuit takes only "ifc"'
            )
        wanted = {key: converter[key] for key in ("threshold", "leak", "bias")} | {"refractory": 0}
        wanted |= {"negative_threshold": event.threshold} if event.negative_threshold else {}
        for key, value in wanted.items():
            if not math.isclose(getattr(event, key), value, rel_tol=1e-9):
                raise ValueError(
                    f"{name} has a {key} of {getattr(event, key):g}, and the circuit is built for "
                    f"{value:g}; encode it with that, or make a design that suits it"
                )
    return train


def on_wires(train: PulseTrain, start: float, clock: float, ticks: int) -> Pulses:
    """At the nearest ticks from `start`. Pulses that share a tick raise both wires."""
    at = np.floor((train.times - start) / clock + 0.5 + 1e-6).astype(np.int64)
    inside = slice(np.searchsorted(at, 0), np.searchsorted(at, ticks))
    at, polarities = at[inside], train.polarities[inside]
    first = np.diff(at, prepend=-1) > 0
    alone = np.diff(at, append=ticks) > 0
    return at[first], (polarities * alone)[first].astype(np.int8)
