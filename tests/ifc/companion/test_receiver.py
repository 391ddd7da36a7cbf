# SPDX-License-Identifier: GPL-3.0-or-later
"""The example receiver, on signals with known bits and on captures that rtl_433 decodes."""

import runpy
import subprocess
import sys

import numpy as np
import pytest
from graph_support import Gate, wait
from qt_support import application, window_class
from support import DEADLINE, ROOT, outside_files, rtl_433

SCRIPT = ROOT / "examples/receiver.py"
receiver = runpy.run_path(str(SCRIPT))


def command(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["receiver.py", *map(str, arguments)])
    receiver["main"]()


def middles(sent):
    """The samples in the middle of each of the 80 bits."""
    burst = np.flatnonzero(sent >= 0)
    return burst[(2 * np.arange(80) + 1) * len(burst) // 160]


@pytest.mark.parametrize(
    ("rate", "offset", "deviation"),
    [(250e3, -70e3, 0), (250e3, 0, 0), (250e3, 10e3, 45e3), (1e6, -200e3, 12e3), (2.4e6, 3e5, 0)],
)
@pytest.mark.parametrize("gain", [1, 1e-3])
def test_it_tunes_itself_and_recovers_every_bit(rate, offset, deviation, gain):
    z, sent = receiver["own_signal"](rate, offset, deviation)
    tuning = receiver["tune"](gain * z, rate)
    assert (tuning.offset, tuning.deviation) == pytest.approx((offset, deviation), abs=1500)
    baseband = receiver["receive"](gain * z, tuning)[-1]
    assert len(baseband) == len(z)
    cut = 0 if deviation else baseband.max() / 2
    np.testing.assert_array_equal(baseband[middles(sent)] > cut, sent[middles(sent)] == 1)


@pytest.mark.parametrize("away", [0, 15e3, -45e3])
def test_with_fine_pulses_the_channel_follows_the_one_pole_law(away, monkeypatch):
    for stage in receiver["DETAIL"]:
        monkeypatch.setitem(receiver["DETAIL"], stage, 1000)
    tone = np.exp(2j * np.pi * (50e3 + away) * np.arange(3000) / 1e6)
    power = receiver["receive"](tone, receiver["Tuning"](1e6, 1, 50e3, 0, 15e3))[0]
    assert power[1000:2000].mean() == pytest.approx(1 / (1 + (away / 15e3) ** 2), rel=0.05)


@pytest.mark.parametrize("path", outside_files("data/rtl433/*.cu8"))
def test_rtl_433_decodes_the_same_messages_from_its_output(path, tmp_path, monkeypatch):
    command(monkeypatch, path, "-o", tmp_path)
    (keyed,) = tmp_path.glob("*.cu8")
    assert rtl_433(keyed) == rtl_433(path) != []


def test_it_makes_its_own_signal_without_a_recording(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command(monkeypatch)
    assert "FSK of ±25.0 kHz at +40.0 kHz" in capsys.readouterr().out
    assert (tmp_path / "receiver.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "receiver_250k.cu8").stat().st_size == 2 * 10_000


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["none_250k.cu8"], "No such file"), (["--bandwidth", 0], "--bandwidth above 0")],
)
def test_bad_input_gets_one_line(arguments, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        command(monkeypatch, *arguments)
    assert words in capsys.readouterr().err


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    folder, grc = tmp_path_factory.mktemp("receiver"), ROOT / "examples/pulse_receiver.grc"
    subprocess.run(["grcc", "-o", folder, grc], check=True, timeout=DEADLINE)
    application()
    return window_class(folder / "pulse_receiver.py")


@pytest.mark.parametrize("recorded", [False, True])
def test_the_flowgraph_recovers_every_bit(make, recorded, tmp_path):
    if recorded:
        z, sent = receiver["own_signal"](500e3, -90e3, 0)
        z.astype(np.complex64).tofile(tmp_path / "burst_500k.cf32")
        top = make(recording=str(tmp_path / "burst_500k.cf32"), offset=-90e3, deviation=0)
    else:
        top = make()
        sent = np.where(top.own_bits == 0, -1, top.own_bits > 0)
    gate = Gate()
    top.connect(top.power if recorded else top.discriminator, gate)
    top.start()
    gate.wait_for(len(sent))
    top.stop()
    wait(top)
    heard = gate.data()[middles(sent)] > (0.7**2 / 2 if recorded else 0)
    np.testing.assert_array_equal(heard, sent[middles(sent)] == 1)
