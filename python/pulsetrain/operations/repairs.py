# SPDX-License-Identifier: GPL-3.0-or-later
"""Lost pulses, found from the intervals around them.

The number of a pulse is a smooth function of its time, and a loss is a step in that. Each long
interval's step is estimated with the function taken as band-limited noise on a line. The
bandwidth and the noise are those under which the neighbours are likeliest.
"""

import warnings
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..backports import Self
from ..model.record import events_with_ends
from ..model.train import PulseTrain, require_trains
from ..model.words import counted

__all__ = ["repair"]

Floats = NDArray[np.float64]

_REACH, _FEWEST = 20, 3  # pulses on each side
_MOST_IN_A_ROW = 4
#: Bandwidths in cycles a pulse, and noises against the signal's power.
_BANDS, _NOISES = np.array([0.01, 0.025, 0.06, 0.12, 0.2, 0.28, 0.36, 0.43]), (1e-2, 1e-5, 1e-9)
#: The standard error of a step, in pulses, up to which it is trusted.
_SURE = 0.12


class RepairedTrain(PulseTrain):
    """A PulseTrain, and the number of its pulses that were `restored`."""

    restored = 0

    def remade(self, *parts: Any, **named: Any) -> Self:
        made = super().remade(*parts, **named)
        made.restored = self.restored
        return made


class _Verdict(NamedTuple):
    times: Floats
    sure: bool


def repair(a: PulseTrain) -> RepairedTrain:
    """The train with the pulses that it has lost, where its intervals show them.

    They show among pulses of one polarity that come several times in a cycle of the signal, as
    behind a bias. It warns of long intervals in a biased train that it could not judge.

    Returns:
        A train whose attribute `restored` says how many pulses it has gained.
    """
    require_trains(a)
    b = a.since(a.origin)
    places: list[int] = []
    times: list[float] = []
    unsure = 0
    for event, stop in events_with_ends(b):
        turns = event.index + 1 + np.flatnonzero(np.diff(b.polarities[event.index : stop]))
        edges = np.r_[event.index, turns, stop]
        for run in np.flatnonzero(np.diff(edges) >= 2 * _FEWEST):
            t = b.times[edges[run] : edges[run + 1]]
            suspects = _suspects(t, event.clock)
            for i in np.flatnonzero(suspects):
                found, sure = _judge(t, suspects, i)
                if event.clock:
                    found = t[i] + np.round((found - t[i]) / event.clock) * event.clock
                if np.all(np.diff(np.r_[t[i], found, t[i + 1]]) >= event.refractory - event.clock):
                    times += found.tolist()
                    places += [edges[run] + i + 1] * len(found)
                unsure += not sure and not len(turns) and event.bias != 0
    if unsure:
        warnings.warn(
            f"{counted(unsure, 'long interval')} may hide a lost pulse, but the pulses around are "
            "too few or too noisy to tell; lower the threshold, or raise the bias",
            RuntimeWarning,
            stacklevel=2,
        )
    at = np.array(places, int)
    result = RepairedTrain([], [], 1.0, samp_rate=a.samp_rate, center_freq=a.center_freq)
    result.restored = len(at)
    return result.remade(
        np.insert(b.times, at, times),
        np.insert(b.polarities, at, b.polarities[at]),
        tuple(replace(e, index=e.index + int(np.searchsorted(at, e.index))) for e in b.events),
        b.stop,
        b.anchors,
    ).placed(a.origin)


def _suspects(t: Floats, clock: float) -> NDArray[np.bool_]:
    """Which intervals are far longer than the two beside them, or than most near them."""
    lengths = np.diff(t)
    near = np.lib.stride_tricks.sliding_window_view(np.pad(lengths, 3, "reflect"), 7)
    usual = np.minimum(1.35 * np.sqrt(near[:, 2] * near[:, 4]), 1.7 * np.median(near, axis=1))
    long: NDArray[np.bool_] = lengths > usual + clock
    long[: _FEWEST - 1] = long[len(long) - _FEWEST + 1 :] = False
    return long


def _judge(t: Floats, suspects: NDArray[np.bool_], i: int) -> _Verdict:
    """The pulses that were lost between t[i] and the next."""
    rows = np.arange(max(i + 1 - _REACH, 0), min(i + 1 + _REACH, len(t)))
    unit = (t[rows[-1]] - t[rows[0]]) / (len(rows) - 1)
    u, others = (t[rows] - t[i]) / unit, [k for k in rows[:-1] if suspects[k] and k != i]
    columns = np.column_stack([rows > i, np.ones(len(u)), u, *(rows > k for k in others)])
    if (spare := len(rows) - columns.shape[1]) < _FEWEST:
        return _Verdict(np.empty(0), False)

    powers, modes = np.linalg.eigh(np.sinc(2 * _BANDS[:, None, None] * (u[:, None] - u)))
    fits = []
    for band, own, mode in zip(_BANDS, powers, modes, strict=True):
        for noise in _NOISES:
            whiten = mode.T / np.sqrt(np.maximum(own, 0) + noise)[:, None]
            q, r = np.linalg.qr(whiten @ columns)
            left = (y := whiten @ (rows - i)) - q @ (q.T @ y)
            variance = left @ left / spare + 1e-20
            cost = spare * np.log(variance) + np.log(np.maximum(own, 0) + noise).sum()
            cost += 2 * np.log(abs(np.diag(r)) + 1e-300).sum()
            fits.append((cost, band, r, q.T @ y, variance, whiten.T @ left))
    _, band, r, projected, variance, weights = min(fits, key=lambda fit: fit[0])
    inverse = np.linalg.pinv(r)
    step, level, slope = (inverse @ projected)[:3]
    error, lost = np.sqrt(variance * inverse[0] @ inverse[0]), round(-step)
    if not (error < _SURE and 1 <= lost <= _MOST_IN_A_ROW and abs(step + lost) < 0.03 + 4 * error):
        return _Verdict(np.empty(0), bool(-step + 3 * error < 1))

    inside = np.linspace(0, (t[i + 1] - t[i]) / unit, 513)
    count = level + slope * inside + np.sinc(2 * band * (inside[:, None] - u)) @ weights
    if not np.all(np.diff(count) > 0):
        return _Verdict(np.empty(0), False)
    return _Verdict(
        t[i] + unit * np.interp(np.linspace(count[0], count[-1], lost + 2), count, inside)[1:-1],
        True,
    )
