# SPDX-License-Identifier: GPL-3.0-or-later
"""The other converters in flowgraphs, against the array functions and against the signal."""

import numpy as np
import pytest
from gnuradio import blocks, ifc
from graph_support import Graph
from model_support import CONVERTERS, RATE, samples
from support import assert_same_pulses

X = samples(8).astype(np.float32)  # longer than two epochs
pytestmark = pytest.mark.parametrize("given", CONVERTERS.values(), ids=list(CONVERTERS))


def encoded(graph, given, x=X, **more):
    return graph.feed(ifc.encoder_f(RATE, **given, **more), graph.source(x))


def test_blocks_fire_and_read_as_arrays_do_in_any_chunks(given):
    runs = []
    for chunk, per_tag in ((10**6, None), (333, 7)):
        graph = Graph()
        pulses = encoded(graph, given, pulses_per_tag=per_tag)
        square = graph.feed(ifc.multiplier("smooth"), pulses, graph.feed(ifc.negator(), pulses))
        sinks = graph.samples(pulses), graph.samples(square), graph.feed(ifc.train_sink(), pulses)
        graph.finish(chunk)
        runs.append([sink.data() for sink in sinks[:2]])
    np.testing.assert_array_equal(*runs)
    a = ifc.encode(X, RATE, **given)
    assert_same_pulses(sinks[2].train(), a, 1e-9)
    assert sinks[2].train().changes == ()
    np.testing.assert_allclose(runs[0][0], ifc.reconstruct(a, RATE), atol=1e-5)
    assert ifc.snr(-(X**2), np.array(runs[0][1])) > 20


@pytest.mark.parametrize("skipped", [1, 140_001])
def test_a_reader_can_join_anywhere(given, skipped, tmp_path):
    graph, path = Graph(), tmp_path / "train.ifc"
    pulses = encoded(graph, given)
    whole, rest = (
        graph.samples(pulses),
        graph.samples(graph.feed(blocks.skiphead(1, skipped), pulses)),
    )
    graph.feed(ifc.file_sink(path), pulses)
    graph.finish()
    graph = Graph()
    played = graph.samples(ifc.file_source(path, start=skipped / RATE))
    graph.finish()
    for sink in (rest, played):
        np.testing.assert_allclose(sink.data()[1:], whole.data()[skipped + 1 :], atol=1e-5)


def test_a_delay_line_is_silent_and_then_the_signal(given):
    graph = Graph()
    pulses = encoded(graph, given, X[:5000])
    now, late = graph.samples(pulses), graph.samples(graph.feed(ifc.delay_line(0.01), pulses))
    graph.finish()
    assert not any(late.data()[:200])
    np.testing.assert_allclose(late.data()[201:-50], now.data()[1:-250], atol=1e-5)


def test_an_adapting_threshold_keeps_the_signal_and_meets_its_rate(given):
    graph = Graph()
    pulses = encoded(graph, given, X[:60_000], target_rate=6000)
    sink, trains = graph.samples(pulses), graph.feed(ifc.train_sink(), pulses)
    graph.finish()
    assert len(trains.train()[2:]) == pytest.approx(6000, rel=0.05)
    assert ifc.snr(X[40_000:59_000], np.array(sink.data())[40_000:59_000]) > 22


def test_the_sources_take_them(given):
    graph = Graph()
    tone = ifc.oscillator(RATE, frequency=10, amplitude=0.9, **given)
    graph.feed(blocks.null_sink(1), graph.feed(blocks.head(1, 1), (tone, 1)))
    sources = (ifc.constant_source(RATE, value=0.5, **given), tone)
    level, wave = (graph.samples(graph.feed(blocks.head(1, 4000), x)) for x in sources)
    graph.finish()
    np.testing.assert_allclose(level.data()[:3900], 0.5, atol=0.005)
    wanted = 0.9 * np.cos(2 * np.pi * 10 * np.arange(3900) / RATE)
    assert ifc.snr(wanted, np.array(wave.data())[:3900]) > 22
