# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes, read without GNU Radio.

Each run of samples has a header, which lies before it or in a second file, NAME.hdr. A header is
two serialized PMT dictionaries: one of fixed size, and one with the last value of every other tag.
"""

import math
import struct
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import IO, Any, NamedTuple

from ..dates import is_date
from ..options import option
from ..segments import Stamp, Time, since
from . import names
from ._datatypes import Datatype
from ._packed import RunRecording
from .base import Columns

_FIXED_SIZE = 149
_MOST_EXTRA = 1 << 20  # bytes of the second dictionary that are searched
_BEGINNINGS = (b"\x09\x07\x02\0", b"\x07\x07\x02\0")  # a dictionary; in old releases, a list
_NUMBERS = {3: ">i", 4: ">d", 11: ">Q", 13: ">q"}  # by PMT's codes
_TRUE, _FALSE, _TUPLE = 0, 1, 12
_DATATYPES = ("i8", "i16", "i32", "i32", "i64", "f32", "f64")  # by gr_file_types
_DEFAULT_RUN = 1_000_000  # items, after which the sink repeats its header
_USB_BUFFERS = range(4096, (1 << 20) + 1, 256)  # in samples
_UNSET = (0, 0.0)  # the time until a tag gives one


class _Header(NamedTuple):
    layout: tuple[int, int, bool]  # an item's bytes, its type, and whether it is complex
    rate: float
    time: Time
    center_freq: float | None
    length: int  # its own bytes
    size: int  # the samples'; 0 until the run has ended


def _value(data: bytes, at: int) -> tuple[Any, int]:
    """A number, a truth or a pair of numbers, and where it ends. None for any other PMT."""
    code = data[at]
    if code in _NUMBERS:
        end = at + 1 + struct.calcsize(_NUMBERS[code])
        return struct.unpack(_NUMBERS[code], data[at + 1 : end])[0], end
    if code == _TUPLE and data[at + 5] in _NUMBERS:
        first, at = _value(data, at + 5)
        return (first, _value(data, at)[0]), at
    return {_TRUE: True, _FALSE: False}.get(code), at + 1


def _find(data: bytes, key: str) -> Any:
    """The value of a key. Searching for it spares a parser for all that a tag can hold."""
    entry = b"\x07\x02" + struct.pack(">H", len(key)) + key.encode()
    at = data.find(entry)
    return None if at < 0 else _value(data, at + len(entry))[0]


def is_header(data: bytes) -> bool:
    return data.startswith(_BEGINNINGS) and b"\x02\0\x07rx_rate\x04" in data[:_FIXED_SIZE]


def _read_header(file: IO[bytes]) -> _Header | None:
    """None if no whole one is there."""
    data = file.read(_FIXED_SIZE)
    try:
        size, kind, length, run = (int(_find(data, k)) for k in ("size", "type", "strt", "bytes"))
        seconds, fraction = _find(data, "rx_time")
        if not is_header(data) or length < len(data) or run < 0 or not math.isfinite(fraction):
            return None
        freq = _find(file.read(min(length - len(data), _MOST_EXTRA)), "rx_freq")
        return _Header(
            (size, kind, bool(_find(data, "cplx"))),
            float(_find(data, "rx_rate")),
            (int(seconds), float(fraction)),
            float(freq) if type(freq) in (int, float) and math.isfinite(freq) else None,
            length,
            run,
        )
    except (TypeError, ValueError, IndexError, OverflowError, struct.error):
        return None


def _begins_with_header(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return is_header(file.read(_FIXED_SIZE))


def open_if_marked(path: Path) -> RunRecording | None:
    """A reader, if this is the sink's file or either one of its pair."""
    if _begins_with_header(path):
        if path.suffix != ".hdr":
            return FileMetaRecording(path, path)
        if not path.with_suffix("").is_file():
            raise FileNotFoundError(f"{path} has only headers; {path.with_suffix('')} is missing")
        return FileMetaRecording(path.with_suffix(""), path)
    headers = path.with_name(f"{path.name}.hdr")
    # The longest names leave no room for the suffix.
    is_pair = len(bytes(Path(headers.name))) < 256 and _begins_with_header(headers)
    return FileMetaRecording(path, headers) if is_pair else None


