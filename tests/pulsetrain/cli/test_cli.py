# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc on files and pipes."""

import fcntl
import json
import os
import pty
import re
import signal
import struct
import subprocess
import sys
import termios
import wave
from pathlib import Path

import numpy as np
import pulsetrain as ifc
import pytest
from cli_support import printed_snrs, snrs
from matplotlib.image import imread
from pulsetrain import formats
from pulsetrain.streams import recording as encode
from pulsetrain.thresholds import following as _choosing
from support import DEADLINE, ROOT, assert_same_pulses, noise, outside_file, outside_files, rtl_433

GR_IFC = [sys.executable, ROOT / "apps/gr_ifc"]
T = np.arange(6000) / 8000
REAL = 1.5 + 0.5 * np.sin(2 * np.pi * 7 * T)
OTHER = 1.2 + 0.4 * np.cos(2 * np.pi * 11 * T)
TURNING = REAL * np.exp(2j * np.pi * 3 * T)
SIGNALS = {"r": REAL, "s": OTHER, "z": TURNING, "w": OTHER * np.exp(-2j * np.pi * 5 * T + 1j)}


def bursty(n):
    x = 1e-3 * noise(n, 1, 0.4)
    x[n // 2 : n // 2 + 3000] += noise(3000, 2, 0.2)
    return x


@pytest.mark.parametrize("path", outside_files("data/rtl433/*.cu8"))
def test_a_capture_comes_back_and_rtl_433_still_decodes_it(path, sh):
    x = ((np.fromfile(path, np.uint8) - 127.5) / 127.5).view(complex)
    sh(f"encode {path} -o x.ifc")
    assert snrs(x, sh.decode()) > 27
    sh(f"decode x.ifc -o {path.name}")
    assert rtl_433(Path(path.name).resolve()) == rtl_433(path) != []


@pytest.mark.parametrize(
    "path", outside_files("data/wav/*.wav") + outside_files("data/sigmf/*.sigmf-data")
)
def test_a_recording_comes_back(path, sh):
    if path.suffix == ".wav":
        with wave.open(str(path)) as file:
            x = np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768
    elif "logo" in path.name:
        x = np.fromfile(path, "<i2").reshape(-1, 2) / 32768
    else:
        x = np.fromfile(path, "<c8")
    out = sh(f"encode {path} -o x.ifc")
    got = snrs(x, sh.decode())
    assert got.min() > 27
    assert printed_snrs(out) == pytest.approx(got, abs=0.06)


def test_the_ecg_comes_back(sh):
    path = outside_file("data/ecg/mitdb_100_60s.csv")
    sh(f"encode {path} --rate 360 --columns MLII_mV,V5_mV -o x.ifc")
    assert snrs(np.loadtxt(path, delimiter=",", skiprows=1)[:, 1:], sh.decode()).min() > 27


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("snr", [12, 30])
def test_each_channel_gets_the_snr_whatever_its_level(long, snr, sh, monkeypatch):
    if long:
        monkeypatch.setattr(_choosing, "IN_MEMORY", 1000)
    n = 150_000
    x = np.column_stack([1e4 * noise(n), 1e-6 * noise(n, 1), bursty(n), np.zeros(n)])
    out = sh.encode(x, more=f"--snr {snr}")
    y = sh.decode()
    got = snrs(x[:, :3], y[:, :3])
    assert np.all((got > snr - 1.01) & (got < snr + 3)) and not y[:, 3].any()
    assert printed_snrs(out) == pytest.approx(got, abs=0.06)
    assert "silent" in out


def test_a_choice_that_was_too_hopeful_is_corrected(sh, monkeypatch):
    monkeypatch.setattr(_choosing, "suggest_threshold", lambda *_, **__: 1 / 8000)
    sh.encode(x := noise(5000, 0, 0.5))
    assert snrs(x, sh.decode()) > 29


def test_a_click_far_above_the_rest_gets_its_own_threshold(sh):
    x = 1e-3 * noise(2000, 0, 0.5)
    x[1234] = 1
    assert " to " in sh.encode(x, more="--snr 40")
    assert snrs(x, sh.decode()) > 39


@pytest.mark.parametrize("x", [[0.5], [-1, 1], [0, 0, 1e-3], [1, 0, 0, 0, 0], [1j, -0.25, 0.5]])
def test_a_few_frames(x, sh):
    sh.encode(x := np.array(x) * 1.0)
    assert snrs(x, sh.decode()) > 27


def test_an_empty_recording_stays_empty(sh):
    sh.encode(np.zeros(0))
    assert "no samples" in sh.notes
    assert sh.decode().size == 0


def test_the_stream_has_the_pulses_of_the_arrays_and_the_option_picks_a_channel(sh):
    x = noise(200_000)
    converter = "--threshold 100u --leak 20 --refractory 1u --max-interval .1"
    sh.encode(np.column_stack([0 * x, x]), more=f"{converter} --channel 1")
    wanted = ifc.encode(x, 8000, 1e-4, 20, 1e-6, max_interval=0.1, interpolation="hold")
    assert_same_pulses(ifc.load("x.ifc"), wanted, 1e-7)
    assert snrs(ifc.reconstruct(wanted, 8000, "smooth"), sh.decode(more="--method smooth")) > 70
    assert len(sh.decode(more="--rate 2k")) == 50_000


@pytest.mark.parametrize("long", [False, True])
def test_a_pulse_rate(long, sh, monkeypatch):
    if long:
        monkeypatch.setattr(_choosing, "IN_MEMORY", 1000)
    sh.encode(noise(160_000), more="--pulse-rate 2.5k")
    assert len(ifc.load("x.ifc")) == pytest.approx(50_000, rel=0.05)


def test_a_pipe_keeps_the_snr_as_its_level_changes(sh):
    n = encode._WINDOW
    x = np.concatenate([np.zeros(n), 1e-5 * noise(n), noise(n), 0.01 * noise(n)]).astype("f4")
    raw = ["-", "--format=f32"]
    piped = {"capture_output": True, "timeout": DEADLINE, "check": True}
    made = subprocess.run(
        [*GR_IFC, "encode", *raw, "--rate=1M", "--snr=20", "-o", "-"], input=x.tobytes(), **piped
    )
    back = subprocess.run([*GR_IFC, "decode", "-", "-o", *raw], input=made.stdout, **piped)
    y = np.frombuffer(back.stdout, "f4")
    assert printed_snrs(made.stderr.decode()) == pytest.approx(snrs(x, y), abs=0.06)
    assert snrs(x, y) > 19 and snrs(x[n : 2 * n], y[n : 2 * n]) > 19


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_pipe_keeps_its_recording(number, sh):
    command = [*GR_IFC, "encode", "-", "--format=f32", "--rate=1M", "--threshold=1u", "-ox.ifc"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        process.stdin.write(np.ones(300_000, "f4").tobytes())  # returns once most has been read
        process.send_signal(number)
        process.communicate(timeout=DEADLINE)
    assert process.returncode == 0
    y = sh.decode()
    assert len(y) > 250_000 and np.allclose(y[:-1], 1)


def test_a_terminal_gets_a_progress_bar(sh):
    sh.encode(REAL)
    assert sh.notes == ""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    subprocess.run([*GR_IFC, "decode", "x.ifc", "-oy.wav"], stderr=theirs, timeout=DEADLINE)
    os.close(theirs)
    assert b"decoding:   0%|" in os.read(ours, 4096)
    os.close(ours)


@pytest.mark.parametrize("operands", ["r s", "z s", "r w", "z w", "z -2.5", "2 r", "2 z"])
@pytest.mark.parametrize(
    ("name", "function"),
    [("add", np.add), ("subtract", np.subtract), ("multiply", np.multiply), ("divide", np.divide)],
)
def test_arithmetic(operands, name, function, sh):
    words, values = [], []
    for word in operands.split():
        if word in SIGNALS:
            sh.encode(SIGNALS[word], word, "--threshold 10u")
        words.append(f"{word}.ifc" if word in SIGNALS else word)
        values.append(SIGNALS[word] if word in SIGNALS else float(word))
    sh(f"{name} {' '.join(words)} -o x.ifc")
    assert snrs(function(*values)[:-2], sh.decode()[:-2]) > 40


def test_one_channel_goes_with_many_and_the_shorter_operand_ends_the_result(sh):
    x = np.column_stack([noise(200_000), noise(200_000, 1)])
    sh.encode(x, "a", "--threshold 20u")
    sh.encode(x[:141_312, 0], "b", "--threshold 20u")
    sh("multiply a.ifc b.ifc --method smooth --threshold 10u -o x.ifc")
    assert "ends after 141,312 samples" in sh.notes
    assert snrs(x[:141_312] * x[:141_312, :1], sh.decode()).min() > 35
    assert ifc.load("x.ifc")[1].threshold == 1e-5


def test_a_quotient_saturates_at_its_limit_and_says_so(sh):
    sh.encode(REAL, "a", "--threshold 100u")
    sh.encode(0 * REAL, "b")
    sh("divide a.ifc b.ifc --limit 3 -o x.ifc")
    assert sh.notes.count("saturated at limit = 3") == 1
    assert np.median(sh.decode()) == pytest.approx(3)


@pytest.mark.parametrize("table", ["t.csv", "t.mat"])
def test_a_table_keeps_every_pulse(table, sh):
    sh.encode(TURNING, more="--threshold 100u --leak 3")
    sh(f"convert x.ifc --rail q -o {table}")
    sh(f"convert {table} -o y.ifc")
    assert_same_pulses(ifc.load("y.ifc"), ifc.load("x.ifc").q, 0)
    sh(f"decode {table} -o y.npy")
    assert snrs(sh.decode().imag, np.load("y.npy")) > 100


def test_bare_tables_are_operands(sh):
    for name, period in (("a", 0.002), ("b", 0.004)):  # 0.5 V and 0.25 V
        times = np.arange(1, round(1 / period) + 1) * period
        np.savetxt(f"{name}.csv", np.c_[times, 0 * times + 1], delimiter=",")
    sh("multiply a.csv b.csv -o c.mat", 1)
    assert "--table-threshold" in sh.notes
    sh("multiply a.csv b.csv --table-threshold 1m -o c.mat")
    np.testing.assert_allclose(np.diff(formats.read_pulses("c.mat").times), 0.008)
    sh("decode c.mat -o c.npy", 1)
    assert "add --rate" in sh.notes
    sh("decode c.mat --rate 100 -o c.npy")
    assert np.median(np.load("c.npy")) == pytest.approx(0.125)
    sh("plot c.mat")
    assert json.loads(sh("info c.mat --json"))["samp_rate"] is None


def test_info_and_what_passes_from_sigmf_to_sigmf(sh):
    known = {"rate": 2000, "center_freq": 433.92e6, "start_time": (1_700_000_000, 0.25)}
    with formats.create_recording("a.sigmf-meta", channels=1, is_complex=True, **known) as out:
        out.write(np.full(1000, 0.5 - 0.25j))
    sh("encode a.sigmf-data --threshold 1m -o x.ifc")
    facts = json.loads(sh("info x.ifc --json"))
    assert (facts["samples"], facts["duration"], facts["complex"]) == (1000, 0.5, True)
    counts = [(t["rail"], t["pulses"], t["negative"]) for t in facts["trains"]]
    assert counts == [("I", 249, 0), ("Q", 124, 124)]
    assert "2023-11-14T22:13:20.250000000Z" in sh("info x.ifc")
    sh("decode x.ifc -o b.sigmf-meta")
    with formats.open_recording("b.sigmf-meta") as back:
        assert {name: getattr(back, name) for name in known} == known


@pytest.mark.parametrize(
    ("anchor", "reading"),
    [((0, 0, 0.0), "0.0"), ((0, 40_000_000, 0.5), "40000000.5"), ((0.25, 0, 0.0), "-0.25")],
)
def test_a_clock_that_started_at_0_is_never_a_date(anchor, reading, sh):
    ifc.save("x.ifc", ifc.PulseTrain([0.5], [1], 1, stop=1, samp_rate=100, anchors=[anchor]))
    assert re.search(rf"starts at {reading}0* s on the radio's clock", sh("info x.ifc"))
    assert json.loads(sh("info x.ifc --json"))["start_clock"] == "radio"
    sh("decode x.ifc -o b.sigmf-meta")
    assert "has no core:datetime" in sh.notes
    with formats.open_recording("b.sigmf-meta") as back:
        assert back.start_time is None


def test_a_file_that_was_cut_off_decodes_and_says_so(sh):
    sh.encode(x := noise(300_000), more="--threshold 20u")
    os.truncate("x.ifc", os.path.getsize("x.ifc") // 2)
    y = sh.decode()
    assert "cut off" in sh.notes
    assert 50_000 < len(y) < 160_000 and snrs(x[: len(y)], y) > 30


def test_plot_draws_the_span_that_was_asked_for(sh):
    x = np.zeros(200_000)
    x[160_000:160_080] = 1  # 20 to 20.01 s
    sh.encode(x, more="--threshold 100u")
    sh("plot x.ifc --start 19.99 --stop 20.01")
    picture = imread("x.png")
    blue = picture[..., 2] - picture[..., 0] > 0.2
    stems = blue[int(0.7 * len(blue)) :].any(axis=0)
    assert not stems[:600].any() and stems[660:1160].mean() > 0.15


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("encode x.npy --rate 8k -o x.ifc", 1, "--force"),
        ("encode x.npy -o y.ifc", 1, "--rate"),
        ("encode x.npy --rate fast -o y.ifc", 2, "250k"),
        ("encode x.npy --rate 8k --snr 20 --threshold 1 -o y.ifc", 2, "not allowed"),
        ("encode x.npy --rate 8k --channel 2 -o y.ifc", 1, "channels 0 to 1"),
        ("encode x.npy --rate 8k --snr 300 -o y.ifc", 1, "out of reach"),
        ("encode x.npy --rate 8k -o y.csv", 1, "one train"),
        ("encode x.npy --rate 8k -o y.wav", 1, "name it .ifc"),
        ("encode bad.npy --rate 8k --threshold 1 -o x.ifc --force", 1, "sample 70000 of channel 0"),
        ("encode absent.wav -o y.ifc", 1, "No such file"),
        ("encode x.ifc -o y.ifc", 1, "holds pulses"),
        ("decode x.npy -o y.wav", 1, "holds samples"),
        ("decode absent.ifc -o y.wav", 1, "No such file"),
        ("decode damaged.ifc -o y.wav", 1, "damaged"),
        ("decode x.ifc -o x.npy", 1, "--force"),
        ("decode x.ifc --method bandlimited -o y.wav", 1, "bandwidth"),
        ("add 1 2 -o y.ifc", 1, "all the operands"),
        ("divide x.ifc 0 -o y.ifc", 1, "number 0"),
        ("convert x.ifc --rail i -o y.ifc", 1, "is real"),
        ("plot x.ifc --start 5", 1, "nothing to draw"),
        ("plot x.ifc -o y.doc", 1, "not supported"),
    ],
)
def test_a_failure_is_one_line_and_changes_nothing(line, status, cause, sh):
    sh.encode(np.column_stack([REAL, OTHER])[:500], more="--threshold 100u")
    np.save("bad.npy", np.r_[np.ones(70_000), np.nan])
    damaged = bytearray(Path("x.ifc").read_bytes())
    damaged[len(damaged) // 2] ^= 1
    Path("damaged.ifc").write_bytes(damaged)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert sh(line, status) == ""
    assert cause in sh.notes and sh.notes.count("\n") == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("name", ["encode", "decode", "divide", "convert", "info", "plot", "abs"])
def test_help_has_examples(name, sh):
    assert f"examples:\n  gr_ifc {name} " in sh(f"{name} --help")


def test_a_table_that_may_be_times_alone_asks_for_a_threshold(sh):
    Path("p.csv").write_text("0.1\n0.25\n0.7\n")
    sh("info p.csv", 1)
    assert "add --threshold" in sh.notes
    assert "3 pulses" in sh("info p.csv --threshold 1m")
