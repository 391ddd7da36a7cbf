# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream contract: aligned, complete, and the same as the arrays however it is cut."""

import numpy as np
import pytest
from gnuradio import blocks, ifc
from graph_support import Gate, Graph, tag, train_in, wait
from support import assert_same_pulses, noise

RATE = 1e5
THETA = 4 / RATE
LONGEST = 2048 / RATE


def encode(x, threshold=THETA, **keywords):
    return ifc.encode(x, RATE, threshold, **{"max_interval": LONGEST, **keywords})


def assert_matches(sink, train, method="hold"):
    np.testing.assert_allclose(
        sink.data(), ifc.reconstruct(train, RATE, method), rtol=1e-5, atol=1e-5
    )


def bursts(n, seed):
    """Noise with silences longer than max_interval."""
    return noise(n, seed) * (np.arange(n) % 9000 < 4000 + 500 * seed)


@pytest.mark.parametrize("n", [0, 1, 2, 300_001])
@pytest.mark.parametrize("interpolation", ["linear", "hold"])
def test_n_items_in_give_n_out(n, interpolation):
    x, graph = noise(n), Graph()
    a = graph.encode(x, RATE, THETA / 20, interpolation=interpolation)
    square = graph.feed(ifc.multiplier(), a, a)
    items, samples = graph.pulses(square), graph.samples(square)
    graph.finish()
    assert len(items.data()) == len(samples.data()) == n
    train = encode(x, THETA / 20, interpolation=interpolation)
    assert_matches(samples, train * train)


def test_output_item_n_is_time_n():
    x, graph = np.zeros(5000), Graph()
    x[[100, 4321]] = [1, -1]
    samples = graph.samples(graph.encode(x, RATE, 0.002 / RATE, interpolation="hold"))
    graph.finish()
    np.testing.assert_allclose(samples.data(), x, atol=0.005)


def test_an_item_is_the_net_count_of_its_period():
    x, graph = noise(20_000, cutoff=0.5), Graph()
    sink = graph.pulses(graph.encode(x, RATE, 0.01 / RATE))
    graph.finish()
    a = encode(x, 0.01 / RATE)
    net = np.bincount((a.times * RATE).astype(int), a.polarities, len(x))
    assert abs(net).max() > 127
    np.testing.assert_array_equal(np.uint8(sink.data()).view(np.int8), np.clip(net, -127, 127))


def run_expression(n, method, converter, max_items=10_000_000, pulses_per_tag=2048):
    graph = Graph()
    a, b = (
        graph.encode(bursts(n, seed), RATE, THETA, pulses_per_tag=pulses_per_tag, **converter)
        for seed in (1, 2)
    )
    result = graph.feed(ifc.adder(2, method), graph.feed(ifc.multiplier(method), a, b), a)
    pulses, samples = graph.pulses(result), graph.samples(result, method)
    graph.finish(max_items)
    return train_in(pulses), samples


CONVERTERS = [
    {},
    {"interpolation": "hold"},
    {"interpolation": "hold", "leak": 900, "clock": 1e-6},
    {"leak": 400, "refractory": 1.3e-5},
    {"clock": 7.7e-5, "max_interval": 1e-3},
]


@pytest.mark.parametrize("converter", CONVERTERS, ids=str)
@pytest.mark.parametrize("method", ["hold", "paper", "smooth"])
def test_blocks_equal_arrays(method, converter):
    pulses, samples = run_expression(200_000, method, converter)
    a, b = (encode(bursts(200_000, seed), **converter) for seed in (1, 2))
    wanted = ifc.add(ifc.multiply(a, b, method), a, method)
    # A curve can graze the threshold, where the least rounding moves the pulse.
    assert_same_pulses(pulses, wanted, atol=1e-7 if method == "smooth" else 1e-9)
    assert_matches(samples, wanted, method)


@pytest.mark.parametrize("converter", CONVERTERS, ids=str)
@pytest.mark.parametrize(
    ("n", "max_items", "pulses_per_tag"), [(10_000, 1, 2048), (200_000, 97, 3), (50_000, 4096, 1)]
)
@pytest.mark.parametrize("method", ["hold", "smooth"])
def test_chunking_and_batching_change_no_bit(method, n, max_items, pulses_per_tag, converter):
    pulses, samples = run_expression(n, method, converter, max_items, pulses_per_tag)
    wanted_pulses, wanted_samples = run_expression(n, method, converter)
    assert_same_pulses(pulses, wanted_pulses, atol=0)
    np.testing.assert_array_equal(samples.data(), wanted_samples.data())


