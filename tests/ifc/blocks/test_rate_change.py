# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that change a stream's rate, against SciPy, the stock blocks and the arrays."""

from fractions import Fraction

import numpy as np
import pmt
import pytest
from gnuradio import blocks, filter, ifc
from graph_support import Gate, Graph, offsets, radio_tags, tag, train_in, wait
from scipy import signal

RATE = 1e6
TAPS = signal.firwin(41, 0.1)
T0 = Fraction(1_800_000_000) + Fraction(1, 4)


def white(n, seed=0, is_complex=False):
    parts = np.random.default_rng(seed).uniform(-1, 1, (2, n)).astype(np.float32)
    return parts[0] + 1j * parts[1] if is_complex else parts[0]


def channel_of(z, frequency, decimation, taps=TAPS):
    turns = frequency / RATE * (np.arange(len(z)) + (len(taps) - 1) / 2)
    return signal.lfilter(taps, 1, z * np.exp(-2j * np.pi * turns))[::decimation]


def pair(block):
    return (block, 0), (block, 1)


def complex_samples(graph, block):
    return graph.feed(blocks.vector_sink_c(), graph.feed(ifc.reconstructor_c(), *pair(block)))


def seconds_of(time_tag):
    whole, part = pmt.to_python(time_tag.value)
    return float(Fraction(whole) + Fraction(part) - T0)


@pytest.mark.parametrize("level", [1e-4, 1])
@pytest.mark.parametrize("decimation, frequency", [(1, 130e3), (7, -333e3), (50, 9e3)])
def test_they_agree_with_the_stock_blocks(decimation, frequency, level):
    """The run is short, since the stock oscillator has a float for its step, and drifts."""
    z, graph = level * white(150 * decimation, is_complex=True), Graph()
    source = graph.source(z)
    pulses = graph.feed(ifc.encoder_c(RATE), source)
    channel = graph.feed(ifc.channel_filter(TAPS, frequency, decimation), *pair(pulses))
    low = graph.feed(ifc.fir(TAPS, 1 / RATE, decimation=decimation), pulses)
    ours = complex_samples(graph, channel), graph.samples(low)
    theirs = [
        graph.feed(blocks.vector_sink_c(), graph.feed(block, source))
        for block in (
            filter.freq_xlating_fir_filter_ccf(decimation, TAPS, frequency, RATE),
            filter.fir_filter_ccf(decimation, TAPS),
        )
    ]
    graph.finish()
    assert ifc.snr(np.array(theirs[0].data()), np.array(ours[0].data())) > 90
    assert ifc.snr(np.real(theirs[1].data()), np.array(ours[1].data())) > 130


