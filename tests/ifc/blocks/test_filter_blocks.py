# SPDX-License-Identifier: GPL-3.0-or-later
"""The delay line, the weighted adder and the filters in flowgraphs."""

import numpy as np
import pmt
import pytest
from gnuradio import ifc
from graph_support import Graph, offsets, rx_time, tag, train_in
from scipy import signal
from support import assert_same_pulses, noise

RATE = 1e5
THETA = 2.3 / RATE
LONGEST = 100 / RATE
TAPS = signal.firwin(16, 0.3)
METHODS = ["hold", "smooth", "paper"]
#: The block, and the function that must agree with it.
PAIRS = {
    "fir": (
        lambda method: ifc.fir(TAPS, 2.7 / RATE, method, THETA / 1.7),
        lambda a, method: ifc.fir_filter(a, TAPS, 2.7 / RATE, method, THETA / 1.7),
    ),
    "one_pole": (
        lambda method: ifc.one_pole(2000, method, THETA / np.e),
        lambda a, method: ifc.lowpass(a, 2000, method, THETA / np.e),
    ),
    "weighted_adder": (
        lambda method: ifc.weighted_adder([0.9, -0.23, 0.4], method),
        lambda a, method: ifc.weighted_sum([a, a, a], [0.9, -0.23, 0.4], method),
    ),
    "delay_line": (
        lambda method: ifc.delay_line(37.31 / RATE),
        lambda a, method: ifc.delay(a, 37.31 / RATE)[: a.stop],
    ),
}
CASES = [(name, m) for name in PAIRS for m in METHODS if name != "delay_line" or m == "hold"]


def bursts(n):
    return noise(n) * (np.arange(n) % 1500 < 900)


def through(block, x, max_items=10_000_000, tags=(), **keywords):
    """The sinks of the pulses that go into a block, and of those that come out."""
    g = Graph()
    source = g.encode(x, RATE, THETA, max_interval=LONGEST, tags=tags, **keywords)
    g.feed(block, *[source] * block.input_signature().min_streams())
    sinks = g.pulses(source), g.pulses(block)
    g.finish(max_items)
    assert len(sinks[1].data()) == len(x)
    return sinks


def clock(item, seconds):
    return tag(item, "rx_time", pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(0.25)))


@pytest.mark.parametrize(("name", "method"), CASES)
def test_any_chunking_gives_the_same_bits(name, method):
    make, x = PAIRS[name][0], bursts(2000)
    wanted = train_in(through(make(method), x)[1])
    for max_items, batch in (1, 2048), (97, 3):
        got = through(make(method), x, max_items, pulses_per_tag=batch)[1]
        assert_same_pulses(train_in(got), wanted, 1e-15)


@pytest.mark.parametrize("leak", [0, 300])
@pytest.mark.parametrize(("name", "method"), CASES)
def test_a_block_equals_its_function(name, method, leak):
    # Long enough for the origin of time to move, and with a gap on the way.
    make, function = PAIRS[name]
    tags = [clock(0, 1_800_000_000), clock(60_400, 1_800_000_009)]
    before, after = through(make(method), bursts(210_000), tags=tags, leak=leak)
    got, wanted = train_in(after), function(train_in(before), method)
    assert_same_pulses(got, wanted, 1e-3 / RATE)
    (seconds, fractions), (whole, parts) = got.absolute_times(), wanted.absolute_times()
    np.testing.assert_allclose(seconds - whole + fractions - parts, 0, atol=1e-3 / RATE)
    assert [c.time for c in got.changes] == pytest.approx([c.time for c in wanted.changes])
    assert offsets(after.tags(), "ifc_gap") == [60_400]


@pytest.mark.parametrize("name", PAIRS)
def test_a_change_of_threshold_is_followed(name):
    make, function = PAIRS[name]
    before, after = through(make("hold"), 1 + bursts(6000), target_rate=5000)
    a = train_in(before)
    assert len(a.changes) >= 3
    assert_same_pulses(train_in(after), function(a, "hold"), 1e-3 / RATE)


@pytest.mark.parametrize(
    ("make", "response"),
    [
        (lambda: ifc.fir([0, 1], 2e-3), lambda t: t > 2e-3),
        (lambda: ifc.one_pole(100, threshold=THETA / 20), lambda t: -np.expm1(-200 * np.pi * t)),
        (lambda: ifc.delay_line(2e-3), lambda t: t > 2e-3),
    ],
    ids=["fir", "one_pole", "delay_line"],
)
@pytest.mark.parametrize("factor", [0.5, 3])
def test_times_stay_in_seconds_at_a_new_rate(make, response, factor):
    g, rate = Graph(), factor * RATE
    x = np.repeat(np.float32([0, 1]), 3000)
    source = g.encode(x, RATE, THETA / 10, max_interval=2 / RATE, tags=[tag(3000, "rx_rate", rate)])
    sink = g.samples(g.feed(make(), source))
    g.finish()
    t = np.arange(25, 2900, 50) / rate
    np.testing.assert_allclose(sink.data()[3025:5900:50], response(t), atol=0.02)


def test_the_last_pulse_of_a_decay_is_within_a_step_of_the_function():
    # At the input's threshold the area only tends to that pulse, so its time is ill defined.
    before, after = through(ifc.one_pole(2000), bursts(60_000))
    got, wanted = train_in(after), ifc.lowpass(train_in(before), 2000)
    assert_same_pulses(got, wanted, 2 / (2 * np.pi * 2000))
    loose = np.abs(got.times - wanted.times)[:-1] > 1e-3 / RATE
    assert np.all(np.diff(wanted.times)[loose] > 100 / RATE)


