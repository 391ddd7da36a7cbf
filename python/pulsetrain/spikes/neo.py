# SPDX-License-Identifier: GPL-3.0-or-later
"""Neo's SpikeTrain, which Elephant and PyNN take."""

import math
from typing import Any

import numpy as np

from ..formats.pulses import settings_from, settings_of
from ..model import units
from ..model.train import PulseTrain, require_trains

#: The annotation that marks the others as ours. It holds the number of pulses.
_COUNT = "ifc_pulses"
#: What holds only from the start that a train had.
_OF_THE_START = ("lead", "initial", "grid", "grid_phase", "anchors")


def to_neo(train: PulseTrain) -> Any:
    """A neo.SpikeTrain in seconds, from which `from_neo` gives the train back.

    Its array annotation "polarity" is +1 or -1. Its annotations are the parameters, as plain
    numbers in SI units, under the names that a table of pulses uses.
    """
    require_trains(train)
    try:
        import neo
    except ImportError as fault:
        raise ImportError(
            "to_neo needs the package neo: pip install neo, or apt install python3-neo"
        ) from fault
    return neo.SpikeTrain(
        np.array(train.times),
        units="s",
        t_start=train.start,
        t_stop=train.end,
        array_annotations={"polarity": np.array(train.polarities)},
        **settings_of(train),
        **{_COUNT: len(train)},
    )


def from_neo(spikes: Any, threshold: float | None = None, **settings: Any) -> PulseTrain:
    """The train of a neo.SpikeTrain, in any unit of time and any order.

    Without an array annotation "polarity", all pulses are positive.

    Args:
        threshold: in volt-seconds. It is needed unless `to_neo` made the spikes.
        settings: PulseTrain's other keywords. They too replace what `to_neo` stored.
    """
    if not all(hasattr(spikes, name) for name in ("t_start", "t_stop", "array_annotations")):
        raise TypeError(f"expected a neo.SpikeTrain, not {type(spikes).__name__}")

    def seconds(value: Any) -> Any:
        # Neo may hold times as integers or float32, which a new unit would round.
        return np.asarray(value.magnitude, float) * units.scalar("times", 1.0 * value.units)

    times = seconds(spikes)
    span = {"start": float(seconds(spikes.t_start)), "stop": float(seconds(spikes.t_stop))}
    if _COUNT in spikes.annotations and "polarity" not in spikes.array_annotations and len(times):
        raise ValueError(
            "Neo has dropped the polarities of these spikes; give them again with "
            "spikes.array_annotate(polarity=...), or work on the train before to_neo"
        )
    polarities = np.asarray(spikes.array_annotations.get("polarity", np.ones(len(times))))
    own = (
        _own_settings(spikes.annotations, len(times), span)
        if _COUNT in spikes.annotations
        else span
    )
    settings = own | settings | ({} if threshold is None else {"threshold": threshold})
    if "threshold" not in settings:
        raise ValueError("these spikes have no threshold; add threshold=, in volt-seconds")
    order = np.argsort(times, kind="stable")
    return PulseTrain(times[order], polarities[order], **settings)


def _own_settings(
    annotations: dict[str, Any], count: int, span: dict[str, float]
) -> dict[str, Any]:
    """Neo keeps the annotations as they are when it cuts, shifts or merges spikes."""
    stored = settings_from(annotations)
    same = {
        name: math.isclose(stored[name], time, rel_tol=1e-14)
        for name, time in span.items()
        if name in stored
    }
    if count == annotations[_COUNT] and all(same.values()):
        return stored | {name: span[name] for name in same}
    is_steady = stored.get("grid") and stored.get("bias")
    if stored.get("changes") or is_steady or stored.get("model") == "delta":
        raise ValueError(
            "these spikes were cut or shifted in Neo, and their parameters depend on the time; "
            "slice the train before to_neo, or after from_neo"
        )
    gone = () if same["start"] else _OF_THE_START
    return {name: value for name, value in stored.items() if name not in gone} | span
