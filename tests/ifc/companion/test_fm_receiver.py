# SPDX-License-Identifier: GPL-3.0-or-later
"""examples/fm_receiver.py, against the stock receiver and against tones."""

import runpy
import sys

import fm_support as fm
import numpy as np
import pytest
import radios
import soundfile
from scipy import signal
from support import ROOT, outside_file

EXAMPLE = runpy.run_path(str(ROOT / "examples/fm_receiver.py"))


@pytest.fixture
def listen(tmp_path, monkeypatch):
    """Runs the script, on samples if there are any. Returns the audio and its rate."""

    def run(z, *options):
        recording = [] if z is None else [tmp_path / "air.cf32"]
        if recording:
            z.astype(np.complex64).tofile(recording[0])
        words = [*recording, *options, "-o", tmp_path / "out.wav"]
        monkeypatch.setattr(sys, "argv", ["fm_receiver.py", *map(str, words)])
        EXAMPLE["main"]()
        return soundfile.read(tmp_path / "out.wav")

    return run


@pytest.fixture(scope="module")
def speech():
    x, rate = soundfile.read(outside_file("data/wav/speech_librivox_austen_0870.wav"))
    audio = signal.resample_poly(x[rate : rate * 14 // 10], fm.AUDIO_RATE, rate)
    audio *= 0.5 / abs(audio).max()
    return audio, fm.broadcast(audio)


def station(rate, offset, hertz=1000, seconds=0.1):
    """A tone with a deviation of 30 kHz, and no pre-emphasis."""
    t = np.arange(round(rate * seconds)) / rate
    return np.exp(2j * np.pi * offset * t + 1j * 30e3 / hertz * np.sin(2 * np.pi * hertz * t))


def tone_in(audio, rate, hertz=1000):
    """Its amplitude, and its SNR in dB, after the filters have settled."""
    y = audio[500:-10]
    turns = 2 * np.pi * hertz * np.arange(len(y)) / rate
    weights, rest, *_ = np.linalg.lstsq(np.c_[np.cos(turns), np.sin(turns)], y, rcond=None)
    return np.hypot(*weights), 10 * np.log10(y @ y / rest[0])


def deemphasised(hertz, seconds, rate):
    """The tone's amplitude behind the stock fm_deemph, which warps an RC circuit's frequencies."""
    return 0.4 / abs(1 + 1j * np.tan(np.pi * hertz / rate) / np.tan(0.5 / seconds / rate))


@pytest.mark.parametrize("level, noise", [(1, np.inf), (0.001, np.inf), (1, 30), (0.001, 12)])
def test_speech_is_as_good_as_from_the_stock_receiver(speech, listen, level, noise):
    sent, z = speech
    z = level * fm.with_noise(z, noise)
    heard, rate = listen(z, "--rate", "2.4M", "--offset", fm.OFFSET)
    assert (len(heard), rate) == (len(sent), 48000)
    stock = fm.audio_snr(sent, fm.receive(z, *fm.stock_receiver()))
    assert fm.audio_snr(sent, heard) > min(stock, 70) - 1 > 20


@pytest.mark.parametrize(
    "rate, offset, audio_rate",
    [(2.4e6, "-400e3", 48000), (2.048e6, "-700000", 51200), (250e3, "0", 50000)],
)
@pytest.mark.parametrize("hertz, seconds", [(1000, 75e-6), (5000, 50e-6)])
def test_a_tone_has_its_level_at_any_rate(listen, rate, offset, audio_rate, hertz, seconds):
    z = station(rate, float(offset), hertz)
    heard = listen(z, "--rate", rate, "--offset", offset, "--deemphasis", seconds)
    size, snr = tone_in(*heard, hertz)
    assert heard[1] == audio_rate
    assert size == pytest.approx(deemphasised(hertz, seconds, audio_rate), rel=0.003)
    assert snr > 70


@pytest.mark.parametrize("level", [1e-4, 1])
def test_more_sparse_pulses_sound_better_at_any_level(listen, level):
    z = level * station(2.4e6, 300e3)
    few, many = (
        tone_in(*listen(z, "--rate=2.4M", "--offset=300k", "--pulse-rate", pulses))[1]
        for pulses in ("2M", "16M")
    )
    assert 15 < few < many - 10


def test_it_makes_its_own_station(listen):
    audio, rate = listen(None, "--rate", "1.2M")
    notes = np.abs(np.fft.rfft(audio.reshape(8, -1), rate)).argmax(1)
    np.testing.assert_allclose(notes, [440, 494, 554, 587, 659, 740, 831, 880], atol=1)
    assert abs(audio[500:]).max() == pytest.approx(0.5, abs=0.01)


def test_it_listens_to_a_device_and_keeps_what_it_heard(listen, tmp_path):
    device = radios.replay(tmp_path / "radio.cf32", station(1.2e6, 200e3))
    options = ["--device", device, "--freq=100M", "--rate=1.2M", "--offset=200k", "--duration=.3"]
    audio, rate = listen(None, *options)
    assert len(audio) == 0.3 * rate
    assert tone_in(audio, rate)[1] > 70


@pytest.mark.parametrize(
    "options, words",
    [
        (["--rate=48k"], "a station needs 200,000 samples/s"),
        (["--rate=2.4M", "--offset=100.3M"], "distance from the centre"),
        ([], "gives no sample rate"),
    ],
)
def test_what_cannot_be_received_is_named(listen, tmp_path, options, words):
    with pytest.raises(SystemExit, match=words):
        listen(station(48e3, 0), *options)
    assert not (tmp_path / "out.wav").exists()
