# SPDX-License-Identifier: GPL-3.0-or-later
"""Inner products and convolution, against NumPy, SciPy and closed forms."""

import numpy as np
import pytest
from gnuradio import blocks, ifc
from graph_support import Graph, offsets, tag
from scipy import signal
from support import noise, steady

RATE = 20_000
T = np.arange(RATE) / RATE
SIGNALS = {
    "sine": np.sin(20 * np.pi * T),
    "tones": np.sin(20 * np.pi * T + 1) + 0.5 * np.cos(14 * np.pi * T),
    "chirp": signal.chirp(T, 2, 1, 18),
    "decay": np.exp(-5 * T),
    "noise": noise(RATE, cutoff=0.0015).astype(float),
}
PAIRS = [("sine", "sine"), ("sine", "tones"), ("chirp", "noise"), ("decay", "tones")]


def encoded(name, pulses=10_000, **keywords):
    x = SIGNALS[name]
    return ifc.encode(x, RATE, np.abs(x).mean() / pulses, **keywords)


@pytest.mark.parametrize("method", ["hold", "smooth"])
@pytest.mark.parametrize(("p", "q"), PAIRS)
def test_inner_matches_numpy(p, q, method):
    x, y = SIGNALS[p], SIGNALS[q]
    got = ifc.inner(encoded(p), encoded(q, leak=5), method)
    assert abs(got * RATE - x @ y) < 1e-3 * np.linalg.norm(x) * np.linalg.norm(y)


def test_inner_covers_the_overlap_of_the_trains():
    a = steady(0.01, 100, 0.02)  # 2 V from 0 to 1 s
    b = ifc.PulseTrain(0.75 + np.arange(1, 11) / 10, [-1] * 10, 0.3, start=0.75)
    assert ifc.inner(a, b) == ifc.inner(b, a) == pytest.approx(-1.5)
    assert ifc.inner(a, ifc.PulseTrain([6], [1], 1, start=5)) == 0
    assert ifc.inner(a, ifc.PulseTrain([], [], 1)) == 0


def convolution_snr(p, q, pulses=10_000):
    got = ifc.reconstruct(ifc.convolve(encoded(p, pulses), encoded(q, pulses)), RATE)
    assert len(got) == 2 * RATE
    return ifc.snr(signal.fftconvolve(SIGNALS[p], SIGNALS[q]) / RATE, got[:-1])


@pytest.mark.parametrize(("p", "q"), PAIRS)
def test_convolve_matches_scipy(p, q):
    assert convolution_snr(p, q) > 40


def test_errors_fall_with_the_threshold():
    counts = (300, 3000, 30_000)
    assert np.all(np.diff([convolution_snr("chirp", "noise", n) for n in counts]) > 5)
    errors = [abs(ifc.inner(encoded("sine", n), encoded("sine", n)) - 0.5) for n in counts]
    assert errors[0] > 5 * errors[1] > 25 * errors[2]


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_two_boxes_make_a_trapezoid_at_any_scale(scale):
    a = ifc.PulseTrain([-2], [1], scale, start=-3, stop=-2)
    b = ifc.PulseTrain([11, 12], [-1, -1], scale, start=10, stop=13)
    c = ifc.convolve(a, b)
    assert (c.start, c.stop) == (7, 11)
    wanted = np.interp(np.arange(400) / 100, [0, 1, 2, 3], [0, -1, -1, 0]) * scale**2
    assert ifc.snr(wanted, ifc.reconstruct(c, 100)) > 55


def bursts(starts, seed, **keywords):
    """A train of random bursts of about 1 s, and its edges and levels by the definition."""
    rng = np.random.default_rng(seed)
    times = np.concatenate([start + np.cumsum(rng.uniform(0.01, 0.04, 40)) for start in starts])
    signs = rng.choice([1, 1, 1, -1], len(times))
    longest = keywords.get("max_interval", np.inf)
    begins = np.maximum(np.r_[0, times[:-1]], times - longest)
    return ifc.PulseTrain(times, signs, 1, **keywords), begins, times, signs / (times - begins)


@pytest.mark.parametrize("keywords", [{}, {"max_interval": 0.1}])
@pytest.mark.parametrize("silence", [3, 1e3, 1e7])
def test_bursts_far_apart_match_the_sum_over_all_pairs_of_intervals(silence, keywords):
    starts = np.array([0, 1, 2.7]) * silence, np.array([0, 1.3, 1.7, 4]) * silence
    a, a0, a1, x = bursts(starts[0], 1, **keywords)
    b, b0, b1, y = bursts(starts[1], 2, **keywords)
    c = ifc.convolve(a, b, 0.02)
    assert c.threshold == 0.02

    def exact(t):
        overlap = np.minimum.outer(a1, t - b0) - np.maximum.outer(a0, t - b1)
        return x @ np.maximum(overlap, 0) @ y

    at = np.add.outer(np.add.outer(*starts), np.linspace(0.2, 1.8, 9)).ravel()
    after = np.searchsorted(c.times, at)
    got = c.polarities[after] * 0.02 / (c.times[after] - c.times[after - 1])
    assert ifc.snr([exact(t) for t in at], got) > 45
    areas = [int(train.polarities.sum(dtype=int)) for train in (a, b, c)]
    assert areas[2] * 0.02 == pytest.approx(areas[0] * areas[1], abs=0.1)


