# SPDX-License-Identifier: GPL-3.0-or-later
"""The one signal that the channels of some pulse files all saw."""

from collections.abc import Iterator, Sequence
from typing import Any

from numpy.typing import NDArray

from ..kernels.streams import Part
from ..model.train import joined
from ..operations.conversion import reconstruct_jointly
from .decoder import JointDecoder
from .files import PulseFile

_STEP = 1 << 14  # items at a time


def joint_samples(sources: Sequence[PulseFile], bandwidth: float) -> Iterator[NDArray[Any]]:
    """Blocks of one column, at the first file's rate, until the shortest file ends."""
    first = sources[0]
    for source in sources:
        if source.layout.is_complex != first.layout.is_complex:
            raise ValueError(
                f"{first.name} and {source.name} cannot hold one signal: one is complex, and the "
                "other real"
            )

    def channels(rails: Sequence[Sequence[Any]]) -> list[Any]:
        return [
            joined([own[rail] for rail in source.layout.rails_of(channel)])
            for source, own in zip(sources, rails, strict=True)
            for channel in range(source.layout.channels)
        ]

    # Saved arrays count in seconds, and may have no rate or no end; so do unlike rates.
    if any(s.summary.starts or s.layout.rate != first.layout.rate for s in sources):
        trains = channels([source.trains() for source in sources])
        yield reconstruct_jointly(trains, first.layout.rate, bandwidth)[:, None]
        return
    decoder = JointDecoder(bandwidth)
    readers = [source.parts(_STEP) for source in sources]
    inputs: list[list[Part]] = [[] for _ in sources]
    left = min(source.frames for source in sources)
    while left:
        # A file that has ended repeats its last parts, which the decoder ignores.
        inputs = list(map(next, readers, inputs))
        block = decoder.decode(channels(inputs))[:left]
        left -= len(block)
        yield block[:, None]
        if all(part.closed for parts in inputs for part in parts):
            return
