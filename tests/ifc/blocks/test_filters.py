# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays, weighted sums and filters on arrays, against SciPy and closed forms."""

from itertools import pairwise

import numpy as np
import pytest
from gnuradio import ifc
from gnuradio.filter import firdes
from scipy import optimize, signal
from support import assert_same_pulses, noise, steady

RATE = 1000
METHODS = ["hold", "smooth", "paper"]
TAPS = signal.firwin(32, 0.2)
T = np.arange(2000) / RATE
#: With a mean |x| near 0.64, its 10 Hz make about 1,000 pulses a cycle at FINE.
TONES = np.sin(2 * np.pi * 10 * T) + 0.3 * np.sin(2 * np.pi * 23 * T)
FINE = 6.4e-5


def decibels(wanted, got):
    return 10 * np.log10(np.sum(wanted**2) / np.sum((wanted - got) ** 2))


def samples(a, method="hold"):
    return ifc.reconstruct(a, RATE, method)


def rc(x, cutoff):
    pole = 2 * np.pi * cutoff
    return signal.lsim(([pole], [1, pole]), x, np.arange(len(x)) / RATE)[1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("x", [TONES, noise(2000) * np.minimum(T * 20, 1)], ids=["tones", "noise"])
def test_the_fir_matches_lfilter(x, method):
    # Read by "hold" at this threshold, even the unfiltered tones reach only 39 dB.
    a, wanted = ifc.encode(x, RATE, FINE), signal.lfilter(TAPS, 1, x)
    assert decibels(wanted, samples(ifc.fir_filter(a, TAPS, 1 / RATE, method), "smooth")) >= 40
    assert decibels(wanted, samples(ifc.fir_filter(a, TAPS, 1 / RATE, method, FINE / 4))) >= 40


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("cutoff", [3, 20, 5000])
def test_the_lowpass_matches_lsim(cutoff, method):
    y = ifc.lowpass(ifc.encode(TONES, RATE, FINE / 4), cutoff, method)
    assert decibels(rc(TONES, cutoff), samples(y, "smooth")) >= 40


@pytest.mark.parametrize(
    ("work", "wanted"),
    [
        (lambda a: ifc.fir_filter(a, TAPS, 1 / RATE), signal.lfilter(TAPS, 1, TONES)),
        (lambda a: ifc.lowpass(a, 20), rc(TONES, 20)),
        (lambda a: ifc.weighted_sum([a, a, a], [2, -0.5, 0.25]), 1.75 * TONES),
    ],
    ids=["fir", "lowpass", "weighted_sum"],
)
def test_the_error_falls_with_the_threshold(work, wanted):
    ratios = [
        decibels(wanted, samples(work(ifc.encode(TONES, RATE, FINE * k)))) for k in (16, 4, 1, 0.25)
    ]
    assert all(finer > coarser + 5 for coarser, finer in pairwise(ratios)), ratios
    assert ratios[-1] >= 40


def test_the_measured_response_is_the_design():
    taps, rate = firdes.low_pass(1, RATE, 100, 75), 32 * RATE
    t = np.arange(int(0.24 * rate)) / rate
    steady_part = t >= 0.04
    passed = stopped = 0
    for f in range(10, 500, 20):
        a = ifc.encode(np.sin(2 * np.pi * f * t), rate, 2 / np.pi / f / 1000)
        y = ifc.reconstruct(ifc.fir_filter(a, taps, 1 / RATE), rate)
        gain = 10 * np.log10(2 * np.mean(y[steady_part] ** 2) + 1e-30)
        design = 20 * np.log10(abs(signal.freqz(taps, worN=[f], fs=RATE)[1][0]))
        if design > -6:
            passed += 1
            assert gain == pytest.approx(design, abs=0.05)
        elif design < -40:
            stopped += 1
            assert gain < -40
    assert passed >= 5
    assert stopped >= 15


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("spacing", [1e-5, 1.37e-3, 0.11])
def test_the_fir_is_the_weighted_sum_of_delays(spacing, method):
    a = ifc.encode(noise(1000), RATE, 1e-3, leak=5, max_interval=0.02)
    taps = [0.7, -0.4, 0, 1.1, 0.3]
    delayed = [ifc.delay(a, k * spacing) for k in range(len(taps))]
    wanted = ifc.weighted_sum(delayed, taps, method)
    assert_same_pulses(ifc.fir_filter(a, taps, spacing, method), wanted, 1e-9)


def test_the_fir_of_a_step_is_a_staircase():
    y = ifc.fir_filter(steady(0.25, 12, 0.25), [1, 1, -4], 1.0)
    wanted = [*np.arange(1, 5) / 4, *(1 + np.arange(1, 17) / 8)]
    np.testing.assert_allclose(y.times, wanted, atol=1e-12)
    assert list(y.polarities) == [1] * 12 + [-1] * 8


@pytest.mark.parametrize("period", [0.001, 0.5])
def test_the_step_response_of_the_lowpass_is_exponential(period):
    pole, theta = 2 * np.pi * 5, 0.0103
    y = ifc.lowpass(steady(period, round(2 / period), period), 5, threshold=theta)
    area = y.times + np.expm1(-pole * y.times) / pole
    assert len(y) == int((2 - 1 / pole) / theta)
    np.testing.assert_allclose(area, theta * np.arange(1, len(y) + 1), rtol=0, atol=2e-5)
    first = optimize.brentq(lambda t: t + np.expm1(-pole * t) / pole - theta, 0, 1)
    assert y.times[0] == pytest.approx(first, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("cutoff", [1e9, 1e100])
def test_a_very_high_cutoff_passes_everything(cutoff, method):
    a = ifc.encode(TONES + 2, RATE, 1e-3)
    wanted = ifc.convert(a, np.pi * 2e-4, method)
    assert_same_pulses(ifc.lowpass(a, cutoff, method, np.pi * 2e-4), wanted, 1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_burst_leaves_nothing_behind_in_a_year_of_silence(method):
    burst = ifc.encode(noise(300) + 1, RATE, 1e-4)
    a = ifc.PulseTrain(burst.times, burst.polarities, 1e-4, stop=3e7)
    for y in ifc.fir_filter(a, TAPS, 1 / RATE, method), ifc.lowpass(a, 50, method):
        assert y.stop == 3e7
        assert y.times[-1] < 0.4
        assert abs(int(y.polarities.sum()) - int(a.polarities.sum())) <= 1


def test_a_delay_is_exact_and_reads_as_silence_first():
    a = ifc.encode(TONES + 2, RATE, 1e-3, leak=3)
    b = ifc.delay(a, 0.0123456)
    np.testing.assert_array_equal(b.times, a.times + 0.0123456)
    np.testing.assert_array_equal(b.polarities, a.polarities)
    assert (b.start, b.stop, b.leak) == (a.start, a.stop + 0.0123456, 3)
    late = samples(ifc.delay(a, 0.05))
    assert not late[:50].any()
    np.testing.assert_allclose(late[51:], samples(a)[1:], atol=1e-9)
    np.testing.assert_allclose(samples(ifc.delay(a, -7)), samples(a), atol=1e-9)


def broken_train():
    """1 V, with a change of threshold at 1 s, and at 2 s a gap of a minute."""
    times = [*np.arange(1, 9) / 8, *(1 + np.arange(1, 33) / 16)]
    return ifc.PulseTrain(
        times,
        np.ones(40),
        1 / 8,
        stop=3,
        changes=[ifc.Change("change", 8, 1, 1 / 16), ifc.Change("gap", 24, 2.01, 1 / 16)],
        anchors=[(0, 1_800_000_000, 0.5), (2.01, 1_800_000_062, 0.75)],
    )


def test_a_delay_moves_changes_gaps_and_absolute_times():
    a = broken_train()
    b = ifc.delay(a, 1.625)
    assert [(c.kind, c.time - 1.625) for c in b.changes[1:]] == [
        ("change", 1),
        ("gap", pytest.approx(2.01)),
    ]
    (seconds, fractions), (later_seconds, later_fractions) = a.absolute_times(), b.absolute_times()
    np.testing.assert_allclose(later_seconds - seconds + later_fractions - fractions, 1.625)


def test_filters_run_through_a_change_and_forget_at_a_gap():
    a = broken_train()
    y = ifc.fir_filter(a, [1, 1], 0.5, threshold=1e-3)
    np.testing.assert_allclose(samples(y)[[250, 1250, 1900, 2250, 2800]], [1, 2, 2, 1, 2], 1e-6)
    z = ifc.lowpass(a, 1, threshold=1e-4)
    since = np.array([1.25, 0.3])
    np.testing.assert_allclose(samples(z)[[1250, 2310]], -np.expm1(-2 * np.pi * since), 0.04)
    assert samples(z)[2030] < 0.2
    for result in y, z:
        assert [(c.kind, c.time) for c in result.changes] == [("gap", 2.01)]
        assert result.anchors == a.anchors


def test_a_weighted_sum_fires_once():
    # Each term alone is far too weak to fire.
    trains = [steady(0.1, 10, 0.1), steady(0.05, 20, 0.1), steady(0.5, 2, 0.5, -1)]
    y = ifc.weighted_sum(trains, [0.08, 0.04, -0.04])
    np.testing.assert_allclose(y.times, [0.5, 1])
    np.testing.assert_allclose(ifc.weighted_sum(trains[:1], [-0.5]).times, np.arange(1, 6) / 5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: ifc.delay(a, np.nan), "seconds must be finite"),
        (lambda a: ifc.weighted_sum([a, a], [1]), "2 trains and 1 weights"),
        (lambda a: ifc.weighted_sum([], []), "one or more trains"),
        (lambda a: ifc.weighted_sum([a, a], [1, np.inf]), r"weights\[1\] must be finite"),
        (lambda a: ifc.fir_filter(a, [], 1), "taps must hold"),
        (lambda a: ifc.fir_filter(a, [1j], 1), "taps must be real"),
        (lambda a: ifc.fir_filter(a, [[1, 2]], 1), "taps must be a 1-D"),
        (lambda a: ifc.fir_filter(a, [1], 0), "spacing"),
        (lambda a: ifc.fir_filter(a, [1e30, 1], 0.1), "give a larger threshold"),
        (lambda a: ifc.lowpass(a, -1), "cutoff"),
        (lambda a: ifc.lowpass(a, 1, "cubic"), "method"),
        (lambda a: ifc.delay_line(-1), "seconds"),
        (lambda a: ifc.weighted_adder([]), "weights"),
        (lambda a: ifc.fir([np.nan], 1), r"taps\[0\]"),
        (lambda a: ifc.fir(np.array([1j, 1]), 1), "taps must be real"),
        (lambda a: ifc.one_pole(0), "cutoff"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(steady(0.1, 10, 0.1))
