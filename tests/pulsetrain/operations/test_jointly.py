# SPDX-License-Identifier: GPL-3.0-or-later
"""reconstruct_jointly: one signal from several converters."""

import json

import numpy as np
import pulsetrain as pt
import pytest
from support import outside_file
from tone_support import BANDWIDTH, Tones

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RATE = 500
X = Tones.random(0)


def staggered(x, count, density, seconds=3, **converter):
    """Converters that together fire `density` pulses a Nyquist interval, taking turns."""
    turn = 1 / (2 * BANDWIDTH * density)
    return [x.train(density / count, seconds, start=k * turn, **converter) for k in range(count)]


def joint(trains):
    return pt.reconstruct_jointly(trains, RATE, BANDWIDTH)


@pytest.mark.parametrize(
    ("count", "density"), [(2, 1.2), (3, 1.7), (5, 1.3), (8, 1.5), (16, 1.5), (3, 6), (2, 40)]
)
def test_converters_that_take_turns(count, density):
    y = joint(staggered(X, count, density))
    assert len(y) == 3 * RATE
    assert X.middle_snr(y, RATE) > 120


def test_adams_three_converters():
    peer = json.loads(outside_file("peers/multichannel.json").read_text())
    t = np.arange(3000) / 50
    x = np.sinc(t[:, None] - np.arange(60)) @ peer["sinc_amplitudes"]
    converter = {"threshold": peer["threshold"], "bias": peer["bias"]}
    ours = [
        pt.encode(x, 50, initial=initial, interpolation="bandlimited", **converter)
        for initial in peer["initial"]
    ]
    theirs = [
        pt.PulseTrain(times, np.ones(len(times)), initial=initial, **converter)
        for initial, times in zip(peer["initial"], peer["times"], strict=True)
    ]
    for trains in (ours, theirs):
        assert pt.snr(x[750:2250], pt.reconstruct_jointly(trains, 50, 0.5)[750:2250]) > 100


def test_converters_that_differ_in_everything():
    trains = [
        X.train(0.31, 4, leak=3),
        X.train(0.53, 4, refractory=2e-3, start=0.1),
        X.train(0.9, 5, clock=1e-10),
    ]
    y = joint(trains)
    assert len(y) == 4 * RATE
    assert X.middle_snr(y, RATE) > 120


def test_the_error_grows_in_step_with_a_clock():
    fine, coarse = (X.middle_snr(joint(staggered(X, 3, 1.7, clock=c)), RATE) for c in (1e-7, 1e-4))
    assert fine > 85
    assert fine - coarse == pytest.approx(60, abs=4)


@pytest.mark.parametrize(
    "make",
    [
        lambda: staggered(X, 2, 0.8),
        lambda: [X.train(0.6, 3)] * 3,
        lambda: [X.train(0.6, 3)] * 8,
        lambda: staggered(X, 30, 1.2, seconds=2),
    ],
    ids=["too few", "three alike", "eight alike", "each too slow"],
)
def test_pulses_that_leave_the_signal_open_warn_and_stay_bounded(make):
    with pytest.warns(RuntimeWarning, match="too sparse.* over 64 times a second"):
        y = joint(make())
    assert abs(y).max() < 1.5 * abs(X(np.arange(len(y)) / RATE)).max()


def test_one_train_is_read_as_by_bandlimited():
    a = X.train(1.3, 2)
    np.testing.assert_array_equal(joint([a]), pt.reconstruct(a, RATE, "bandlimited", BANDWIDTH))


def test_pairs_give_complex_samples():
    q = Tones.random(1)
    z = joint(map(pt.IQ, staggered(X, 2, 1.5), staggered(q, 2, 1.5)))
    assert min(X.middle_snr(z.real, RATE), q.middle_snr(z.imag, RATE)) > 120


def test_a_long_pause_in_every_train_is_zero_and_spoils_little():
    t = np.arange(6 * RATE) / RATE
    x = np.where(abs(t - 3) < 1, 0, X(t) + 3.5)
    trains = [pt.encode(x, RATE, area, interpolation="bandlimited") for area in (0.07, 0.051)]
    with pytest.warns(RuntimeWarning, match="too sparse"):
        y = joint(trains)
    assert not y[abs(t - 3) < 0.7].any()
    assert pt.snr(x[abs(t - 1) < 0.5], y[abs(t - 1) < 0.5]) > 40


def test_a_stream_equals_the_arrays_however_it_is_cut():
    rate = 8000  # for 20 s, past the first move of the origin
    x = X(np.arange(20 * rate) / rate)
    # The intervals pass max_interval, which is no pause here.
    settings = {"bias": 3.5, "max_interval": 0.01, "interpolation": "bandlimited"}
    results = []
    for cuts in (1, 777):
        encoders = [pt.streams.Encoder(rate, area, **settings) for area in (0.09, 0.101, 0.117)]
        decoder = pt.streams.JointDecoder(BANDWIDTH)
        parts = [[e.encode(block) for e in encoders] for block in np.array_split(x, cuts)]
        parts.append([e.close() for e in encoders])
        results.append(np.concatenate([decoder.decode(each) for each in parts]))
    np.testing.assert_array_equal(*results)
    trains = [pt.streams.join(each) for each in zip(*parts, strict=True)]
    np.testing.assert_allclose(
        results[0][rate:-rate],
        pt.reconstruct_jointly(trains, rate, BANDWIDTH)[rate:-rate],
        atol=1e-6,
    )
    assert pt.snr(x[rate:-rate], results[0][rate:-rate]) > 120


@pytest.mark.parametrize(
    ("trains", "bandwidth", "error", "words"),
    [
        (lambda a: [], 32, ValueError, "one train or more"),
        (lambda a: [a, pt.IQ(a, a)], 32, ValueError, "all IQ pairs"),
        (lambda a: a, 32, TypeError, "must be a list"),
        (lambda a: [a, a.times], 32, TypeError, "expected a PulseTrain"),
        (lambda a: [a, a], 0, ValueError, "bandwidth must be"),
    ],
)
def test_bad_arguments(trains, bandwidth, error, words):
    with pytest.raises(error, match=words):
        pt.reconstruct_jointly(trains(X.train(1, 0.1)), RATE, bandwidth)
