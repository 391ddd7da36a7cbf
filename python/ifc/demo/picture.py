# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo's picture: signals, pulses, result and error over one stretch of time."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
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
