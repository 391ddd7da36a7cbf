# SPDX-License-Identifier: GPL-3.0-or-later
"""A suggested threshold does what was asked when the whole signal is encoded with it."""

import re
import warnings

import numpy as np
import pulsetrain as ifc
import pytest
from pulsetrain.formats.raw import read_cu8
from pulsetrain.thresholds import search as thresholds
from scipy.io import wavfile
from scipy.signal.windows import tukey
from support import noise, outside_file, outside_files

RATE = 48e3
SINE = np.sin(2 * np.pi * np.arange(9601) / 960)


def snr_at(x, rate, threshold, method="hold", bandwidth=None, **keywords):
    train = ifc.encode(x, rate, threshold, **keywords)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        return ifc.snr(x, ifc.reconstruct(train, rate, method, bandwidth))


def check_both_wishes(x, rate, pulse_rate, snr, **keywords):
    threshold = ifc.suggest_threshold(x, rate, pulse_rate=pulse_rate, **keywords)
    trains = ifc.encode(x, rate, threshold, interpolation=keywords.get("interpolation"))
    pulses = np.mean([len(a) for a in trains]) if np.iscomplexobj(x) else len(trains)
    assert pulses * rate / len(x) == pytest.approx(pulse_rate, rel=0.03)
    threshold = ifc.suggest_threshold(x, rate, snr=snr, **keywords)
    assert snr_at(x, rate, threshold, **keywords) > snr - 0.5
    # The SNR of a few bursts is jagged, so look for waste at a larger threshold.
    assert snr_at(x, rate, 1.25 * threshold, **keywords) < snr


@pytest.mark.parametrize(("leak", "refractory"), [(0, 0), (400, 0), (400, 5e-4)])
def test_a_level_gets_the_threshold_of_the_formula(leak, refractory):
    live = 1e-3 - refractory
    wanted = 0.7 * (-np.expm1(-leak * live) / leak if leak else live)
    got = ifc.suggest_threshold(
        np.full(48_000, 0.7), RATE, pulse_rate=1000, leak=leak, refractory=refractory
    )
    assert got == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize(
    "keywords",
    [{}, {"leak": 40, "method": "paper"}, {"clock": 1e-6}, {"interpolation": "hold"}],
)
def test_the_snr_is_met_with_little_to_spare(keywords):
    threshold = ifc.suggest_threshold(SINE, RATE, snr=30, **keywords)
    assert snr_at(SINE, RATE, threshold, **keywords) >= 30
    assert snr_at(SINE, RATE, 1.5 * threshold, **keywords) < 30


@pytest.mark.parametrize("floor", [0, 0.002])
def test_rare_bursts_are_not_missed(floor):
    x = floor * np.random.default_rng(1).standard_normal(1_500_000)
    for begin, size in [(123_456, 1), (700_001, 0.3), (1_400_000, 2)]:
        x[begin : begin + 1920] += size * SINE[:1920]
    check_both_wishes(x, RATE, 10_000, 30, interpolation="hold")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("size", [30_000, 1_200_000])
@pytest.mark.parametrize(
    "keywords", [{"method": "smooth"}, {"method": "bandlimited", "bandwidth": 0.004 * RATE}]
)
def test_a_better_method_gets_a_larger_threshold(keywords, size):
    x = (noise(size, cutoff=0.002) + 0.5) * tukey(size, 4000 / size)
    threshold = ifc.suggest_threshold(x, RATE, snr=45, **keywords)
    assert snr_at(x, RATE, threshold, **keywords) >= 45
    assert snr_at(x, RATE, 1.5 * threshold, **keywords) < 45
    assert snr_at(x, RATE, threshold) < 40


@pytest.mark.parametrize(
    ("tone", "bandwidth", "clock", "snr"), [(15, 20, 1e-4, 60), (3, 5, 1e-5, 85)]
)
def test_a_narrow_band(tone, bandwidth, clock, snr):
    # A cycle of the bandwidth is longer than the usual excerpts.
    x = tukey(600_000, 0.2) * (2 + np.sin(2 * np.pi * tone * np.arange(600_000) / RATE))
    keywords = {"method": "bandlimited", "bandwidth": bandwidth, "clock": clock}
    threshold = ifc.suggest_threshold(x, RATE, snr=snr, **keywords)
    assert snr_at(x, RATE, threshold, **keywords) >= snr


