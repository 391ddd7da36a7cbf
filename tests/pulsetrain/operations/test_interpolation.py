# SPDX-License-Identifier: GPL-3.0-or-later
"""interpolation="bandlimited": samples that stand for the analog signal they came from."""

from itertools import pairwise

import numpy as np
import pulsetrain as pt
import pytest
import soundfile
from scipy import fft
from support import assert_same_pulses, outside_file
from tone_support import BANDWIDTH, BIAS, Tones

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CURVED = {"interpolation": "bandlimited"}


@pytest.mark.parametrize("leak", [0, 10])
@pytest.mark.parametrize("rate", [BANDWIDTH / 0.44, 1000])
def test_each_interval_holds_the_area_of_the_analog_signal(rate, leak):
    x = Tones(np.linspace(1, BANDWIDTH, 12), np.arange(12.0) ** 2)
    a = pt.encode(x(np.arange(4 * rate) / rate), rate, 0.02, leak, bias=BIAS, **CURVED)
    times = a.times[(a.times > 48 / rate) & (a.times < a.stop - 49 / rate)]
    areas = [x.charge(*ends, BIAS, leak) for ends in pairwise(times)]
    assert len(areas) > 400
    np.testing.assert_allclose(areas, 0.02, rtol=1e-7)


@pytest.mark.parametrize("n", [1, 2, 47, 48, 49, 96, 600])
def test_a_level_of_any_length_fires_evenly_to_the_end(n):
    a = pt.encode(np.full(n, 2.0), 1, 0.073, **CURVED)
    assert a.stop == n
    np.testing.assert_allclose(a.times, 0.0365 * np.arange(1, n // 0.0365 + 1), rtol=1e-9)


def test_a_slope_goes_on_through_both_ends():
    a = pt.encode(1 + np.arange(200) / 50, 1, 0.7, **CURVED)
    areas = 0.7 * np.arange(1, 600 // 0.7 + 1)  # t + t² / 100
    np.testing.assert_allclose(a.times, 50 * (np.sqrt(1 + areas / 25) - 1), atol=1e-7)


@pytest.mark.parametrize(("bias", "bandwidth"), [(1.5, 7000), (3, 7000), (3, 8000)])
def test_speech_comes_back_from_two_pulses_a_sample(bias, bandwidth):
    speech, rate = soundfile.read(outside_file("data/wav/speech_librivox_austen_0870.wav"))
    spectrum = fft.rfft(speech[: 2 * rate])
    spectrum[2 * 7000 :] = 0
    x = fft.irfft(spectrum)
    bias *= abs(x).max()
    a = pt.encode(x, rate, bias / (2 * rate), bias=bias, **CURVED)
    assert len(a) == pytest.approx(2 * len(x), rel=0.02)
    y = pt.reconstruct(a, rate, "bandlimited", bandwidth)
    assert pt.snr(x[200:-200], y[200:-200]) > 120


def test_a_stream_fires_as_an_array_does_however_it_is_cut():
    dice = np.random.default_rng(0)
    z = dice.normal(size=3000) + 1j * dice.normal(size=3000)
    encoder = pt.streams.Encoder(1, 0.3, bias=1, **CURVED)
    blocks = np.split(z, [0, 1, 2, 47, 48, 49, 50, 700, 2999])
    pair = pt.streams.join([*map(encoder.encode, blocks), encoder.close()])
    for got, wanted in zip(pair, pt.encode(z, 1, 0.3, bias=1, **CURVED), strict=True):
        assert_same_pulses(got, wanted, atol=1e-8)


def test_nothing_rings_across_a_gap():
    encoder = pt.streams.Encoder(1, 0.07, segments=[pt.formats.Segment(100, gap=True)], **CURVED)
    a = pt.streams.join([encoder.encode(np.repeat([1.0, -3.0], 100)), encoder.close()])
    np.testing.assert_allclose(np.diff(a.times[a.times < 100]), 0.07, atol=1e-8)
    np.testing.assert_allclose(np.diff(a.times[a.times > 100]), 0.07 / 3, atol=1e-8)


def test_it_needs_a_threshold_and_names_a_coarse_one():
    with pytest.raises(ValueError, match='"bandlimited" needs a threshold'):
        pt.encode(np.ones(10), 1, **CURVED)
    with pytest.warns(RuntimeWarning, match="far too coarse"):
        pt.encode(np.sin(np.arange(9000) / 3), 1, 50, **CURVED)
