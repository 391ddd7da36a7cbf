# SPDX-License-Identifier: GPL-3.0-or-later
"""The places in a recording where samples were lost, the radio was retuned or its clock was set."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

__all__ = ["Segment"]

#: Whole seconds, since 1970 if they are a date, and a fraction.
Time: TypeAlias = tuple[int, float]

_MOST_DRIFT = 1.0  # seconds by which a clock may be set where a counter shows that nothing is lost


class Segment(NamedTuple):
    """What changes at the sample numbered `start`.

    Attributes:
        gap: whether samples were lost before it.
        time: that sample's, as whole seconds and a fraction; None if the clock runs on.
        center_freq: in Hz; None if it stays.
    """

    start: int
    gap: bool = False
    time: Time | None = None
    center_freq: float | None = None


class Stamp(NamedTuple):
    """What a file says of the sample numbered `start`, whether or not it is news."""

    start: int
    time: Time | None = None
    center_freq: float | None = None
    counter: int | None = None  # its number, with the lost samples


class Timeline(NamedTuple):
    start_time: Time | None
    center_freq: float | None
    segments: list[Segment]
    rounding: float  # the most by which a time was overruled by the count of samples, in seconds


def after(time: Time, seconds: float) -> Time:
    whole = math.floor(seconds)
    carry, fraction = divmod(time[1] + (seconds - whole), 1)
    return time[0] + whole + int(carry), fraction


def since(time: Time, earlier: Time) -> float:
    return (time[0] - earlier[0]) + (time[1] - earlier[1])


def follow(stamps: Sequence[Stamp], rate: float, resolution: float = 0.0) -> Timeline:
    """Find the news in stamps, which are in order and whose times are good to `resolution`.

    A counter that shows a loss, in a file with no time, serves as a clock that began at 0.
    """
    ticks, lost = [], 0  # each stamp's sample, counting the lost ones
    for stamp in stamps:
        lost = lost if stamp.counter is None else stamp.counter - stamp.start
        ticks.append(stamp.start + lost)
    zero = ticks[0] - stamps[0].start if stamps else 0
    clock = next(((s.time, tick) for s, tick in zip(stamps, ticks, strict=True) if s.time), None)
    if not clock and any(tick - s.start != zero for s, tick in zip(stamps, ticks, strict=True)):
        clock = (0, 0.0), min(0, zero, *ticks)
    start_time = clock and after(clock[0], (zero - clock[1]) / rate)
    first_freq = freq = next((s.center_freq for s in stamps if s.center_freq is not None), None)

    segments, rounding, lost = [], 0.0, zero
    for stamp, tick in zip(stamps, ticks, strict=True):
        gap, lost = tick - stamp.start != lost, tick - stamp.start
        time = None
        if clock:
            counted = after(clock[0], (tick - clock[1]) / rate)
            off = abs(since(stamp.time, counted)) if stamp.time else 0.0
            if stamp.time and off > 0.5 / rate and off >= 0.999 * resolution:
                gap = gap or stamp.counter is None or off > _MOST_DRIFT
                time, clock = stamp.time, (stamp.time, tick)
            else:
                rounding = max(rounding, off if off > 0.5 / rate else 0)
                time = counted if gap else None
        retuned = stamp.center_freq not in (None, freq)
        freq = stamp.center_freq if retuned else freq
        if gap or time or retuned:
            segments.append(Segment(stamp.start, gap, time, freq if retuned else None))
    return Timeline(start_time, first_freq, segments, rounding)