def test_a_narrow_band_out_of_reach_does_not_fill_the_memory(monkeypatch):
    monkeypatch.setattr(thresholds, "_MOST_IN_A_TRIAL", 50_000)
    with pytest.raises(ValueError, match="50,000 pulses in a trial"):
        ifc.suggest_threshold(SINE, RATE, snr=30, method="bandlimited", bandwidth=5)


def test_bandlimited_passes_the_ceiling_of_the_other_methods():
    # At a quarter of the rate, sinc squared is 0.81, which allows 14.4 dB and not 12.0.
    x = np.sin(np.pi / 2 * np.arange(401))
    keywords = {"method": "bandlimited", "bandwidth": 0.3 * RATE}
    assert snr_at(x, RATE, ifc.suggest_threshold(x, RATE, snr=13, **keywords), **keywords) >= 13
    with pytest.raises(ValueError, match=r"best found is 1[45]\.\d dB.*droop"):
        ifc.suggest_threshold(x, RATE, snr=20, **keywords)


def test_a_long_signal_is_searched_in_less_than_two_passes(monkeypatch):
    encoded = []

    def counting(x, *args, **keywords):
        encoded.append(len(x))
        return ifc.encode(x, *args, **keywords)

    monkeypatch.setattr(thresholds, "encode", counting)
    x = noise(4_000_000)
    threshold = ifc.suggest_threshold(x, RATE, pulse_rate=20_000)
    assert 0 < sum(encoded) < 2 * len(x)
    assert len(ifc.encode(x, RATE, threshold)) * RATE / len(x) == pytest.approx(20_000, rel=0.03)


@pytest.mark.parametrize("path", outside_files("data/rtl433/*.cu8"))
def test_radio_captures(path):
    check_both_wishes(read_cu8(path), 250e3, 100e3, 20)


@pytest.mark.parametrize("path", outside_files("data/wav/*.wav"))
def test_sound_as_integers(path):
    rate, x = wavfile.read(path)
    check_both_wishes(x, rate, rate / 4, 40, interpolation="hold")


@pytest.mark.parametrize(
    "keywords", [{}, {"method": "smooth"}, {"method": "bandlimited", "bandwidth": 100}]
)
def test_an_electrocardiogram(keywords):
    x = np.loadtxt(outside_file("data/ecg/mitdb_100_60s.csv"), delimiter=",", skiprows=1)[:, 1]
    check_both_wishes(x, 360, 50, 25, **keywords)


def test_the_ceiling_of_linear_interpolation_is_given():
    # The mean of the lines over a period is (1, 6, 1) / 8, which has gain 3/4 at this frequency.
    x = np.sin(np.pi / 2 * np.arange(4001))
    with pytest.raises(ValueError, match=r'allows 12\.0 dB.*interpolation="hold"'):
        ifc.suggest_threshold(x, RATE, snr=13)
    assert snr_at(x, RATE, ifc.suggest_threshold(x, RATE, snr=11.5)) >= 11.5


@pytest.mark.parametrize(
    ("x", "keywords", "message"),
    [
        (SINE, {}, "either pulse_rate or snr"),
        (SINE, {"snr": 20, "pulse_rate": 100}, "not both"),
        (SINE, {"snr": np.nan}, "snr must be"),
        (SINE, {"pulse_rate": -1}, "pulse_rate must be"),
        (SINE, {"pulse_rate": 1}, "less than one pulse"),
        (SINE, {"pulse_rate": 100, "method": "best"}, "method must be"),
        (SINE, {"pulse_rate": 2000, "refractory": 1e-3}, "holds the rate below 1000"),
        (SINE[:961], {"pulse_rate": 1000 * RATE}, "1,024 pulses a sample"),
        (SINE[:961], {"snr": 200, "interpolation": "hold"}, "1,024 pulses a sample"),
        (SINE[:961], {"snr": 50, "clock": 1e-3}, "change clock"),
        (SINE, {"snr": 20, "method": "bandlimited"}, "bandwidth"),
        (np.zeros(100), {"snr": 20}, "silent"),
        ([], {"snr": 20}, "empty"),
        ([1, 2, np.inf], {"snr": 20}, "x[2] is inf"),
        (np.ones((2, 2)), {"snr": 20}, "1-D"),
    ],
)
def test_a_wish_that_cannot_be_met_says_why(x, keywords, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        ifc.suggest_threshold(x, RATE, **keywords)
