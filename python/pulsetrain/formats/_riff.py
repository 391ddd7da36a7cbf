# SPDX-License-Identifier: GPL-3.0-or-later
"""The WAV files that libsndfile refuses or misreads, or reads short without a word."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ..model.words import counted
from ._base import Block
from ._datatypes import Datatype
from ._packed import PackedRecording

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_UNKNOWN_SIZES = (0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF)  # from writers to pipes
_MOST_CHUNKS = 1000


def _chunks(file: IO[bytes], order: str) -> tuple[dict[bytes, bytes], int] | None:
    """The beginning of each chunk before the samples, and the size claimed for those."""
    found: dict[bytes, bytes] = {}
    for _ in range(_MOST_CHUNKS):
        if len(head := file.read(8)) < 8:
            break
        name, size = struct.unpack(order + "4sI", head)
        if name == b"data":
            if len(found.get(b"ds64", b"")) >= 16 and size == 0xFFFFFFFF:
                size = int.from_bytes(found[b"ds64"][8:16], "little")
            return found, size
        found[name] = file.read(min(size, 40))
        file.seek(size + size % 2 - len(found[name]), 1)
    return None


class _Wave(PackedRecording):
    def __init__(self, path: Path, offset: int) -> None:
        super().__init__(path)
        self._path, self._offset = path, offset

    def _read(self, frames: int) -> Iterator[Block]:
        with self._path.open("rb") as file:
            file.seek(self._offset)
            yield from self._unpack(file, frames, self.frames)


def open_irregular(path: Path) -> PackedRecording | None:
    """A reader for an uncompressed WAV that should not be left to libsndfile, or else None."""
    with path.open("rb") as file:
        head = file.read(12)
        order = ">" if head[:4] == b"RIFX" else "<"
        if head[8:] != b"WAVE" or not (parsed := _chunks(file, order)):
            return None
        offset = file.tell()
    fmt, claimed = parsed[0].get(b"fmt ", b""), parsed[1]
    if len(fmt) < 16:
        return None
    tag, channels, rate, _, align, bits = struct.unpack_from(order + "HHIIHH", fmt)
    extensible = tag == _EXTENSIBLE and len(fmt) >= 28
    if extensible:
        (tag,) = struct.unpack_from(order + "I", fmt, 24)
        tag = tag & 0xFFFF or tag >> 16
    if tag not in (_PCM, _FLOAT) or not channels:
        return None
    size, rest = divmod(align, channels)
    if rest or not 0 < bits <= 8 * size <= 64 or (tag == _FLOAT and size not in (4, 8)):
        raise ValueError(
            f"{path} has a damaged header: {counted(channels, 'channel')} of {bits} bits "
            f"do not make a frame of {counted(align, 'byte')}"
        )

    present = path.stat().st_size - offset
    # A recorder that was killed leaves both lengths as they were before the first sample.
    never_closed = claimed == 0 and struct.unpack_from(order + "I", head, 4)[0] <= offset
    unknown = never_closed or claimed in _UNKNOWN_SIZES
    plain = (tag == _FLOAT or size <= 4) and (bits + 7) // 8 == size and channels <= 1024
    plain = plain and 0 < rate < 2**31 and head[:4] != b"BW64" and not (extensible and order == ">")
    if plain and not unknown and claimed <= present and claimed % align == 0:
        return None

    wave = _Wave(path, offset)
    kind = "f" if tag == _FLOAT else "u" if size == 1 else "i"
    wave._lay_out(Datatype(kind, 8 * size, order), channels, False)
    wave.rate = rate
    wave.frames = wave._whole_frames(present if unknown else min(claimed, present))
    if unknown and present:
        wave._note(f"the header of {path} gives no length; read it to its end")
    elif claimed > present:
        wave._note(f"{path} is cut off: it has {wave.frames:,} of {claimed // align:,} samples")
    return wave