def test_complex_blocks_equal_arrays():
    z, graph = bursts(100_000, 1) + 1j * bursts(100_000, 2), Graph()
    rails = graph.encode(z, RATE, THETA)
    sink = graph.feed(
        blocks.vector_sink_c(), graph.feed(ifc.reconstructor_c(), (rails, 0), (rails, 1))
    )
    graph.finish()
    assert_matches(sink, encode(z))


def test_many_unlike_inputs_are_added():
    levels, graph = [0.5, -2, 1.25, 3, 0.75], Graph()
    inputs = [
        graph.encode(np.full(9000, x), RATE, THETA * (i + 1), leak=100 * i)
        for i, x in enumerate(levels)
    ]
    sink = graph.samples(graph.feed(ifc.adder(5, threshold=1e-5), *inputs))
    graph.finish()
    np.testing.assert_allclose(sink.data()[:8900], sum(levels), rtol=1e-6)


def test_foreign_tags_arrive_once_at_their_offsets():
    marks = [
        tag(0, "first", 0),
        tag(70_000, "twice", 1),
        tag(70_000, "twice", 1),
        tag(99_999, "last", 2),
    ]
    graph = Graph()
    rails = graph.encode(bursts(100_000, 1) * (1 + 1j), RATE, THETA, tags=marks)
    other = graph.encode(noise(100_000), RATE, THETA, tags=[tag(5, "other", 3)])
    product = graph.feed(ifc.multiplier(), (rails, 0), (rails, 1))
    sink = graph.samples(graph.feed(ifc.adder(3), product, (rails, 0), other))
    graph.finish()
    found = [(t.offset, str(t.key)) for t in sink.tags()]
    assert found == [
        (0, "first"),
        (5, "other"),
        (70_000, "twice"),
        (70_000, "twice"),
        (99_999, "last"),
    ]


@pytest.mark.parametrize("max_interval", [LONGEST, 1.0])
@pytest.mark.parametrize("silent_until", [0, 1_200_000])
def test_a_diamond_with_a_branch_ten_deep(max_interval, silent_until):
    n = silent_until + 50_000
    x, graph = noise(n) * (np.arange(n) >= silent_until), Graph()
    a = encode(x, max_interval=max_interval)
    one = encode(np.ones(n), 64 / RATE, max_interval=max_interval)
    port = graph.encode(x, RATE, THETA, max_interval=max_interval)
    one_port = graph.encode(np.ones(n), RATE, 64 / RATE, max_interval=max_interval)
    deep, deep_port = a, port
    for _ in range(5):
        deep = deep * one + one
        deep_port = graph.feed(ifc.multiplier(), deep_port, one_port)
        deep_port = graph.feed(ifc.adder(), deep_port, one_port)
    quiet, quiet_port = a, port
    for _ in range(10):
        quiet, quiet_port = quiet + a, graph.feed(ifc.adder(), quiet_port, port)
    sinks = graph.samples(deep_port), graph.samples(graph.feed(ifc.adder(), one_port, quiet_port))
    graph.finish()
    assert_matches(sinks[0], deep)
    assert_matches(sinks[1], one + quiet)


@pytest.mark.parametrize("sounding", [slice(0, 0), slice(0, 1000), slice(350_000, None)])
def test_one_input_may_be_silent(sounding):
    x, y, graph = noise(400_000), np.zeros(400_000, np.float32), Graph()
    y[sounding] = 1
    a, b = graph.encode(x, RATE, THETA), graph.encode(y, RATE, THETA)
    total, product = (graph.samples(graph.feed(op, b, a)) for op in (ifc.adder(), ifc.multiplier()))
    graph.finish()
    assert_matches(total, encode(y) + encode(x))
    assert_matches(product, encode(y) * encode(x))
    assert ifc.snr(x + y, total.data()) > 8


@pytest.mark.parametrize("lengths", [(0, 500), (1234, 300_000), (300_000, 100_001)])
def test_the_output_ends_with_the_shorter_input(lengths):
    x, y, graph = noise(lengths[0], 1), noise(lengths[1], 2), Graph()
    sink = graph.samples(
        graph.feed(ifc.adder(), graph.encode(x, RATE, THETA), graph.encode(y, RATE, THETA))
    )
    graph.finish()
    assert len(sink.data()) == min(lengths)
    assert_matches(sink, encode(x) + encode(y))


