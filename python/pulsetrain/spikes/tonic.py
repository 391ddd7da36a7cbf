# SPDX-License-Identifier: GPL-3.0-or-later
"""tonic's events, which are structured arrays, and need no import of it."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model import units
from ..model.origins import default_start, harmless_rounding, origin_near
from ..model.train import PulseTrain
from ._rails import Trains, bare_rails, each_threshold

_EVENT = np.dtype([("t", np.int64), ("x", np.int64), ("p", np.int64)])
_TICKS = 1_000_000  # in a second


def to_tonic(trains: Trains) -> NDArray[np.void]:
    """The pulses as events in order of time, with the fields of tonic's audio data sets.

    `t` is in whole microseconds, with a warning if those are too coarse. `x` counts the trains
    from 0, with I before Q. `p` is 1 for a positive pulse, and 0 for a negative one. So tonic's
    `sensor_size` is (trains, 1, 2).
    """
    rails = bare_rails(trains)
    events = np.empty(sum(map(len, rails)), _EVENT)
    events["t"] = np.concatenate(list(map(_microseconds, rails)))
    events["x"] = np.repeat(np.arange(len(rails)), list(map(len, rails)))
    events["p"] = np.concatenate([a.polarities > 0 for a in rails])
    return events[np.argsort(events["t"], kind="stable")]


def _microseconds(a: PulseTrain) -> NDArray[np.int64]:
    exact = a.since(a.origin).times * _TICKS
    ticks = np.rint(exact)
    if (intervals := np.diff(np.unique(exact))).size:
        usual, error = float(np.median(intervals)), 2 * abs(ticks - exact).max()
        merged = len(intervals) + 1 - len(np.unique(ticks))
        if merged or error > usual * harmless_rounding(a.steady):
            warnings.warn(
                f"a microsecond is too coarse for pulses that are usually {usual:.3g} µs apart"
                + f", and {merged:,} now share a time with the one before" * bool(merged)
                + "; use a larger threshold, or encode at a lower samp_rate to stretch time",
                RuntimeWarning,
                stacklevel=3,
            )
    return np.asarray(ticks.astype(np.int64) + int(a.origin) * _TICKS)


def from_tonic(
    events: NDArray[Any], threshold: ArrayLike, channels: int | None = None, **settings: Any
) -> list[PulseTrain]:
    """A train for each `x` of tonic's events. They start together, and stop at the last event.

    Args:
        events: a structured array with `t` in microseconds, in any order. Without `x` there is
            one train, and without `p` all pulses are positive. A `p` of 0 or -1 is negative.
        threshold: in volt-seconds; one for all the trains, or one for each.
        channels: how many trains there are; by default up to the highest `x`.
        settings: PulseTrain's other keywords. The clock is 1 µs by default.
    """
    fields = getattr(getattr(events, "dtype", None), "names", None) or ()
    if "t" not in fields or events.ndim != 1:
        raise TypeError(
            "events must be a 1-D structured array with a field t; "
            "of a data set's (events, label), give the first"
        )
    if "y" in fields and len(np.unique(events["y"])) > 1:
        raise ValueError('the events have several y; pick one, as in events[events["y"] == 0]')
    events = events[np.argsort(events["t"], kind="stable")]
    x = events["x"] if "x" in fields else np.zeros(len(events), int)
    p = events["p"] if "p" in fields else np.ones(len(events), int)
    channels = int(x.max(initial=0)) + 1 if channels is None else channels
    if (bad := x[~np.isin(x, np.arange(channels))]).size:
        raise ValueError(f"x must be whole, from 0 to below channels = {channels}, not {bad[0]}")
    if not (np.isin(p, (0, 1)).all() or np.isin(p, (-1, 1)).all()):
        raise ValueError(f"p must be 0 and 1, or -1 and 1, but has {np.unique(p)[:5].tolist()}")
    if len(p) > 1 and not p.any():
        warnings.warn(
            "p is 0 throughout, so every pulse is negative. tonic's ToFrame leaves it so for one "
            'polarity; for positive pulses, set events["p"] = 1',
            RuntimeWarning,
            stacklevel=2,
        )

    ticks: NDArray[Any] = events["t"].astype(
        np.float64 if events["t"].dtype.kind == "f" else np.int64
    )
    origin = origin_near(ticks[0] / _TICKS) if len(ticks) else 0.0
    times = (ticks - int(origin) * _TICKS) / _TICKS
    start = min([default_start(times + origin) - origin, *times[:1]])
    span = {"start": start, "stop": max([start, *times[-1:]])}
    for name in set(span) & set(settings):
        given = units.scalar(name, settings.pop(name))
        span[name] = None if given is None else given - origin
    settings = {"clock": 1 / _TICKS} | span | settings
    order = np.argsort(x, kind="stable")
    rows = np.split(order, np.searchsorted(x[order], np.arange(1, channels)))
    return [
        PulseTrain(times[row], np.where(p[row] > 0, 1, -1), own, **settings).placed(origin)
        for row, own in zip(rows, each_threshold(threshold, channels), strict=True)
    ]
