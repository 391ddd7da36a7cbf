# SPDX-License-Identifier: GPL-3.0-or-later
"""PulseTrain.plot, apart so that Matplotlib is loaded only for it."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from ..kernels import arrays
from .record import TrainRecord

#: Steps across the picture: more than a screen has pixels.
_COLUMNS = 4000


def draw(a: TrainRecord, ax: Any, method: str | None, style: dict[str, Any]) -> Any:
    span = a.end - a.start
    signal = None
    if method and span > 0:
        signal = arrays.reconstruct(
            [a.since(a.origin).pack()], _COLUMNS / span, _COLUMNS, method, None
        )
    if ax is None:
        ax = plt.subplots(figsize=(9, 3), layout="constrained")[1]

    times, polarities = a.times, a.polarities
    if len(a) > 2 * _COLUMNS and span > 0:
        columns = ((times - a.start) * (_COLUMNS / span)).astype(np.int64)
        shown = np.unique(2 * columns + (polarities > 0), return_index=True)[1]
        times, polarities = times[shown], polarities[shown]
    ax.vlines(times, 0, polarities, **style).set_linewidth(
        style.get("linewidth", style.get("lw", 0.6))
    )
    ax.set(xlabel="time (s)", ylabel="polarity", yticks=[-1, 0, 1], ylim=(-1.1, 1.1))
    if span > 0:
        ax.set_xlim(a.start, a.end)

    if signal is not None:
        volts = ax.twinx()
        volts.plot(a.start + np.arange(len(signal)) * (span / _COLUMNS), signal, color="black")
        reach = 1.1 * (np.abs(signal).max(initial=0) or 1)
        volts.set(ylabel="amplitude (V)", ylim=(-reach, reach))
    return ax


def png(rails: Sequence[TrainRecord]) -> bytes:
    """A picture for a notebook. Pyplot does not know of it, or it would be shown twice."""
    figure = Figure(figsize=(8, 2 * len(rails)), layout="constrained")
    for row, rail in enumerate(rails):
        draw(rail, figure.add_subplot(len(rails), 1, row + 1), "auto", {})
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=80)
    return picture.getvalue()
