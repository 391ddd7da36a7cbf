# SPDX-License-Identifier: GPL-3.0-or-later
"""The method "bandlimited"."""

import numpy as np
import pytest
from gnuradio import ifc
from graph_support import Graph
from pulsetrain.model.sparse import tolerating_sparse_pulses
from support import noise

RATE = 1e5

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def tones(seed, seconds=1):
    rng, t = np.random.default_rng(seed), np.arange(seconds * RATE) / RATE
    return sum(
        rng.uniform(0.3, 1) * np.sin(2 * np.pi * f * t + rng.uniform(0, 7))
        for f in rng.uniform(1, 32, 10)
    )


def middle_snr(x, train, bandwidth):
    return ifc.snr(
        x[10_000:-10_000], ifc.reconstruct(train, RATE, "bandlimited", bandwidth)[10_000:-10_000]
    )


def test_the_papers_figure_4():
    a, b = (ifc.encode(np.full(100_000, x), RATE, 1e-3, 40, clock=1e-6) for x in (0.95, 0.8))
    assert middle_snr(np.full(100_000, 0.76), a * b, 50) > 90


@pytest.mark.parametrize("seed", range(8))
def test_ten_tones_at_18_times_the_nyquist_rate(seed):
    x = tones(seed)
    assert middle_snr(x, ifc.encode(x, RATE, abs(x).mean() / (18 * 64)), 32) > 120


@pytest.mark.parametrize(
    ("converter", "least"),
    [
        ({"leak": 40}, 110),
        ({"refractory": 3e-4}, 110),
        ({"leak": 40, "refractory": 3e-4}, 110),
        ({"clock": 1e-6}, 85),
    ],
    ids=str,
)
def test_the_converter_is_accounted_for(converter, least):
    x = tones(0)
    assert middle_snr(x, ifc.encode(x, RATE, 1e-3, **converter), 32) > least


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore:the pulses are too sparse")
def test_clean_tones_at_twice_the_nyquist_rate(seed):
    x = tones(seed) + 5  # which keeps the pulses evenly spread
    assert middle_snr(x, ifc.encode(x, RATE, x.mean() / (2 * 64)), 32) > 65


@pytest.mark.parametrize("pulse_rate", [1152, 100_000])
def test_no_seams_between_windows(pulse_rate):
    x = tones(2, seconds=8)
    a = ifc.encode(x, RATE, abs(x).mean() / pulse_rate)
    error = ifc.reconstruct(a, 1000, "bandlimited", 32) - x[::100]
    assert abs(error[100:-100]).max() < 1e-5


def test_noise_leaves_no_seams_either():
    x = tones(3, seconds=8) + 0.3 * noise(800_000, cutoff=0.01) + 8
    y = ifc.reconstruct(ifc.encode(x, RATE, 4e-3), 2000, "bandlimited", 32)[200:-200]
    # By Bernstein's inequality, for a signal that has nothing above 1.5 times the bandwidth.
    assert abs(np.diff(y, 4)).max() < (2 * np.pi * 48 / 2000) ** 4 * abs(y - 8).max()


@pytest.mark.parametrize("pulse_rate", [15, 30, 60])
@pytest.mark.parametrize("seed", range(6))
def test_sparse_pulses_stay_bounded_and_warn(pulse_rate, seed):
    x = tones(seed, seconds=3)
    with tolerating_sparse_pulses():
        a = ifc.encode(x, RATE, abs(x).mean() / pulse_rate)
    with pytest.warns(RuntimeWarning, match="too sparse"):
        y = ifc.reconstruct(a, 1000, "bandlimited", 32)
    assert abs(y).max() < 1.5 * abs(x).max()


def test_silence_does_not_spoil_the_signal_around_it():
    x = tones(4, seconds=3) + 6
    x[100_000:200_000] = 0
    with pytest.warns(RuntimeWarning, match="too sparse"):
        y = ifc.reconstruct(ifc.encode(x, RATE, 2e-3), RATE, "bandlimited", 32)
    assert ifc.snr(x[10_000:90_000], y[10_000:90_000]) > 110
    assert abs(y[101_000:199_000]).max() < 0.01


@pytest.mark.parametrize("n", [0, 1, 2, 30, 3000])
@pytest.mark.filterwarnings("ignore:the pulses are too sparse")
def test_a_short_constant(n):
    y = ifc.reconstruct(
        ifc.encode(np.ones(n), RATE, 1e-6, interpolation="hold"), RATE, "bandlimited", 100
    )
    np.testing.assert_allclose(y, np.ones(n), rtol=0.02)


def test_the_bandwidth_is_checked():
    a = ifc.encode(np.ones(1000), 1e3, 1e-4)
    for call in (ifc.reconstructor_f, lambda *arguments: ifc.reconstruct(a, 1e3, *arguments)):
        for bandwidth in (None, 0, np.nan):
            with pytest.raises(ValueError, match=r"^bandwidth must be"):
                call("bandlimited", bandwidth)
    with pytest.raises(ValueError, match="reconstruction only"):
        ifc.multiplier("bandlimited")
    with pytest.warns(RuntimeWarning, match="500 Hz is used"):
        np.testing.assert_allclose(ifc.reconstruct(a, 1e3, "bandlimited", 1e9)[:990], 1, rtol=1e-5)


def test_blocks_equal_arrays_and_say_once_where_pulses_are_sparse(log_lines):
    z, graph = (tones(5, seconds=4) + 1j * tones(6, seconds=4)).astype(np.complex64), Graph()
    z[200_000:250_000] = 0
    rails = graph.encode(z, RATE, 1e-3, 20, clock=1e-6)
    sinks = [graph.samples((rails, rail), "bandlimited", 32) for rail in (0, 1)]
    graph.finish(1000)
    trains = ifc.encode(z, RATE, 1e-3, 20, clock=1e-6, max_interval=2048 / RATE)
    for sink, train in zip(sinks, trains, strict=True):
        np.testing.assert_allclose(
            sink.data(), ifc.reconstruct(train, RATE, "bandlimited", 32), atol=1e-5
        )
    assert log_lines() == []

    graph = Graph()
    graph.samples(graph.encode(z.real, RATE, 0.1, max_interval=1), "bandlimited", 32)
    graph.finish()
    assert ["too sparse" in line for line in log_lines() if "too coarse" not in line] == [True]
