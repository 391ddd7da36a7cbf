# SPDX-License-Identifier: GPL-3.0-or-later
"""The chunks that radio programs add to a WAV.

`auxi` comes from SpectraVue, and HDSDR, SDRuno and SDR# write it too; SDR Console fills it with
XML. KiwiSDR's recorder puts a `kiwi`, with a GPS time, before each of its many data chunks.
"""

import re
import statistics
import struct
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timezone
from itertools import pairwise
from pathlib import Path

from ..segments import Stamp, Time, after
from . import _riff, names

_AUXI = struct.Struct("<8H16xI")  # the start as Windows' SYSTEMTIME, the stop, the frequency
_KIWI = struct.Struct("<BxII")  # the age of the GPS fix; seconds of the GPS week, and nanoseconds
_KIWI_FRAME = 4  # bytes
_NO_FIX = 254  # or more
_SETTLING = 2  # chunks at the start, whose times may be left over from before
_WEEK = 604_800
_GPS_ZERO = 315_964_800 - 18  # in seconds since 1970, given the leap seconds up to 2017


def _auxi(chunks: Mapping[bytes, bytes]) -> tuple[Time | None, float | None]:
    body = chunks.get(b"auxi", b"")
    if found := re.search(rb'RadioCenterFreq="(\d+)', body.replace(b"\0", b"")):
        return None, float(found[1])
    try:
        year, month, _, day, hour, minute, second, milliseconds, freq = _AUXI.unpack_from(body)
        moment = datetime(year, month, day, hour, minute, second, tzinfo=timezone.utc)
    except (struct.error, ValueError):
        return None, None
    return after((int(moment.timestamp()), 0.0), milliseconds / 1000), float(freq) or None


def with_name(path: Path, chunks: Mapping[bytes, bytes]) -> names.Named:
    """What the name says, with what the chunks add to it."""
    named, freq = names.read(path), _auxi(chunks)[1]
    if named.is_iq is False:
        return named
    if b"kiwi" in chunks:
        return replace(named, is_iq=True)
    # A name rounds the frequency to kHz. The chunk cannot hold one above 4.3 GHz.
    if freq and not (named.program and (named.center_freq or 0) >= 2**32):
        return replace(named, program=named.program or "SpectraVue", center_freq=freq, is_iq=True)
    return named


def start_time(chunks: Mapping[bytes, bytes], named: int | None) -> Time | None:
    """The time in `auxi`, which has no zone, if the name's shows it to be UTC."""
    time = _auxi(chunks)[0]
    return time if time and named is not None and abs(time[0] - named) <= 2 else None


def kiwi_stamps(path: Path, rate: float, named: int | None) -> list[Stamp]:
    """The chunks that were lost and, if the name's time gives the week, the GPS time."""
    seen: list[tuple[int, float]] = []  # the first frame of each chunk with a fix, and its time
    frames, chunks, week_time = 0, 0, None
    with path.open("rb") as file:
        for name, _, size in _riff.walk(file, 12):
            if name == b"kiwi" and len(body := file.read(_KIWI.size)) == _KIWI.size:
                age, seconds, nanoseconds = _KIWI.unpack(body)
                week_time = seconds + nanoseconds * 1e-9 if age < _NO_FIX else None
            elif name == b"data":
                if week_time and chunks >= _SETTLING and size >= _KIWI_FRAME:
                    seen.append((frames, week_time))
                frames, chunks, week_time = frames + size // _KIWI_FRAME, chunks + 1, None
    steps = [(b, b - a, (u - t) % _WEEK * rate) for (a, t), (b, u) in pairwise(seen)]
    if not steps or abs(statistics.median(ticks / n for _, n, ticks in steps) - 1) > 0.01:
        return []

    first, week_time = seen[0]
    time = None
    if named is not None:
        weeks = round((named - _GPS_ZERO - week_time) / _WEEK)
        time = after((_GPS_ZERO + weeks * _WEEK, 0.0), week_time)
        if abs(time[0] - first / rate - named) > 60:
            time = after((named, 0.0), first / rate)
    stamps, lost = [Stamp(first, time, counter=first)], 0
    for start, count, ticks in steps:
        if count / 2 < ticks - count < _WEEK / 2 * rate:
            lost += round(ticks - count)
            stamps.append(Stamp(start, counter=start + lost))
    return stamps
