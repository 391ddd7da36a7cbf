# SPDX-License-Identifier: GPL-3.0-or-later
"""Interleaved samples in a stream of bytes, which most formats come down to."""

from collections.abc import Iterator
from typing import IO

from ..model.words import counted
from ._base import Block, Recording, as_complex
from ._datatypes import Datatype


class PackedRecording(Recording):
    """A recording whose frames lie one after another."""

    def _lay_out(self, datatype: Datatype, channels: int, is_complex: bool) -> None:
        self.channels, self.is_complex = channels, is_complex
        self.datatype = self._datatype = datatype
        self._stored_complex = is_complex
        self._rails = channels * (2 if is_complex else 1)
        self._frame_size = self._rails * datatype.size

    def _whole_frames(self, size: int) -> int:
        frames, rest = divmod(size, self._frame_size)
        if rest:
            self._note(f"{self.name} ends in a partial sample; left out {counted(rest, 'byte')}")
        return frames

    def _unpack(self, stream: IO[bytes], frames: int, total: int | None) -> Iterator[Block]:
        """Blocks of the next `total` frames, or with None of all that come."""
        while total is None or total > 0:
            wanted = frames if total is None else min(frames, total)
            data = stream.read(wanted * self._frame_size)
            if total is not None:
                if len(data) < wanted * self._frame_size:
                    raise OSError(f"{self.name} ended before its last sample")
                total -= wanted
            got = self._whole_frames(len(data))
            rails = self._datatype.decode(data[: got * self._frame_size]).reshape(got, self._rails)
            yield as_complex(rails) if self._stored_complex else rails
            if got < wanted:
                return
