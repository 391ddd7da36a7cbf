# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ends of a system: from a converter's wires, and to samples."""

import math

import numpy as np
from numpy.typing import NDArray

from ..model import checks
from ..model.train import PulseTrain
from . import bench, tools
from .design import Design
from .plan import area_of


def synchroniser() -> str:
    """The module `pulse_synchroniser`, which takes a converter's asynchronous wires.

    Each rising edge of `async_pos` or `async_neg` makes `pos` or `neg` high in one tick. Two in
    one tick make both high, which `pulse_core` reports as an overflow.
    """
    return str(tools.circuits().synchroniser())


class Reconstructor:
    """The module `pulse_reconstructor`, which turns a design's output into samples.

    Its inputs are `a_pos` and `a_neg`. Each time that `valid` is high, `sample` times `scale` is
    the mean of the last period, `latency` ticks earlier, in volts.

    Args:
        design: whose output it reads. `Design("a", ...)` stands for a converter alone.
        samp_rate: in Hz. Its period must be a whole number of ticks.
        bits: of a sample, with its sign.
    """

    def __init__(self, design: Design, samp_rate: float, bits: int = 16) -> None:
        ticks = 1 / (checks.positive("samp_rate", samp_rate) * design.clock)
        self.period = round(ticks)
        if not (1 <= self.period <= 2**30 and math.isclose(ticks, self.period, rel_tol=1e-6)):
            raise ValueError(
                f"a sample must last a whole number of ticks, up to 2³⁰, not {ticks:g}; "
                f"try a rate of {1 / (min(max(self.period, 1), 2**30) * design.clock):.10g} Hz"
            )
        if bits not in range(2, 33):
            raise ValueError(f"bits must be from 2 to 32, not {bits}")
        self.bits, made, result = bits, design.output_converter, design.plan.words[-1]
        # The output may fire as fast as its word allows, but only once in a tick.
        bias, area = made["bias"], area_of(made["threshold"], made["leak"]) / design.clock
        drive = math.ldexp(max(-result.low, result.high), result.exponent)
        peak = min(max(drive, area / 2**16), area) * (1 - 1e-9)
        self._reader = Design(
            "a",
            made["threshold"],
            design.clock,
            max(peak - abs(bias), peak * 1e-12),
            made["leak"],
            bias,
            max(design.max_interval, 4 * area / peak * design.clock),
        )
        level = self._reader.plan.words[0]
        self._shift = (self.period * max(-level.low, level.high)).bit_length() + 1 - bits
        self.scale = math.ldexp(1 / self.period, level.exponent + self._shift)
        self.latency = self._reader.latency
        self.cycles_per_tick = self._reader.cycles_per_tick

    def verilog(self) -> str:
        plan = self._reader.plan
        return str(tools.circuits().reconstructor(plan, self.period, self._shift, self.bits))

    def simulate(self, train: PulseTrain, simulator: str | None = None) -> NDArray[np.float64]:
        """The samples that the Verilog gives, in volts. The first period begins with the train."""
        stimulus = self._reader.stimulus({"a": train})
        outputs = {"valid": 1, "overflow": 1, "sample": self.bits}
        inputs, cycles = bench.wires_of(self._reader.plan), self.cycles_per_tick
        text = bench.text_of("pulse_reconstructor", inputs, outputs, cycles)
        with bench.simulation(self.verilog(), text, stimulus.ticks * cycles, simulator) as compiled:
            ticks, words = compiled.trace(bench.vectors_of(stimulus))
        if len(faults := ticks[words & 2 > 0]):
            raise ValueError(
                f"the reconstructor overflowed at tick {faults[0]}: a pulse came too soon"
            )
        half = 1 << (self.bits - 1)
        return np.asarray((((words >> 2) ^ half) - half) * self.scale, np.float64)
