# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks on arguments, with messages that name the argument and what it allows."""

import math
import numbers

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import units


def positive(name: str, value: float) -> float:
    value = units.scalar(name, value)
    if not (math.isfinite(value) and value > 0):
        raise ValueError(f"{name} must be finite and greater than 0, not {value}")
    return float(value)


def finite(name: str, value: float) -> float:
    value = units.scalar(name, value)
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)


def number(name: str, value: object) -> complex:
    """A finite number, which stays a float if it is real."""
    value = units.scalar(name, value)
    if isinstance(value, numbers.Real):
        return finite(name, float(value))
    if not isinstance(value, numbers.Complex):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    z = complex(value)
    return complex(finite(name, z.real), finite(name, z.imag))


def span(start: float | None, stop: float | None) -> tuple[float | None, float | None]:
    """The bounds of a part of a train, in seconds. Either may be None or infinite."""
    bounds = units.scalar("start", start), units.scalar("stop", stop)
    if any(bound is not None and math.isnan(bound) for bound in bounds):
        raise ValueError("start and stop must be times in seconds, not NaN")
    return bounds


def interpolation(name: str | None, held: bool) -> str:
    """The one named, or else the default: complex samples and steady trains are `held`."""
    return ("hold" if held else "linear") if name is None else name


def batch_size(pulses_per_tag: int) -> int:
    if pulses_per_tag < 1:
        raise ValueError(f"pulses_per_tag must be 1 or more, not {pulses_per_tag}")
    return pulses_per_tag


def pulses(times: ArrayLike, polarities: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.int8]]:
    """Checked copies of pulse times and polarities."""
    times = units.array("times", times)
    if np.iscomplexobj(times):
        raise ValueError("times must be real numbers, not complex")
    t = np.array(times, dtype=np.float64)
    p = units.array("polarities", polarities)
    if t.ndim != 1 or p.shape != t.shape:
        raise ValueError(
            "times and polarities must be 1-D and of the same length, "
            f"not of shapes {t.shape} and {p.shape}"
        )
    if (bad := np.flatnonzero(~np.isfinite(t))).size:
        raise ValueError(f"times must be finite, but times[{bad[0]}] is {t[bad[0]]}")
    if (bad := np.flatnonzero(t[1:] < t[:-1])).size:
        i = bad[0] + 1
        raise ValueError(
            f"times must be sorted in increasing order, but times[{i}] = {t[i]} follows {t[i - 1]}"
        )
    if (bad := np.flatnonzero(~np.isin(p, (-1, 1)))).size:
        raise ValueError(f"polarities must be +1 or -1, but polarities[{bad[0]}] is {p[bad[0]]}")
    return t, p.astype(np.int8)
