# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's dates, and the captures that stand for a recording's segments."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timezone
from typing import Any

from ...backports import iso_datetime
from ..dates import is_date
from ..segments import Segment, Time, after, since
from .base import Output


def parse_time(text: str) -> tuple[Time, float]:
    """A time with the digits that datetime would drop, and the seconds that its last one is."""
    fraction = re.search(r"[.,](\d+)", text)
    digits = fraction[1] if fraction else ""
    seconds = int(iso_datetime(re.sub(r"[.,]\d+", "", text.upper())).timestamp())
    return (seconds, float(f"0.{digits}")), 10.0 ** -len(digits)


def _format_time(seconds: int, fraction: float) -> str:
    carry, picoseconds = divmod(round(fraction * 1e12), 10**12)
    digits = f"{picoseconds:012d}".rstrip("0").ljust(6, "0")
    return f"{datetime.fromtimestamp(seconds + carry, timezone.utc):%Y-%m-%dT%H:%M:%S}.{digits}Z"


def of(output: Output, segments: Sequence[Segment]) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each capture's first sample and its fields, all of which SigMF wants said again."""
    freq, time, previous, lost = output.center_freq, output.start_time, 0, 0
    opening = [] if segments and segments[0].start == 0 else [Segment(0)]
    for segment in [*opening, *segments]:
        time = time and after(time, (segment.start - previous) / output.rate)
        jump = round(since(segment.time, time) * output.rate) if segment.time and time else 0
        measured = not segment.gap or jump > 0
        lost += jump if segment.gap and measured else 0
        time, previous = segment.time or time, segment.start
        freq = freq if segment.center_freq is None else segment.center_freq
        capture: dict[str, Any] = {}
        if freq is not None:
            capture["core:frequency"] = float(freq)
        if time and is_date(time):
            capture["core:datetime"] = _format_time(*time)
        if segments and measured:
            capture["core:global_index"] = segment.start + lost
        yield segment.start, capture
