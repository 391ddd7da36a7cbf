# SPDX-License-Identifier: GPL-3.0-or-later
"""What happens in a train besides its pulses."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..backports import Self
from ..kernels.tables import is_steady, negated, silent
from .tables import PARAMETER_NAMES, Params, without_rate

__all__ = ["Anchor", "Change"]


@dataclass(frozen=True)
class Change:
    """An event between two pulses, with the parameters in force from pulse `index` on.

    `kind` is "change" for new parameters alone, "gap" where input was lost and the
    integrator reset at `time`, or "start" for any other reset.
    """

    kind: str
    index: int
    time: float
    threshold: float
    leak: float = 0.0
    refractory: float = 0.0
    clock: float = 0.0
    max_interval: float = math.inf
    lead: float = 0.0
    bias: float = 0.0
    grid: float = 0.0
    grid_phase: float = 0.0
    negative_threshold: float = 0.0
    initial: float = 0.0
    model: str = "ifc"
    start_level: float = 0.0
    paused: float = 0.0
    noise_floor: float = 0.0

    @property
    def parameters(self) -> Params:
        """The converter's parameters, by name."""
        return {name: getattr(self, name) for name in PARAMETER_NAMES}

    @property
    def steady(self) -> bool:
        """Whether they are those of a steady train."""
        return is_steady(self.parameters)

    def negated(self) -> Self:
        """The same event in a train whose polarities are turned over."""
        return replace(self, **without_rate(negated(self.parameters)))

    def silent(self) -> Self:
        """The same event, with parameters under which a lack of pulses reads as 0."""
        return replace(self, lead=0.0, **without_rate(silent(self.parameters)))


class Anchor(NamedTuple):
    """Ties `time` in a train to a radio's clock, which read `seconds` + `fraction` then."""

    time: float
    seconds: int
    fraction: float
