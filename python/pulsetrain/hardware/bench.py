# SPDX-License-Identifier: GPL-3.0-or-later
"""The test bench, its vectors, and a run of them in a simulator."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import tools
from .plan import Plan
from .wires import Response, Stimulus

CORE_OUTPUTS = {"y_pos": 1, "y_neg": 1, "overflow": 1}

_BENCH = """\
// Drives {top} from vectors.txt, and checks its outputs in every cycle. The file's first line is
// the number of ticks. Each other has a tick, the inputs, and the outputs in the cycle after it, in
// hexadecimal. At a tick with no line they are all 0.
//   inputs, from the lowest bit: {inputs}
//   outputs: {outputs}
// Between ticks the inputs are noise, and some ticks come late, unless it is run with +regular.
// With +trace it checks nothing, and writes the outputs to trace.txt.
module bench;
  reg clk = 0, rst = 1, tick = 0;
  reg [{last_in}:0] in = 0, next_in = 0;
  wire [{last_out}:0] ports;
  wire [{last_out}:0] out = {seen};
  reg [{last_out}:0] wanted = 0, next_out = 0;
  reg [63:0] n = 0, ticks = 0, next = 0;
  reg [31:0] noise = 1;
  reg regular, tracing;
  integer vectors, trace, got, cycle;

  {top} dut(.clk(clk), .rst(rst), .tick(tick), {wiring});

  task read_line;
    begin
      got = $fscanf(vectors, "%h %h %h", next, next_in, next_out);
      if (got != 3) next = ticks;
    end
  endtask

  task step;
    begin
      #1 clk = 1;
      #1 clk = 0;
      #1 noise = noise * 1664525 + 1013904223;
      if (tracing && !rst && out !== 0) $fdisplay(trace, "%h %h %h", n, !tick, out);
      if (!tracing && !rst && out !== wanted)
        $fatal(1, "FAIL: at tick %0d the outputs are %b, and not %b", n, out, wanted);
    end
  endtask

  initial begin
    regular = $test$plusargs("regular");
    tracing = $test$plusargs("trace");
    if (tracing) trace = $fopen("trace.txt", "w");
    vectors = $fopen("vectors.txt", "r");
    if (vectors != 0) got = $fscanf(vectors, "%h", ticks);
    if (ticks == 0) $fatal(1, "FAIL: there is no vectors.txt in this folder");
    read_line;
    repeat (3) step;
    rst = 0;
    for (n = 0; n < ticks; n = n + 1) begin
      tick = 1;
      in = n == next ? next_in : 0;
      wanted = n == next ? next_out : 0;
      if (n == next) read_line;
      step;
      tick = 0;
      wanted = 0;
      cycle = !regular && noise[31:28] == 0 ? -2 : 1;
      for (cycle = cycle; cycle < {cycles}; cycle = cycle + 1) begin
        in = regular ? 0 : {{{copies}{{noise[31:16]}}}};
        step;
      end
    end
    if (tracing) $fclose(trace);
    else $display("PASS: %0d ticks", ticks);
`ifdef TOGGLES
    $display("toggles: %0d", dut.toggles);
`endif
    $finish;
  end
endmodule
"""


def core_verilog(plan: Plan) -> str:
    return str(tools.circuits().core(plan))


def wires_of(plan: Plan) -> dict[str, int]:
    return {f"{port.name}_{wire}": 1 for port in plan.inputs for wire in ("pos", "neg")}


def text_of(top: str, inputs: dict[str, int], outputs: dict[str, int], cycles: int) -> str:
    """The bench for ports of these widths. With `valid`, a `sample` counts only then."""
    wiring = []
    for bus, ports in (("in", inputs), ("ports", outputs)):
        ends = np.cumsum(list(ports.values()))
        wiring += [
            f".{name}({bus}[{end - 1}:{end - ports[name]}])"
            for name, end in zip(ports, ends, strict=True)
        ]
    return _BENCH.format(
        top=top,
        inputs=", ".join(inputs),
        outputs=", ".join(outputs),
        last_in=sum(inputs.values()) - 1,
        last_out=sum(outputs.values()) - 1,
        seen="ports[0] ? ports : ports[1:0]" if "valid" in outputs else "ports",
        wiring=", ".join(wiring),
        cycles=cycles,
        copies=sum(inputs.values()) // 16 + 1,
    )


def _bits(
    at: NDArray[np.int64], ticks: NDArray[np.int64], polarities: NDArray[Any]
) -> NDArray[Any]:
    """Two wires' bits at each of the ticks `at`, as Python's integers of any width."""
    bits = np.zeros(len(at), object)
    bits[np.searchsorted(at, ticks)] = np.array([3, 1, 2], object)[polarities]
    return bits


def lines_of(ticks: int, *columns: Sequence[int] | NDArray[Any]) -> str:
    return f"{ticks:x}\n" + "".join(
        f"{n:x} {a:x} {b:x}\n" for n, a, b in zip(*columns, strict=True)
    )


def vectors_of(stimulus: Stimulus, wanted: Response | None = None) -> str:
    flagged = (wanted.ticks, wanted.overflows) if wanted else ()
    at = np.unique(np.concatenate([*(ticks for ticks, _ in stimulus.inputs), *flagged]))
    inputs = np.sum(
        [_bits(at, *pulses) << 2 * i for i, pulses in enumerate(stimulus.inputs)], axis=0
    )
    outputs = np.zeros(len(at), object)
    if wanted:
        outputs = _bits(at, wanted.ticks, wanted.polarities) + 4 * np.isin(at, wanted.overflows)
    return lines_of(stimulus.ticks, at.tolist(), inputs, outputs)


class Simulation:
    """A compiled bench."""

    def __init__(self, folder: Path, command: Sequence[str]) -> None:
        self._folder, self._command = folder, command

    def run(self, vectors: str, *options: str) -> str:
        (self._folder / "vectors.txt").write_text(vectors)
        return tools.call(self._folder, *self._command, "+trace", *options)

    def trace(self, vectors: str) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The ticks after which an output was high, and the outputs then."""
        self.run(vectors)
        words = (self._folder / "trace.txt").read_text().split()
        ticks, late, outputs = np.array([int(x, 16) for x in words], np.int64).reshape(-1, 3).T
        if late.any():
            raise ValueError(f"an output was high between ticks, after tick {ticks[late > 0][0]}")
        return ticks, outputs


@contextmanager
def simulation(
    verilog: str, bench: str, cycles: int, simulator: str | None = None
) -> Iterator[Simulation]:
    with TemporaryDirectory() as name:
        (folder := Path(name)).joinpath("design.v").write_text(verilog)
        (folder / "bench.v").write_text(bench)
        yield Simulation(
            folder, tools.compile_bench(folder, ["bench.v", "design.v"], cycles, simulator)
        )


def core_bench(plan: Plan) -> str:
    return text_of("pulse_core", wires_of(plan), CORE_OUTPUTS, plan.cycles_per_tick)


def simulate(plan: Plan, stimulus: Stimulus, simulator: str | None = None) -> Response:
    cycles = stimulus.ticks * plan.cycles_per_tick
    with simulation(core_verilog(plan), core_bench(plan), cycles, simulator) as compiled:
        ticks, bits = compiled.trace(vectors_of(stimulus))
    fired = bits & 3 > 0
    polarities = (bits & 1) - (bits >> 1 & 1)
    return Response(ticks[fired], polarities[fired].astype(np.int8), ticks[bits & 4 > 0])
