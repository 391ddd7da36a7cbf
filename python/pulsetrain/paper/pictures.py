# SPDX-License-Identifier: GPL-3.0-or-later
"""Figs. 4 to 7, drawn from gr-ifc's results."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..model.train import PulseTrain
from .experiments import (
    BEST,
    BITS,
    ENCODED,
    FIG_4,
    OWN,
    PLAIN,
    RATE,
    TIME,
    Experiment,
    Outcome,
    Point,
    Way,
    circuit_snrs,
)

_COLORS = {PLAIN: "C1", OWN: "C3", BEST: "C2", ENCODED: "0.55"}
_FIRST = int(RATE / 6)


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


def product(path: Path, experiment: Experiment, outcomes: dict[Way, Outcome], span: float) -> None:
    """Pulses and signals over `span` seconds, and the errors over a cycle of Fig. 7."""
    shown, cycle = (slice(_FIRST, _FIRST + int(length * RATE)) for length in (span, 1 / 12))
    ms = TIME * 1e3
    figure = Figure(figsize=(11, 6), layout="constrained")
    figure.suptitle(
        f"Fig. {experiment.figure}: {experiment.name}. The paper reports {experiment.reported} dB"
    )
    panels = figure.subplot_mosaic([["pulses", "signals"], ["pulses", "own"], ["pulses", "best"]])

    trains = {
        "reference": experiment.encode(np.ones_like(TIME)),
        "x": experiment.encode(experiment.x),
        "y": experiment.encode(experiment.y),
        "true product,\nencoded": outcomes[ENCODED].train,
        '"paper"\nproduct': outcomes[OWN].train,
        '"smooth"\nproduct': outcomes[BEST].train,
    }
    colors = ["k", "C0", "C4", *(_COLORS[way] for way in (ENCODED, OWN, BEST))]
    draw_trains(panels["pulses"], trains, ms[shown], colors)
    panels["pulses"].set_xlabel("time (ms)")

    signals = panels["signals"]
    signals.plot(ms[cycle], experiment.x[cycle], color="C0", label="x")
    signals.plot(ms[cycle], experiment.y[cycle], color="C4", label="y")
    signals.plot(ms[cycle], experiment.wanted[cycle], color="0.75", linewidth=4, label="x·y")
    signals.plot(ms[cycle], outcomes[OWN].samples[cycle], _COLORS[OWN], linewidth=1, label=str(OWN))
    signals.set_ylabel("signal (V)")
    signals.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    for way, axes in [(OWN, panels["own"]), (BEST, panels["best"])]:
        error = (outcomes[way].samples - experiment.wanted)[cycle] * 1e3
        axes.axhline(0, color="0.6", linewidth=0.5)
        axes.plot(ms[cycle], error, color=_COLORS[way])
        axes.set_title(f"{way}: {outcomes[way].snr:.1f} dB", fontsize="medium")
        axes.set_ylabel("error (mV)")
    panels["best"].set_xlabel("time (ms)")
    for axes in panels.values():
        axes.margins(x=0)
    figure.savefig(path, dpi=90)


def sweep(path: Path, points: Sequence[Point], setting: str, unit: str) -> None:
    """SNR against the experiments' attribute `setting`, in floating point and in a circuit."""
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    axes, circuit = figure.subplots(1, 2)
    values = [getattr(point.experiment, setting) for point in points]
    for way, color in _COLORS.items():
        style = "--" if way == ENCODED else "o-"
        snrs = [point.snr[way] for point in points]
        axes.semilogx(values, snrs, style, color=color, markersize=3, label=str(way))
    stated = f"the paper's Fig. 4: {FIG_4.reported} dB"
    axes.plot(
        [getattr(FIG_4, setting)], np.array([FIG_4.reported]), "k*", markersize=10, label=stated
    )
    models = np.array([circuit_snrs(point.experiment) for point in points])
    for bits, column in zip(BITS, models.T, strict=True):
        circuit.semilogx(values, column, "o-", markersize=3, label=f"{bits} bits")
    circuit.semilogx(values, [point.snr[OWN] for point in points], "k:", label=str(OWN))
    figure.suptitle(f"Fig. {points[0].experiment.figure}: {FIG_4.name}, against the {setting}")
    for panel, title in ((axes, "floating point"), (circuit, "the circuit's bit-true model")):
        panel.set(title=title, xlabel=f"{setting} ({unit})", ylabel="SNR (dB)")
        panel.grid(alpha=0.3)
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3, fontsize="small")
    figure.savefig(path, dpi=90)
