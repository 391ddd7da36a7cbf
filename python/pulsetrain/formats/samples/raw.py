# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples with no header, in a file or a pipe."""

import math
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from numpy.typing import ArrayLike

from ...model.words import counted
from ..options import option
from . import file_meta, names
from ._datatypes import Datatype
from ._packed import PackedRecording
from ._pipe import open_pipe
from .base import Block, Output, Writer

FORMATS = (
    *("cu8", "cs8", "cu16", "cs16", "cs32", "cf32", "cf64"),
    *("u8", "s8", "u16", "s16", "u32", "s32", "f32", "f64"),
)
_OPENING = 1024  # bytes of a pipe in which to look for a header


def datatype_of(format: str) -> Datatype:
    return Datatype("u", 8, mid_rise=True) if format == "cu8" else Datatype.parse(format)


class RawRecording(PackedRecording):
    def __init__(self, path: Path, format: str) -> None:
        self._path, self._is_stdin = path, str(path) == "-"
        super().__init__("standard input" if self._is_stdin else path)
        self._lay_out(datatype_of(format), 1, format.startswith("c"))
        self._named = names.read_beside(path)
        self.rate = self._named.rate or math.nan
        self.seekable = not self._is_stdin and path.is_file()
        if self.seekable:
            self.frames = self._whole_frames(path.stat().st_size)
        self._begun = False

    def _read(self, frames: int) -> Iterator[Block]:
        if self._begun and not self.seekable:
            raise ValueError(f"{self.name} is a pipe, which can be read only once")
        self._begun, count = True, 0
        with (
            self._path.open("rb")
            if self.seekable
            else open_pipe(self._path, self.ending, self._note)
        ) as stream:
            if not self.seekable and file_meta.is_header(stream.peek(_OPENING)):
                raise ValueError(
                    f"{self.name} begins with a header of GNU Radio's File Meta Sink, which "
                    "cannot be read from a pipe; save it to a file, and name that"
                )
            for block in self._unpack(stream, frames, self.frames):
                count += len(block)
                yield block
        if not count:
            self._note(f"{self.name} holds no samples")


class RawWriter(Writer):
    def __init__(self, output: Output) -> None:
        super().__init__(output)
        self._datatype = datatype_of(output.format)
        if output.datatype and output.datatype.dtype != self._datatype.dtype:
            raise ValueError(
                f"{output.format} cannot hold {output.datatype}; leave out {option('datatype')}"
            )
        if output.format.startswith("c") != output.is_complex:
            kind, fitting = ("complex", "cf32") if output.is_complex else ("real", "f32")
            raise ValueError(
                f"the samples are {kind}, and {output.format} is not; use {fitting}, SigMF or WAV"
            )
        if output.channels > 1:
            self.notes.append(
                f"{output.path} has {counted(output.channels, 'channel')} interleaved, "
                "which a raw file does not record"
            )
        named = names.rate(output.path)
        if named and not math.isclose(named, output.rate, rel_tol=1e-6):
            self.notes.append(
                f"the name of {output.path} says {named:.10g} S/s, "
                f"but the samples are at {output.rate:.10g}"
            )

    def _open(self, stack: ExitStack) -> None:
        self._stream: IO[bytes]
        if str(self._output.path) != "-":
            self._stream = stack.enter_context(self._claim(stack).open("wb"))
        elif sys.stdout.isatty():
            raise ValueError("standard output is a terminal; pipe it or name a file")
        else:
            self._stream = sys.stdout.buffer

    def _write(self, values: Block, datatype: Datatype) -> None:
        self._stream.write(values.tobytes())
        self._stream.flush()

    def _finish(self, datatype: Datatype) -> None:
        """There is no header."""


def read_cu8(path: str | Path) -> Block:
    """A whole RTL-SDR capture as complex64, whatever its name."""
    recording = RawRecording(Path(path), "cu8")
    recording._settle(recording.rate if recording.rate > 0 else 1.0, None, False, None)
    return recording.read()[:, 0]


def write_cu8(path: str | Path, samples: ArrayLike) -> None:
    """Write or replace a whole RTL-SDR capture, clipped to +-1."""
    with RawWriter(Output(Path(path), "cu8", 1.0, 1, True, None, None, None, True)) as writer:
        writer.write(samples)
