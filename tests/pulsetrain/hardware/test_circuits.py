# SPDX-License-Identifier: GPL-3.0-or-later
"""The Verilog in real simulators, and through synthesis."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
from hardware_support import random_design, random_trains
from pulsetrain import hardware
from pulsetrain.hardware import Design, power
from support import DEADLINE


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {programs}")


pytestmark = [needs("iverilog"), pytest.mark.filterwarnings("ignore::RuntimeWarning")]
SEEDS = range(30)


def iverilog(folder, *sources):
    subprocess.run(["iverilog", "-o", "bench", *sources], cwd=folder, check=True, timeout=DEADLINE)
    return subprocess.run(
        ["vvp", "bench"], cwd=folder, capture_output=True, text=True, timeout=DEADLINE
    )


@pytest.mark.parametrize(
    "seed, simulator",
    [*((s, "iverilog") for s in SEEDS), pytest.param(99, "verilator", marks=needs("verilator"))],
)
def test_the_verilog_gives_the_models_pulses(seed, simulator):
    design = random_design(seed)
    trains = random_trains(design, seed)
    model, circuit = design.run(**trains), design.simulate(simulator, **trains)
    for name in ("times", "polarities", "overflow"):
        np.testing.assert_array_equal(getattr(circuit, name), getattr(model, name))


def test_the_seeds_fire_and_overflow():
    results = [d.run(**random_trains(d, seed)) for seed in SEEDS for d in [random_design(seed)]]
    assert np.mean([len(y) > 20 and len(y.overflow) > 0 for y in results]) > 0.7


@pytest.mark.parametrize("volts", [2.4, -2.4])
def test_a_saturated_accumulator_is_the_same_in_both(volts):
    design = Design("a*abs(a)", 1e-3, 1e-5, 2, max_interval=2e-3, output_threshold=4.1e-5)
    a = pt.encode(np.repeat([volts, -0.7], 10), 1000, 1e-3, clock=1e-5)
    model, circuit = design.run(a=a), design.simulate(a=a)
    assert len(model.overflow) > 500
    np.testing.assert_array_equal(circuit.overflow, model.overflow)
    np.testing.assert_array_equal(circuit.times, model.times)


def test_it_is_one_module_with_the_promised_ports():
    text = Design("b*a", 1e-3, 1e-6, 3).verilog()
    [(name, ports)] = re.findall(r"^module (\w+)\((.*)\);", text, re.MULTILINE)
    assert name == "pulse_core"
    assert ", ".join(sorted(ports.split(", "))) == (
        "a_neg, a_pos, b_neg, b_pos, clk, overflow, rst, tick, y_neg, y_pos"
    )


@pytest.mark.parametrize("own", [False, True])
def test_the_bench_passes_alone_and_fails_if_the_circuit_is_altered(sh, own):
    for name, volts in (("a", 1.5), ("b", -2.5)):
        pt.save(f"{name}.ifc", pt.encode(np.full(50, volts), 1000, 1e-3, clock=5e-5))
    sh("hardware a*b --threshold 1m --clock 50u --peak 3 -o out" + own * " --test a=a.ifc b=b.ifc")
    done = iverilog("out", "bench.v", "pulse_core.v")
    assert (done.returncode, done.stdout[:4]) == (0, "PASS")
    text = (core := Path("out/pulse_core.v")).read_text()
    for old, new in ((" * ", " + "), (" >= ", " < "), (" ^ ", " & ")):
        core.write_text(text.replace(old, new, 1))
        done = iverilog("out", "bench.v", "pulse_core.v")
        assert done.returncode != 0 and "FAIL" in done.stdout


@pytest.mark.parametrize("bias, leak", [(0, 0), (4, 0), (0, 40)])
def test_the_reconstructor_gives_each_periods_mean(bias, leak):
    design = Design("a", 1e-3, 2e-5, 2, leak, bias, max_interval=0.02)
    a = pt.encode(2 * np.sin(np.arange(200) / 10), 1000, **design.converter)
    end = hardware.Reconstructor(design, 250)
    got = end.simulate(a)
    area = -np.log1p(-leak * 1e-3) / leak if leak else 1e-3
    ends = np.interp(
        np.arange(len(got) + 1) / 250, np.r_[0, a.times], np.r_[0, np.cumsum(a.polarities) * area]
    )
    assert len(got) == 50
    np.testing.assert_allclose(got, np.diff(ends) * 250 - bias, atol=1.01 * end.scale)
    assert end.scale < 1e-3


def test_the_synchroniser_keeps_each_brief_pulse_and_flags_two_in_a_tick(tmp_path):
    (tmp_path / "design.v").write_text(hardware.synchroniser())
    (tmp_path / "bench.v").write_text("""
        module bench;
          reg clk = 0, rst = 1, p = 0, n = 0;
          reg [2:0] count = 0;
          wire pos, neg;
          pulse_synchroniser dut(.clk(clk), .rst(rst), .tick(count == 7),
                                 .async_pos(p), .async_neg(n), .pos(pos), .neg(neg));
          always #10 clk = !clk;
          always @(posedge clk) begin
            count <= count + 1;
            if (count == 7 && (pos || neg)) $write("%b%b ", pos, neg);
          end
          initial begin
            #55 rst = 0;
            repeat (20) begin #333 p = 1; #1 p = 0; #291 n = 1; #400 n = 0; end
            #500 @(negedge count[2]) #1 p = 1; #1 p = 0; #50 p = 1; #1 p = 0;
            #999 $finish;
          end
        endmodule""")
    assert iverilog(tmp_path, "bench.v", "design.v").stdout.split()[:42] == ["10", "01"] * 20 + [
        "11"
    ]


@needs("yosys", "nextpnr-ice40")
def test_the_papers_multiplier_fits_1500_cells_at_24_mhz():
    cost = Design("a*b", 1e-3, 1e-6, 3, leak=40).synthesize()
    assert 300 < cost.cells <= 1500 and cost.max_clock >= 24e6
    assert cost.memories > 0 and cost.multipliers > 0


@needs("yosys", "verilator")
def test_toggles_follow_activity_and_silence_is_quiet():
    design = Design("a*b", 1e-3, 1e-4, 3, max_interval=0.01, level_bits=8)
    got = power.measure(design, (0, 0.25, 1))
    assert got.pulses[0] <= 20 / design.clock and got.samples[0] == 0
    for toggles in (got.pulses, got.samples):
        assert 3 < (toggles[2] - toggles[0]) / (toggles[1] - toggles[0]) < 4.5
    assert got.snr <= got.sample_snr < got.snr + 8


def test_a_missing_tool_is_named(monkeypatch):
    design = random_design(0)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(OSError, match="apt install iverilog"):
        design.simulate(**random_trains(design, 0))
    with pytest.raises(OSError, match="apt install yosys"):
        design.synthesize()
