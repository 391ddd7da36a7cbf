# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo's picture: signals, pulses, result and error over one stretch of time."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from pulsetrain import PulseTrain
from pulsetrain.paper.pictures import draw_trains


def draw(
    path: Path,
    title: str,
    samp_rate: float,
    shown: slice,
    operands: Mapping[str, NDArray[Any]],
    trains: Mapping[str, PulseTrain],
    wanted: NDArray[Any],
    result: NDArray[Any],
    sparse_result: NDArray[Any] | None = None,
) -> None:
    """Save the samples `shown`, and the pulses among them.

    For steady trains, `sparse_result` is what sparse ones make of just those samples.
    """
    ms = np.arange(*shown.indices(len(wanted))) * 1e3 / samp_rate
    steady = sparse_result is not None
    figure = Figure(figsize=(10, 8 + 2 * steady), layout="constrained")
    figure.suptitle(title)
    signals, pulses, *rates, outcome, error = figure.subplots(4 + steady, sharex=True)

    for name, x in operands.items():
        signals.plot(ms, x[shown], label=name, drawstyle="steps-mid" if steady else "default")
    signals.set_ylabel("operands (V)")

    draw_trains(pulses, trains, ms, [f"C{row}" for row in range(len(trains))])
    pulses.set_ylabel("pulses")

    outcome.plot(ms, wanted[shown], color="0.7", linewidth=3, label="NumPy")
    label = "from steady trains" if steady else "from pulses"
    outcome.plot(ms, result[shown], color="C2", linewidth=1, label=label)
    outcome.set_ylabel("result (V)")
    if sparse_result is None:
        error.plot(ms, result[shown] - wanted[shown], color="C3", linewidth=0.8)
        error.set_ylabel("error (V)")
    else:
        _draw_rates(rates[0], trains, ms, samp_rate)
        label = "from sparse trains with as many pulses"
        outcome.plot(ms, sparse_result, color="C3", linewidth=1, label=label)
        for y, color in ((result[shown], "C2"), (sparse_result, "C3")):
            error.plot(ms, np.abs(y - wanted[shown]), ".", color=color)
        error.set_yscale("log", nonpositive="mask")
        error.set_ylabel("size of the error (V)")
        error.grid(alpha=0.3)
    error.set(xlabel="time (ms)", xlim=(ms[0], ms[-1]))
    for axes in (signals, outcome):
        axes.legend(loc="upper left" if steady else "upper right")
    figure.savefig(path, dpi=100)


def _draw_rates(
    axes: Axes, trains: Mapping[str, PulseTrain], ms: NDArray[Any], samp_rate: float
) -> None:
    """One over each interval, since a steady train's spacing varies too little to be seen."""
    for row, train in enumerate(trains.values()):
        first, last = np.searchsorted(train.times, [ms[0] / 1e3, ms[-1] / 1e3])
        times = train.times[max(first - 1, 0) : last + 1]
        axes.step(times[1:] * 1e3, 1 / (np.diff(times) * samp_rate), color=f"C{row}", linewidth=1)
    axes.set_ylabel("1 / interval\n(pulses a sample)")
