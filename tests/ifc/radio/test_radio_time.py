# SPDX-License-Identifier: GPL-3.0-or-later
"""rx_time and rx_rate, from the encoders through the operators to the reconstructors."""

from fractions import Fraction

import numpy as np
import pytest
from gnuradio import blocks, ifc
from graph_support import Graph, offsets, radio_tags, rx_time, tag, train_in
from support import assert_same_pulses, noise

RATE = 2_400_000
EPOCH = 1_800_000_000 + Fraction(987_654_321, 10**9)
LEVEL, PERIOD = 0.5, Fraction(731, 100)  # a pulse every 7.31 samples
THETA = float(LEVEL * PERIOD / RATE)


def radio(item, time, rate=RATE):
    return radio_tags(item, time, rate)


def since_epoch(seconds, fractions):
    return (seconds - int(EPOCH)) + (fractions - float(EPOCH % 1))


def assert_times(sink, wanted):
    """Both ways to read absolute times give `wanted`, in seconds after EPOCH, to 1 ns."""
    batches = [b.absolute_times() for b in ifc.read_tags(sink.tags()) if len(b)]
    for times in (train_in(sink).absolute_times(), map(np.concatenate, zip(*batches, strict=True))):
        np.testing.assert_allclose(since_epoch(*times), wanted, rtol=0, atol=1e-9)


def steady_times(start, items, rate=RATE):
    """When LEVEL fires in `items` samples that begin `start` seconds after EPOCH."""
    period = PERIOD / RATE
    return float(start) + float(period) * np.arange(1, int(Fraction(items - 1, rate) / period) + 1)


def events(sink):
    return [(b.offset, b.event) for b in ifc.read_tags(sink.tags()) if b.event]


@pytest.mark.parametrize("max_items", [61, 10_000_000])
def test_times_are_right_through_a_retune_overflows_and_new_rates(max_items, log_lines):
    retuned, late, back = Fraction(70_001, RATE), Fraction(86_400_123_457, 10**6), Fraction(1, 3)
    tags = [
        *radio(0, EPOCH),
        *radio(70_001, EPOCH + retuned),
        *radio(150_000, EPOCH + late),
        tag(160_000, "rx_rate", 1_000_000),
        *radio(170_000, EPOCH + back, 3_200_000),
    ]
    graph = Graph()
    encoder = graph.encode(np.full(180_000, LEVEL), RATE, THETA, tags=tags)
    direct = graph.pulses(encoder)
    halves = graph.encode(np.full(180_000, LEVEL / 2), RATE, THETA / 16, tags=tags)
    summed = graph.pulses(graph.feed(ifc.adder(threshold=THETA), halves, halves))
    graph.finish(max_items)
    wanted = [
        steady_times(0, 150_000),
        steady_times(late, 10_000),
        steady_times(late + Fraction(10_000, RATE), 10_000, 1_000_000),
        steady_times(back, 10_000, 3_200_000),
    ]
    for sink in (direct, summed):
        assert_times(sink, np.concatenate(wanted))
        assert events(sink) == [
            (0, "start"),
            (150_000, "gap"),
            (160_000, "start"),
            (170_000, "gap"),
        ]
        assert offsets(sink.tags(), "ifc_gap") == [150_000, 170_000]
    assert (encoder.gaps(), encoder.samp_rate()) == (2, 3_200_000)
    assert log_lines() == []


@pytest.mark.parametrize(("slip", "gaps"), [(0, 0), (0.4, 0), (-0.4, 0), (1, 1), (-1, 1)])
def test_one_lost_sample_is_a_gap_and_less_is_not(slip, gaps):
    graph = Graph()
    tags = [rx_time(0, EPOCH), rx_time(500, EPOCH + (500 + Fraction(slip)) / RATE)]
    encoder = graph.encode(np.full(1000, LEVEL), RATE, THETA, tags=tags)
    sink = graph.pulses(encoder)
    graph.finish()
    assert encoder.gaps() == gaps
    if not gaps:
        wanted = steady_times(0, 1000)
        assert_times(sink, wanted + (wanted * RATE >= 500) * slip / RATE)


@pytest.mark.parametrize("interpolation", ["linear", "hold"])
def test_nothing_crosses_a_gap(interpolation):
    x, graph = noise(20_000), Graph()
    settings = {"leak": 2e4, "refractory": 1e-7, "interpolation": interpolation}
    tags = [rx_time(0, EPOCH), rx_time(9000, EPOCH + 1)]
    sink = graph.pulses(graph.encode(x, RATE, THETA, tags=tags, **settings))
    graph.finish()
    before, after = (ifc.encode(part, RATE, THETA, **settings) for part in (x[:9000], x[9000:]))
    assert_times(sink, np.concatenate([before.times, 1 + after.times]))


def test_a_pulse_is_not_rounded_across_a_gap():
    graph = Graph()
    tags = [rx_time(0, EPOCH), rx_time(100, EPOCH + 1)]
    sink = graph.pulses(graph.encode(np.ones(200), RATE, 9.8 / RATE, clock=10 / RATE, tags=tags))
    graph.finish()
    times = since_epoch(*train_in(sink).absolute_times())
    assert np.sum(times < 0.5) == 10  # the tenth comes at item 98


