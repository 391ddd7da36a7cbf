# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV, FLAC and the other sound files of libsndfile."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...model.words import counted
from ..options import option
from ..segments import Stamp
from . import _riff, _sdr_chunks
from ._datatypes import Datatype
from ._radio import RadioRecording
from .base import Block, Output, Recording, Writer, library

_SUBTYPES = {
    "wav": {"u8": "PCM_U8", "i16": "PCM_16", "i24": "PCM_24", "i32": "PCM_32"}
    | {"f32": "FLOAT", "f64": "DOUBLE"},
    "flac": {"i8": "PCM_S8", "i16": "PCM_16", "i24": "PCM_24"},
}
_SYSTEM_ERROR, _UNKNOWN_LENGTH = 2, 2**63 - 1  # libsndfile's codes
_RIFF_BYTES = 2**32 - 2**16  # the samples that 32-bit lengths allow, with room for a header


@contextmanager
def _soundfile(failure: type[Exception], prefix: str) -> Iterator[Any]:
    soundfile = library("soundfile", "WAV or FLAC")
    try:
        yield soundfile
    except RuntimeError as error:
        cause = getattr(error, "error_string", error)
        if failure is OSError and getattr(error, "code", None) == _SYSTEM_ERROR:
            cause = "the system refused; the disk may be full"
        raise failure(f"{prefix}: {cause}") from None


class SoundRecording(RadioRecording):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._path = path
        with self._open() as file:
            self.rate, self.channels, self.frames = file.samplerate, file.channels, file.frames
            self._dtype = "float64" if file.subtype in ("PCM_32", "DOUBLE") else "float32"
            kinds = {
                subtype: name for known in _SUBTYPES.values() for name, subtype in known.items()
            }
            self.datatype = Datatype.parse(kinds[file.subtype]) if file.subtype in kinds else None
        if self.frames == _UNKNOWN_LENGTH:
            raise ValueError(f"the header of {path} gives no length; encode it again to a file")

    @contextmanager
    def _open(self) -> Iterator[Any]:
        with open(self._path, "rb") as head:
            is_sound = head.read(4) in (b"RIFF", b"RIFX", b"RF64", b"fLaC")
        fault = "is damaged, or has a coding that is not read" if is_sound else "is no sound file"
        with (
            _soundfile(ValueError, f"{self.name} {fault}") as soundfile,
            soundfile.SoundFile(os.open(self._path, os.O_RDONLY)) as file,
        ):
            yield file

    def _read(self, frames: int) -> Iterator[Block]:
        with self._open() as file:
            left = file.frames
            while left and len(block := file.read(frames, self._dtype, always_2d=True)):
                left -= len(block)
                yield block
        if left:
            raise ValueError(f"{self.name} is cut off: it lacks {counted(left, 'sample')}")


def open_sound(path: Path) -> Recording:
    if not path.stat().st_size:
        raise ValueError(f"{path} is empty: it has not even a header")
    header = _riff.read_header(path)
    recording = (header and _riff.open_irregular(path, header)) or SoundRecording(path)
    recording._named = _sdr_chunks.with_name(path, header.chunks if header else {})
    if header and b"kiwi" in header.chunks:
        recording._stamps = _sdr_chunks.kiwi_stamps(path, recording.rate, recording._named.seconds)
    elif time := _sdr_chunks.start_time(header.chunks if header else {}, recording._named.seconds):
        recording._stamps = [Stamp(0, time)]
    return recording


class SoundWriter(Writer):
    def __init__(self, output: Output) -> None:
        super().__init__(output)
        self._file: Any = None
        self._rate = round(output.rate)
        name, is_flac = output.format.upper(), output.format == "flac"
        self._subtypes = _SUBTYPES["flac" if is_flac else "wav"]
        if is_flac:
            self._datatype = output.datatype or Datatype("i", 24)
        if output.datatype and str(output.datatype) not in self._subtypes:
            known = ", ".join(self._subtypes)
            raise ValueError(f"{name} cannot hold {output.datatype}; its datatypes are {known}")
        most_rate, most_rails = (655350, 8) if is_flac else (2**31 - 1, 1024)
        if not 1 <= self._rate <= most_rate or output.rails > most_rails:
            raise ValueError(
                f"{name} holds up to {most_rails} channels at 1 to {most_rate} S/s, "
                f"not {output.rails} at {output.rate:.10g}; use SigMF"
            )
        if abs(self._rate - output.rate) > 1e-9 * output.rate:
            self.notes.append(f"{name} has whole rates: wrote {output.rate:.10g} as {self._rate}")
        if output.is_complex:
            self.notes.append(
                f"{output.path} has I and Q as two channels; read it with {option('iq', True)}"
            )

    def _library(self) -> Any:
        return _soundfile(OSError, f"cannot write {self._output.path}")

    def _open(self, stack: ExitStack) -> None:
        self._path = self._claim(stack)
        stack.callback(self._close)

    def _close(self) -> None:
        if self._file is not None:
            with self._library():
                self._file.close()

    def _begin(self, format: str, datatype: Datatype) -> None:
        with self._library() as soundfile:
            self._file = soundfile.SoundFile(
                bytes(self._path),
                "w",
                self._rate,
                self._output.rails,
                self._subtypes[str(datatype)],
                "BIG" if datatype.order == ">" and format == "WAV" else "FILE",
                format,
            )

    def _outgrow_riff(self, datatype: Datatype) -> None:
        """Go on as RF64, which fewer programs read, only once WAV is full."""
        self._file.close()
        with self._library() as soundfile, soundfile.SoundFile(bytes(self._path)) as old:
            self._path.unlink()
            self._begin("RF64", datatype)
            for block in old.blocks(4096, dtype="float64" if datatype.kind == "f" else "int32"):
                self._file.write(block)

    def _write(self, values: Block, datatype: Datatype) -> None:
        if self._file is None:
            self._begin(self._output.format.upper(), datatype)
        size = (self.frames + len(values)) * self._output.rails * datatype.size
        if size > _RIFF_BYTES and self._file.format == "WAV":
            self._outgrow_riff(datatype)
        if datatype.kind == "f":
            values = values.astype(datatype.exact, copy=False)
        else:  # libsndfile keeps the top bits of an int32
            values = (values.astype(np.int32) - 128 * (datatype.kind == "u")) << 32 - datatype.bits
        with self._library():
            self._file.write(values)

    def _finish(self, datatype: Datatype) -> None:
        if self._output.format == "flac" and not self.frames:
            raise ValueError(f"there are no samples, and {self._output.path} needs some; use WAV")
        if self._file is None:
            self._begin(self._output.format.upper(), datatype)
