# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_ifc hardware writes: the Verilog, a test bench with its vectors, and a report."""

import numpy as np

from . import bench
from .design import Design
from .ends import Reconstructor, synchroniser
from .wires import Response, Stimulus

COMMAND = "iverilog -o bench bench.v pulse_core.v && vvp bench"


def own_stimulus(design: Design) -> Stimulus:
    """Intervals of every size and sign, a silence, pulses that come too soon, and an overload."""
    plan, inputs, dice = design.plan, [], np.random.default_rng(0)
    for port in plan.inputs:
        usual = port.shortest * 4 ** dice.random(60) ** 2
        spread = np.geomspace(port.shortest, plan.longest / 8, 6)
        faults = [port.shortest - 1, 1, port.shortest, plan.longest + 2]
        intervals = np.r_[[port.shortest] * 30, usual, dice.permutation(spread), faults, usual[:20]]
        ticks = np.unique(np.cumsum(intervals.astype(np.int64)))
        polarities = np.repeat(dice.choice([-1, 1], len(ticks)), 5)[: len(ticks)].astype(np.int8)
        polarities[:30], polarities[-10] = 1, 0
        inputs.append((ticks, polarities))
    return Stimulus(inputs, max(int(ticks[-1]) for ticks, _ in inputs) + plan.latency + 100)


def files(design: Design, stimulus: Stimulus, end: Reconstructor) -> dict[str, str]:
    """The text of each file, by its name."""
    response = design.respond(stimulus)
    return {
        "pulse_core.v": design.verilog(),
        "pulse_synchroniser.v": synchroniser(),
        "pulse_reconstructor.v": end.verilog(),
        "bench.v": f"// {COMMAND}\n" + bench.core_bench(design.plan),
        "vectors.txt": bench.vectors_of(stimulus, response),
        "report.txt": _report(design, stimulus, response, end),
    }


def _report(design: Design, stimulus: Stimulus, response: Response, end: Reconstructor) -> str:
    plan, clock = design.plan, design.clock
    given = sum(len(ticks) for ticks, _ in stimulus.inputs)
    rows = {
        "formula": "y = " + " ".join(design.formula.split()),
        "inputs": ", ".join(f"{key} {value:g}" for key, value in design.converter.items()),
        **{
            f"  {port.name}": f"peak {design.peaks[port.name]:g} V; a pulse within "
            f"{port.shortest:,} ticks of the last overflows"
            for port in plan.inputs
        },
        "output": f"threshold {design.output_converter['threshold']:g}",
        "words": f"levels of {plan.level_bits} bits, results of {plan.word_bits}, and an "
        f"accumulator of {plan.limit.bit_length()}",
        "queues": f"{plan.queue_depth:,} levels each, for intervals of up to "
        f"{design.max_interval:g} s",
        "latency": f"{plan.latency:,} ticks, or {plan.latency * clock:g} s",
        "clk": f"{plan.cycles_per_tick} cycles a tick, so "
        f"{plan.cycles_per_tick / clock / 1e6:g} MHz or more",
        "reconstructor": f"{end.bits} bits of {end.scale:.6g} V every {end.period:,} ticks, "
        f"{end.latency:,} ticks late; {end.cycles_per_tick} cycles a tick",
        "vectors": f"{stimulus.ticks:,} ticks, {given:,} pulses in, {len(response.ticks):,} out "
        f"and {len(response.overflows):,} overflows",
        "to test": COMMAND,
    }
    return "".join(f"{name:15}{text}\n" for name, text in rows.items())
