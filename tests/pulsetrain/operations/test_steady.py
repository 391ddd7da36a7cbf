# SPDX-License-Identifier: GPL-3.0-or-later
"""Steady trains keep every sample, through every operator. NumPy gives the right values."""

import warnings

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain.formats import open_recording
from pulsetrain.model.sparse import tolerating_sparse_pulses
from scipy import signal
from support import outside_files

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RATE = 2.4e6
RNG = np.random.default_rng(0)
X, Y = RNG.standard_normal((2, 3000))
A, B = pt.encode(X, RATE), pt.encode(Y, RATE)


def snr(wanted, train, method="auto"):
    return pt.snr(wanted, pt.reconstruct(train, RATE, method))


def jumpy(n, seed):
    """White noise with silence and jumps of 60 dB, at places that suit no window."""
    rng = np.random.default_rng(seed)
    levels = np.repeat(rng.choice([0, 1e-3, 1], n), rng.integers(1, 400, n))[:n]
    return rng.standard_normal(n) * np.r_[levels[:-1], 1]


@pytest.mark.parametrize("level", [1e-30, 1e-6, 1, 32767, 1e30])
@pytest.mark.parametrize("n", [1, 2, 3, 64, 65, 66, 129, 20_000])
def test_the_round_trip_and_the_power_at_any_level_and_length(level, n):
    z = level * (jumpy(n, n) + 1j * jumpy(n, n + 1))
    i, q = pt.encode(z, RATE)
    assert snr(z, (i, q)) > 140
    assert snr(abs(z) ** 2, i * i + q * q) > 140


@pytest.mark.parametrize("path", outside_files("data/*/*.cu8") + outside_files("data/wav/*.wav"))
def test_recordings(path):
    x = open_recording(path).read()[:, 0]
    a = pt.encode(x, RATE)
    assert snr(x, a) > 140
    assert snr(x.astype(complex) ** 2, a * a) > 140


def test_the_pulses_obey_the_converters_equation():
    x = jumpy(20_000, 1)
    a = pt.encode(x, 1)
    assert a.steady and len(a.changes) > 10 and set(a.polarities) == {1}
    assert set(np.bincount(np.floor(a.times + 0.5).astype(int))[1 : len(x)]) == {1, 2}
    which = np.searchsorted([e.index for e in a.events], np.arange(len(a)), side="right") - 1
    bias, threshold = np.array([(e.bias, e.threshold) for e in a.events])[which].T
    # An interval is under a period long, so it holds one or two samples.
    begins, ends = np.r_[0, a.times[:-1]], a.times
    first = np.floor(begins + 0.5).astype(int)
    held, edge = np.r_[x, x[-1], x[-1]], np.minimum(first + 0.5, ends)
    areas = held[first] * (edge - begins) + held[first + 1] * (ends - edge) + bias * (ends - begins)
    np.testing.assert_allclose(areas, threshold, rtol=1e-9)


def test_each_level_of_a_signal_keeps_its_own_precision_and_silence_is_zero():
    x = RNG.standard_normal((6, 6400)) * np.array([[0, 1e-6, 32767, 0, 1e-3, 1e-9]]).T
    y = pt.reconstruct(pt.encode(x.ravel(), RATE), RATE).reshape(x.shape)
    assert not y[[0, 3]].any()
    assert min(pt.snr(x[k, 70:-70], y[k, 70:-70]) for k in (1, 2, 4, 5)) > 140


@pytest.mark.parametrize(
    ("made", "wanted"),
    [
        (lambda: A + B, X + Y),
        (lambda: A - 3 * B, X - 3 * Y),
        (lambda: -A * B, -X * Y),
        (lambda: A * 1e-9 * (B * 1e-9), X * Y * 1e-18),
        (lambda: A / (B + 9), X / (Y + 9)),
        (lambda: 1 / (B + 9), 1 / (Y + 9)),
        (lambda: abs(A), abs(X)),
        (lambda: abs(pt.IQ(A, B)), np.hypot(X, Y)),
        (lambda: pt.IQ(A, B) * pt.IQ(B, A), 1j * (X**2 + Y**2)),
        (lambda: pt.weighted_sum([A, B, A], [1, 2, 3]), 4 * X + 2 * Y),
        (lambda: pt.fir_filter(A, [1, -2, 3], 1 / RATE), signal.lfilter([1, -2, 3], 1, X)),
        (lambda: pt.fir_filter(A, [1, 1], 1.25 / RATE), signal.lfilter([1, 0.75, 0.25], 1, X)),
        (lambda: pt.delay(A, 7 / RATE) + B, np.r_[np.zeros(7), X[:-7]] + Y),
        (lambda: pt.delay(A, 1.3 / RATE) + B, signal.lfilter([0, 0.7, 0.3], 1, X) + Y),
        (lambda: B + pt.delay(A, 1.7 / RATE), signal.lfilter([0, 0.3, 0.7], 1, X) + Y),
        (lambda: A[100 / RATE : 900 / RATE] * 2, 2 * X[100:900]),
        (lambda: pt.convolve(A, B), np.r_[np.convolve(X, Y), 0] / RATE),
        (lambda: A * pt.constant(2, duration=1, samp_rate=1000), 2 * X),
        (
            lambda: pt.oscillate(1e5, duration=1e-3, samp_rate=RATE, amplitude=3, phase=1),
            3 * np.exp(1j + 2j * np.pi * 1e5 * np.arange(2400) / RATE),
        ),
    ],
)
def test_an_operator_gives_a_steady_and_faithful_result(made, wanted):
    result = made()
    assert (result.i if isinstance(result, pt.IQ) else result).steady
    assert snr(wanted, result) > 120


