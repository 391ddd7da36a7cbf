# SPDX-License-Identifier: GPL-3.0-or-later
"""Interleaved samples in a stream of bytes, which most formats come down to."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, TypeAlias

from ...model.words import counted
from ._datatypes import Datatype
from ._radio import RadioRecording
from .base import Block, as_complex

#: Where some frames begin in a file, and how many they are.
Run: TypeAlias = tuple[int, int]


class PackedRecording(RadioRecording):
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
            yield self._block(data[: got * self._frame_size])
            if got < wanted:
                return

    def _unpack_runs(self, file: IO[bytes], frames: int, runs: Iterable[Run]) -> Iterator[Block]:
        """Blocks of the frames between a file's headers. Short runs share a block."""
        held: list[bytes] = []
        room = frames
        for offset, left in runs:
            file.seek(offset)
            while count := min(left, room):
                held.append(file.read(count * self._frame_size))
                if len(held[-1]) < count * self._frame_size:
                    raise OSError(f"{self.name} ended before its last sample")
                left, room = left - count, room - count
                if not room:
                    yield self._block(b"".join(held))
                    held, room = [], frames
        yield self._block(b"".join(held))

    def _block(self, data: bytes) -> Block:
        rails = self._datatype.decode(data).reshape(-1, self._rails)
        return as_complex(rails) if self._stored_complex else rails


class RunRecording(PackedRecording):
    """A plain file with headers before its samples, and perhaps among them."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._path = path
        self._runs: list[Run] = []
        self.frames = 0

    def _add_run(self, offset: int, size: int) -> int:
        """Append `size` bytes of samples, and return the number of the first."""
        start = self.frames or 0
        self._runs.append((offset, self._whole_frames(size)))
        self.frames = start + self._runs[-1][1]
        return start

    def _read(self, frames: int) -> Iterator[Block]:
        with self._path.open("rb") as file:
            yield from self._unpack_runs(file, frames, self._runs)
