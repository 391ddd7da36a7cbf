# SPDX-License-Identifier: GPL-3.0-or-later
"""What becomes of a recording's NaNs and infinities."""

import numpy as np

from ..formats import Recording
from ..thresholds.following import Block
from ._parts import warn

_ABSURD = 1e30  # bytes of another type, read as floats, soon pass this


class Screen:
    """Refuses them in a file, which can be mended. In a pipe, which cannot, they count as 0.

    Attributes:
        zeroed: how many samples did.
    """

    def __init__(self, recording: Recording, channels: list[int]) -> None:
        self._recording, self._channels = recording, channels
        self.zeroed = 0

    def finite(self, block: Block, first: int) -> Block:
        """`block`, which has a column for each of the channels and begins at sample `first`."""
        if (good := np.isfinite(block)).all():
            return block
        row, column = np.argwhere(~good)[0]
        found = (
            f"sample {first + row} of channel {self._channels[column]} in "
            f"{self._recording.name} is {block[row, column]}"
        )
        mended: Block = np.where(good, block, 0)
        if self._recording.seekable or (not first and np.abs(mended.real).max() > _ABSURD):
            raise ValueError(f"{found}; check the format, or replace such samples")
        if not self.zeroed:
            warn(f"{found}; such samples count as 0, and the recording goes on")
        self.zeroed += int(np.count_nonzero(~good))
        return mended
