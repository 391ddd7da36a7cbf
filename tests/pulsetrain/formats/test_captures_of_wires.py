# SPDX-License-Identifier: GPL-3.0-or-later
"""Logic analysers' and simulators' files. sigrok-cli and Icarus Verilog make and read them."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain.formats import read_pulses, write_pulses
from support import DEADLINE, assert_same_pulses, noise

pytestmark = pytest.mark.filterwarnings("error")

_RANDOM = np.random.default_rng(1)
TICKS = np.cumsum(_RANDOM.integers(40, 70, 200))
SIGNS = _RANDOM.choice([-1, 1], 200)
LENGTH = TICKS[-1] + 50


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    if not shutil.which(line.split()[0]):
        pytest.skip(f"{line.split()[0]} is not installed")
    done = subprocess.run(line.split(), capture_output=True, timeout=DEADLINE, check=True)
    return done.stdout


def wire(ticks, width=3, length=LENGTH):
    levels = np.zeros(length, int)
    levels[(ticks[:, None] + np.arange(width)).ravel()] = 1
    return levels


UP, DOWN, PULSE = wire(TICKS[SIGNS > 0]), wire(TICKS[SIGNS < 0]), wire(TICKS)
SIGN = wire(TICKS[SIGNS > 0] - 2, 8)


def by_sigrok(name, rate, wires):
    """`wires` has the levels of some of 16 bits."""
    sum(levels << bit for bit, levels in wires.items()).astype("<u2").tofile("raw.bin")
    source = f"-i raw.bin -I binary:numchannels=16:samplerate={rate:.0f}"
    run(f"sigrok-cli {source} -O {'vcd' if name.endswith('vcd') else 'srzip'} -o {name}")
    return name


def saleae(heading, row, rate=24e6, wires=(UP, DOWN), zero=0.0):
    levels = np.column_stack(wires)
    rows = [0, *np.flatnonzero(np.diff(levels, axis=0).any(axis=1)) + 1, LENGTH - 1]
    lines = [row(zero + i / rate, *levels[i]) for i in rows]
    Path("digital.csv").write_text("\r\n".join([heading, *lines, ""]))
    return "digital.csv"


def vcd(body, head="$timescale 1 us $end $var wire 1 ! up $end $var wire 1 # down $end"):
    Path("a.vcd").write_text(f"{head} $enddefinitions $end\n{body}\n")
    return "a.vcd"


def assert_found(a, rate, signs=SIGNS, ticks=TICKS, atol=1e-15):
    np.testing.assert_allclose(a.times, ticks / rate, rtol=0, atol=atol)
    np.testing.assert_array_equal(a.polarities, signs)
    assert a.clock == pytest.approx(1 / rate, rel=1e-12, abs=0)


@pytest.mark.parametrize("rate", [100e6, 24e6, 12.5e6, 20e3])
@pytest.mark.parametrize("name", ["a.sr", "a.vcd"])
def test_sigroks_files_give_the_pulses_and_the_period(name, rate):
    by_sigrok(name, rate, {1: UP, 2: np.arange(LENGTH) % 2, 11: DOWN})
    a = pt.load(name, wires="1,11", threshold=1e-6)
    assert_found(a, rate, atol=1e-10)
    assert (a.start, a.stop) == (0, pytest.approx(LENGTH / rate, abs=1e-10))


@pytest.mark.parametrize(
    ("wires", "sign_wire", "signs", "ticks"),
    [
        ("0", "1", SIGNS, TICKS),
        (["0"], "1:low", -SIGNS, TICKS),
        ("2:falling", 1, SIGNS, TICKS),
        ("0:falling", "1", SIGNS, TICKS + 3),
        (0, None, abs(SIGNS), TICKS),
        ("3:both", None, abs(SIGNS), TICKS),
        ("3,3:falling", None, (-1) ** np.arange(200), TICKS),
    ],
)
def test_each_wiring(wires, sign_wire, signs, ticks):
    by_sigrok("a.sr", 1e6, {0: PULSE, 1: SIGN, 2: 1 - PULSE, 3: np.cumsum(wire(TICKS, 1)) % 2})
    assert_found(
        read_pulses("a.sr", wires=wires, sign_wire=sign_wire, threshold=1), 1e6, signs, ticks
    )


@pytest.mark.parametrize(
    ("wires", "sign_wire", "doubt"),
    [
        ("0,1", None, 'overlap .* use wires="0" and sign_wire="1"'),
        ("2", None, "name it 2:falling"),
        ("7", None, "no pulse on 7; its wires are 0, 1, 2"),
        ("0", "3", "3 changes in the middle of"),
    ],
)
def test_a_likely_mistake_in_the_wiring_is_named(wires, sign_wire, doubt):
    by_sigrok("a.sr", 1e6, {0: PULSE, 1: SIGN, 2: 1 - PULSE, 3: np.roll(SIGN, 3)})
    with pytest.warns(RuntimeWarning, match=doubt):
        read_pulses("a.sr", wires=wires, sign_wire=sign_wire, threshold=1)


@pytest.mark.parametrize(("wires", "sign"), [("0", 1), ("0:falling", -1)])
def test_an_asdms_wire_is_high_for_longer_when_the_signal_is_higher(wires, sign):
    by_sigrok("a.sr", 1e6, {0: np.roll(np.arange(4000) % 80 < 50, 1).astype(int)})
    a = read_pulses("a.sr", wires=wires, threshold=37.5e-6, bias=1, model="asdm")
    np.testing.assert_allclose(pt.reconstruct(a, 1e6)[:3900], sign * 0.25)


def test_a_session_in_many_members_with_named_and_disabled_wires():
    (UP + 4 * DOWN).astype("u1").tofile("raw.bin")
    run("sigrok-cli -i raw.bin -I binary:samplerate=1000000 -C 0=Up,2=Down -o one.sr")
    with zipfile.ZipFile("one.sr") as one:
        members = {name: one.read(name) for name in one.namelist()}
    samples = np.frombuffer(members.pop("logic-1-1"), "u1")
    for i, part in enumerate(np.split(samples, TICKS[:12] + np.arange(12) % 3), 1):
        members[f"logic-1-{i}"] = part.tobytes()
    for name, lost in (("many.sr", None), ("holed.sr", "logic-1-4")):
        with zipfile.ZipFile(name, "w") as archive:
            for member in sorted(set(members) - {lost}):
                archive.writestr(member, members[member])
    assert_found(read_pulses("many.sr", threshold=1), 1e6)
    Path("cut.sr").write_bytes(Path("many.sr").read_bytes()[:-99])
    for name in ("holed.sr", "cut.sr"):
        with pytest.raises(ValueError, match="not a whole sigrok session"):
            read_pulses(name, threshold=1)


@pytest.mark.parametrize("rate", [24e6, 16e6, 100e6, 6.25e6])
@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Time [s],Channel 2,Channel 5", "{:.9f},{},{}".format),
        ("Time[s], Channel 2, Channel 5", "{:.15f}, {}, {}".format),
        ("Time[s]\tpin 2\tpin 5", "{:.15f}\t{}\t{}".format),
        ("Time[s], Data[Hex]", lambda t, up, down: f"{t:.15f}, {4 * up + 32 * down + 10:X}"),
        (
            "Time [s],Channel 2,Channel 5",
            lambda t, *w: f"2024-05-06T07:08:0{t:.9f}+00:00,%d,%d" % w,
        ),
    ],
    ids=["Logic 2", "Logic 1", "tabs", "hexadecimal", "dates"],
)
def test_saleaes_exports(heading, row, rate):
    a = read_pulses(saleae(heading, row, rate), wires="2,5", threshold=1)
    assert_found(a, rate, atol=0.51e-9)
    assert a.anchors in ((), ((0, 1714979280, 0),))


def test_sample_numbers_need_the_clock_and_a_trigger_makes_times_negative():
    saleae("Sample, Channel 0, Channel 1", "{:.0f}, {}, {}".format, 1)
    with pytest.raises(ValueError, match="sample numbers; give the analyser's period"):
        read_pulses("digital.csv", wires="0,1", threshold=1)
    assert_found(read_pulses("digital.csv", wires="0,1", threshold=1, clock=1e-6), 1e6)
    saleae("Time [s],up,down", "{:.9f},{},{}".format, 1e6, zero=-1e-3)
    assert_found(a := read_pulses("digital.csv", threshold=1), 1e6, ticks=TICKS - 1000)
    assert a.start == -1e-3


def test_one_wire_is_not_taken_for_polarities_nor_the_reverse():
    saleae("Time [s],spike", "{:.9f},{}".format, 1e6, [PULSE])
    assert_found(read_pulses("digital.csv", threshold=1), 1e6, abs(SIGNS))
    saleae("Time [s],polarity", "{:.9f},{}".format, 1e6, [PULSE])
    assert len(read_pulses("digital.csv", threshold=1)) == 2 * len(TICKS) + 2


def test_lost_data_is_a_gap_and_a_cut_interval_is_no_spike():
    rows = "0,0 1,1 2,0 11,1 12,0 21,1 22,0 25,X 50,0 51,1 52,0 61,1 62,0 63,0"
    Path("a.csv").write_text("\n".join(["Time [s],Channel 0", *rows.split()]))
    with pytest.warns(RuntimeWarning, match="neither 0 nor 1 for 1 span"):
        a = read_pulses("a.csv", threshold=10)
    assert a.times.tolist() == [1, 11, 21, 51, 61]
    assert [(c.kind, c.index, c.time) for c in a.changes] == [("gap", 3, 50)]
    assert pt.reconstruct(a, 1, "hold").max() == pytest.approx(1)


def test_a_simulators_dump_with_scopes_buses_and_unknown_levels():
    steps = "".join(
        f"#{wait - 3} out[{2 + (sign < 0)}] = 1; level = {sign}; #3 out = 0;\n"
        for wait, sign in zip(np.diff(TICKS, prepend=-3), SIGNS, strict=True)
    )
    Path("a.v").write_text(f"""`timescale 10ns/1ps
        module chip(input up, input down); endmodule
        module bench; reg [5:2] out; real level; event done;
        chip a(out[2], out[3]), b(out[4], 1'b0);
        initial begin $dumpfile("a.vcd"); $dumpvars; {steps} end
        initial #5 out = 0;
        endmodule""")
    run("iverilog -o bench a.v")
    run("vvp bench")
    for wires in ("out[2],out[3]", "a.up,bench.a.down"):
        assert_found(a := read_pulses("a.vcd", wires=wires, threshold=1), 1e8)
        assert a.start == 5e-8
    with pytest.raises(ValueError, match=r"any of the wires a\.up, b\.up"):
        read_pulses("a.vcd", wires="up", threshold=1)


def test_the_rarer_parts_of_vcd():
    with pytest.warns(RuntimeWarning, match="left out 1 glitch"):
        a = read_pulses(
            vcd(
                "$dumpvars 1! L# $end #4 0! $comment #9 1! $end #10 H! b0 ! #19 1! #20 0! b1 # #25"
            ),
            threshold=1,
        )
    assert (a.times.tolist(), a.polarities.tolist()) == ([19e-6, 20e-6], [1, -1])
    assert (a.clock, a.stop) == (1e-6, 25e-6)


@pytest.mark.parametrize(
    ("make", "wires", "message"),
    [
        (lambda: vcd("#0 0! 0# #50 1! #6"), None, '"#6", after #50, .* cut off'),
        (lambda: vcd("#0 0! 1?"), None, "declared variable"),
        (lambda: vcd("#0 0!"), "up,dn", 'no wire "dn"; its wires are up, down'),
        (lambda: vcd("#0 0!"), "up:neg", "may end in :rising or :falling or :both"),
        (lambda: vcd("#0 0!"), "up,UP", "the same wire"),
        (lambda: vcd("#0 0!"), "up,down,up", "one wire or"),
        (lambda: vcd("#0 x! z# #5"), None, "no time at which"),
        (lambda: vcd("", "$var wire 1 ! a $end"), None, r"no \$timescale; .* clock="),
        (lambda: vcd("", "$timescale 1ns $end $var real 1 ! v $end"), None, "no digital wires"),
        (lambda: vcd("", "$comment"), None, "not a whole VCD"),
        (lambda: saleae("Time [s],A,B", "{},{},{}".format), None, "wires=.* its wires are A, B"),
        (lambda: saleae("Time [s],A,B", "{},{}.2,{}".format), "A", "line 2, .* digital channels"),
        (lambda: saleae("Time [s],A,B", "-{},{},{}".format), "A", "go back"),
    ],
)
def test_faults_name_cause_and_remedy(make, wires, message):
    with pytest.raises(ValueError, match=message):
        read_pulses(make(), wires=wires, threshold=1)


X = noise(2000)
TRAINS = {
    "exact": lambda: pt.encode(X, 8e3, 1e-4, leak=20, refractory=1e-6),
    "on a clock": lambda: pt.encode(X, 8e3, 1e-4, clock=1e-8, bias=0.5),
    "on an odd clock": lambda: pt.encode(X, 8e3, 1e-4, clock=1 / 24e6),
    "several to a tick": lambda: pt.encode(X, 8e3, 1e-4, clock=1e-3),
    "steady": lambda: pt.encode(X * np.geomspace(1e-3, 1e3, 2000), 8e3),
    "asdm": lambda: pt.encode(X, 8e3, 1e-3, bias=5, model="asdm", initial=5e-4),
    "delta": lambda: pt.encode(X, 8e3, 0.01, negative_threshold=0.02, model="delta"),
    "a slice": lambda: pt.encode(X, 8e3, 1e-4)[0.1:0.2],
    "before 0": lambda: pt.PulseTrain([-2, 0, 0, 1], [1, -1, 1, 1], 0.5, start=-2),
    "at Unix times": lambda: pt.PulseTrain(1.7e9 + TICKS / 1e3, SIGNS, 1),
    "empty": lambda: pt.PulseTrain([], [], 1, stop=2),
}


@pytest.mark.parametrize("name", TRAINS)
def test_a_written_vcd_reads_back(name):
    write_pulses("a.vcd", a := TRAINS[name]())
    b = pt.load("a.vcd")
    np.testing.assert_allclose(b.times, a.times, rtol=0, atol=1e-15 if a.clock else 4.1e-12)
    np.testing.assert_array_equal(b.polarities, a.polarities)
    assert [e.parameters for e in b.events] == [e.parameters for e in a.events]
    assert (b.start, b.stop, b.lead, b.samp_rate) == (a.start, a.stop, a.lead, a.samp_rate)
    if a.samp_rate:
        assert pt.snr(pt.reconstruct(a, 8e3), pt.reconstruct(b, 8e3)) > 140


def test_sigrok_finds_our_pulses_in_a_written_vcd():
    write_pulses("a.vcd", pt.PulseTrain(TICKS / 1e8, SIGNS, 1, stop=LENGTH / 1e8, clock=1e-8))
    run("sigrok-cli -i a.vcd -I vcd -o a.sr")
    with zipfile.ZipFile("a.sr") as session:
        assert "samplerate=100 MHz" in session.read("metadata").decode()
    samples = np.frombuffer(run("sigrok-cli -i a.sr -O binary"), "u1")
    np.testing.assert_array_equal(
        samples, wire(TICKS[SIGNS > 0], 1) + 2 * wire(TICKS[SIGNS < 0], 1)
    )


def test_the_commands_take_captures(sh):
    a = pt.encode(X, 8e3, 2e-4, clock=1e-6)
    ticks = np.rint(a.times * 1e6).astype(int)
    by_sigrok(
        "a.sr", 1e6, {i: wire(ticks[a.polarities == s], 2, 250_000) for i, s in enumerate((1, -1))}
    )
    sh("info a.sr", status=1)
    assert "--wires UP,DOWN" in sh.notes and "its wires are 0, 1, 2" in sh.notes
    sh("encode a.sr -o b.ifc", status=1)
    assert "holds pulses" in sh.notes
    options = "--wires 0,1 --threshold 200u --rate 8k"
    assert "clock 1e-06" in sh(f"info a.sr {options}")
    sh(f"convert a.sr {options} -o b.vcd")
    sh("convert b.vcd -o b.ifc")
    assert_same_pulses(pt.load("b.ifc"), a, 1e-15)
    sh(f"decode a.sr {options} -o x.npy")
    assert pt.snr(pt.reconstruct(a, 8e3), np.load("x.npy")) > 40
    sh("add a.sr a.sr --wires 0,1 --table-threshold 200u -o sum.ifc")
    assert len(pt.load("sum.ifc")) == pytest.approx(2 * len(a), rel=0.05)
    sh("convert b.ifc -o c.sr", status=1)
    assert ".vcd" in sh.notes


def test_a_long_capture_takes_no_more_memory_than_a_short_one():
    def peak(members):
        with zipfile.ZipFile("a.sr", "w") as archive:
            archive.writestr("version", "2")
            settings = "capturefile=logic-1\nsamplerate=1 MHz\nprobe1=a\nunitsize=1"
            archive.writestr("metadata", f"[device 1]\n{settings}")
            for i in range(members):
                archive.writestr(f"logic-1-{i + 1}", b"\0\0\1\0" * 50_000)
        code = """if True:
            import re
            from pulsetrain.cli import main
            main("convert a.sr --threshold 1 -f -o a.ifc".split())
            print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])"""
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=DEADLINE)
        assert f"{members * 50_000:,} pulses" in done.stdout.decode()
        return 1024 * int(done.stdout.split()[-1])

    assert peak(140) - peak(20) < 0.5 * 9 * 120 * 50_000  # half of what those pulses would take
