# SPDX-License-Identifier: GPL-3.0-or-later
"""The WAV files that libsndfile refuses or misreads, or reads short without a word."""

import struct
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from ...model.words import counted
from ._datatypes import Datatype
from ._packed import RunRecording

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_UNKNOWN_SIZES = (0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF)  # from writers to pipes
_MOST_CHUNKS = 1000  # before the samples
_MOST_KEPT = 4096  # bytes of such a chunk
_WRAP = 2**32


class Header(NamedTuple):
    """All that comes before the samples."""

    form: bytes  # such as RIFF
    length: int  # of the file, as claimed
    chunks: dict[bytes, bytes]  # the beginning of each
    offset: int  # of the samples
    claimed: int  # their bytes

    @property
    def order(self) -> str:
        return _order(self.form)


def _order(form: bytes) -> str:
    return ">" if form == b"RIFX" else "<"


def walk(file: IO[bytes], at: int, order: str = "<") -> Iterator[tuple[bytes, int, int]]:
    """The name, the offset and the claimed size of each chunk's body, with the file at that."""
    while file.seek(at) and len(head := file.read(8)) == 8:
        name, size = struct.unpack(order + "4sI", head)
        yield name, at + 8, size
        at += 8 + size + size % 2


def read_header(path: Path) -> Header | None:
    """None if it is no WAV."""
    chunks: dict[bytes, bytes] = {}
    with path.open("rb") as file:
        head = file.read(12)
        if head[8:] != b"WAVE":
            return None
        form, length = struct.unpack_from(_order(head[:4]) + "4sI", head)
        for name, offset, size in islice(walk(file, 12, _order(form)), _MOST_CHUNKS):
            if name == b"data":
                if len(chunks.get(b"ds64", b"")) >= 16 and size == 0xFFFFFFFF:
                    size = int.from_bytes(chunks[b"ds64"][8:16], "little")
                return Header(form, length, chunks, offset, size)
            chunks[name] = file.read(min(size, _MOST_KEPT))
    return None


def _rest(path: Path, end: int, order: str) -> tuple[list[tuple[int, int]], int]:
    """The offset and size of each data chunk after `end`, and the bytes that are no chunk."""
    more, total = [], path.stat().st_size
    with path.open("rb") as file:
        file.seek(end)
        end += end % 2 and not file.read(1).strip(b"\0")  # not every writer pads
        for name, offset, size in walk(file, end, order):
            if name == b"data":
                more.append((offset, size))
            elif name.startswith((b"ID3", b"TAG")):  # labels, as an MP3 has them
                return more, 0
            elif not (name.isascii() and name.decode().isprintable()) or offset + size > total:
                break
            end = offset + size + size % 2
    return more, total - end if total - end > 8 else 0


def open_irregular(path: Path, header: Header) -> RunRecording | None:
    """A reader for an uncompressed WAV that should not be left to libsndfile, or else None."""
    fmt, order = header.chunks.get(b"fmt ", b""), header.order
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

    wave = RunRecording(path)
    kind = "f" if tag == _FLOAT else "u" if size == 1 else "i"
    wave._lay_out(Datatype(kind, 8 * size, order), channels, False)
    wave.rate = rate
    _find_samples(wave, path, header, align)
    plain = (tag == _FLOAT or size <= 4) and (bits + 7) // 8 == size and channels <= 1024
    plain = plain and 0 < rate < 2**31 and header.form != b"BW64"
    plain = plain and not (extensible and order == ">")
    as_claimed = wave._runs == [(header.offset, header.claimed // align)] and not wave.notes
    return None if plain and as_claimed else wave


def _find_samples(wave: RunRecording, path: Path, header: Header, align: int) -> None:
    offset, claimed = header.offset, header.claimed
    present = path.stat().st_size - offset
    # Past 4 GiB, many recorders go on writing, and let the length wrap around.
    size = claimed + max(present - claimed, 0) // _WRAP * _WRAP
    more, stray = _rest(path, offset + min(size, present), header.order)
    # A recorder that was killed leaves both lengths as they were before the first sample.
    never_closed = claimed == 0 and not more and (header.length <= offset or stray)
    if never_closed or claimed in _UNKNOWN_SIZES or (stray and present > _WRAP - 2**16):
        wave._add_run(offset, present)
        if present:
            wave._note(f"the header of {path} gives no length that fits; read it to its end")
        return
    runs = [(offset, size), *more]
    for start, length in runs:
        wave._add_run(start, min(length, offset + present - start))
    if (frames := sum(length // align for _, length in runs)) != wave.frames:
        wave._note(f"{path} is cut off: it has {wave.frames:,} of {frames:,} samples")
    elif stray:
        wave._note(
            f"left out {counted(stray, 'byte')} at the end of {path}, which its header does not "
            "count; if they are samples, sox --ignore-length mends the file"
        )
