# SPDX-License-Identifier: GPL-3.0-or-later
"""Cutting a span of time out of a train."""

import math
import warnings
from bisect import bisect_right
from dataclasses import replace
from typing import TypeVar

import numpy as np

from . import checks
from .events import Change
from .record import TrainRecord

Train = TypeVar("Train", bound=TrainRecord)

#: A lead that adds no time, but still says that a refractory period has just begun.
_JUST_FIRED = 1e-100


def cut(a: Train, span: slice) -> Train:
    """The pulses after span.start, up to and including span.stop."""
    if not isinstance(span, slice) or span.step is not None:
        raise TypeError(
            "a train is sliced by time in seconds, with no step, as in a[0.1:0.2]; "
            "for single pulses, index a.times and a.polarities"
        )
    span = slice(*checks.span(span.start, span.stop))
    if a.rounded:
        near = a.since(a.origin)
        local = (_local(a, near, time) for time in (span.start, span.stop))
        return _cut(near, slice(*local)).placed(a.origin)
    return _cut(a, span)


def _local(a: Train, near: Train, time: float | None) -> float | None:
    """A time in `a` as one in `near`, the same train counted from its origin."""
    if time is None:
        return None
    local = time - a.origin
    # What differs from a sample's time, or a pulse's, only by rounding stands for that.
    if (grid := a.events[-1].grid or a.grid) and math.isfinite(local):
        resets = (e for e in near.events if e.kind != "change" and e.time <= local + math.ulp(time))
        reset = [near.events[0], *resets][-1]
        excess = math.remainder(local - reset.time - reset.grid_phase, grid)
        local -= excess if abs(excess) <= math.ulp(time) else 0
    k = int(np.searchsorted(a.times, time, side="right"))
    local = max([local, *near.times[:k][-1:]])
    return float(min([local, *np.nextafter(near.times[k:][:1], -math.inf)]))


def _cut(a: Train, span: slice) -> Train:
    begin = a.start if span.start is None else min(max(float(span.start), a.start), a.end)
    stop = a.stop
    if span.stop is not None and span.stop < (math.inf if stop is None else stop):
        stop = max(float(span.stop), begin)
    end = math.inf if stop is None else stop

    first, opening = 0, a.events[0]
    later = a.changes
    if begin > a.start:
        first = int(np.searchsorted(a.times, begin, side="right"))
        opening = _opening(a, begin, first)
        later = tuple(change for change in later if change.time > begin)
    last = int(np.searchsorted(a.times, end, side="right"))
    if a.steady and (first, last) == (0, 1) and len(a) > 1 and begin == a.start:
        warnings.warn(
            "one pulse cannot tell a steady train's first sample from its second; keep both",
            RuntimeWarning,
            stacklevel=4,
        )
    changes = (replace(c, index=c.index - first) for c in later if c.time <= end)

    ties = [anchor.time for anchor in a.anchors]
    anchors = a.anchors[max(bisect_right(ties, begin) - 1, 0) : max(bisect_right(ties, end), 1)]
    return a.remade(
        a.times[first:last], a.polarities[first:last], (opening, *changes), stop, anchors
    )


def _opening(a: TrainRecord, time: float, first: int) -> Change:
    """A start at `time`, whose lead lets pulse `first` read as it does in the whole train."""
    past = [event for event in a.events if event.time <= time]
    reset = next(event for event in reversed(past) if event.kind != "change")
    refractory = past[-1].refractory
    if first > reset.index:
        lead = max(time - float(a.times[first - 1]), _JUST_FIRED if refractory else 0.0)
    elif reset.lead > 0 or time == reset.time:
        lead = time - reset.time + reset.lead
    else:
        # A lead counts from a pulse, but this interval began with no refractory period.
        lead = time - reset.time + refractory
    grid = past[-1].grid
    phase = grid and math.remainder(reset.grid_phase - (time - reset.time), grid)
    phase = phase if abs(phase) > 4 * math.ulp(time) else 0.0
    opening = replace(past[-1], kind="start", index=0, time=time, lead=lead, grid_phase=phase)
    unspent = first == reset.index and past[-1] is reset
    level = _level(a, past[past.index(reset) :], first) if opening.model == "delta" else 0.0
    return replace(opening, initial=reset.initial * unspent, start_level=level)


def _level(a: TrainRecord, events: list[Change], first: int) -> float:
    """That of a delta train before pulse `first`. `events` are those since its last reset."""
    level = events[0].start_level
    for event, end in zip(events, [*(event.index for event in events[1:]), first], strict=True):
        downs = int(np.count_nonzero(a.polarities[event.index : end] < 0))
        ups = end - event.index - downs
        level += ups * event.threshold - downs * (event.negative_threshold or event.threshold)
    return level
