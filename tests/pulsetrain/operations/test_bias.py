# SPDX-License-Identifier: GPL-3.0-or-later
"""A bias under every method, and the word on a threshold that is far too coarse."""

import numpy as np
import pulsetrain as pt
import pytest

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RATE = 8000
T = np.arange(16_000) / RATE
X, Y = np.sin(2 * np.pi * 5 * T), 0.5 * np.cos(2 * np.pi * 7 * T)
MIDDLE = slice(2000, -2000)


@pytest.mark.parametrize("leak", [0, 30])
@pytest.mark.parametrize(("level", "bias"), [(0.5, 2), (-0.5, 2), (0.5, -2), (-3, 2)])
def test_a_level_fires_at_the_times_of_the_formula_and_reads_back(level, bias, leak):
    drive = abs(level + bias)
    period = -np.log1p(-leak * 1e-3 / drive) / leak if leak else 1e-3 / drive
    made = [
        pt.constant(level, 1e-3, 1, leak, bias=bias),
        pt.encode(np.full(RATE, level), RATE, 1e-3, leak, bias=bias),
    ]
    for a in made:
        assert a.times[:500] == pytest.approx(period * np.arange(1, 501))
        assert set(a.polarities) == {np.sign(level + bias)} and a.bias == bias
        np.testing.assert_allclose(pt.reconstruct(a, RATE), level, rtol=1e-6)  # to the very end


@pytest.mark.parametrize(("method", "least"), [("hold", 35), ("paper", 35), ("smooth", 80)])
def test_operands_differ_in_bias(method, least):
    a, b = pt.encode(X, RATE, 2e-3, bias=3), pt.encode(Y, RATE, 1e-3, bias=-2)
    for got, wanted in ((pt.add(a, b, method), X + Y), (pt.multiply(a, -b, method), -X * Y)):
        assert got.bias == 3
        assert pt.snr(wanted[MIDDLE], pt.reconstruct(got, RATE, method)[MIDDLE]) > least
    assert pt.inner(a, a, method) == pytest.approx(1, rel=1e-3)
    assert pt.add(a, b, method, threshold=1e-4).bias == 0


def test_a_tone_behind_a_bias():
    z = pt.oscillate(5, 1e-3, 2, bias=2)
    assert (
        pt.snr(np.exp(2j * np.pi * 5 * T)[MIDDLE], pt.reconstruct(z, RATE, "smooth")[MIDDLE]) > 80
    )


def test_a_pause_is_minus_the_bias_but_a_delay_and_an_open_end_are_zero():
    x = np.repeat([1.0, -1, 1], 4000)
    a = pt.encode(x, RATE, 1e-3, max_interval=0.1, bias=1)
    assert pt.reconstruct(a, RATE)[4100:7000] == pytest.approx(-1)
    assert not pt.reconstruct(pt.delay(a, 0.5), RATE)[:3999].any()
    short = pt.PulseTrain([0.1, 0.2], [1, 1], 0.3, bias=2)
    total = pt.reconstruct(pt.constant(5, 1e-3, 1) + short, 100)
    assert (total[10], total[60]) == pytest.approx((6, 5), rel=1e-2)


def test_a_bias_too_small_for_the_bandwidth_is_named():
    enough, scant = (pt.encode(X, RATE, 0.02, bias=bias) for bias in (2, 1.1))
    assert pt.snr(X[MIDDLE], pt.reconstruct(enough, RATE, "bandlimited", 10)[MIDDLE]) > 60
    with pytest.warns(
        RuntimeWarning, match=r"bias 1.1 is too small for a bandwidth of 10 Hz.* 0.4"
    ):
        pt.reconstruct(scant, RATE, "bandlimited", 10)


@pytest.mark.parametrize(
    "make",
    [
        lambda: pt.encode(0.003 * np.sin(np.arange(9000) / 3), RATE, 0.05 / RATE),
        lambda: pt.encode(1e-9 * X, RATE, 1e-4),
        lambda: (a := pt.encode(1e-3 * X, RATE, 1e-7)) * a,
        lambda: pt.convert(pt.encode(X, RATE), 0.1),
    ],
)
def test_a_coarse_threshold_is_named_once(make):
    with pytest.warns(RuntimeWarning, match="threshold .* too coarse.* lower threshold") as told:
        make()
    assert len(told) == 1


def test_quiet_between_bursts_is_no_cause():
    x = 0.01 * np.random.default_rng(0).standard_normal(4_000_000)
    x[3_000_000:][:600] += np.sin(np.arange(600) / 20)
    a = pt.encode(x, RATE, 0.05 / RATE)
    assert pt.snr(x, pt.reconstruct(a + a, RATE) / 2) < 5  # most of the energy is in the quiet
    assert len(pt.encode(np.zeros(1000), RATE, 1)) == len(a - a) == 0
