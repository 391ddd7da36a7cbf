# SPDX-License-Identifier: GPL-3.0-or-later
"""An offset is no part of the signal whose SNR gr_ifc chooses for and prints."""

import numpy as np
import pulsetrain as pt
import pytest
from cli_support import printed_snrs, snrs
from pulsetrain.streams import recording
from pulsetrain.thresholds import following


def beats(n=3600):
    t = np.arange(n) / 360 % 0.8
    return 300 * np.exp(-0.5 * ((t - 0.4) / 0.008) ** 2) + 40 * np.sin(2.5 * np.pi * t)


@pytest.mark.parametrize(
    ("offset", "n", "more"),
    [
        (960, 3600, ""),
        (-960, 3601, ""),
        (2**20, 3600, ""),
        (2**20, 100_000, ""),
        (960, 3600, "--bias 500"),
        (960, 3600, "--clock 100n"),
    ],
)
def test_the_signal_has_the_printed_snr_to_its_last_sample(offset, n, more, sh):
    x = offset + beats(n)
    out, y = sh.encode(x, more=more), sh.decode()
    assert 29 < snrs(x, y) < 32 and "about the mean" in out
    assert printed_snrs(out) == pytest.approx(snrs(x, y), abs=0.06)
    np.testing.assert_allclose(y[-5:], x[-5:], rtol=0, atol=15)  # they climb 50 a sample


def test_so_has_a_file_too_long_for_memory(sh, monkeypatch):
    monkeypatch.setattr(following, "IN_MEMORY", 1 << 12)
    x = 1e6 + beats(30_000)
    out = sh.encode(x)
    assert printed_snrs(out) == pytest.approx(snrs(x, sh.decode()), abs=0.06)
    assert 29 < printed_snrs(out)[0] < 32


def test_so_has_a_file_that_is_encoded_again(sh, monkeypatch):
    monkeypatch.setattr(recording, "TOLERANCE", -1e-3)
    monkeypatch.setattr(following.Wish, "for_samples", lambda self, x: 1e6 / 8000 / 0.7)
    x = 1e6 + beats()
    sh.encode(x)
    assert snrs(x, sh.decode()) > 29


@pytest.mark.parametrize(("offset", "more"), [(500 - 300j, ""), (960, "--leak 20")])
def test_so_has_a_train_that_cannot_end_on_a_pulse(offset, more, sh):
    x = offset + beats()
    out = sh.encode(x, more=more)
    assert printed_snrs(out) == pytest.approx(snrs(x, sh.decode()), abs=0.06)
    assert printed_snrs(out)[0] > 29


def test_a_given_threshold_is_kept_and_its_snr_is_the_signals(sh):
    x = 960 + beats()
    out = sh.encode(x, more="--threshold 1")
    assert pt.load("x.ifc").threshold == 1
    assert printed_snrs(out) == pytest.approx(snrs(x, sh.decode()), abs=0.06)
    assert printed_snrs(out)[0] < 10


def test_an_offset_too_large_for_float32_is_named(sh):
    sh.encode(1e6 + beats())
    assert "f64" not in sh.notes
    x = 1e8 + beats()
    sh.encode(x)
    assert "--datatype f64" in sh.notes
    assert snrs(x, sh.decode()) < 29 < snrs(x, sh.decode(more="--datatype f64"))


def test_a_constant_comes_back_whole(sh):
    sh.encode(np.full(1000, 3.3))
    np.testing.assert_allclose(sh.decode(), 3.3, rtol=1e-6)


def test_suggest_threshold_says_when_an_offset_meets_the_snr():
    x, held = 960 + beats(), {"interpolation": "hold"}
    with pytest.warns(RuntimeWarning, match=r"mostly an offset.* 3\.9 dB.*about_mean"):
        coarse = pt.suggest_threshold(x, 360, snr=30, **held)
    assert coarse == pt.suggest_threshold(x, 360, snr=30, about_mean=False, **held)
    fine = pt.suggest_threshold(x, 360, snr=30, about_mean=True, **held)
    assert 30 <= snrs(x, pt.reconstruct(pt.encode(x, 360, fine, **held), 360)) < 31
