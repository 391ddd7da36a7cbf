# SPDX-License-Identifier: GPL-3.0-or-later
"""The train source, the train sink and the probe."""

import numpy as np
import pmt
import pytest
from endpoint_support import RATE, Inbox, assert_same_train, eventful
from gnuradio import blocks, ifc
from graph_support import Graph, offsets, tag
from support import assert_same_pulses, noise, steady


def through(source, sink, max_items=10_000_000):
    graph = Graph()
    graph.feed(sink, source)
    graph.finish(max_items)
    return sink


@pytest.mark.parametrize(("max_items", "pulses_per_tag"), [(10**7, 2048), (97, 7)])
def test_a_train_comes_back_whole(max_items, pulses_per_tag):
    source = ifc.train_source(eventful(), pulses_per_tag=pulses_per_tag)
    sink = through(source, ifc.train_sink(), max_items)
    assert_same_train(sink.train(), eventful())
    assert not sink.full()


def test_the_source_counts_pulses_in_its_items_and_tags_like_a_radio():
    train = eventful()
    sink = through(ifc.train_source(train), blocks.vector_sink_b())
    net, _ = np.histogram(train.times * RATE, np.arange(200 * RATE + 1), weights=train.polarities)
    np.testing.assert_array_equal(np.array(sink.data(), np.uint8).view(np.int8), net)
    assert offsets(sink.tags(), "rx_time") == [0, 150 * RATE]
    assert offsets(sink.tags(), "ifc_gap") == [150 * RATE]


def test_the_sink_gets_what_the_array_encoder_makes():
    x, graph = noise(200_000), Graph()
    sink = graph.feed(ifc.train_sink(), graph.encode(x, 1e6, 1e-6))
    graph.finish()
    assert_same_pulses(sink.train(), ifc.encode(x, 1e6, 1e-6), 1e-12)
    assert sink.train().stop == 0.2


@pytest.mark.parametrize("count", [1, 3000])
def test_repeats_follow_each_other_with_no_gap(count):
    graph = Graph()
    source = ifc.train_source(steady(0.25, count, 0.1), 8, repeat=True)
    sink = graph.feed(ifc.train_sink(), graph.feed(blocks.head(1, 60 * count + 1), source))
    graph.finish()
    np.testing.assert_array_equal(sink.train().times, 0.25 * np.arange(1, 30 * count + 1))
    assert [c.kind for c in sink.train().changes] == ["start"] * 30


def test_pulses_beyond_a_head_are_left_out():
    graph = Graph()
    head = graph.feed(blocks.head(1, 105), ifc.train_source(steady(1, 100, 1), 10))
    sink, probe = graph.feed(ifc.train_sink(), head), graph.feed(ifc.probe(), head)
    graph.finish()
    assert (len(sink.train()), sink.train().stop, probe.pulses()) == (10, 10.5, 10)


def test_a_second_run_is_appended():
    graph = Graph()
    sink = graph.feed(ifc.train_sink(), ifc.train_source(steady(1, 3, 1, stop=5), 10))
    graph.finish()
    graph.finish()
    assert list(sink.train().times) == [1, 2, 3, 6, 7, 8]
    assert [(c.kind, c.time) for c in sink.train().changes] == [("start", 5)]


def test_a_full_sink_says_so_and_lets_the_flowgraph_finish(capfd):
    sink = through(ifc.train_source(steady(1, 50_000, 1), 4), ifc.train_sink(100))
    with pytest.warns(RuntimeWarning, match="max_pulses"):
        train = sink.train()
    assert (sink.full(), len(train), train.stop) == (True, 100, 101)
    assert capfd.readouterr().out.count("max_pulses = 100") == 1


def test_events_alone_fill_a_sink():
    graph = Graph()
    source = ifc.train_source(ifc.PulseTrain([], [], 1, stop=1), 1, repeat=True)
    sink = graph.feed(ifc.train_sink(160), graph.feed(blocks.head(1, 1000), source))
    graph.finish()
    with pytest.warns(RuntimeWarning):
        assert len(sink.train().changes) == 10


def test_a_stream_without_tags_is_reported(capfd):
    sink = through(blocks.vector_source_b([1] * 10), ifc.train_sink())
    assert "no pulse tags" in capfd.readouterr().out
    with pytest.raises(ValueError, match="no pulse tag"):
        sink.train()


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: ifc.train_source(steady(1, 3, 1)), "samp_rate"),
        (lambda: ifc.train_source(steady(1, 3, 1), -1), "samp_rate"),
        (lambda: ifc.train_source(eventful(), pulses_per_tag=0), "pulses_per_tag"),
        (lambda: ifc.train_source([1, 2]), "PulseTrain"),
        (lambda: ifc.train_sink(0), "max_pulses"),
        (lambda: ifc.probe(0), "interval"),
        (lambda: ifc.probe(float("nan")), "interval"),
    ],
)
def test_a_bad_argument_is_named(make, name):
    with pytest.raises((ValueError, TypeError), match=name):
        make()


@pytest.mark.parametrize("max_items", [10**7, 97])
def test_the_probe_reports_each_interval(max_items):
    train, graph, inbox = eventful(), Graph(), Inbox()
    probe = graph.feed(ifc.probe(3), ifc.train_source(train))
    graph.msg_connect(probe, "stats", inbox, "in")
    graph.finish(max_items)
    stats = [pmt.to_python(message) for message in inbox.messages()]
    counts, _ = np.histogram(train.times, np.arange(0, 199, 3))
    assert [s["pulse_rate"] for s in stats] == pytest.approx(counts / 3)
    assert [s["pulses"] for s in stats] == list(np.cumsum(counts))
    assert [s["items"] for s in stats] == list(3 * RATE * np.arange(1, 67))
    assert [s["gaps"] for s in stats] == [0] * 50 + [1] * 16
    assert [s["threshold"] for s in stats] == [1e-3] + [2e-3] * 65
    assert (probe.pulses(), probe.items(), probe.gaps()) == (len(train), 200 * RATE, 1)
    assert (probe.saturations(), probe.threshold()) == (0, 2e-3)


def test_the_probe_has_a_rate_within_its_first_interval():
    probe = through(ifc.train_source(steady(0.125, 8, 1, stop=2), 16), ifc.probe(10))
    assert probe.pulse_rate() == 4


def test_the_probe_counts_saturation_and_gaps_tagged_upstream():
    x, graph = np.zeros(3000, np.float32), Graph()
    x[1000:1010] = 1e6
    probe = graph.feed(ifc.probe(), graph.encode(x, 1e3, 1e-3, tags=[tag(9, "ifc_gap", True)]))
    graph.finish()
    assert (probe.saturations(), probe.gaps()) == (1, 1)
