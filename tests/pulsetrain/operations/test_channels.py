# SPDX-License-Identifier: GPL-3.0-or-later
"""Decimation, channels and phase on arrays and streams, against SciPy and NumPy."""

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain import streams
from scipy import signal

RATE = 48e3
TAPS = signal.firwin(23, 0.2)
X, Y = np.random.default_rng(0).uniform(-1, 1, (2, 3001))
Z = X + 1j * Y


def samples(a):
    return pt.reconstruct(a, (a.i if isinstance(a, pt.IQ) else a).samp_rate)


@pytest.mark.parametrize("spacing", [1, 3, 40, 0.5, 2.25])
@pytest.mark.parametrize("decimation", [2, 7])
def test_a_decimating_fir_keeps_the_samples_of_the_whole_one(spacing, decimation):
    n = np.arange(len(X))
    wanted = sum(
        tap * np.interp(n - k * spacing, np.r_[-1, n], np.r_[0, X]) for k, tap in enumerate(TAPS)
    )
    y = pt.fir_filter(pt.encode(X, RATE), TAPS, spacing / RATE, decimation=decimation)
    assert (y.steady, y.samp_rate) == (True, RATE / decimation)
    np.testing.assert_allclose(samples(y), wanted[::decimation], atol=1e-8)


def test_a_slice_that_begins_between_samples_keeps_them_apart():
    y = pt.fir_filter(pt.encode(X, RATE)[100.7 / RATE :], TAPS, 1 / RATE, decimation=4)
    assert y.start == pytest.approx(101 / RATE)
    np.testing.assert_allclose(samples(y), signal.lfilter(TAPS, 1, X[101:])[::4], atol=1e-7)


def test_a_channel_is_centred_on_its_frequency():
    z = pt.encode(np.exp(2j * np.pi * 9100 * np.arange(4800) / RATE), RATE)
    z.i.center_freq = z.q.center_freq = 1e6
    y = pt.select_channel(z, TAPS, 9000, 4)
    assert (y.i.center_freq, y.q.center_freq, z.i.center_freq) == (1.009e6, 1.009e6, 1e6)
    turn = pt.angle(y * pt.delay(y, 4 / RATE).conjugate())
    np.testing.assert_allclose(samples(turn)[10:] * RATE / 4 / (2 * np.pi), 100, atol=1e-4)


def test_a_frequency_outside_the_band_is_told():
    with pytest.warns(RuntimeWarning, match="outside the input's band"):
        pt.select_channel(pt.encode(Z, RATE), TAPS, 100e6)


def test_a_threshold_makes_the_result_sparse():
    y = pt.fir_filter(pt.encode(X, RATE), TAPS, 1 / RATE, threshold=1e-3 / RATE, decimation=3)
    assert (y.steady, y.bias) == (False, 0)
    assert pt.snr(signal.lfilter(TAPS, 1, X)[::3], samples(y)) > 40


def test_streams_decimate_and_refuse_to_mix_rates():
    def chain(z):
        return pt.angle(pt.select_channel(z, TAPS, 5e3, 3))

    encoder, operator = streams.Encoder(RATE), streams.Operator(chain)
    parts = [operator.process(encoder.encode(z)) for z in np.array_split(Z, 7)]
    y = streams.join([*parts, operator.process(encoder.close())])
    turns = 5e3 / RATE * (np.arange(len(Z)) + 11)
    wanted = signal.lfilter(TAPS, 1, Z * np.exp(-2j * np.pi * turns))[::3]
    np.testing.assert_allclose(samples(y), np.angle(wanted), atol=1e-5)

    mixed = streams.Operator(lambda a: a + pt.fir_filter(a, TAPS, 1 / RATE, decimation=2))
    with pytest.raises(ValueError, match="different rates"):
        mixed.process(streams.Encoder(RATE).encode(X))


@pytest.mark.parametrize("level", [1e-6, 1, 1e6])
def test_the_phase_of_held_samples_is_numpys(level):
    z = np.r_[Z, 0, 0, -1, 1j, -1j] * level
    np.testing.assert_allclose(samples(pt.angle(pt.encode(z, RATE))), np.angle(z), atol=1e-5)


@pytest.mark.parametrize("method, least", [("hold", 30), ("smooth", 40)])
def test_the_phase_of_a_weak_sparse_signal_needs_no_threshold(method, least):
    turning = 0.02 * np.arange(3000) + 0.01
    z = pt.encode(1e-3 * np.exp(1j * turning), RATE, 1e-4 / RATE, interpolation="linear")
    wanted = np.angle(np.exp(1j * turning))
    away = (abs(wanted) < 2.95) & (np.arange(3000) < 2950)  # Q's long interval blurs the jump
    phase = pt.angle(z, method)
    assert phase.steady
    assert pt.snr(wanted[away], samples(phase)[away]) > least
    assert not pt.angle(z, method, 0.1 / RATE).steady


def test_what_is_lacking_is_named():
    bare = pt.PulseTrain([0.5, 1], [1, 1], 1.0)
    for call in (
        lambda: pt.fir_filter(bare, TAPS, 0.1, decimation=2),
        lambda: pt.select_channel(pt.IQ(bare, bare), TAPS, 0),
        lambda: pt.change_rate(bare, 2),
        lambda: pt.angle(pt.IQ(bare, bare)),
    ):
        with pytest.raises(ValueError, match="samp_rate"):
            call()
    with pytest.raises(ValueError, match="decimation must be a whole number"):
        pt.fir_filter(bare, TAPS, 0.1, decimation=2.5)
    with pytest.raises(TypeError, match=r"\(I, Q\) pair"):
        pt.select_channel(bare, TAPS, 0)