@pytest.mark.parametrize(
    "n, decimation", [(0, 3), (1, 3), (9, 3), (10, 3), (500_001, 3), (70_001, 1000)]
)
def test_the_channel_is_exact_to_its_last_sample_in_blocks_and_arrays(n, decimation):
    z, graph = white(n, is_complex=True).astype(np.complex64), Graph()
    channel = graph.feed(
        ifc.channel_filter(TAPS, 123456.7, decimation), *pair(graph.encode(z, RATE))
    )
    sink = complex_samples(graph, channel)
    graph.finish()
    assert len(sink.data()) == -(-n // decimation)
    if n:
        wanted = channel_of(z, 123456.7, decimation)
        np.testing.assert_allclose(sink.data(), wanted, atol=1e-7)
        y = ifc.select_channel(ifc.encode(z, RATE), TAPS, 123456.7, decimation)
        assert y.i.steady
        np.testing.assert_allclose(ifc.reconstruct(y, y.i.samp_rate), wanted, atol=1e-7)


def test_a_sparse_channel_is_within_a_pulse_of_the_filtered_area():
    z, threshold = white(20_000, is_complex=True), 0.05 / RATE
    graph = Graph()
    pulses = graph.encode(z, RATE, threshold)
    read = complex_samples(graph, pulses)
    channel = graph.feed(ifc.channel_filter(TAPS, -80e3, 5), *pair(pulses))
    sinks = [graph.pulses(port) for port in pair(channel)]
    graph.finish()
    y = channel_of(np.array(read.data()), -80e3, 5)
    area = (np.cumsum(y) - y / 2 - y[0] / 2) * 5 / RATE
    for sink, wanted in zip(sinks, (area.real, area.imag), strict=True):
        train = train_in(sink)
        assert (train.steady, train.threshold, train.samp_rate) == (False, threshold, RATE / 5)
        fired = np.r_[0, np.cumsum(train.polarities)][
            train.times.searchsorted(np.arange(4000) * 5 / RATE)
        ]
        assert np.abs(fired * threshold - wanted).max() < 1.01 * threshold


RATIOS = [(1, 1), (1, 10), (3, 2), (147, 160), (40, 1), (1, 400)]


@pytest.mark.parametrize("threshold", [None, 0.5 / RATE])
@pytest.mark.parametrize("up, down", RATIOS)
def test_a_rate_changer_keeps_every_pulse_and_its_time(up, down, threshold):
    n, graph = 200_003 * min(up, down) // up, Graph()
    pulses = graph.encode(white(n), RATE, threshold)
    before = graph.feed(ifc.train_sink(), pulses)
    changer = graph.feed(ifc.rate_changer(up, down), pulses)
    after, items = graph.feed(ifc.train_sink(), changer), graph.feed(ifc.probe(), changer)
    graph.finish()
    a, b = ifc.change_rate(before.train(), up, down), after.train()
    assert items.items() == -(-n * up // down)
    assert a.samp_rate == b.samp_rate == RATE * up / down
    np.testing.assert_array_equal(a.polarities, b.polarities)
    np.testing.assert_allclose(a.times, b.times, rtol=1e-15, atol=2**-32 / b.samp_rate)


def test_steady_samples_come_back_from_a_slower_and_a_faster_stream():
    x, graph = white(5000), Graph()
    slow = graph.feed(ifc.rate_changer(1, 5), graph.encode(x, RATE))
    means, back = graph.samples(slow), graph.samples(graph.feed(ifc.rate_changer(5), slow))
    graph.finish()
    np.testing.assert_allclose(back.data(), x, atol=1e-6)
    np.testing.assert_allclose(means.data()[1:], x[3:-2].reshape(-1, 5).mean(1), atol=1e-6)


def changers(graph, pulses):
    """Each block with its ratio."""
    channel = graph.feed(ifc.channel_filter(TAPS, 5e4, 10), *pair(pulses))
    graph.feed(blocks.null_sink(1), (channel, 1))
    return [
        (graph.feed(ifc.fir(TAPS, 1 / RATE, decimation=7), pulses), Fraction(1, 7)),
        (channel, Fraction(1, 10)),
        (graph.feed(ifc.rate_changer(2, 9), pulses), Fraction(2, 9)),
        (graph.feed(ifc.rate_changer(3, 2), pulses), Fraction(3, 2)),
    ]


#: A start, a retune, an overflow of half a second, and a new rate: (item, time, rate).
EVENTS = [(0, 0, RATE), (1003, 1003e-6, RATE), (2001, 0.502001, RATE), (3152, 0.503152, RATE / 2)]


def eventful(graph, n, threshold):
    tags = [tag(item, "mark", item) for item in (0, 4, 1236, n - 1)]
    for item, time, rate in (event for event in EVENTS if event[0] < n):
        tags += radio_tags(item, T0 + Fraction(time), rate, 1e8 + item)
    pulses = graph.encode(white(n, is_complex=True), RATE, threshold, tags=tags)
    graph.feed(blocks.null_sink(1), (pulses, 1))
    return pulses


@pytest.mark.parametrize("threshold", [None, 0.2 / RATE])
def test_radio_time_gaps_and_other_tags_stay_right(threshold):
    n, graph = 4000, Graph()
    made = [
        (graph.samples(block), graph.feed(ifc.train_sink(), block), ratio)
        for block, ratio in changers(graph, eventful(graph, n, threshold))
    ]
    graph.finish()
    for sink, trains, ratio in made:
        tags, count = sink.tags(), len(sink.data())
        assert count == np.ceil(n * ratio)
        marks = [min(int(item * ratio + 0.5), count - 1) for item in (0, 4, 1236, n - 1)]
        assert offsets(tags, "mark") == marks
        assert offsets(tags, "ifc_gap") == [np.ceil(2001 * ratio)]
        times, rates = ([t for t in tags if str(t.key) == key] for key in ("rx_time", "rx_rate"))
        for (item, time, rate), at, speed in zip(EVENTS, times, rates, strict=True):
            assert at.offset == speed.offset == np.ceil(item * ratio)
            assert seconds_of(at) == pytest.approx(
                time + (at.offset / ratio - item) / rate, abs=1e-12
            )
            assert pmt.to_double(speed.value) == pytest.approx(rate * ratio)

        train = trains.train()
        assert [event.kind for event in train.changes].count("gap") == 1
        for seconds, wanted in ((1500e-6, 1500e-6), (2020e-6, 0.50202)):
            at, whole, part = max(a for a in train.anchors if a.time <= seconds)
            assert float(whole - T0) + part + seconds - at == pytest.approx(wanted, abs=1e-9)


def test_a_filter_begins_from_rest_after_a_gap_and_keeps_its_samples_in_step():
    n, graph = 3000, Graph()
    sink = graph.samples(
        graph.feed(ifc.fir(TAPS, 1 / RATE, decimation=7), eventful(graph, n, None))
    )
    graph.finish()
    x = white(n, is_complex=True).real
    wanted = np.concatenate([signal.lfilter(TAPS, 1, part) for part in np.split(x, [2001])])
    np.testing.assert_allclose(sink.data(), wanted[::7], atol=1e-7)


@pytest.mark.parametrize("threshold", [None, 0.2 / RATE])
def test_no_bit_depends_on_the_chunks(threshold):
    runs = []
    for chunk in (10**6, 501):
        graph = Graph()
        made = changers(graph, eventful(graph, 210_000, threshold))
        sinks = [graph.feed(ifc.train_sink(), block) for block, _ in made]
        graph.finish(chunk)
        runs.append([sink.train().times for sink in sinks])
    for a, b in zip(*runs, strict=True):
        np.testing.assert_array_equal(a, b)


@pytest.mark.parametrize("threshold", [None, 0.2 / RATE])
def test_a_slowed_branch_joins_a_stock_one(threshold):
    x, graph = np.r_[white(1000), np.zeros(300_000, np.float32)], Graph()
    source = graph.source(x)
    ours = graph.feed(ifc.encoder_f(RATE, threshold), source)
    for block in (
        ifc.fir(TAPS, 1 / RATE, decimation=200),
        ifc.rate_changer(4),
        ifc.reconstructor_f(),
    ):
        ours = graph.feed(block, ours)
    theirs = graph.feed(filter.fir_filter_fff(50, TAPS), source)
    sink = graph.feed(blocks.vector_sink_f(), graph.feed(blocks.sub_ff(), theirs, ours))
    graph.finish()
    assert len(sink.data()) == len(x) // 50
    np.testing.assert_allclose(sink.data()[::4], 0, atol=1e-6 if threshold is None else 0.3)


def test_the_frequency_changes_while_running_and_rx_freq_follows():
    k = np.arange(1000)
    z = np.exp(2j * np.pi * 0.1 * k) + 0.25 * np.exp(-2j * np.pi * 0.3 * k)
    graph, gate = Graph(), Gate()
    radio = graph.source(z, [tag(0, "rx_freq", 1e8)], repeat=True)
    channel = ifc.channel_filter(signal.firwin(81, 0.1, window="blackman"), 100e3, 10)
    graph.feed(channel, *pair(graph.feed(ifc.encoder_c(RATE), radio)))
    size = graph.feed(ifc.reconstructor_f(), graph.feed(ifc.magnitude(), *pair(channel)))
    graph.feed(gate, size)
    sink = graph.feed(blocks.vector_sink_f(), size)
    graph.start()
    gate.wait_for(100)
    channel.set_frequency(-300e3)
    gate.wait_for(300_000)
    graph.stop()
    wait(graph)
    assert gate.data()[[50, -1]] == pytest.approx([1, 0.25], abs=1e-3)
    tuned = [pmt.to_double(t.value) for t in sink.tags() if str(t.key) == "rx_freq"]
    assert (tuned[0], tuned[-1], channel.frequency()) == (100.1e6, 99.7e6, -300e3)


@pytest.mark.parametrize(
    "make, name",
    [
        (lambda: ifc.fir([1], 1, decimation=0), "decimation"),
        (lambda: ifc.channel_filter([1], 0, -2), "decimation"),
        (lambda: ifc.channel_filter([], 0), "taps"),
        (lambda: ifc.channel_filter([1], np.nan), "frequency"),
        (lambda: ifc.rate_changer(0, 1), "interpolation"),
        (lambda: ifc.rate_changer(1, 10**6), "decimation"),
    ],
)
def test_a_bad_argument_is_named(make, name):
    with pytest.raises(ValueError, match=name):
        make()


@pytest.mark.parametrize("threshold", [None, 0.01 / RATE])
def test_am_and_fm_are_a_few_blocks_each(threshold):
    k = np.arange(5000)
    size, step = 0.6 + 0.3 * np.sin(k / 90), 0.2 * np.sin(k / 70)
    graph = Graph()
    z = pair(graph.encode(size * np.exp(1j * np.cumsum(step)), RATE, threshold))
    late = [graph.feed(ifc.delay_line(1 / RATE), rail) for rail in z]
    turn = graph.feed(ifc.complex_multiplier(True), *z, *late)
    am = graph.samples(graph.feed(ifc.magnitude(), *z))
    fm = graph.samples(graph.feed(ifc.phase(), *pair(turn)))
    graph.finish()
    least = 120 if threshold is None else 20
    assert ifc.snr(size, np.array(am.data())) > least
    assert ifc.snr(step[5:-5], np.array(fm.data())[5:-5]) > least


@pytest.mark.parametrize("seed", range(20))
def test_a_random_chain_of_them_gives_numpys_samples(seed):
    dice, graph = np.random.default_rng(seed), Graph()
    z = white(int(10 ** dice.uniform(0, 5)), seed, True) * np.float32(10 ** dice.uniform(-4, 2))
    rails, rate = pair(graph.encode(z, RATE)), RATE
    for kind in dice.integers(3, size=3):
        taps, factor = dice.uniform(-1, 1, dice.integers(1, 50)), int(dice.integers(1, 12))
        if kind == 0:
            turns = dice.uniform(-0.5, 0.5)
            rails = pair(graph.feed(ifc.channel_filter(taps, turns * rate, factor), *rails))
            z, rate = channel_of(z, turns * RATE, factor, taps), rate / factor
        elif kind == 1:
            rails = [graph.feed(ifc.fir(taps, 1 / rate, decimation=factor), x) for x in rails]
            z, rate = signal.lfilter(taps, 1, z)[::factor], rate / factor
        else:
            for ratio in ((factor, 1), (1, factor)):
                rails = [graph.feed(ifc.rate_changer(*ratio), x) for x in rails]
    size, angle = (graph.samples(graph.feed(b, *rails)) for b in (ifc.magnitude(), ifc.phase()))
    graph.finish(int(10 ** dice.uniform(2, 5)))
    got = np.array(size.data()) * np.exp(1j * np.array(angle.data()))
    np.testing.assert_allclose(got, z, rtol=0, atol=1e-5 * abs(z).max())
