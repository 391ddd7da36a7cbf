# SPDX-License-Identifier: GPL-3.0-or-later
"""Toggles a second, as a stand-in for power: the circuit beside the same formula on samples."""

import math
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..operations.conversion import encode, reconstruct
from ..operations.measures import snr
from . import bench, tools
from .design import Design
from .words import Program, Word

#: The shares of the time for which the signal is on.
ACTIVITIES = (0, 1 / 12, 0.25, 0.5, 1)
#: As in the paper's Fig. 7, a tone lasts 12 cycles, each 250 of the shortest intervals long.
_CYCLES, _INTERVALS = 12, 250
#: The result's band, in the tone's frequency, and the samples' rate in that band.
_BAND, _OVERSAMPLING = 4, 2.5
_POINTS = 1000  # in a cycle


class Power(NamedTuple):
    """Toggles a second at each activity, and what was compared."""

    activities: Sequence[float]
    pulses: list[float]
    samples: list[float]
    frequency: float
    snr: float
    sample_bits: int
    sample_snr: float

    def __str__(self) -> str:
        rows = list(zip(self.activities, self.pulses, self.samples, strict=True))
        wins = [share for share, ours, theirs in rows if ours < theirs]
        rate = _BAND * _OVERSAMPLING * self.frequency
        return "\n".join(
            [
                f"Toggles a second, on bursts of a {self.frequency:.3g} Hz tone.",
                f"Pulses give {self.snr:.1f} dB, and samples of {self.sample_bits} bits at "
                f"{rate:.4g} S/s give {self.sample_snr:.1f} dB.",
                f"{'active':>8}{'pulses':>14}{'samples':>14}",
                *(f"{share:8.0%}{ours:14,.0f}{theirs:14,.0f}" for share, ours, theirs in rows),
                f"Pulses toggle less up to {max(wins):.0%} activity."
                if wins
                else "Pulses never toggle less.",
            ]
        )

    def draw(self, path: Path) -> None:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(6, 3.6), layout="constrained")
        axes = figure.subplots()
        shares = 100 * np.array(self.activities)
        axes.plot(shares, self.pulses, "o-", label=f"pulses, {self.snr:.0f} dB")
        axes.plot(shares, self.samples, "s-", label=f"samples, {self.sample_snr:.0f} dB")
        axes.set_yscale("symlog", linthresh=100)
        axes.set(xlabel="share of the time with a signal (%)", ylabel="toggles a second")
        axes.set_ylim(0, 5 * max(*self.pulses, *self.samples, 100))
        axes.grid(alpha=0.3)
        axes.legend()
        figure.savefig(path, dpi=90)


def _tones(design: Design, activity: float) -> NDArray[np.float64]:
    """For each input, a tone at its peak that stops early. They differ in phase."""
    turns = np.arange(_CYCLES * _POINTS) / _POINTS
    tones = [
        peak
        * np.sin(2 * np.pi * (turns - k / 12))
        * (k / 12 <= turns)
        * (turns < activity * _CYCLES + k / 12)
        for k, peak in enumerate(design.peaks.values())
    ]
    return np.array(tones)


def _on_samples(
    design: Design, bits: int, x: NDArray[np.float64]
) -> tuple[Program, list[list[int]], NDArray[np.float64]]:
    """The formula in words of `bits`, its inputs for the samples `x`, and its result in volts."""
    most, levels = 2 ** (bits - 1) - 1, []
    for peak in design.peaks.values():
        levels.append(Word(-most, most, math.ceil(math.log2(peak / most)), (-peak, peak)))
    program = Program(levels, bits)
    result = program.formula(design.formula, design.inputs)
    units = np.array([[2.0**word.exponent] for word in levels])
    words = np.round(x / units).astype(np.int64).T.tolist()
    y = [math.ldexp(program.evaluate(row)[result], program.words[result].exponent) for row in words]
    return program, words, np.array(y)


def _toggles(compiled: bench.Simulation, vectors: str) -> int:
    return int(re.findall(r"toggles: *(\d+)", compiled.run(vectors, "+regular"))[0])


def measure(design: Design, activities: Sequence[float] = ACTIVITIES) -> Power:
    """Simulate both circuits as gates and flip-flops. The clock's own net is not counted."""
    converter: dict[str, Any] = design.converter
    plan = design.plan
    shortest = converter["threshold"] / (max(design.peaks.values()) + abs(converter["bias"]))
    frequency = 1 / (_INTERVALS * shortest)
    rate, seconds = _POINTS * frequency, _CYCLES / frequency
    step = round(_POINTS / (_BAND * _OVERSAMPLING))

    def trains(activity: float) -> dict[str, Any]:
        rows = zip(design.inputs, _tones(design, activity), strict=True)
        return {name: encode(x, rate, **converter) for name, x in rows}

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        x, inner = _tones(design, 1), slice(_POINTS, -_POINTS)
        wanted = _on_samples(design, 31, x)[2]
        got = reconstruct(design.run(**trains(1)), rate, "bandlimited", _BAND * frequency)
        ours = snr(wanted[inner], got[inner])
        stimuli = [design.stimulus(trains(activity)) for activity in activities]
    # Not on the tone's own period, whose few values would flatter the rounding.
    dense = x[:, inner][:, ::7]
    for bits in range(3, 32):
        if (theirs := snr(wanted[inner][::7], _on_samples(design, bits, dense)[2])) >= ours:
            break

    gates = tools.counting_gates(design.verilog(), "pulse_core")
    text = "`define TOGGLES\n" + bench.core_bench(plan)
    cycles = 100 * len(stimuli) * stimuli[0].ticks * plan.cycles_per_tick  # gates are that slow
    with bench.simulation(gates, text, cycles) as compiled:
        # Less the start, in which the circuit counts up to its latency.
        idle = stimuli[0]._replace(
            inputs=[(t[:0], p[:0]) for t, p in stimuli[0].inputs], ticks=plan.latency
        )
        start = _toggles(compiled, bench.vectors_of(idle))
        pulses = [(_toggles(compiled, bench.vectors_of(s)) - start) / seconds for s in stimuli]

    program, count = _on_samples(design, bits, x[:, :1])[0], len(design.inputs)
    verilog = tools.circuits().on_samples(count, program.steps, program.words)
    ports = {f"x{i}": bits for i in range(count)}, {"y": program.words[-1].bits}
    text = "`define TOGGLES\n" + bench.text_of("sample_core", *ports, 2 + program.words[-1].depth)
    samples = []
    with bench.simulation(tools.counting_gates(verilog, "sample_core"), text, 0) as compiled:
        for activity in activities:
            rows = _on_samples(design, bits, _tones(design, activity)[:, ::step])[1]
            packed = [sum(word % 2**bits << bits * i for i, word in enumerate(row)) for row in rows]
            vectors = bench.lines_of(len(rows), range(len(rows)), packed, [0] * len(rows))
            samples.append(_toggles(compiled, vectors) / seconds)
    return Power(activities, pulses, samples, frequency, ours, bits, theirs)
