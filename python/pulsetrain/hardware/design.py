# SPDX-License-Identifier: GPL-3.0-or-later
"""A formula's circuit, and its bit-true model."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..kernels.hardware import run_circuit
from ..model import checks
from ..model.record import common_origin
from ..model.tables import train_parameters
from ..model.train import PulseTrain
from . import bench, tools
from .plan import make_plan
from .wires import Response, Stimulus, check_converter, on_wires
from .words import names_in


class Output(PulseTrain):
    """The train that a circuit gives."""

    #: The times at which its port `overflow` was high, in seconds. The latency is not taken off.
    overflow: NDArray[np.float64] = np.zeros(0)


class Design:
    """A circuit that works out a formula of sparse trains, by the paper's rule.

    Args:
        formula: of + - *, numbers, abs, min, max and comparisons.
        threshold: of the inputs' converter, in volt-seconds.
        clock: the length of a tick, in seconds.
        peak: the largest size of the inputs, in volts; or a dictionary with one for each.
        leak: of the inputs' converter and the output's, in 1/s.
        bias: likewise, in volts.
        max_interval: the longest time that one pulse stands for, in seconds. The circuit is
            late by that much. By default it is that of a level of peak / 400, or with a bias
            above the peak the longest that can occur.
        output_threshold: by default that of the inputs.
        level_bits: of each input's level, with its sign. By default 26, or up to 31 for a
            fine clock.
        word_bits: the most in each constant and result of the formula; by default 4 more.
        queue_depth: the levels that can wait for each input; by default all that can come.
        inputs: their names, in the order of the ports; by default the formula's, sorted.
    """

    def __init__(
        self,
        formula: str,
        threshold: float,
        clock: float,
        peak: float | Mapping[str, float],
        leak: float = 0.0,
        bias: float = 0.0,
        max_interval: float | None = None,
        output_threshold: float | None = None,
        level_bits: int | None = None,
        word_bits: int | None = None,
        queue_depth: int | None = None,
        inputs: Sequence[str] | None = None,
    ) -> None:
        self.formula = formula
        self.inputs = names_in(formula) if inputs is None else list(inputs)
        if not self.inputs or "y" in self.inputs or not all(map(_is_name, self.inputs)):
            raise ValueError(
                "a circuit needs an input or more, named in letters, digits and _; y is its output"
            )
        peaks = peak if isinstance(peak, Mapping) else dict.fromkeys(self.inputs, peak)
        if set(peaks) != set(self.inputs):
            raise ValueError(f"peak must be a number, or have one for each of {self.inputs}")
        self.peaks = {name: checks.positive("peak", peaks[name]) for name in self.inputs}
        self.clock = checks.positive("clock", clock)
        threshold = checks.positive("threshold", threshold)
        given = train_parameters(threshold=threshold, leak=leak, bias=bias, clock=self.clock)
        self.converter = {key: float(given[key]) for key in ("threshold", "leak", "bias", "clock")}
        if output_threshold is not None:
            threshold = checks.positive("output_threshold", output_threshold)
        if max_interval is not None:
            max_interval = checks.positive("max_interval", max_interval)
        lengths = level_bits, word_bits, queue_depth
        self.plan = make_plan(
            formula, self.peaks, self.converter, threshold, max_interval, *lengths
        )
        self.output_converter = self.converter | {"threshold": threshold}

    @property
    def latency(self) -> int:
        """The circuit's delay, in ticks."""
        return self.plan.latency

    @property
    def cycles_per_tick(self) -> int:
        """The fewest cycles of `clk` from one `tick` to the next."""
        return self.plan.cycles_per_tick

    @property
    def max_interval(self) -> float:
        return self.plan.longest * self.clock

    def run(self, /, **trains: PulseTrain) -> Output:
        """The bit-true model's result for a train for each input, with the latency taken off.

        The circuit is reset at the latest of their starts, and the result ends with the first
        of them. An overflow draws a warning.
        """
        return self._through(self.respond, trains)

    def simulate(self, simulator: str | None = None, /, **trains: PulseTrain) -> Output:
        """As `run`, from the Verilog in "iverilog", or in "verilator" if the run is long."""
        return self._through(partial(bench.simulate, self.plan, simulator=simulator), trains)

    def verilog(self) -> str:
        """The module `pulse_core`."""
        return bench.core_verilog(self.plan)

    def synthesize(self) -> tools.Cost:
        """What `pulse_core` takes of an iCE40 UP5K, placed and routed, and its highest clock."""
        return tools.synthesize(self.verilog(), "pulse_core")

    def stimulus(self, trains: Mapping[str, PulseTrain]) -> Stimulus:
        """What the circuit's wires carry, until its last pulse for these trains has come out."""
        near, _, start, stop = self._aligned(trains)
        return self._on_wires(near, start, stop)

    def _on_wires(self, near: Sequence[PulseTrain], start: float, stop: float) -> Stimulus:
        ticks = math.floor((stop - start) / self.clock + 1e-6) + self.latency + 1
        if ticks > 2**52:
            raise ValueError("these trains last for over 2⁵² ticks; give a shorter part")
        return Stimulus([on_wires(a, start, self.clock, ticks) for a in near], ticks)

    def respond(self, stimulus: Stimulus) -> Response:
        """The model's wires, with the latency."""
        ticks, polarities, runs = run_circuit(self.plan, stimulus.inputs, stimulus.ticks)
        first, length = np.array(runs, np.int64).reshape(-1, 2).T
        high = np.repeat(first - np.cumsum(length) + length, length) + np.arange(length.sum())
        return Response(ticks, polarities, np.unique(high[high < stimulus.ticks]))

    def _aligned(
        self, trains: Mapping[str, PulseTrain]
    ) -> tuple[list[PulseTrain], float, float, float]:
        """The trains counted from an origin, that origin, and their common start and stop."""
        if set(trains) != set(self.inputs):
            raise TypeError(f"give a train for each of {self.inputs}, not for {sorted(trains)}")
        given = [check_converter(name, trains[name], self.converter) for name in self.inputs]
        origin = common_origin(given)
        near = [a.since(origin) for a in given]
        start = max(a.start for a in near)
        stop = min((a.end for a in near if a.stop is not None), default=max(a.end for a in near))
        if stop < start:
            raise ValueError("these trains have no time in common")
        return [a if a.start == start else a[start:] for a in near], origin, start, stop

    def _through(
        self, respond: Callable[[Stimulus], Response], trains: Mapping[str, PulseTrain]
    ) -> Output:
        near, origin, start, stop = self._aligned(trains)
        stimulus = self._on_wires(near, start, stop)
        response = respond(stimulus)
        self._doubt(stimulus, response)
        times = np.minimum(start + (response.ticks - self.latency) * self.clock, stop)
        first = trains[self.inputs[0]]
        made = self.output_converter
        y = Output(
            times,
            response.polarities,
            made["threshold"],
            made["leak"],
            start=start,
            stop=stop,
            clock=self.clock,
            bias=made["bias"],
            samp_rate=first.samp_rate,
            anchors=near[0].anchors,
            center_freq=first.center_freq,
        ).placed(origin)
        y.overflow = origin + start + response.overflows * self.clock
        return y

    def _doubt(self, stimulus: Stimulus, response: Response) -> None:
        if len(high := response.overflows):
            warnings.warn(
                f"the circuit overflowed in {len(high):,} ticks, from {high[0] * self.clock:g} s "
                "after its start: a pulse came too soon, a queue was full or the output could not "
                "keep up. Raise peak, queue_depth or output_threshold",
                RuntimeWarning,
                stacklevel=4,
            )
        for name, (ticks, _) in zip(self.inputs, stimulus.inputs, strict=True):
            if len(ticks) > 4 and np.mean(np.diff(ticks) > self.plan.longest) > 0.5:
                warnings.warn(
                    f"most of {name}'s intervals are longer than max_interval, "
                    f"{self.max_interval:g} s, and read as brief steps; lower peak or raise that",
                    RuntimeWarning,
                    stacklevel=4,
                )


def _is_name(name: str) -> bool:
    return name.isascii() and name.isidentifier()