def test_long_broadband_trains():
    x, y = (noise(200_000, seed, 0.01).astype(float) for seed in (1, 2))
    a, b = (ifc.encode(z, 1, 1.5) for z in (x, y))
    assert min(len(a), len(b)) > 100_000
    wanted = signal.fftconvolve(ifc.reconstruct(a, 1), ifc.reconstruct(b, 1))
    assert ifc.snr(wanted, ifc.reconstruct(ifc.convolve(a, b), 1)[:-1]) > 40


def test_too_many_bursts_are_smoothed_with_a_warning():
    times = np.cumsum(np.random.default_rng(0).uniform(1, 1000, 20_000))
    a = ifc.PulseTrain(times, np.ones(len(times)), 1, max_interval=1e-3)
    with pytest.warns(RuntimeWarning, match="too many bursts"):
        c = ifc.convolve(a, a, 1e4)
    assert len(c) == pytest.approx(20_000**2 / 1e4, abs=1)


def test_convolving_with_silence_gives_silence():
    c = ifc.convolve(steady(0.1, 10, 1), ifc.PulseTrain([], [], 1, start=1, stop=3))
    assert (len(c), c.start, c.stop) == (0, 1, 4)


def test_bad_arguments_are_named():
    a = steady(0.1, 10, 1)
    for function in (ifc.inner, ifc.convolve):
        with pytest.raises(TypeError, match="PulseTrain"):
            function(a, [1, 2])
    for threshold in (0, -1, np.nan, 1e-30):
        with pytest.raises(ValueError, match="threshold"):
            ifc.convolve(a, a, threshold)
    for window in (0, -1, np.nan, np.inf):
        with pytest.raises(ValueError, match="window"):
            ifc.inner_product(window)
    with pytest.raises(ValueError, match="method"):
        ifc.inner(a, a, "bandlimited")


def windows(graph, a, b, *args, max_items=10_000_000):
    sink = graph.feed(blocks.vector_sink_f(), graph.feed(ifc.inner_product(*args), a, b))
    graph.finish(max_items)
    return sink


@pytest.mark.parametrize("method", ["hold", "smooth"])
def test_the_block_matches_numpy_however_it_is_chunked(method):
    x, y = noise(200_000, 1, 0.002), noise(210_000, 2, 0.002)
    results = []
    for max_items, batch in ((10_000_000, 2048), (1, 2048), (37, 50)):
        g = Graph()
        a, b = (g.encode(z, 1e5, 1e-5, pulses_per_tag=batch) for z in (x, y))
        results.append(windows(g, a, b, 0.01, method, max_items=max_items).data())
    assert results[0] == results[1] == results[2]
    assert ifc.snr((x * y[: len(x)]).reshape(-1, 1000).sum(1) / 1e5, results[0]) > 45


@pytest.mark.parametrize(("window", "periods"), [(0.0025, 2.5), (1 / 3, 1000 / 3), (1e-9, 1)])
def test_windows_need_not_be_whole_samples_and_the_last_is_flushed(window, periods):
    g = Graph()
    a = g.play(steady(1e-3, 1100, 2e-3, stop=1.101), 1000)
    got = windows(g, a, a, window).data()
    edges = np.minimum(np.arange(np.ceil(1101 / periods) + 1) * periods, 1100)
    np.testing.assert_allclose(got, 4e-3 * np.diff(edges), rtol=1e-5, atol=1e-9)


def test_a_diamond_with_a_slow_branch_ends_and_its_tags_land_on_their_windows():
    x = np.r_[np.ones(100_000), np.zeros(200_000), np.ones(100_000)]
    g = Graph()
    marks = [tag(offset, "note", offset) for offset in (0, 49_999, 50_000, 399_999)]
    a = g.encode(x, 1e5, 1e-5, max_interval=1, tags=marks)
    slow = g.feed(ifc.multiply_const(2), g.feed(ifc.multiply_const(1.5), a))
    sink = windows(g, a, slow, 0.5)
    np.testing.assert_allclose(sink.data(), [1.5, 1.5, 0, 0, 0, 0, 1.5, 1.5], atol=1e-3)
    assert offsets(sink.tags(), "note") == [0, 0, 1, 7]
    assert offsets(sink.tags(), "ifc_pulses") == []


def test_windows_keep_their_seconds_when_the_rate_changes():
    g = Graph()
    a = g.encode(np.ones(4500), 1000, 1e-5, tags=[tag(1500, "rx_rate", 2000.0)])
    np.testing.assert_allclose(windows(g, a, a, 1).data(), [1, 1, 1], atol=2e-3)


def test_a_late_start_and_an_endless_operand():
    g = Graph()
    a = g.feed(blocks.delay(1, 2500), g.encode(np.ones(1500), 1000, 1e-5))
    got = windows(g, a, ifc.constant_source(1000, 1e-3, 2), 1).data()
    np.testing.assert_allclose(got, [0, 0, 1, 2], atol=3e-3)
