# SPDX-License-Identifier: GPL-3.0-or-later
"""Universal Radio Hacker's .coco: raw samples, as the only file in a compressed tar archive."""

import math
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ..options import option
from . import names
from ._packed import PackedRecording
from .base import Block
from .raw import datatype_of

_TYPICAL = 1e-20, 1e6  # the peak of float samples; integers that are read as floats are beyond


class CocoRecording(PackedRecording):
    def __init__(self, path: Path, format: str) -> None:
        super().__init__(path)
        self._path = path
        self._lay_out(datatype_of(format), 1, format.startswith("c"))
        self._named = names.read(path)
        self.rate = self._named.rate or math.nan
        with self._open() as (file, size):
            self.frames = self._whole_frames(size)
            first = next(self._unpack(file, 4096, self.frames), None)
        if first is not None and first.any() and not _TYPICAL[0] < abs(first).max() < _TYPICAL[1]:
            raise ValueError(
                f"{path} does not say how its samples are stored, and they are not {format}; "
                f"add {option('format', 'cs8')}, cu8 or cs16"
            )

    @contextmanager
    def _open(self) -> Iterator[tuple[IO[bytes], int]]:
        try:
            with tarfile.open(self._path) as tar:
                member = tar.next()
                if not member or not member.isfile() or not (file := tar.extractfile(member)):
                    raise tarfile.ReadError
                yield file, member.size
        except (tarfile.TarError, EOFError, OSError):
            raise ValueError(f"{self.name} is cut off, damaged or not an archive of URH") from None

    def _read(self, frames: int) -> Iterator[Block]:
        with self._open() as (file, _):
            yield from self._unpack(file, frames, self.frames)