class FileMetaRecording(RunRecording):
    def __init__(self, path: Path, headers: Path) -> None:
        super().__init__(path)
        self._named = names.read(path)
        self._headers: list[tuple[int, _Header]] = []  # each with its first frame
        for header, offset, size in self._walk(headers):
            if not self._headers:
                self._take_layout(*header.layout)
            if size or not self._headers:
                self._headers.append((self._add_run(offset, size), header))
        if not self._headers:
            raise ValueError(f"{headers} has a damaged header of GNU Radio's File Meta Sink")
        first = self._headers[0][1]
        if any(header.layout != first.layout for _, header in self._headers):
            raise ValueError(f"the headers in {headers} disagree on what its samples are")
        self.rate = self._true_rate(first.rate)
        self._rates = [(start, header.rate) for start, header in self._headers]
        self._other_way = "play it with File Meta Source into an encoder block, or "
        self._stamps = self._without_false_losses(self._fresh_stamps())

    def _walk(self, headers: Path) -> Iterator[tuple[_Header, int, int]]:
        """Each header, with the offset and the bytes of its samples."""
        attached, total = headers == self._path, self._path.stat().st_size
        at, offset, end = 0, 0, headers.stat().st_size
        with headers.open("rb") as file:
            while at < end and file.seek(at) == at and (header := _read_header(file)):
                at += header.length
                offset = min(at if attached else offset, total)
                size = min(header.size, total - offset)
                if size < header.size:
                    self._note(f"{self.name} is cut off; read it as far as it goes")
                elif not size and offset < total:
                    file.seek(at)
                    if not is_header(file.read(_FIXED_SIZE)):
                        size = total - offset
                        self._note(f"{self.name} was not closed; read it to its end")
                yield header, offset, size
                offset += size
                at += size if attached else 0
        if offset < total:
            self._note(
                f"left out the last {total - offset:,} bytes of {self.name}, "
                "whose header is missing or damaged"
            )

    def _take_layout(self, size: int, kind: int, is_complex: bool) -> None:
        datatype = Datatype.parse(_DATATYPES[kind]) if 0 <= kind < len(_DATATYPES) else None
        if datatype and is_complex and size == datatype.size:  # the sink's default is complex
            is_complex = False
            self._note(
                f"{self.name} is marked complex, but an item is one {datatype}; read as real"
            )
        if not datatype or not 0 < size <= 1 << 24 or size % (datatype.size * (1 + is_complex)):
            raise ValueError(
                f"the File Meta Sink's header of {self.name} gives items of {size} bytes, which "
                f"do not fit its type, {'complex ' * is_complex}{datatype or kind}"
            )
        self._lay_out(datatype, size // (datatype.size * (1 + is_complex)), is_complex)
        if self.channels > 1:
            self._note(f"{self.name} has vectors of {self.channels}; read them as channels")

    def _true_rate(self, stated: float) -> float:
        """With no rx_rate tag, the sink leaves its relative rate out of the header's rate.

        Its own clock, which runs from 0, includes it.
        """
        pairs = pairwise(self._headers)
        steps = [(b - a, since(two.time, one.time)) for (a, one), (b, two) in pairs]
        steps = [(count, seconds) for count, seconds in steps if seconds]
        if self._headers[0][1].time != _UNSET or not steps:
            return stated
        rates = [count / seconds for count, seconds in steps]
        by_sink = len(steps) > 1 or steps[0][0] == _DEFAULT_RUN
        if not by_sink or min(rates) <= 0 or max(rates) > min(rates) * (1 + 1e-7):
            return stated
        if math.isclose(rates[0], stated, rel_tol=1e-7):
            return stated
        self._note(
            f"{self.name} states {stated:.10g} S/s, but its times run at {rates[0]:.10g}, "
            "as with a relative rate in the sink; took that"
        )
        return float(f"{rates[0]:.10g}")

    def _fresh_stamps(self) -> list[Stamp]:
        """With only those times that came from tags.

        Any other tag begins a run under the old time, and the sink's clock lags from then on.
        """
        first = self._headers[0][1]
        stamps = [Stamp(0, first.time, first.center_freq)]
        for (before, old), (start, new) in pairwise(self._headers):
            step = since(new.time, old.time)
            ran_on = not step or abs(step * self.rate - (start - before)) < 1e-3
            stamps.append(Stamp(start, None if ran_on else new.time, new.center_freq))
        tagged = next((stamp.time for stamp in stamps[1:] if stamp.time), None)
        if first.time == _UNSET and (tagged is None or is_date(tagged)):
            stamps[0] = stamps[0]._replace(time=None)
        return stamps

    def _without_false_losses(self, stamps: list[Stamp]) -> list[Stamp]:
        """Without the times that an encoder block would not believe; see radio_clock.cc."""
        kept: list[Stamp] = []
        clock, is_racing = None, False
        for stamp in stamps:
            time = stamp.time if stamp.time and stamp.time[1] >= 0 else None  # -1 ns is no stamp
            if time and clock and clock.time:
                count, ticks = stamp.start - clock.start, since(time, clock.time) * self.rate
                if stamp.center_freq != kept[-1].center_freq and not is_date(time):
                    # An RTL-SDR's clock counts each whole USB buffer twice.
                    is_racing |= any(
                        abs(count + count // b * b - ticks) < 0.5 < count // b for b in _USB_BUFFERS
                    )
                # A decimator moves a tag by up to an item.
                is_moved = stamp.center_freq != kept[-1].center_freq and abs(ticks - count) < 1
                if is_moved or (is_racing and count <= ticks <= 2 * count + 1):
                    time = None
            kept.append(stamp._replace(time=time))
            clock = kept[-1] if time else clock
        return kept

    def _settle(
        self, rate: float | None, center_freq: float | None, iq: bool, columns: Columns | None
    ) -> None:
        if self._rates[0][1] == 1 and rate is None:
            self._note(f"{self.name} has the sink's default of 1 S/s; {option('rate')} overrides")
        super()._settle(rate, center_freq, iq, columns)
