# SPDX-License-Identifier: GPL-3.0-or-later
"""A train as a value change dump (VCD), with a wire `up` and a wire `down`."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ....model.train import PulseTrain
from .vcd import OURS, UNITS, seconds

_FINEST = 3 * (len(UNITS) - 1)
#: For times that no clock has rounded, a tick is at most this many seconds and mean intervals.
_MOST_SECONDS, _MOST_INTERVALS = 1e-12, 1e-9
_PULSES_AT_ONCE = 1 << 16


class _Timing(NamedTuple):
    """Each pulse rises at a tick of 10^-digits s. A reader rounds to `snap`, unless that is 0."""

    digits: int
    ticks: NDArray[np.int64]
    snap: float


def _ticks(times: NDArray[np.float64], digits: int) -> NDArray[np.int64]:
    """The nearest, but at least two apart, so that a wire can fall between pulses."""
    room = 2 * np.arange(len(times))
    nearest = np.rint(times * 10.0**digits).astype(np.int64)
    return np.asarray(np.maximum.accumulate(nearest - room) + room)


def _timing(a: PulseTrain) -> _Timing:
    """The coarsest that gives back the ticks of the train's clock, or else a fine one."""
    reach = max(abs(a.start), abs(a.end), 1.0)
    if (finest := min(_FINEST, math.floor(math.log10(2**62 / reach)))) < 0:
        raise ValueError(f"a VCD file cannot hold times of {reach:g} s; write an .ifc file")
    if a.clock:
        counts = np.rint(a.times / a.clock)
        is_on_clock = np.allclose(a.times / a.clock, counts, rtol=0, atol=1e-4)
        for digits in range(finest + 1 if is_on_clock else 0):
            each = a.clock * 10.0**digits
            is_whole = math.isclose(each, round(each), rel_tol=1e-14)
            if is_whole or each >= 1000:
                ticks = _ticks(counts * a.clock, digits)
                if np.array_equal(np.rint(ticks / each), counts):
                    is_exact = is_whole and np.array_equal(ticks, counts * round(each))
                    return _Timing(digits, ticks, 0.0 if is_exact else a.clock)
    interval = (a.end - a.start) / max(len(a), 1) or 1.0
    digits = min(math.ceil(-math.log10(min(_MOST_SECONDS, interval * _MOST_INTERVALS))), finest)
    return _Timing(digits, _ticks(a.times, digits), 0.0)


def _as_read(a: PulseTrain, timing: _Timing) -> PulseTrain:
    """The train with the times that a reader will find, and its events still between them."""
    times = seconds(timing.ticks, Fraction(1, 10**timing.digits), timing.snap)
    bounds = np.concatenate([[-math.inf], times, [math.inf]])
    events = tuple(
        replace(event, time=float(np.clip(event.time, *bounds[event.index : event.index + 2])))
        for event in a.events
    )
    stop = None if a.stop is None else float(max(a.stop, bounds[-2]))
    return a.remade(times, a.polarities, events, stop, a.anchors)


def _head(digits: int, settings: dict[str, Any]) -> Iterator[str]:
    unit = math.ceil(digits / 3)
    yield f"$version {OURS} $end"
    yield from (f"$comment {OURS} {name} = {value} $end" for name, value in settings.items())
    yield f"$timescale {10 ** (3 * unit - digits)} {UNITS[unit]} $end"
    yield "$scope module pulses $end"
    yield "$var wire 1 u up $end"
    yield "$var wire 1 d down $end"
    yield "$upscope $end"
    yield "$enddefinitions $end"
    yield from ("#0", "$dumpvars", "0u", "0d", "$end")


def write_vcd(
    path: Path, train: PulseTrain, settings_of: Callable[[PulseTrain], dict[str, Any]]
) -> None:
    """`settings_of` gives what a reader needs besides the pulses."""
    a = train.since(train.origin)
    digits, ticks, snap = timing = _timing(a)
    # The file's time 0 is the train's, unless the wires could then not begin low.
    first = int(min([0, math.floor(a.start * 10.0**digits), *(ticks[:1] - 1)]))
    frame = {"first_tick": first, "snap": snap, "origin": train.origin}
    settings = settings_of(_as_read(a, timing)) | {name: x for name, x in frame.items() if x}
    widths = [int(np.diff(ticks).min()) // 2] if len(a) > 1 else []
    width = min(widths + [round(a.clock * 10.0**digits)] * bool(a.clock), default=1) or 1

    with path.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in _head(digits, settings))
        for i in range(0, len(a), _PULSES_AT_ONCE):
            part = slice(i, i + _PULSES_AT_ONCE)
            rises = cast(list[int], (ticks[part] - first).tolist())
            codes = cast(list[str], np.where(a.polarities[part] > 0, "u", "d").tolist())
            file.writelines(
                f"#{tick}\n1{code}\n#{tick + width}\n0{code}\n"
                for tick, code in zip(rises, codes, strict=True)
            )
        if (end := round(a.end * 10.0**digits)) > max([first, *(ticks[-1:] + width)]):
            file.write(f"#{end - first}\n")
