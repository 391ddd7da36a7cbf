# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo's picture: signals, pulses, result and error over one stretch of time."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..train import PulseTrain


def draw_trains(
    axes: Axes, trains: Mapping[str, PulseTrain], ms: NDArray[Any], colors: Sequence[str]
) -> None:
    """A row for each train, with its pulses from the first to the last of the times `ms`."""
    for row, (train, color) in enumerate(zip(trains.values(), colors, strict=True)):
        at = train.times * 1e3
        inside = (at >= ms[0]) & (at <= ms[-1])
        tips = -row + 0.42 * train.polarities[inside]
        axes.vlines(at[inside], -row, tips, color=color, linewidth=0.6)
        axes.axhline(-row, color="0.6", linewidth=0.5)
    axes.set_yticks([-row for row in range(len(trains))], list(trains))


def draw(
    path: Path,
    title: str,
    samp_rate: float,
    shown: slice,
    operands: Mapping[str, NDArray[Any]],
    trains: Mapping[str, PulseTrain],
    wanted: NDArray[Any],
    result: NDArray[Any],
) -> None:
    """Save the samples `shown`, and the pulses among them."""
    ms = np.arange(*shown.indices(len(wanted))) * 1e3 / samp_rate
    figure = Figure(figsize=(10, 8), layout="constrained")
    figure.suptitle(title)
    signals, pulses, outcome, error = figure.subplots(4, sharex=True)

    for name, x in operands.items():
        signals.plot(ms, x[shown], label=name)
    signals.set_ylabel("operands (V)")

    draw_trains(pulses, trains, ms, [f"C{row}" for row in range(len(trains))])
    pulses.set_ylabel("pulses")

    outcome.plot(ms, wanted[shown], color="0.7", linewidth=3, label="NumPy")
    outcome.plot(ms, result[shown], color="C2", linewidth=1, label="from pulses")
    outcome.set_ylabel("result (V)")
    error.plot(ms, result[shown] - wanted[shown], color="C3", linewidth=0.8)
    error.set(ylabel="error (V)", xlabel="time (ms)")
    error.margins(x=0)
    for axes in (signals, outcome):
        axes.legend(loc="upper right")
    figure.savefig(path, dpi=100)
