# SPDX-License-Identifier: GPL-3.0-or-later
"""Stock blocks that compare a signal with what became of it on pulses."""

import warnings

import numpy as np
import pytest
from gnuradio import blocks, filter, ifc
from graph_support import Graph, logged, radio_tags, wait


def bursts(n, rate):
    k = np.arange(n)
    return np.sin(2 * np.pi * 400 * k / rate) * (k % 150_000 < 30_000)


def through(graph, samples, rate, operators, method="auto", reading=("auto",), **encoding):
    port = graph.feed(ifc.encoder_f(rate, **encoding), samples)
    for _ in range(operators):
        port = graph.feed(ifc.multiply_const(1.0, method), port)
    return graph.feed(ifc.reconstructor_f(*reading), port)


def difference(graph, a, b):
    return graph.feed(blocks.vector_sink_f(), graph.feed(blocks.sub_ff(), a, b))


@pytest.mark.parametrize(
    ("rate", "operators", "method", "reading", "encoding"),
    [
        (2.4e6, 10, "auto", ("auto",), {}),
        (2.4e6, 10, "smooth", ("bandlimited", 1000), {"threshold": 2e-7}),
        (400e3, 0, "auto", ("bandlimited", 1000), {"threshold": 1e-6}),
        (48e3, 3, "hold", ("smooth",), {"threshold": 1e-6, "max_interval": 1.0}),
    ],
)
def test_input_less_output_runs_to_the_end(rate, operators, method, reading, encoding):
    x, graph = bursts(300_000, rate), Graph()
    source = graph.source(x)
    back = through(graph, source, rate, operators, method, reading, **encoding)
    error = difference(graph, source, back)
    graph.finish()
    assert len(error.data()) == len(x)
    assert np.std(error.data()) < 0.2 * np.std(x)


def test_complex_rails_in_a_pause():
    z, graph = bursts(200_000, 48e3) * (1 + 1j), Graph()
    source = graph.source(z)
    rails = graph.feed(ifc.encoder_c(48e3, 1e-6), source)
    ports = [(rails, 0), (rails, 1)]
    for _ in range(3):
        ports = [graph.feed(ifc.multiply_const(1.0), port) for port in ports]
    back = graph.feed(ifc.reconstructor_c(), *ports)
    error = graph.feed(blocks.vector_sink_c(), graph.feed(blocks.sub_cc(), source, back))
    graph.finish()
    assert len(error.data()) == len(z)
    assert np.std(error.data()) < 0.1 * np.std(z)


def test_a_fork_far_upstream_with_filters_on_both_branches():
    x, graph = bursts(400_000, 2e6), Graph()
    source = graph.source(x)
    slow = graph.feed(filter.fir_filter_fff(4, [1.0]), source)
    back = through(graph, slow, 5e5, 2, reading=("bandlimited", 1000), threshold=4e-7)
    delayed = graph.feed(filter.fir_filter_fff(1, [0, 0, 0, 1.0]), source)
    fast = graph.feed(blocks.repeat(4, 4), back)
    error, plain = difference(graph, delayed, fast), graph.feed(blocks.vector_sink_f(), delayed)
    graph.finish()
    np.testing.assert_allclose(plain.data(), np.r_[0, 0, 0, x[:-3]], atol=1e-6)
    assert len(error.data()) == len(x)
    assert np.std(error.data()) < 0.05 * np.std(x)


def test_a_sink_with_two_inputs_and_a_second_run():
    x, graph = bursts(200_000, 1e6), Graph()
    source, sink = graph.source(x), blocks.null_sink(4)
    back = through(graph, source, 1e6, 1, reading=("bandlimited", 1000), threshold=4e-7)
    graph.feed(sink, source, back)
    for _ in range(2):
        source.rewind()
        graph.finish()
        assert sink.nitems_read(1) == len(x)


def test_a_join_through_samples_waits_for_the_slow_branch():
    x, graph = bursts(400_000, 2.4e6), Graph()
    source = graph.source(x)
    slow = through(graph, source, 2.4e6, 0, reading=("bandlimited", 500), threshold=2e-7)
    both = [graph.feed(ifc.encoder_f(2.4e6), port) for port in (source, slow)]
    error = graph.samples(graph.feed(ifc.subtractor(), *both))
    graph.finish()
    train = ifc.encode(x, 2.4e6, 2e-7, max_interval=2048 / 2.4e6)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the pauses
        wanted = x - ifc.reconstruct(train, 2.4e6, "bandlimited", 500)
    np.testing.assert_allclose(error.data(), wanted, atol=1e-3)


def test_a_stall_that_could_not_be_foreseen_is_reported(log_lines):
    """The encoder is told a thousandth of the true rate, so the delay is a thousand times more."""
    graph = Graph()
    source = graph.source(np.ones(300_000), radio_tags(0, 5, 2.4e6))
    back = through(graph, source, 2400, 0, reading=("bandlimited", 1000), threshold=1e-6)
    difference(graph, source, back)
    graph.start()
    line = logged(log_lines, "stalled")
    graph.stop()
    wait(graph)
    assert "input 1 of sub" in line
    assert "set_min_output_buffer" in line
