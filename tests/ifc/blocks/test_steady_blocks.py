# SPDX-License-Identifier: GPL-3.0-or-later
"""Steady trains in flowgraphs: the stream contract holds, and NumPy gives the right values."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, ifc
from gnuradio.ifc.graphs import connect_power
from graph_support import Gate, Graph, offsets, tag, train_in, wait
from scipy import signal

RATE = 2.4e6


def white(n, seed=0, jumps=False):
    rng = np.random.default_rng(seed)
    levels = np.repeat(rng.choice([0, 1e-3, 1], n), rng.integers(1, 900, n))[:n] if jumps else 1
    return (rng.standard_normal(n) * levels + (np.arange(n) == 0)).astype(np.float32)


def result(graph, port, max_items=10_000_000):
    sink = graph.samples(port)
    graph.finish(max_items)
    return np.array(sink.data())


@pytest.mark.parametrize("level", [1e-6, 32767])
@pytest.mark.parametrize("n", [1, 2, 65, 200_000])
def test_the_round_trip_and_the_power_with_every_default(level, n, log_lines):
    z = (level * (white(n, 0, n > 100) + 1j * white(n, 1, n > 100))).astype(np.complex64)
    graph = Graph()
    encoder = graph.encode(z, RATE)
    back = graph.feed(
        blocks.vector_sink_c(), graph.feed(ifc.reconstructor_c(), (encoder, 0), (encoder, 1))
    )
    assert ifc.snr(abs(z.astype(complex)) ** 2, result(graph, connect_power(graph, encoder))) > 130
    assert ifc.snr(z, back.data()) > 130
    assert log_lines() == []


def taps(*values):
    return lambda x: signal.lfilter(values, 1, x)


#: Blocks, each with what it does to samples. A delay is fired again, onto the items' grid.
STEPS = [
    (lambda g, a, b: g.feed(ifc.adder(), a, b), np.add),
    (lambda g, a, b: g.feed(ifc.subtractor(), a, b), np.subtract),
    (lambda g, a, b: g.feed(ifc.multiplier(), a, b), np.multiply),
    (lambda g, a, b: g.feed(ifc.magnitude_squared(), a, b), lambda x, y: x * x + y * y),
    (lambda g, a, b: g.feed(ifc.weighted_adder([0.5, -2]), a, b), lambda x, y: 0.5 * x - 2 * y),
    (lambda g, a, b: g.feed(ifc.negator(), a), lambda x, y: -x),
    (lambda g, a, b: g.feed(ifc.absolute(), a), lambda x, y: abs(x)),
    (lambda g, a, b: g.feed(ifc.multiply_const(0.3), a), lambda x, y: 0.3 * x),
    (lambda g, a, b: g.feed(ifc.add_const(0.1), a), lambda x, y: x + 0.1),
    (lambda g, a, b: g.feed(ifc.converter(), a), lambda x, y: x),
    (lambda g, a, b: g.feed(blocks.copy(1), a), lambda x, y: x),
    (lambda g, a, b: g.feed(ifc.fir([1, 0.5], 2 / RATE), a), lambda x, y: taps(1, 0, 0.5)(x)),
    (lambda g, a, b: g.feed(ifc.delay_line(3 / RATE), a), lambda x, y: taps(0, 0, 0, 1)(x)),
    (
        lambda g, a, b: g.feed(ifc.converter(), g.feed(ifc.delay_line(2.25 / RATE), a)),
        lambda x, y: taps(0, 0, 0.75, 0.25)(x),
    ),
    (lambda g, a, b: g.feed(ifc.encoder_f(RATE), g.feed(ifc.reconstructor_f(), a)), lambda x, y: x),
]


@pytest.mark.parametrize("seed", range(40))
def test_random_flowgraphs(seed, log_lines):
    rng, graph = np.random.default_rng(seed), Graph()
    n = int(rng.choice([10, 300, 5000, 150_000]))
    signals = [white(n, seed + k, n > 300) / 4 for k in range(2)]
    ports = [graph.encode(x, RATE) for x in signals]
    signals = [x.astype(float) for x in signals]
    for _ in range(10):
        (block, function), (i, k) = (
            STEPS[rng.integers(len(STEPS))],
            rng.integers(len(ports), size=2),
        )
        ports.append(block(graph, ports[i], ports[k]))
        signals.append(function(signals[i], signals[k]))
    sinks = [graph.samples(port) for port in ports]
    graph.finish(int(rng.choice([1, 37, 4096])) if n <= 5000 else 10_000_000)
    scale = max(1, *(abs(x).max() for x in signals))
    for sink, wanted in zip(sinks, signals, strict=True):
        np.testing.assert_allclose(sink.data(), wanted, rtol=0, atol=1e-6 * scale)
    assert log_lines() == []


def test_chunking_changes_no_bit():
    def pulses(max_items):
        graph = Graph()
        a = graph.encode(white(6000, 2, True), RATE)
        sink = graph.pulses(graph.feed(ifc.multiplier(), a, graph.feed(ifc.add_const(1), a)))
        graph.finish(max_items)
        return train_in(sink).times.tobytes(), train_in(sink).events, sink.data()

    assert pulses(1) == pulses(61) == pulses(100_000)


def test_the_items_count_the_pulses_and_the_tags_are_version_2():
    graph = Graph()
    a = graph.encode(white(30_000), 1)
    sinks = [graph.pulses(port) for port in (a, graph.feed(ifc.negator(), a))]
    graph.finish()
    for sink, sign in zip(sinks, (1, -1), strict=True):
        counts = np.bincount(np.minimum(train_in(sink).times, 29_999).astype(int))
        np.testing.assert_array_equal(np.uint8(sink.data()).view(np.int8), sign * counts)
        value = pmt.to_python(sink.tags()[0].value)
        assert (value["version"], value["required"]) == (2, ("bias",))
        assert sign * ifc.read_tag(sink.tags()[0]).bias > 0


@pytest.mark.parametrize(("required", "good"), [(("bias",), True), (("bias", "skew"), False)])
def test_a_tag_that_needs_an_unknown_parameter_is_refused(required, good):
    made = ifc.make_tag(0, [0.5], [1], 1000, 1e-3, bias=2)
    names = pmt.make_tuple(*map(pmt.intern, required))
    made.value = pmt.dict_add(made.value, pmt.intern("required"), names)
    if good:
        assert ifc.read_tag(made).bias == 2
    else:
        with pytest.raises(ValueError, match=r"needs the parameter skew.*upgrade"):
            ifc.read_tag(made)


def test_gaps_a_new_rate_and_nan_lose_no_other_sample(log_lines):
    x = white(9000)
    places = [1000, 1001, 1003, 4096]
    tags = [
        *(tag(i, "ifc_gap", True) for i in places),
        tag(0, "rx_rate", RATE),
        tag(6000, "rx_rate", 1e6),
    ]
    spoilt = x.copy()
    spoilt[[50, 7000]], x[[50, 7000]] = (np.nan, np.inf), 0
    graph = Graph()
    a = graph.encode(spoilt, RATE, tags=sorted(tags, key=lambda t: t.offset))
    sink = graph.samples(graph.feed(ifc.multiplier(), a, graph.feed(ifc.negator(), a)))
    graph.finish()
    np.testing.assert_allclose(sink.data(), -x * x, atol=1e-5)
    assert offsets(sink.tags(), "ifc_gap") == places
    assert ["index 50" in line for line in log_lines()] == [True]


@pytest.mark.parametrize("delay", [0, 0.25])
def test_a_late_subscriber_reads_exactly_from_its_first_tag(delay):
    x, graph = white(40_000), Graph()
    a = graph.feed(ifc.delay_line(delay / RATE), graph.encode(x, RATE, pulses_per_tag=100))
    y = result(graph, graph.feed(blocks.skiphead(1, 20_000), a))
    assert ifc.snr(taps(1 - delay, delay)(x)[20_100:], y[100:]) > 130


@pytest.mark.parametrize("rate", [RATE, RATE / 2, 2.7 * RATE])
@pytest.mark.parametrize("through", ["source", "file"])
def test_a_train_keeps_its_grid_at_another_rate(rate, through, tmp_path):
    x, graph = white(100_000), Graph()
    ifc.save(tmp_path / "a.ifc", a := ifc.encode(x, RATE))
    if through == "source":
        source = ifc.train_source(a, rate)
    else:
        source = ifc.file_source(tmp_path / "a.ifc", samp_rate=rate)
    sink = graph.feed(ifc.train_sink(), graph.feed(ifc.multiplier(), source, source))
    graph.finish()
    assert ifc.snr(x[:-1] ** 2, ifc.reconstruct(sink.train(), RATE)[: len(x) - 1]) > 130


def test_files_pdus_and_the_probe(tmp_path):
    x, graph, path = white(200_000, 0, True), Graph(), tmp_path / "a.ifc"
    a = graph.feed(ifc.delay_line(0.5 / RATE), graph.encode(x, RATE))
    graph.feed(ifc.file_sink(path), a)
    probe, sender, receiver = graph.feed(ifc.probe(), a), ifc.pulses_to_pdu(), ifc.pdu_to_pulses()
    graph.msg_connect(graph.feed(sender, a), "pdus", receiver, "pdus")
    wanted = taps(0.5, 0.5)(x)
    assert ifc.snr(wanted[1:-1], result(graph, receiver)[1:-1]) > 130
    assert probe.bias() == ifc.load(path).events[-1].bias > 0

    graph = Graph()
    late = result(graph, ifc.file_source(path, start=150_000 / RATE))
    assert ifc.snr(wanted[150_001:-1], late[1:-1]) > 130


def test_the_sources_are_steady_without_a_threshold():
    graph, n = Graph(), 200_000
    tone, level = (
        ifc.oscillator(RATE, frequency=-7e5, amplitude=1e-3, phase=1),
        ifc.constant_source(RATE, value=-40),
    )
    a = graph.encode(x := white(n), RATE)
    rails = [graph.feed(ifc.multiplier(), (tone, rail), a) for rail in (0, 1)]
    mixed = graph.feed(blocks.vector_sink_c(), graph.feed(ifc.reconstructor_c(), *rails))
    assert ifc.snr(x - 40, result(graph, graph.feed(ifc.adder(), level, a))) > 130
    assert (
        ifc.snr(1e-3 * x * np.exp(1j - 2j * np.pi * 7e5 * np.arange(n) / RATE), mixed.data()) > 130
    )


def test_a_block_holds_back_at_most_1024_items():
    """The source has given n items and waits, so all but what is held back must arrive."""
    graph, gate, n = Graph(), Gate(), 5000
    receiver = ifc.pdu_to_pulses()
    graph.connect(graph.feed(ifc.reconstructor_f(), graph.feed(ifc.add_const(1), receiver)), gate)
    feeder = Graph()
    store = blocks.message_debug()
    sender = feeder.feed(ifc.pulses_to_pdu(), feeder.encode(white(n), RATE))
    feeder.msg_connect(sender, "pdus", store, "store")
    latency = feeder.pulses(feeder.feed(ifc.add_const(1), feeder.encode(white(n), RATE)))
    feeder.finish()
    assert pmt.to_python(latency.tags()[-1].value)["train"]["latency"] <= 1024  # of both blocks

    for i in range(store.num_messages()):
        receiver._post(pmt.intern("pdus"), store.get_message(i))
    graph.start()
    with gate.changed:
        arrived = gate.changed.wait_for(lambda: gate.count >= n - 1024, 60)
    graph.stop()
    wait(graph)
    assert arrived


def test_an_encoder_switches_between_the_two_kinds_while_running():
    x, graph, gate = white(1000), Graph(), Gate()
    encoder = graph.feed(ifc.encoder_f(RATE), graph.source(x, repeat=True))
    graph.connect(
        graph.feed(ifc.reconstructor_f(), graph.feed(ifc.multiply_const(2), encoder)), gate
    )
    graph.start()
    marks = []
    for threshold in (None, 0.2 / RATE, None):
        encoder.set_threshold(threshold)
        gate.wait_for(600_000)  # more than the buffers hold
        marks.append(gate.count // 1000 * 1000)
    graph.stop()
    wait(graph)
    first, sparse, last = (ifc.snr(2 * x, gate.data()[end - 1000 : end]) for end in marks)
    assert min(first, last) > 130 and sparse < 30


def test_what_a_block_says(log_lines):
    with pytest.raises(ValueError, match="target_rate needs a threshold"):
        ifc.encoder_f(RATE, target_rate=1e5)
    with pytest.raises(ValueError, match="leak needs a threshold"):
        ifc.encoder_c(RATE).set_leak(1)

    graph = Graph()
    graph.samples(graph.encode(white(1000), RATE), "hold")
    graph.finish()
    assert ['use "auto"' in line for line in log_lines()] == [True]

    graph, x = Graph(), (0.1 * np.sin(np.arange(400_000) * 2 * np.pi / 32)).astype(np.float32)
    a = graph.encode(x, 32_000, 0.02 / 32_000)
    graph.samples(graph.feed(ifc.multiplier(threshold=0.05 / 32_000), a, a))
    graph.finish()
    assert ["multiplier" in line and "too coarse" in line for line in log_lines()] == [True]


@pytest.mark.parametrize("rate", [360, 44_100, 250e3 * 4 / 3])
def test_pulses_that_a_clock_puts_on_the_edges_of_cells_read_alike_in_any_unit(rate):
    """A train in seconds has its times rounded, and one at 1 Hz with this clock does not."""
    x = np.repeat(np.random.default_rng(1).uniform(-1, 1, 60), 5)

    def read(hz):
        a = ifc.encode(x, hz, 0.9 / hz, clock=0.25 / hz, interpolation="hold")
        return ifc.reconstruct(ifc.convert(a, 1e-3 / hz, "exact"), hz)

    np.testing.assert_allclose(read(rate), read(1), atol=3e-3)
