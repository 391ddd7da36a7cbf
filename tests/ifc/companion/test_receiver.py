# SPDX-License-Identifier: GPL-3.0-or-later
"""The example receiver, on signals with known bits and on captures that rtl_433 decodes."""

import runpy
import subprocess
import sys

import numpy as np
import pytest
from graph_support import Gate, wait
from pulsetrain.formats.raw import read_cu8, write_cu8
from qt_support import application, window_class
from support import DEADLINE, ROOT, outside_files, rtl_433

SCRIPT = ROOT / "examples/receiver.py"
receiver = runpy.run_path(str(SCRIPT))


def command(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["receiver.py", *map(str, arguments)])
    receiver["main"]()


def late_in_bits(sent):
    """A sample late in each of the 80 bits, since the channel's filter delays them by a third."""
    burst = np.flatnonzero(sent >= 0)
    return burst[(5 * np.arange(80) + 4) * len(burst) // 400]


@pytest.mark.parametrize(
    ("rate", "offset", "deviation"),
    [(250e3, -70e3, 0), (250e3, 0, 0), (250e3, 10e3, 45e3), (1e6, -200e3, 12e3), (2.4e6, 3e5, 0)],
)
@pytest.mark.parametrize("gain", [1, 1e-3])
def test_it_tunes_itself_and_recovers_every_bit(rate, offset, deviation, gain):
    z, sent = receiver["own_signal"](rate, offset, deviation)
    tuning = receiver["tune"](gain * z, rate)
    assert (tuning.offset, tuning.deviation) == pytest.approx((offset, deviation), abs=1500)
    envelope, hertz, _ = receiver["receive"](gain * z, tuning._replace(bandwidth=15e3))
    assert len(envelope) == len(hertz) == len(z)
    heard = hertz > 0 if deviation else envelope > gain * 0.35
    np.testing.assert_array_equal(heard[late_in_bits(sent)], sent[late_in_bits(sent)] == 1)


@pytest.mark.parametrize("rate", [250e3, 1e6])
def test_the_channel_measures_its_tone_beside_a_stronger_one(rate):
    t = np.arange(3001) / rate
    z = 0.1 * np.exp(2j * np.pi * 53e3 * t) + np.exp(2j * np.pi * 10e3 * t)
    tuning = receiver["Tuning"](rate, 50e3, 0, 15e3)
    baseband = receiver["receive"](z, tuning)
    assert baseband.hertz[500:].mean() == pytest.approx(3e3, rel=0.01)
    # The other tone is 20 dB stronger, and the filter takes about 53 dB off it.
    gain = (receiver["keyed_carrier"](baseband, tuning) / np.exp(2j * np.pi * 53e3 * t))[500:]
    np.testing.assert_allclose(gain, 0.1 * np.exp(1j * np.angle(gain.mean())), rtol=0.05)


@pytest.mark.parametrize("other", ["a level that jumps", "a level pushed down", "image", "sensor"])
def test_a_second_tone_is_not_always_fsk(other):
    z, sent = (np.pad(x, 10_000) for x in receiver["own_signal"](250e3, -60e3, 0))
    z += {
        "a level that jumps": 0.4 * (np.arange(len(z)) < 15_000),
        "a level pushed down": 0.5 * (sent != 1),
        "image": 0.5 * z.conj(),
        "sensor": 0.8 * np.roll(z, 8000).conj(),
    }[other]
    tuning = receiver["tune"](z, 250e3)
    assert (tuning.offset, tuning.deviation) == pytest.approx((-60e3, 0))


@pytest.mark.parametrize("gain", [2, 0.05])
def test_the_whole_band_comes_back_to_the_byte(gain, tmp_path, monkeypatch):
    z = receiver["own_signal"](1e6, 3e5, 40e3)[0] + receiver["own_signal"](1e6, -1e5, 0)[0] + 0.1
    write_cu8(capture := tmp_path / "two_1000k.cu8", gain * z)
    command(monkeypatch, capture, "-o", tmp_path, "--bandwidth", "inf")
    assert (tmp_path / "receiver_1000k.cu8").read_bytes() == capture.read_bytes()


@pytest.mark.parametrize(("level", "gain"), [(0.02, 0), (0.25, 1)])
def test_its_own_channel_holds_another_tone_only_if_that_is_strong(level, gain):
    z = receiver["own_signal"](1e6, -1e5, 0)[0]
    other = np.exp(2j * np.pi * 0.05 * np.arange(len(z)))
    tuning = receiver["tune"](z := z + level * other, 1e6)
    keyed = receiver["keyed_carrier"](receiver["receive"](z, tuning), tuning)
    assert tuning.offset == pytest.approx(-1e5)
    assert abs(np.vdot(other, keyed)) / len(z) / level == pytest.approx(gain, abs=0.1)


@pytest.mark.parametrize(("gain", "flags"), [(1e-4, []), (300, ["--offset", -1e5])])
def test_a_level_beyond_8_bits_is_scaled(gain, flags, tmp_path, monkeypatch):
    z, sent = receiver["own_signal"](1e6, -1e5, 0)
    (gain * z).astype(np.complex64).tofile(tmp_path / "burst_1000k.cf32")
    command(monkeypatch, tmp_path / "burst_1000k.cf32", "-o", tmp_path, *flags)
    keyed = read_cu8(tmp_path / "receiver_1000k.cu8")
    assert abs(keyed).max() == pytest.approx(0.9, abs=0.01)
    np.testing.assert_array_equal(
        abs(keyed[late_in_bits(sent)]) > 0.4, sent[late_in_bits(sent)] == 1
    )
    assert np.angle(np.vdot(keyed[:-1], keyed[1:])) == pytest.approx(-0.2 * np.pi, rel=0.01)


@pytest.mark.parametrize("flags", [[], ["--bandwidth", 15e3]], ids=["wide", "narrow"])
@pytest.mark.parametrize("path", outside_files("data/rtl433/*.cu8"))
def test_rtl_433_decodes_the_same_messages_from_its_output(path, flags, tmp_path, monkeypatch):
    monkeypatch.setitem(receiver["run"].__globals__, "draw", lambda *_: None)  # the slow part
    command(monkeypatch, path, "-o", tmp_path, *flags)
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
    [
        (["none_250k.cu8"], "No such file"),
        (["--bandwidth", 0], "--bandwidth above 0"),
        (["--bandwidth", 1], "--bandwidth over 25"),
    ],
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
    top.connect(top.envelope if recorded else top.discriminator, gate)
    top.start()
    gate.wait_for(len(sent) // top.decimation)
    top.stop()
    wait(top)
    heard = gate.data()[late_in_bits(sent) // top.decimation] > (0.35 if recorded else 0)
    np.testing.assert_array_equal(heard, sent[late_in_bits(sent)] == 1)
