# SPDX-License-Identifier: GPL-3.0-or-later
"""Which readings of a clock are dates."""

import math

from ..model.events import Anchor
from ..model.record import TrainRecord

_DAY = 86_400
_YEAR_1980 = 315_532_800
_YEAR_1 = -62_135_596_800
_YEAR_10000 = 253_402_300_800


def is_date(time: tuple[int, float] | None) -> bool:
    """Whether whole seconds and a fraction can be taken to count from 1970.

    Most radios start their clocks at 0, so a reading of less than ten years is no date.
    """
    if time is None:
        return False
    return _YEAR_1 <= time[0] < -_DAY or _YEAR_1980 <= time[0] < _YEAR_10000 - 1


def unix_date(origin: float, seconds: float) -> tuple[int, float] | None:
    """The time that many seconds after `origin` as a clock's reading, if it is a Unix time."""
    whole = math.floor(seconds)
    reading = int(origin) + whole, min(seconds - whole, math.nextafter(1, 0))
    return reading if reading[0] > 0 and is_date(reading) else None


def for_playing(train: TrainRecord) -> TrainRecord:
    """The train counted from its origin. Unix times give it an anchor, if it has none."""
    near = train.since(train.origin)
    if near.anchors or not (date := unix_date(train.origin, near.start)):
        return near
    anchors = [Anchor(near.start, *date)]
    return near.remade(near.times, near.polarities, near.events, near.stop, anchors)
