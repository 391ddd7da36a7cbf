# SPDX-License-Identifier: GPL-3.0-or-later
"""The method "smooth": accurate on smooth signals, and never worse on rough ones."""

import numpy as np
import pulsetrain as ifc
import pytest
from pulsetrain.formats.raw import read_cu8
from support import KEYED_CAPTURES, noise, outside_file

RATE = 1e5
T = np.arange(100_000) / RATE
MIDDLE = slice(10_000, 90_000)


def as_the_paper(x):
    return ifc.encode(x, RATE, 1e-3, leak=40, clock=1e-6)


def best_snr(x, train):
    return ifc.snr(x[MIDDLE], ifc.reconstruct(train, RATE, "bandlimited", 50)[MIDDLE])


def test_the_papers_figure_7():
    wave = np.sin(24 * np.pi * T)
    product = ifc.multiply(as_the_paper(2 * wave), as_the_paper(3 * wave), "smooth")
    assert best_snr(6 * wave**2, product) > 85


# The last four linger near 0, and leave gaps of 47 to 65 ms in the product.
@pytest.mark.parametrize("seed", [*range(12), 29, 73, 107, 149])
@pytest.mark.filterwarnings("ignore:the pulses are too sparse")
def test_products_and_sums_of_slow_sinusoids_and_offsets(seed):
    rng = np.random.default_rng(seed)
    x, y = (
        rng.uniform(1, 3) * np.sin(2 * np.pi * rng.uniform(2, 15) * T + rng.uniform(0, 7))
        + rng.uniform(-2, 2) * (seed % 2)
        for _ in "xy"
    )
    a, b = as_the_paper(x), as_the_paper(y)
    assert best_snr(x * y, ifc.multiply(a, b, "smooth")) > 65
    assert best_snr(x + y, ifc.add(a, b, "smooth")) > 65


@pytest.mark.parametrize(("leak", "refractory"), [(0, 0), (40, 0), (0, 4e-4), (40, 4e-4)])
def test_a_cubic_is_read_exactly(leak, refractory):
    x = 1 + 2 * T + T**2 - 0.5 * T**3
    y = ifc.reconstruct(ifc.encode(x, RATE, 3e-3, leak, refractory), RATE, "smooth")
    np.testing.assert_allclose(y[MIDDLE], x[MIDDLE], rtol=1e-9)


@pytest.mark.parametrize("floor", [0.033, 0.035, 0.037])
def test_a_dip_below_what_the_leak_lets_fire_is_read_exactly(floor):
    x = floor + 4 * (T - 0.5) ** 2 + 2 * (T - 0.5) ** 3
    a = ifc.encode(x, RATE, 1e-3, leak=40)
    assert 3 < 40 * np.diff(a.times).max() < 6  # time constants
    np.testing.assert_allclose(ifc.reconstruct(a, RATE, "smooth")[MIDDLE], x[MIDDLE], atol=1e-4)


def test_area_is_conserved():
    a = ifc.encode(np.pad(noise(20_000, cutoff=0.1), 50), 1, 0.7)
    y = ifc.reconstruct(a, 1, "smooth")  # whose first sample covers half a period
    assert y.sum() - y[0] / 2 == pytest.approx(0.7 * a.polarities.sum(), abs=1e-8)


@pytest.mark.parametrize("shift", range(0, 100, 9))
@pytest.mark.parametrize(("low", "high"), [(1, 1.2), (1, 3), (5, 0.5), (-1, 2)])
def test_a_step_does_not_ring(low, high, shift):
    x = np.where(np.arange(6000) < 3000 + shift, low, high)
    y = ifc.reconstruct(ifc.encode(x, RATE, 1e-3), RATE, "smooth")[:5500]
    margin = 0.02 * abs(high - low)
    assert min(low, high) - margin < y.min() < y.max() < max(low, high) + margin


@pytest.mark.parametrize("sign", [1, -1])
def test_silence_stays_quiet(sign):
    x = np.concatenate([np.full(2030, 5.0), np.zeros(50_000), np.full(2000, 5.0 * sign)])
    y = ifc.reconstruct(ifc.encode(x, RATE, 1e-3), RATE, "smooth")
    assert abs(y[2100:52_000]).max() < 10 * 1e-3 / 0.5  # one pulse in half a second is 0.002


@pytest.mark.parametrize("method", ["smooth", "bandlimited"])
@pytest.mark.parametrize("leak", [0, 40])
@pytest.mark.parametrize("pause", [4000, 5000, 6000, 7000])
@pytest.mark.filterwarnings("ignore:the pulses are too sparse")
def test_a_sine_is_not_carried_across_its_pause(pause, leak, method):
    for start in range(40_000, 47_000, 700):
        x = 2 * np.sin(2 * np.pi * 14 * T)
        x[start : start + pause] = 0
        y = ifc.reconstruct(ifc.encode(x, RATE, 1e-3, leak), RATE, method, 50)
        assert abs(y[start + 1200 : start + pause - 1200]).max() < 0.35, start


def assert_no_worse_than_hold(x, rate, threshold, **keywords):
    a = ifc.encode(x, rate, threshold, **keywords)
    hold, smooth = (ifc.snr(x, ifc.reconstruct(a, rate, m)) for m in ("hold", "smooth"))
    assert smooth >= hold
    hold, smooth = (
        ifc.snr(x * x, ifc.reconstruct(ifc.multiply(a, a, m), rate, m)) for m in ("hold", "smooth")
    )
    assert smooth >= hold


@pytest.mark.parametrize("name", KEYED_CAPTURES)
@pytest.mark.parametrize("step", [0.05, 0.3])
def test_keyed_captures(name, step):
    z = read_cu8(outside_file(f"data/rtl433/{name}_433.92M_250k.cu8"))
    assert_no_worse_than_hold(z.real, 250e3, step / 250e3, interpolation="hold")


@pytest.mark.parametrize("lead", [1, 2])
@pytest.mark.parametrize("threshold", [1e-2, 1e-3, 1e-4])
def test_ecg(lead, threshold):
    table = np.loadtxt(outside_file("data/ecg/mitdb_100_60s.csv"), delimiter=",", skiprows=1)
    assert_no_worse_than_hold(table[:, lead], 360, threshold)
