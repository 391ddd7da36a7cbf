# SPDX-License-Identifier: GPL-3.0-or-later
"""The tone detector and the ECG example, on their own signals and on recordings."""

import re
import runpy
import subprocess
import sys

import numpy as np
import pytest
from ecg_support import hits, made_up
from graph_support import Gate, wait
from qt_support import application, window_class
from scipy import signal
from support import DEADLINE, ROOT, outside_file

pytestmark = pytest.mark.filterwarnings("ignore:.*too coarse")
EXAMPLES = ROOT / "examples"


def script(name, folder, *args):
    command = [sys.executable, EXAMPLES / f"{name}.py", *args]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=DEADLINE)


def spans(done):
    assert done.returncode == 0, done.stderr
    return np.array(re.findall(r"on from (\S+) to (\S+) s", done.stdout), float)


def test_the_tone_detector_finds_its_own_tone_and_not_the_louder_one(tmp_path):
    found = spans(script("tone_detector", tmp_path))
    np.testing.assert_allclose(found, [[0.2, 0.5], [1.3, 1.8]])
    assert (tmp_path / "tone_detector.png").stat().st_size


def test_the_tone_detector_tells_the_sign_of_a_complex_tone(tmp_path):
    t = np.arange(8000) / 8000
    np.save(tmp_path / "x.npy", 1e-4 * np.exp(2j * np.pi * np.where(t < 0.6, 700, -700) * t))
    done = script("tone_detector", tmp_path, "x.npy", "--rate=8000", "--frequency=-700")
    np.testing.assert_allclose(spans(done), [[0.6, 1]])


def test_the_tone_flowgraph_follows_its_sliders(tmp_path):
    command = ["grcc", "-o", tmp_path, EXAMPLES / "tone_meter.grc"]
    subprocess.run(command, check=True, capture_output=True, timeout=DEADLINE)
    application()
    for sent, wanted in ((1000, 1), (1025, (2 / np.pi) ** 2), (1100, 0)):
        top, gate = window_class(tmp_path / "tone_meter.py")(), Gate()
        top.set_noise_level(0)
        top.set_sent(sent)
        top.connect(top.share, gate)
        top.start()
        gate.wait_for(5)
        top.stop()
        wait(top)
        np.testing.assert_allclose(gate.data(), wanted, atol=0.03)


def test_the_ecg_example_finds_its_own_beats(tmp_path):
    done = script("ecg_beats", tmp_path, "--beats=beats.csv")
    assert done.returncode == 0, done.stderr
    beats = np.loadtxt(tmp_path / "beats.csv", skiprows=1)
    np.testing.assert_allclose(beats, 0.5 + 0.8 * np.arange(37), atol=0.1)
    assert (tmp_path / "ecg_beats.png").stat().st_size


def reference_beats():
    path = outside_file("data/ecg/mitdb_100_60s_beats.csv")
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)


def test_the_ecg_example_finds_the_74_reference_beats(tmp_path):
    done = script("ecg_beats", tmp_path, outside_file("data/ecg/mitdb_100_60s.csv"))
    assert "74 beats" in done.stdout, done.stderr
    beats = np.array(done.stdout.splitlines()[0].split()[3:], float)
    np.testing.assert_allclose(beats, reference_beats(), rtol=0, atol=0.15)


@pytest.mark.parametrize(
    ("lead", "gain", "hum", "hertz", "rate"),
    [
        (2, 1, 0.3, 60, 360),
        (1, -1e-3, 2, 60, 360),
        (2, -200, 0.3, 60.1, 250),
        (1, 1, 0.5, 50, 1000),
        (1, 1, 0, 60, 128),
    ],
)
def test_the_beats_survive_other_leads_scales_hums_and_rates(lead, gain, hum, hertz, rate):
    table = np.loadtxt(outside_file("data/ecg/mitdb_100_60s.csv"), delimiter=",", skiprows=1)
    x = signal.resample_poly(table[:, lead], rate, 360, padtype="line")
    t = np.arange(len(x)) / rate
    x += hum * np.sin(2 * np.pi * hertz * t + rate) + 0.5 * np.sin(2 * t) + 3
    process = runpy.run_path(EXAMPLES / "ecg_beats.py")["process"]
    _, beats = process(gain * x, rate, round(hertz), 1000)
    np.testing.assert_allclose(beats, reference_beats(), rtol=0, atol=0.15)


