# SPDX-License-Identifier: GPL-3.0-or-later
"""The one way from PulseTrains through an operation's kernels and back."""

from collections.abc import Sequence

from ._ifc import arrays as _native
from .train import PulseTrain


def require_trains(*operands: object) -> None:
    for operand in operands:
        if not isinstance(operand, PulseTrain):
            raise TypeError(
                f"expected a PulseTrain, not {type(operand).__name__}; "
                "ifc.encode makes one from samples"
            )


def operate(
    operation: _native.Operation,
    operands: Sequence[PulseTrain],
    method: str,
    threshold: float | None,
) -> list[PulseTrain]:
    """One train for each of the operation's outputs."""
    require_trains(*operands)
    latest = max(operand.end for operand in operands)
    results = _native.operate(
        operation, [operand._to_native(latest) for operand in operands], method, threshold
    )
    return [
        PulseTrain._from_native(
            result,
            open_ended=all(operand.stop is None for operand in operands),
            samp_rate=next((a.samp_rate for a in operands if a.samp_rate), None),
            anchors=next((a.anchors for a in operands if a.anchors), ()),
            center_freq=operands[0].center_freq,
        )
        for result in results
    ]
