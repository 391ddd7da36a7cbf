# SPDX-License-Identifier: GPL-3.0-or-later
"""The outside programs: Amaranth, the simulators, Yosys and nextpnr."""

import json
import re
import shutil
import subprocess
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

SIMULATORS = ("iverilog", "verilator")
#: From so many cycles on, Verilator repays the time that it takes to compile.
_LONG_RUN = 3_000_000


class MissingTool(OSError):
    pass


def circuits() -> Any:
    try:
        return import_module(".circuits", __package__)
    except ModuleNotFoundError as fault:
        raise MissingTool(
            f"writing Verilog needs the Python package amaranth ({fault}): "
            "pip install 'amaranth[builtin-yosys]', which is gr-ifc's extra \"hardware\""
        ) from None


def call(folder: Path, program: str, *arguments: str) -> str:
    """What a program prints."""
    if "/" not in program and not shutil.which(program):
        package = "iverilog" if program == "vvp" else program
        raise MissingTool(f"{program} is not installed; on Debian: sudo apt install {package}")
    done = subprocess.run(
        [program, *arguments],
        cwd=folder,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        check=False,
    )
    if done.returncode != 0:
        lines = done.stdout.splitlines()
        raise ValueError(
            f"{program} failed: " + " ".join([x for x in lines if "ERROR" in x] or lines[-3:])
        )
    return done.stdout


def compile_bench(
    folder: Path, sources: Sequence[str], cycles: int, simulator: str | None
) -> list[str]:
    """The command that runs the module `bench`."""
    if simulator is None:
        simulator = SIMULATORS[cycles > _LONG_RUN and bool(shutil.which("verilator"))]
    if simulator not in SIMULATORS:
        raise ValueError(f'the simulator must be "iverilog" or "verilator", not {simulator!r}')
    if simulator == "iverilog":
        call(folder, "iverilog", "-g2012", "-o", "bench", *sources)
        return ["vvp", "-n", "bench"]
    lenient = "-Wno-fatal", "-Wno-lint", "-Wno-style"
    call(folder, "verilator", "--binary", "-j", "0", *lenient, "--top-module", "bench", *sources)
    return ["./obj_dir/Vbench"]


class Cost(NamedTuple):
    """Of an iCE40 UP5K, which has 5,280 logic cells, 30 memories and 8 multipliers."""

    cells: int
    memories: int
    multipliers: int
    #: The highest frequency of `clk`, in Hz.
    max_clock: float

    def __str__(self) -> str:
        return (
            f"{self.cells:,} logic cells, {self.memories} memories and {self.multipliers} "
            f"multipliers of an iCE40 UP5K, at up to {self.max_clock / 1e6:.1f} MHz"
        )


def synthesize(verilog: str, top: str) -> Cost:
    with TemporaryDirectory() as name:
        (folder := Path(name)).joinpath("design.v").write_text(verilog)
        script = f"synth_ice40 -dsp -top {top} -json design.json"
        call(folder, "yosys", "-q", "-p", script, "design.v")
        chip = "--up5k --package sg48 --freq 24 --timing-allow-fail --seed 1 --quiet"
        try:
            call(
                folder,
                "nextpnr-ice40",
                *chip.split(),
                "--json",
                "design.json",
                "--report",
                "report.json",
            )
        except ValueError as fault:
            raise ValueError(
                "the circuit does not fit an iCE40 UP5K; shorten word_bits, level_bits or "
                f"max_interval ({fault})"
            ) from None
        report = json.loads((folder / "report.json").read_text())
    used = (report["utilization"][f"ICESTORM_{kind}"]["used"] for kind in ("LC", "RAM", "DSP"))
    clock = min(found["achieved"] for net, found in report["fmax"].items() if net.startswith("clk"))
    return Cost(next(used), next(used), next(used), 1e6 * clock)


def counting_gates(verilog: str, top: str) -> str:
    """The module as simple gates and flip-flops, with a register `toggles` that counts theirs."""
    with TemporaryDirectory() as name:
        (folder := Path(name)).joinpath("design.v").write_text(verilog)
        script = (
            f"synth -flatten -top {top} -run :fine; opt -full; techmap; opt; abc -g simple; "
            "splitnets; opt_clean -purge; write_verilog -noattr gates.v"
        )
        call(folder, "yosys", "-q", "-p", script, "design.v")
        gates = (folder / "gates.v").read_text()
    net = r"(?:\\\S+ |\w+)(?:\[\d+\])?"
    nets = re.findall(rf"^ *assign ({net}) = .*[&|^~?]", gates, re.MULTILINE)
    nets += dict.fromkeys(re.findall(rf"(?:^|\)|else) +({net}) <= ", gates, re.MULTILINE))
    # A read port's register is one wide net.
    widths = {name: int(top) + 1 for top, name in re.findall(rf"reg \[(\d+):0\] ({net});", gates)}
    bits = [f"{n}[{k}]" if n in widths else n for n in nets for k in range(widths.get(n, 1))]
    groups = [bits[first : first + 64] for first in range(0, len(bits), 64)]
    counter = ["reg [63:0] toggles = 0, nets;", f"reg [63:0] last [0:{len(groups)}];"]
    counter.append("always @(negedge clk) begin")
    for k, group in enumerate(groups):
        counter.append(f"nets = {{{', '.join(group)}}};")
        counter.append(f"if (!rst && nets != last[{k}]) toggles += $countones(nets ^ last[{k}]);")
        counter.append(f"last[{k}] = nets;")
    return gates.replace("endmodule", "\n".join([*counter, "end", "endmodule"]))
