# SPDX-License-Identifier: GPL-3.0-or-later
"""The method "bandlimited", with few more pulses than the Nyquist rate."""

import json

import numpy as np
import pulsetrain as pt
import pytest
from support import outside_file
from tone_support import BANDWIDTH, BIAS, NYQUIST_RATE, Tones

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:.*far too coarse")

RATE = 500


def decoded(train):
    return pt.reconstruct(train, RATE, "bandlimited", BANDWIDTH)


@pytest.mark.parametrize("density", [1.2, 1.5, 2])
def test_the_signal_of_another_toolkit(density):
    peer = json.loads(outside_file("peers/ted.json").read_text())
    tones = peer["tones"]
    x = Tones(np.array(tones["frequencies"]), np.array(tones["phases"]), tones["amplitude"])
    assert x.middle_snr(decoded(x.train(density, peer["duration"])), RATE) > 130


@pytest.mark.parametrize(
    ("density", "seconds", "converter"),
    [
        (1.2, 2, {}),
        (1.2, 1.25, {}),
        (1.5, 0.75, {}),
        (1.2, 2, {"leak": 10}),
        (1.5, 2, {"leak": 10, "refractory": 2e-3}),
    ],
    ids=str,
)
@pytest.mark.parametrize("seed", range(3))
def test_random_tones(seed, density, seconds, converter):
    x = Tones.random(seed)
    assert x.middle_snr(decoded(x.train(density, seconds, **converter)), RATE) > 120


@pytest.mark.parametrize("density", [1.1, 1.2, 1.7])
def test_no_seams_between_windows(density):
    x = Tones.random(3)
    y = decoded(x.train(density, 8))
    assert abs(y - x(np.arange(len(y)) / RATE))[RATE:-RATE].max() < 3e-6


@pytest.mark.parametrize("density", [1.2, 1.5])
@pytest.mark.parametrize("clock", [1e-8, 1e-6, 1e-4])
def test_the_error_is_that_of_the_clock(density, clock):
    x = Tones.random(4)
    y = decoded(x.train(density, 4, clock=clock))
    # Each time is off by clock / sqrt(12), and so is the running area, times the bias. The
    # signal is its slope, and the root mean square of the band's frequencies is B / sqrt(3).
    error = BIAS * clock / np.sqrt(12 * density) * 2 * np.pi * BANDWIDTH / np.sqrt(3)
    power = len(x.frequencies) * x.amplitude**2 / 2
    assert x.middle_snr(y, RATE) == pytest.approx(10 * np.log10(power / error**2), abs=3)


@pytest.mark.parametrize(("density", "clock"), [(0.3, 0), (0.8, 0), (0.95, 0), (0.97, 3e-3)])
@pytest.mark.parametrize("seed", range(3))
def test_below_the_nyquist_rate_it_stays_bounded_and_says_so(seed, density, clock):
    x = Tones.random(seed)
    with pytest.warns(RuntimeWarning, match="too sparse"):
        y = decoded(x.train(density, 3, clock=clock))
    assert abs(y).max() < 1.5 * abs(x(np.arange(len(y)) / RATE)).max()


def test_the_parts_of_a_stream_change_no_bit():
    rate = 8000
    x = Tones.random(5)(np.arange(20 * rate) / rate)  # past the first move of the origin
    results = []
    for cuts in (1, 1234):
        encoder = pt.streams.Encoder(rate, BIAS / NYQUIST_RATE / 1.2, bias=BIAS)
        decoder = pt.streams.Decoder("bandlimited", BANDWIDTH)
        parts = [*map(encoder.encode, np.array_split(x, cuts)), encoder.close()]
        results.append(np.concatenate([decoder.decode(part) for part in parts]))
    np.testing.assert_array_equal(*results)
    assert pt.snr(x[rate:-rate], results[0][rate:-rate]) > 85  # the droop of straight lines


def test_a_stream_trails_by_no_more_than_the_manual_says():
    rate, longest = 8000, 256
    x = Tones.random(6)(np.arange(8 * rate) / rate)
    threshold = BIAS / NYQUIST_RATE / 1.2
    encoder = pt.streams.Encoder(rate, threshold, max_interval=longest / rate, bias=BIAS)
    decoder = pt.streams.Decoder("bandlimited", BANDWIDTH)
    lags = np.cumsum([100 - len(decoder.decode(encoder.encode(b))) for b in x.reshape(-1, 100)])
    assert 0 < lags.max() - 72 / BANDWIDTH * rate <= 3 * longest + 257


def test_a_max_interval_that_cuts_the_intervals_is_named():
    x = Tones.random(7)(np.arange(8000) / 8000)
    train = pt.encode(x, 8000, BIAS / NYQUIST_RATE / 1.2, max_interval=0.01, bias=BIAS)
    with pytest.warns(RuntimeWarning, match="max_interval of 0.03125 s or more"):
        decoded(train)
