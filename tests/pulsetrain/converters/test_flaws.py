# SPDX-License-Identifier: GPL-3.0-or-later
"""Jitter, threshold noise and loss against their closed forms, and what reads or mends them."""

import numpy as np
import pulsetrain as pt
import pytest
from scipy.integrate import quad

LEVEL, T = np.ones(20_000), np.arange(20_000) / 1e3
FLAWS = {"jitter": 3e-4, "threshold_noise": 0.05, "loss": 0.02, "seed": 3}


def test_jitter_moves_each_pulse_by_itself():
    late = pt.encode(LEVEL, 1e3, 1e-3, jitter=2e-5, seed=0).times[:19_000] - T[1:19_001]
    assert late.std() == pytest.approx(2e-5, rel=0.02) and abs(late.mean()) < 5e-7
    assert np.diff(late).std() == pytest.approx(2e-5 * 2**0.5, rel=0.02)


@pytest.mark.parametrize(
    "x, converter", [(LEVEL, {}), (T, {"model": "delta"}), (0 * T, {"model": "asdm", "bias": 1})]
)
def test_threshold_noise_stretches_each_interval(x, converter):
    lengths = np.diff(pt.encode(x, 1e3, 1e-3, threshold_noise=0.05, seed=0, **converter).times)
    assert lengths.mean() == pytest.approx(1e-3, rel=0.002)
    assert lengths.std() == pytest.approx(5e-5, rel=0.02)
    assert abs(np.corrcoef(lengths[1:], lengths[:-1])[0, 1]) < 0.03


def test_loss_leaves_the_other_pulses_in_place():
    a = pt.encode(LEVEL, 1e3, 1e-3, loss=0.1, seed=0)
    assert abs(len(a) - 18_000) < 4 * (20_000 * 0.1 * 0.9) ** 0.5
    np.testing.assert_allclose(a.times, np.round(a.times, 3), atol=1e-9)


@pytest.mark.parametrize(
    "converter", [{}, {"clock": 5e-4}, {"refractory": 2e-4}, {"model": "delta"}]
)
def test_the_flaws_are_the_same_in_arrays_and_in_any_chunks(converter):
    x = np.exp(3j * T)
    wanted = pt.encode(x, 1e3, 5e-4, **FLAWS, **converter)
    encoder = pt.streams.Encoder(1e3, 5e-4, **FLAWS, **converter)
    got = pt.streams.join([*map(encoder.encode, np.array_split(x, 1999)), encoder.close()])
    for a, b in zip(got, wanted, strict=True):
        a.check()
        np.testing.assert_allclose(a.times, b.times, atol=1e-9)


def test_each_rail_channel_and_unseeded_run_has_its_own():
    channels = pt.encode([LEVEL * (1 + 1j)] * 2, 1e3, 1e-3, **FLAWS)
    unseeded = [pt.encode(LEVEL, 1e3, 1e-3, jitter=1e-5) for _ in range(2)]
    assert len({a.times[9] for a in (*channels[0], *channels[1], *unseeded)}) == 6


def test_the_command_line_makes_the_same_flaws(sh):
    np.save("x.npy", LEVEL)
    sh(
        "encode x.npy --rate 1k --threshold 1m --jitter 300u --threshold-noise 0.05 "
        "--loss 0.02 --seed 3 -o a.ifc"
    )
    wanted = pt.encode(LEVEL, 1e3, 1e-3, interpolation="hold", **FLAWS)
    np.testing.assert_allclose(pt.load("a.ifc").times, wanted.times, atol=1e-9)


@pytest.mark.parametrize(
    "wrong, cause",
    [
        ({"loss": 2}, "loss"),
        ({"jitter": -1}, "jitter"),
        ({"threshold_noise": 5}, "a share"),
        ({"jitter": 1e-6, "threshold": None}, "needs a threshold"),
        ({"loss": 0.1, "model": "asdm", "bias": 2}, "one wire"),
    ],
)
def test_bad_flaws_are_refused(wrong, cause):
    with pytest.raises(ValueError, match=cause):
        pt.encode(LEVEL, 1e3, **{"threshold": 1e-3} | wrong)


def test_prd_and_enob():
    x = np.sin(np.arange(100_000))
    assert pt.prd(x, 0.9 * x) == pytest.approx(10) and pt.prd(x, x) == 0
    assert pt.enob(x, np.round(x * 2**11) / 2**11) == pytest.approx(12, abs=0.03)


@pytest.mark.parametrize("threshold, clock", [(0.004, 0), (0.01, 1e-6), (0.025, 0)])
@pytest.mark.parametrize("loss", [0, 1e-3, 0.01])
def test_repair_restores_what_was_lost_and_no_more(threshold, clock, loss):
    x = 0.5 * np.sin(2 * np.pi * 17 * T) + 0.5 * np.sin(2 * np.pi * 6.3 * T)
    whole, lossy = (
        pt.encode(x, 1e3, threshold, clock=clock, bias=3, loss=p, seed=1) for p in (0, loss)
    )
    mended = pt.repair(lossy)
    assert mended.restored == len(whole) - len(lossy) >= bool(loss)
    np.testing.assert_allclose(mended.times, whole.times, atol=2e-3 * threshold / 3 + 2 * clock)


@pytest.mark.parametrize(
    "converter",
    [
        {"threshold": 1e-3},
        {"threshold": 0.02, "model": "delta"},
        {"threshold": 1e-3, "clock": 1e-3},
    ],
)
def test_repair_leaves_zero_crossings_and_pauses_alone(converter):
    x = np.sin(7 * T) * np.sin(T) ** 2 + (T % 2 < 1)
    assert pt.repair(pt.encode(x[:6000], 1e3, **converter)).restored == 0


@pytest.mark.parametrize(
    "converter",
    [
        {},
        {"leak": 3, "refractory": 0.01, "bias": 0.4, "initial": 0.02, "negative_threshold": 0.03},
        {"model": "asdm", "bias": 2},
        {"model": "delta"},
    ],
)
def test_the_equations_hold_for_the_signal(converter):
    a = pt.encode(np.sin(5 * T[:2000]), 1e3, 0.05, **converter)
    for begin, end, area in list(zip(*pt.equations(a), strict=True))[:-1]:
        true = quad(lambda t, end=end: np.sin(5 * t) * np.exp(-a.leak * (end - t)), begin, end)[0]
        true = np.sin(5 * end) - np.sin(5 * begin) if a.model == "delta" else true
        assert area == pytest.approx(true, abs=1e-5)
