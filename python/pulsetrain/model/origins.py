# SPDX-License-Identifier: GPL-3.0-or-later
"""Times that are far from 0, as Unix times are.

A float64 keeps only 240 ns of today's date. So work on such a train counts from an origin, a
whole second near it; see `TrainRecord.since` and `TrainRecord.placed`.
"""

import math

import numpy as np
from numpy.typing import NDArray

#: In seconds: 11 days. Below it, a float64 keeps 0.1 ns.
_FAR = 1e6
#: A first pulse that comes this many intervals after 0 is not counted from the train's start.
_LONGEST_WAIT = 100


def origin_near(time: float) -> float:
    """The origin for work around this time: 0, unless it is far from that."""
    # Beyond 2^53 there are no whole seconds to choose from.
    return float(math.floor(time)) if _FAR <= abs(time) < 2**53 else 0.0


def default_start(times: NDArray[np.float64]) -> float:
    """0, or for far times one interval before the first, which then reads as the second does."""
    if not len(times) or (first := float(times[0])) < _FAR:
        return 0.0
    later = times[np.searchsorted(times, first, side="right") :]
    interval = float(later[0]) - first if len(later) else 1.0
    return first - interval if first > _LONGEST_WAIT * interval else 0.0


def harmless_rounding(steady: bool) -> float:
    """The share of an interval that rounding may take without a word. A bias magnifies it."""
    return 1e-5 if steady else 1e-2


def rounding_doubt(times: NDArray[np.float64], steady: bool) -> str:
    """What to say if far times are too coarse for their pulses; or else nothing."""
    if len(times) < 2 or not origin_near(times[0]):
        return ""
    step, interval = math.ulp(times[-1]), (times[-1] - times[0]) / (len(times) - 1)
    if step <= interval * harmless_rounding(steady):
        return ""
    return (
        f"a float64 keeps times near {times[0]:.0f} s only to {step:.2g} s, and these pulses are "
        f"{interval:.2g} s apart"
    )