def test_ten_operators_in_a_row():
    a, x = A, X
    for _ in range(5):
        a, x = a * B + A, x * Y + X
    assert snr(x, a) > 140


def test_the_lowpass_gives_the_means_of_an_rc_circuit():
    decay = np.exp(-2 * np.pi * 1e5 / RATE)
    before = signal.lfilter([0, 1 - decay], [1, -decay], X)  # at the beginning of each cell
    means = X + (before - X) * (1 - decay) / -np.log(decay)
    assert pt.snr(means[1:], pt.reconstruct(pt.lowpass(A, 1e5), RATE)[1:]) > 100


def test_the_inner_product_is_the_samples():
    assert pt.inner(A, B) == pytest.approx(X @ Y / RATE, rel=1e-8)


def test_a_fractional_delay_moves_the_grid_with_it():
    late = pt.delay(A, 0.3 / RATE)
    assert snr(X, pt.delay(late, -0.3 / RATE)[0:]) > 140
    cut = late[100.5 / RATE :]
    assert cut.grid_phase == pytest.approx(-0.2 / RATE)


def test_sparse_and_steady_mix_and_convert():
    slow = np.sin(np.arange(3000) / 50)
    sparse = pt.encode(slow, RATE, 0.01 / RATE, interpolation="hold")
    held = pt.reconstruct(sparse, RATE)
    assert (A + sparse).steady and pt.snr(
        (X + held)[:-1], pt.reconstruct(A + sparse, RATE)[:-1]
    ) > 140
    assert not (sparse + A).steady and snr(slow + X, sparse + A) > 35
    assert pt.convert(sparse).steady and snr(held, pt.convert(sparse)) > 140

    thinned = pt.multiply(A, B, threshold=0.05 / RATE)
    assert (thinned.bias, thinned.threshold, thinned.grid) == (0, 0.05 / RATE, 1 / RATE)
    assert snr(X * Y, thinned, "exact") > snr(X * Y, thinned) + 3 > 25


@pytest.mark.parametrize("density", [1, 4, 16])
@pytest.mark.parametrize(
    "more", [{}, {"leak": 1e5}, {"refractory": 2e-9}, {"clock": 1 / 16 / RATE}]
)
def test_exact_reads_a_sparse_train_better_than_hold(density, more):
    with tolerating_sparse_pulses():
        a = pt.encode(X, RATE, 0.8 / density / RATE, interpolation="hold", **more)
    assert snr(X, a, "exact") > snr(X, a, "hold") + 1
    np.testing.assert_array_equal(pt.reconstruct(a, RATE), pt.reconstruct(a, RATE, "hold"))


@pytest.mark.parametrize("clock", [0, 1e-6, 1e-3])
@pytest.mark.parametrize("pulses", [1.001, 1.05, 1.1])
def test_rounding_grows_no_zigzag_near_one_pulse_a_sample(pulses, clock):
    x = 0.3 * np.sin(np.arange(20_000) / 9) * np.sin(np.arange(20_000) / 700) ** 8
    a = pt.encode(x, RATE, 1 / pulses / RATE, clock=clock / RATE, interpolation="hold", bias=1)
    assert snr(x, a, "exact") > snr(x, a, "hold") + (-6 if clock else 6)


@pytest.mark.parametrize(("amplitude", "warnings_"), [(0.03, 2), (0.1, 2), (3, 0)])
def test_a_weak_fm_station_is_told_of_its_threshold(amplitude, warnings_):
    z = amplitude * np.exp(75j * np.sin(np.arange(50_000) / 40))
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        pt.encode(z, RATE, 0.05 / RATE)
    assert ["too coarse" in str(each.message) for each in told] == [True] * warnings_


@pytest.mark.parametrize("pulses", [1.3, 1.5, 2, 5])
def test_a_bias_of_ones_own_is_read_exactly_from_the_times_alone(pulses):
    x, threshold = X / abs(X).max(), 5 / pulses / RATE
    a = pt.encode(x, RATE, threshold, interpolation="hold", bias=5)
    bare = pt.PulseTrain(a.times, a.polarities, threshold, stop=a.stop, bias=5, grid=1 / RATE)
    assert snr(x, bare) > 140


@pytest.mark.parametrize("path", pt.kernel_paths())
def test_every_code_path_reads_alike(path):
    usual = pt.kernel_path()
    pt.use_kernel_path(path)
    try:
        x = jumpy(5000, 3)
        assert snr(x * x, (a := pt.encode(x, RATE)) * a) > 140
    finally:
        pt.use_kernel_path(usual)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pt.encode(X, RATE, leak=1), "leak needs a threshold"),
        (lambda: pt.encode(X, RATE, bias=1), "bias needs a threshold"),
        (lambda: pt.encode(X, RATE, interpolation="linear"), '"linear" needs a threshold'),
        (lambda: pt.encode(X, RATE, clock=0.1 / RATE), "clock must be at most"),
        (lambda: pt.encode(X, RATE, 0), "threshold must be"),
        (lambda: pt.encode(X, RATE, 1, grid=1), "grid describes a train"),
        (lambda: pt.encode([1, np.nan], RATE), "index 1"),
        (lambda: pt.encode([1e200], RATE), "widest range"),
        (lambda: pt.constant(1, duration=1), "give samp_rate"),
        (lambda: pt.convert(pt.PulseTrain([1], [1], 1)), "no samp_rate"),
        (lambda: pt.reconstruct(pt.encode(X, RATE, 1e-8), RATE, "exact"), "held samples"),
        (lambda: pt.add(pt.multiply(A, B, "hold", 1e-8), A, "exact"), "held samples"),
    ],
)
def test_what_cannot_be_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()