def test_a_delayed_branch_cancels_a_tone():
    g = Graph()
    source = g.encode(np.sin(2 * np.pi * np.arange(5000) / 301).astype(np.float32), RATE, THETA / 9)
    late = g.feed(ifc.delay_line(150.5 / RATE), source)
    sink = g.samples(g.feed(ifc.adder(), source, late))
    g.finish()
    y = np.array(sink.data())
    assert y[75] == pytest.approx(1, abs=0.01)
    assert np.abs(y[200:-200]).mean() < 0.01


def test_a_delay_longer_than_every_buffer_loses_nothing():
    before, after = through(ifc.delay_line(1.500005), np.full(300_000, 3, np.float32))
    wanted = train_in(before).times + 1.500005
    np.testing.assert_allclose(train_in(after).times, wanted[wanted <= 3], rtol=0, atol=1e-12)


def test_a_delay_longer_than_the_stream_gives_a_silent_train():
    after = train_in(through(ifc.delay_line(1), noise(1000))[1])
    assert (len(after), after.start, after.threshold) == (0, 0, THETA)


def test_a_sum_does_not_restart_when_its_delayed_first_input_begins():
    g = Graph()
    source = g.encode(2 + noise(2000), RATE, THETA, max_interval=LONGEST)
    late = g.feed(ifc.delay_line(77.7 / RATE), source)
    before, after = g.pulses(source), g.pulses(g.feed(ifc.adder(), late, source))
    g.finish()
    a, got = train_in(before), train_in(after)
    assert not got.changes
    assert_same_pulses(got, ifc.delay(a, 77.7 / RATE)[: a.stop] + a, 1e-3 / RATE)


def test_a_spacing_in_samples_by_mistake_is_reported_and_bounded(capfd):
    g = Graph()
    source = g.encode(4 + noise(1_100_000), RATE, 1 / RATE)
    sink = g.samples(g.feed(ifc.fir([0.01, 1], 100), source))
    g.finish()
    assert len(sink.data()) == 1_100_000
    assert capfd.readouterr().out.count("lower the spacing") == 1


@pytest.mark.parametrize("threshold", [None, 1e-4])
@pytest.mark.parametrize("rates", [(1000, 4000), (4000, 1000), (1000, 1300, 500)], ids=str)
def test_a_delay_line_keeps_its_seconds_across_new_rates(rates, threshold):
    """The third rate comes while pulses of the first are still in the line."""
    items = [0, 1000, 1050][: len(rates)]
    tags = [rx_time(0, 50), *(tag(n, "rx_rate", r) for n, r in zip(items, rates, strict=True))]
    graph = Graph()
    encoder = graph.encode(noise(3000) / 4, rates[0], threshold, tags=tags)
    sinks = [
        graph.feed(ifc.train_sink(), p) for p in (encoder, graph.feed(ifc.delay_line(0.1), encoder))
    ]
    graph.finish(97)
    before, after = (sink.train() for sink in sinks)
    assert after.end == pytest.approx(before.end, abs=1e-12)
    kept = before.times + 0.1 <= before.end
    np.testing.assert_allclose(after.times, before.times[kept] + 0.1, rtol=0, atol=1e-9)
    np.testing.assert_array_equal(after.polarities, before.polarities[kept])
    np.testing.assert_allclose(sum(after.absolute_times()), 50 + after.times, rtol=0, atol=1e-9)


@pytest.mark.parametrize("rate", [500, 1280, 4000])
@pytest.mark.parametrize("seconds", [1e-4, 4e-4, 1e-3, 0.01275])
def test_an_operator_behind_a_delay_line_drops_nothing_at_a_new_rate(seconds, rate):
    """It starts again at the new rate, and once more when that has come through the line."""
    graph = Graph()
    encoder = graph.encode(np.full(400, 0.5), 1000, tags=[tag(200, "rx_rate", rate)])
    delayed = graph.feed(ifc.delay_line(seconds), encoder)
    sinks = [graph.samples(p) for p in (delayed, graph.feed(ifc.multiply_const(1), delayed))]
    graph.finish()
    for sink in sinks:
        np.testing.assert_allclose(sink.data()[20:], 0.5, atol=1e-5)


@pytest.mark.parametrize("rate", [500, 1280, 4000])
def test_a_sparse_interval_in_a_delay_line_keeps_its_level_at_a_new_rate(rate):
    graph = Graph()
    encoder = graph.encode(np.full(400, 0.5), 1000, 0.0085, tags=[tag(200, "rx_rate", rate)])
    sink = graph.samples(graph.feed(ifc.delay_line(0.1), encoder))
    graph.finish()
    np.testing.assert_allclose(sink.data()[101:240], 0.5, atol=1e-5)


def test_steady_samples_in_a_delay_line_keep_their_cells_at_a_new_rate():
    x, graph = noise(2000), Graph()
    encoder = graph.encode(x, 1000, tags=[tag(1000, "rx_rate", 3000)])
    sink = graph.samples(graph.feed(ifc.delay_line(0.1), encoder))
    graph.finish()
    y = np.array(sink.data())
    np.testing.assert_allclose(y[101:1000], x[1:900], atol=1e-5)
    np.testing.assert_allclose(y[1000:1298], np.repeat(x[900:1000], 3)[1:-1], atol=1e-5)
    np.testing.assert_allclose(y[1301:], x[1001:1700], atol=1e-5)
