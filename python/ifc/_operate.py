# SPDX-License-Identifier: GPL-3.0-or-later
"""The one way from PulseTrains through an operation's kernels and back."""

from collections.abc import Sequence

from ._ifc import arrays as _native
from .train import PulseTrain


def require_trains(*operands: object) -> list[PulseTrain]:
    trains = []
    for operand in operands:
        if not isinstance(operand, PulseTrain):
            raise TypeError(
                f"expected a PulseTrain, not {type(operand).__name__}; "
                "ifc.encode makes one from samples"
            )
        trains.append(operand)
    return trains


def operate(
    operation: _native.Operation,
    operands: Sequence[object],
    method: str,
    threshold: float | None,
) -> list[PulseTrain]:
    """One train for each of the operation's outputs."""
    trains = require_trains(*operands)
    latest = max(a.end for a in trains)
    results = _native.operate(operation, [a._to_native(latest) for a in trains], method, threshold)
    return [
        PulseTrain._from_native(
            result,
            open_ended=all(a.stop is None for a in trains),
            samp_rate=next((a.samp_rate for a in trains if a.samp_rate), None),
            anchors=next((a.anchors for a in trains if a.anchors), ()),
            center_freq=trains[0].center_freq,
        )
        for result in results
    ]
