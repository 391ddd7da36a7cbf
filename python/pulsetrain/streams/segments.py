# SPDX-License-Identifier: GPL-3.0-or-later
"""Between a recording's segments and a pulse file's gaps, retunes and times."""

import os
from itertools import pairwise

from ..formats import Recording
from ..formats.segments import Segment, Time, after, since
from ..kernels import segments
from .files import PulseFile


def storable(recording: Recording) -> tuple[Time | None, list[Segment]]:
    """Its start time and segments, with no times if a pulse file cannot hold them."""
    times = recording.start_time, *(segment.time for segment in recording.segments)
    if all(time[0] >= 0 for time in times if time):
        return recording.start_time, recording.segments
    recording.notes.append(f"left out the date of {recording.name}, which is before 1970")
    return None, [segment._replace(time=None) for segment in recording.segments]


def segments_of(source: PulseFile, channel: int) -> list[Segment]:
    """Those of one channel, on the clock of `source.start_time`."""
    rail, rate, start_time = (
        source.layout.rails_of(channel)[0],
        source.layout.rate,
        source.start_time,
    )
    counts = source.summary.rails[rail]
    if not (counts.gaps or counts.retunes or counts.start_time):
        return []
    gaps, anchors, tunings = segments.events(os.fsencode(source._path), rate, rail)
    found = {item: Segment(item, gap=True) for item in gaps if item > 0}
    if anchors and start_time:
        before, zero = anchors[0][0], anchors[0][1:]
        clock = origin = after(start_time, before / rate)
        for item, seconds, fraction in anchors[1:]:
            time = after((origin[0] + seconds - zero[0], origin[1]), fraction - zero[1])
            if item in found or abs(since(time, clock) * rate - (item - before)) > 0.5:
                found[item] = found.get(item, Segment(item))._replace(time=time)
                before, clock = item, time
    for (_, old), (item, new) in pairwise(tunings):
        if new != old:
            found[item] = found.get(item, Segment(item))._replace(center_freq=new)
    return [found[item] for item in sorted(found) if item > 0]