def test_an_endless_input_does_not_keep_a_graph_running():
    graph = Graph()
    endless = graph.feed(ifc.encoder_f(RATE, THETA), graph.source([0.0] * 100, repeat=True))
    sink = graph.samples(graph.feed(ifc.adder(), endless, graph.encode(np.ones(5000), RATE, THETA)))
    graph.finish()
    assert len(sink.data()) == 5000
    np.testing.assert_allclose(sink.data()[:4990], 1)


def test_x_plus_minus_x_has_no_pulses():
    x, graph = noise(100_000), Graph()
    total = graph.feed(
        ifc.adder(), graph.encode(x, RATE, THETA, 40), graph.encode(-x, RATE, THETA, 40)
    )
    pulses, samples = graph.pulses(total), graph.samples(total)
    graph.finish()
    assert len(train_in(pulses)) == 0
    np.testing.assert_array_equal(samples.data(), np.zeros(100_000))


def test_a_sample_exactly_on_a_zero_crossing():
    graph = Graph()
    sink = graph.pulses(graph.encode([1.0, 0.0, -1.0, -1.0], 1, 0.3))
    graph.finish()
    np.testing.assert_allclose(train_in(sink).times, [1 - np.sqrt(0.4), 2, 2.3, 2.6, 2.9])


def test_a_train_that_starts_late(log_lines):
    x, graph = noise(100_000), Graph()
    late = graph.feed(blocks.delay(1, 30_000), graph.encode(x[:70_000], RATE, THETA))
    sink = graph.samples(graph.feed(ifc.adder(), late, graph.encode(x, RATE, THETA)))
    graph.finish()
    a = encode(x[:70_000])
    moved = ifc.PulseTrain(
        a.times + 0.3, a.polarities, THETA, start=0.3, stop=1, max_interval=LONGEST
    )
    assert_matches(sink, moved + encode(x))
    assert log_lines() == []


def test_a_stream_cut_by_stock_blocks_is_read_from_its_next_tag():
    x, graph = noise(50_000), Graph()
    skipped = graph.feed(
        blocks.skiphead(1, 10_000), graph.encode(x, RATE, THETA, pulses_per_tag=16)
    )
    sink = graph.samples(graph.feed(blocks.head(1, 20_000), skipped))
    graph.finish()
    wanted = ifc.reconstruct(encode(x), RATE)[10_000:30_000]
    assert len(sink.data()) == 20_000
    np.testing.assert_allclose(sink.data()[300:-300], wanted[300:-300], atol=1e-5)


def test_a_finished_graph_runs_again_alike():
    x, graph = noise(50_000), Graph()
    source = graph.source(x)
    a = graph.feed(ifc.encoder_f(RATE, THETA), source)
    sink = graph.samples(graph.feed(ifc.multiplier(), a, a))
    for _ in range(2):
        sink.reset()
        source.rewind()
        graph.finish()
        assert_matches(sink, encode(x) * encode(x))


@pytest.mark.parametrize("pause", ["stop", "lock"])
def test_branches_are_aligned_after_a_pause(pause, log_lines):
    # x^2 + x on pulses, less the same on samples: any slip between branches shows.
    x, graph = 1.5 + np.sin(2 * np.pi * np.arange(500) / 500), Graph()
    source = graph.source(x, repeat=True)
    a = graph.feed(ifc.encoder_f(RATE, 0.2 / RATE), source)
    ours = graph.feed(
        ifc.reconstructor_f(), graph.feed(ifc.adder(), graph.feed(ifc.multiplier(), a, a), a)
    )
    stock = graph.feed(blocks.add_ff(), graph.feed(blocks.multiply_ff(), source, source), source)
    gate = graph.feed(Gate(), graph.feed(blocks.sub_ff(), ours, stock))
    graph.start()
    for _ in range(4):
        gate.wait_for(30_000)
        if pause == "stop":
            graph.stop()
            wait(graph)
            graph.start()
        else:
            graph.lock()
            graph.unlock()
    gate.wait_for(30_000)
    graph.stop()
    wait(graph)
    # One item of slip would be 0.05. A restart's first sample covers half a period.
    assert np.sum(abs(gate.data()) > 0.003) <= 5
    assert abs(gate.data()).max() < 0.03
    assert log_lines() == []


def test_these_tests_do_limit_the_chunks():
    class Counter(Gate):
        longest = 0

        def work(self, input_items, output_items):
            self.longest = max(self.longest, len(input_items[0]))
            return super().work(input_items, output_items)

    graph, counter = Graph(), Counter()
    graph.connect(graph.encode(np.ones(500), 1, 3), ifc.reconstructor_f(), counter)
    graph.finish(7)
    assert (counter.count, counter.longest) == (500, 7)