@pytest.mark.parametrize("max_items", [37, 10_000_000])
def test_both_reconstructors_keep_the_tags_and_the_signal(max_items, log_lines):
    n, marks = 60_000, [0, 20_000, 20_001, 45_000]
    z = np.full(n, 0.5 - 0.25j)
    z[19_000:21_000] = 0.5  # Q is silent across the gaps, so the rails cross out of step
    tags = [
        *radio(0, EPOCH),
        *radio(20_000, EPOCH + 1),
        *radio(20_001, EPOCH + 2),
        *radio(45_000, EPOCH + 2 + Fraction(24_999, RATE), RATE // 2),
    ]
    graph = Graph()
    rails = graph.encode(z, RATE, 0.05 / RATE, tags=tags)
    i, q = (rails, 0), (rails, 1)
    squares = [graph.feed(ifc.multiplier(), rail, rail) for rail in (i, q)]
    power = graph.samples(graph.feed(ifc.adder(), *squares))
    deep = graph.feed(ifc.adder(), q, graph.feed(ifc.adder(), q, q))
    both = graph.feed(blocks.vector_sink_c(), graph.feed(ifc.reconstructor_c(), i, deep))
    graph.finish(max_items)
    steady = np.r_[5:18_990, 21_010:44_990, 45_005 : n - 10]
    for sink, level in ((power, 0.3125), (both, 0.5 - 0.75j)):
        assert len(sink.data()) == n
        np.testing.assert_allclose(np.array(sink.data())[steady], level, rtol=1e-5)
        assert offsets(sink.tags(), "ifc_gap") == [20_000, 20_001]
        for key in ("rx_time", "rx_rate", "rx_freq"):
            assert offsets(sink.tags(), key) == marks
    assert log_lines() == []


def test_a_gap_survives_reconstruction_and_is_tagged_once():
    graph = Graph()
    tags = [tag(300, "ifc_gap", True), rx_time(400, EPOCH), rx_time(600, EPOCH + 1)]
    first = graph.encode(np.full(1000, LEVEL), RATE, THETA, tags=tags)
    second = graph.feed(ifc.encoder_f(RATE, THETA), graph.feed(ifc.reconstructor_f(), first))
    sink = graph.pulses(second)
    graph.finish()
    assert events(sink) == [(0, "start"), (300, "gap"), (600, "gap")]
    assert offsets(sink.tags(), "ifc_gap") == [300, 600]
    assert second.gaps() == 2


@pytest.mark.parametrize(("offset", "words"), [(0.25, "0.25 s ahead of"), (-3, "3 s behind")])
def test_clocks_that_disagree_are_reported_once(offset, words, log_lines):
    x, graph = np.full(30_000, LEVEL), Graph()
    later = EPOCH + Fraction(12_000, RATE) + Fraction(offset)
    tags = [rx_time(0, EPOCH), rx_time(12_000, later), rx_time(20_000, later + 9)]
    a, b = (graph.encode(x, RATE, THETA, tags=t) for t in (tags[:1], tags))
    sink = graph.samples(graph.feed(ifc.adder(3), a, b, graph.encode(x, RATE, THETA)))
    graph.finish()
    (line,) = log_lines()
    assert f"at item 12000, rx_time on input 1 is {words} input 0" in line
    assert sink.data()[25_000] == pytest.approx(3 * LEVEL)


def test_the_first_rx_rate_replaces_the_given_one(log_lines):
    x, graph = noise(5000), Graph()
    sink = graph.pulses(graph.encode(x, RATE / 10, THETA, tags=radio(0, EPOCH)))
    graph.finish()
    train = train_in(sink)
    assert_same_pulses(train, ifc.encode(x, RATE, THETA), atol=1e-12)
    assert (train.samp_rate, train.max_interval) == (RATE, 2048 / RATE)
    assert events(sink) == [(0, "start")]
    (line,) = log_lines()
    assert "2400000 Hz, in place of 240000 Hz" in line


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("rx_time", 1.8e9),
        ("rx_time", (1, 0.5, 2)),
        ("rx_time", (1.0, 0.5)),
        ("rx_time", (1, float("nan"))),
        ("rx_time", (0, -1e-9)),  # gr-soapy, from a driver that stamps no samples
        ("rx_rate", "fast"),
        ("rx_rate", 0.0),
        ("rx_rate", float("inf")),
        ("rx_rate", 1e-320),
    ],
    ids=str,
)
def test_a_malformed_tag_is_reported_once_and_ignored(key, value, log_lines):
    graph = Graph()
    tags = [rx_time(0, EPOCH), tag(100, key, value), tag(200, key, value)]
    encoder = graph.encode(np.full(1000, LEVEL), RATE, THETA, tags=tags)
    sink = graph.pulses(encoder)
    graph.finish()
    assert_times(sink, steady_times(0, 1000))
    assert (encoder.gaps(), encoder.samp_rate()) == (0, RATE)
    (line,) = log_lines()
    assert f"ignoring the {key} tag at item 100" in line


def test_an_encoder_can_ignore_radio_time(log_lines):
    x, graph = noise(5000), Graph()
    tags = [*radio(0, EPOCH), *radio(1000, EPOCH + 5, 1000), tag(3000, "ifc_gap", True)]
    encoder = graph.encode(x, 48_000, 1e-5, tags=tags, radio_time=False)
    sink = graph.pulses(encoder)
    graph.finish()
    assert events(sink) == [(0, "start"), (3000, "gap")]
    assert (encoder.samp_rate(), encoder.gaps()) == (48_000, 1)
    assert_same_pulses(
        train_in(sink)[: 2990 / 48e3], ifc.encode(x, 48e3, 1e-5)[: 2990 / 48e3], atol=1e-12
    )
    assert not train_in(sink).anchors
    assert log_lines() == []
