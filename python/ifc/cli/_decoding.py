# SPDX-License-Identifier: GPL-3.0-or-later
"""The reconstructors of a file's channels, kept in step."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._ifc.streams import Part, Reconstructor
from ._console import note
from ._trains import Layout

_VALUES_AT_ONCE = 1 << 18


class Decoder:
    def __init__(
        self, layout: Layout, channels: list[int], method: str, bandwidth: float | None
    ) -> None:
        self._is_complex = layout.is_complex
        self._rails = {
            rail: Reconstructor(method, bandwidth, note)
            for channel in channels
            for rail in layout.rails_of(channel)
        }
        self._done = 0

    def decode(self, parts: list[Part]) -> Iterator[NDArray[Any]]:
        """The samples that the next part of every rail completes, a column for each channel."""
        for rail, decoder in self._rails.items():
            decoder.feed(parts[rail])
        left = min(
            min(decoder.ready(), math.ceil(parts[rail].horizon) - self._done)
            for rail, decoder in self._rails.items()
        )
        while left > 0:
            n = min(left, max(_VALUES_AT_ONCE // len(self._rails), 1))
            block = np.column_stack([decoder.take(n) for decoder in self._rails.values()])
            self._done += n
            left -= n
            yield block.view(np.complex128) if self._is_complex else block
