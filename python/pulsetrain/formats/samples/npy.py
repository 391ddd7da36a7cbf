# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy: one array, of shape (frames,) or (frames, channels)."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from ._datatypes import Datatype
from ._packed import PackedRecording
from .base import Block, Output, Writer

_npy: Any = np.lib.format
_MOST_CHANNELS = 1024  # more than this, and more than its frames, is an array on its side


class NpyRecording(PackedRecording):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with path.open("rb") as file:
            try:
                old = _npy.read_magic(file) == (1, 0)
                read_header = _npy.read_array_header_1_0 if old else _npy.read_array_header_2_0
                shape, by_column, dtype = read_header(file)
            except (ValueError, SyntaxError, TokenError):
                file.seek(0)
                fault = "is damaged" if file.read(6) == b"\x93NUMPY" else "is not a .npy file"
                raise ValueError(f"{path} {fault}; save it again with numpy.save") from None
            self._path, self._offset = path, file.tell()
        if dtype.kind not in "iufc" or len(shape) not in (1, 2) or min(shape) < 0 or 0 in shape[1:]:
            raise ValueError(
                f"{path} holds {dtype} in shape {shape}; "
                "save numbers in shape (frames,) or (frames, channels)"
            )
        frames, channels = (*shape, 1)[:2]
        if (frames == 1 and channels > 64) or (frames and channels > max(frames, _MOST_CHANNELS)):
            frames, channels, by_column = channels, frames, not by_column
            self._note(f"{path} has shape {shape}; read each row as a channel")
        self._planes = channels if by_column else 1
        self._lay_out(Datatype.of(dtype), channels // self._planes, dtype.kind == "c")
        self.channels, self.frames = channels, frames
        if path.stat().st_size - self._offset < frames * channels * dtype.itemsize:
            raise ValueError(f"{path} is cut off: it is too short for its shape, {shape}")
        if dtype.kind in "iu" and dtype.itemsize == 8:
            self._note(f"{path} holds {dtype}, scaled from ±2^63; save floats to keep the values")

    def _read(self, frames: int) -> Iterator[Block]:
        total = self.frames or 0
        with self._path.open("rb") as file:
            for first in range(0, total, frames):
                planes: list[Block] = []
                for plane in range(self._planes):
                    file.seek(self._offset + (plane * total + first) * self._frame_size)
                    planes += self._unpack(file, frames, min(frames, total - first))
                yield np.hstack(planes)


class NpyWriter(Writer):
    def __init__(self, output: Output) -> None:
        super().__init__(output)
        wanted = output.datatype
        if wanted and (wanted.bits == 24 or (output.is_complex and wanted.kind != "f")):
            kind = "complex " * output.is_complex
            raise ValueError(f".npy cannot hold {kind}{wanted}; use f32 or f64")

    def _open(self, stack: ExitStack) -> None:
        self._file = stack.enter_context(self._claim(stack).open("wb"))
        self._finish(Datatype("f", 32))  # every header that it writes is padded to 128 bytes

    def _write(self, values: Block, datatype: Datatype) -> None:
        self._file.write(values.tobytes())

    def _finish(self, datatype: Datatype) -> None:
        out = self._output
        descr = f"{datatype.order}c{2 * datatype.size}" if out.is_complex else datatype.dtype.str
        shape = (self.frames,) if out.channels == 1 else (self.frames, out.channels)
        self._file.seek(0)
        _npy.write_array_header_1_0(
            self._file, {"descr": descr, "fortran_order": False, "shape": shape}
        )
