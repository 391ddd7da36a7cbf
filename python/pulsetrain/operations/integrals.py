# SPDX-License-Identifier: GPL-3.0-or-later
"""Inner products and convolution."""

import itertools
import math
from typing import Any

import numpy as np

from ..kernels import integrals as _native
from ..model import units
from ..model.record import common_origin
from ..model.tables import converter
from ..model.train import IQ, PulseTrain, rails_of, require_trains
from . import _convolution
from ._convolution import Floats
from .conversion import encode, reconstruct
from .filters import moved

__all__ = ["convolve", "inner"]

_PULSES_A_CYCLE = 10_000
_FEWEST_PULSES, _MOST_PULSES = 10_000, 4_000_000


def inner(a: PulseTrain | IQ, b: PulseTrain | IQ, method: str = "auto") -> Any:
    """The integral of a * b over all time, in V^2 s, with no firing in between.

    Args:
        a, b: trains, whose parameters may differ. Each is 0 outside its own span. With an
            IQ pair, the result is the complex integral of a * conj(b).
        method: how they are read, as for `add`.
    """
    operands = [require_trains(*rails_of(z)) for z in (a, b)]
    origin = common_origin(itertools.chain(*operands))
    x, y = (zip((1, 1j), [u.since(origin) for u in z], strict=False) for z in operands)
    return sum(
        p * q.conjugate() * _native.inner(u.pack(), v.pack(), method)
        for (p, u), (q, v) in itertools.product(x, y)
    )


def convolve(a: PulseTrain, b: PulseTrain, threshold: float | None = None) -> PulseTrain:
    """The train of y(t), the integral of a(s) b(t - s) over s.

    The result starts at the sum of the starts and lasts the sum of the lengths. Its scale is
    not the operands', so it takes no leak, refractory period, clock or max_interval from them.

    Args:
        a, b: trains, whose parameters may differ. They are read by the method "auto".
        threshold: of the result. None gives a steady one if both are steady on grids of one
            period. Otherwise it chooses one that gives about 10,000 pulses for each
            cycle of the result, from 10,000 to 4 million in all, but never fewer than four
            times the pulses of both operands.
    """
    require_trains(a, b)
    threshold = units.scalar("threshold", threshold)
    near = _convolve(a.since(a.origin), b.since(b.origin), threshold)
    return near.placed(a.origin + b.origin)


def _convolve(a: PulseTrain, b: PulseTrain, threshold: float | None) -> PulseTrain:
    if threshold is None and _on_like_grids(a, b):
        return _convolve_samples(a, b)
    length = (a.end - a.start) + (b.end - b.start)
    times, values = _convolution.convolve_levels(
        _native.read_levels(a.pack()), _native.read_levels(b.pack()), length
    )
    if threshold is None:
        threshold = _threshold_for(times, values, 4 * (len(a) + len(b))) or a.threshold
    fired, polarities, *_ = _native.fire_lines(times, values, converter(None, threshold=threshold))
    start = a.start + b.start
    return PulseTrain(
        start + fired,
        polarities,
        threshold,
        start=start,
        stop=start + length,
        samp_rate=a.samp_rate or b.samp_rate,
        center_freq=a.center_freq,
    )


def _on_like_grids(a: PulseTrain, b: PulseTrain) -> bool:
    return a.steady and b.steady and a.grid == b.grid and a.end > a.start and b.end > b.start


def _convolve_samples(a: PulseTrain, b: PulseTrain) -> PulseTrain:
    """Held samples convolve to straight lines, and the result holds their corners."""
    from scipy.signal import oaconvolve  # slow to import

    rate = a.samp_rate if a.samp_rate and 1 / a.samp_rate == a.grid else 1 / a.grid
    corners = oaconvolve(reconstruct(a, rate), reconstruct(b, rate)) / rate
    result: PulseTrain = moved(encode(np.append(corners, 0), rate), a.start + b.start)
    result.center_freq = a.center_freq
    return result


def _threshold_for(times: Floats, values: Floats, fewest: int) -> float:
    """The default threshold for the lines through these points; 0 if they are all 0."""
    peak = float(np.abs(values).max())
    if peak == 0:
        return 0
    shape = values / peak
    area, energy = _convolution.area(times, np.abs(shape)), _convolution.area(times, shape**2)
    # Exact for a sinusoid, and unlike a count of zero crossings, blind to faint ripple.
    cycles = math.pi / 16 * float(np.abs(np.diff(shape)).sum()) * area / energy
    pulses = max(min(_PULSES_A_CYCLE * cycles, _MOST_PULSES), _FEWEST_PULSES, fewest)
    return peak * area / pulses