@pytest.mark.parametrize("record", [100, 105, 108, 117, 119, 200, 208, 213])
def test_each_whole_record_at_40_pulses_a_second(record):
    wfdb = pytest.importorskip("wfdb")
    name = str(outside_file(f"data/mitdb/{record}.hea").with_suffix(""))
    x, labels = wfdb.rdrecord(name).p_signal[:, 0], wfdb.rdann(name, "atr")
    beats = labels.sample[np.isin(labels.symbol, list("NLRAaJSVFejE/fQ"))] / 360
    trains, found = runpy.run_path(EXAMPLES / "ecg_beats.py")["process"](x, 360, 60, 40)
    assert max(map(len, trains.values())) == len(trains["input with hum"]) <= 40 * len(x) / 360
    right = hits(found, beats)
    # Record 105 has bursts of noise that look like beats.
    assert right >= 0.99 * len(beats) and right >= (0.985 if record == 105 else 0.995) * len(found)


def test_a_tall_p_wave_before_a_wide_beat_is_no_beat():
    t, beats = np.arange(7200) / 360, 0.6 + 1.05 * np.arange(18)
    waves = [(-0.22, 0.02, 0.3), (0, 0.025, -0.6), (0.3, 0.06, 0.15)]
    x = sum(h * np.exp(-0.5 * ((t - b - at) / w) ** 2) for b in beats for at, w, h in waves)
    np.testing.assert_allclose(beats_under_hum(x, 360), beats, atol=0.1)


def test_three_impulses_come_back_from_eight_firings(tmp_path):
    first, *lines = script("few_pulses", tmp_path).stdout.splitlines()
    assert first == "3 impulses from 8 firings"
    assert [line[:24] for line in lines] == [
        "0.137000 s, size +1.0000",
        "0.420000 s, size +0.6000",
        "0.861000 s, size -0.8000",
    ]


def beats_under_hum(x, rate):
    hum = 0.25 * np.ptp(x) * np.sin(2 * np.pi * 60 * np.arange(len(x)) / rate)
    return runpy.run_path(EXAMPLES / "ecg_beats.py")["process"](x + hum, rate, 60, 1000)[1]


def test_made_up_hearts_give_95_percent_both_ways():
    right = true = found = 0
    for seed in range(3000, 3020):
        x, rate, beats = made_up(seed)
        got = beats_under_hum(x, rate)
        right, true, found = right + hits(got, beats), true + len(beats), found + len(got)
    assert right >= 0.95 * max(true, found)


@pytest.mark.parametrize("change", ["tall beats", "tall T waves", "pause"])
def test_the_reference_beats_are_told_from_what_is_added(change):
    x = np.loadtxt(outside_file("data/ecg/mitdb_100_60s.csv"), delimiter=",", skiprows=1)[:, 1]
    x, t, beats = x - np.median(x), np.arange(len(x)) / 360, reference_beats()
    if change == "tall beats":
        x *= 1 + 4 * sum(np.exp(-(((t - at) / 0.1) ** 4)) for at in beats[::2])
    elif change == "tall T waves":
        x += 1.2 * sum(np.exp(-0.5 * ((t - at - 0.38) / 0.04) ** 2) for at in beats)
    else:
        x = np.where(abs(t - 26.25) < 6, np.random.default_rng(0).normal(0, 0.02, len(t)), x)
        beats = beats[abs(beats - 26.25) > 6]
    found = beats_under_hum(x, 360)
    assert hits(found, beats) == len(beats) >= 0.95 * len(found)


def test_the_hum_is_gone_from_the_subtracted_train():
    example = runpy.run_path(EXAMPLES / "ecg_beats.py")
    x, rate = example["own_signal"]()
    turns = np.exp(2j * np.pi * 60 * np.arange(len(x)) / rate)
    trains, _ = example["process"](x + 0.5 * turns.imag, rate, 60, 1000)
    before, after, _ = (
        abs(a.polarities @ np.exp(2j * np.pi * 60 * a.times)) for a in trains.values()
    )
    assert after < before / 10


@pytest.mark.parametrize("name", ["tone_detector", "ecg_beats"])
def test_a_missing_recording_gets_one_line(name, tmp_path):
    done = script(name, tmp_path, "absent.wav")
    assert done.returncode == 1
    assert "absent.wav" in done.stderr
    assert "Traceback" not in done.stderr
