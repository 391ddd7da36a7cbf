# SPDX-License-Identifier: GPL-3.0-or-later
"""Radio, stock resamplers, encoder: the rate and the times are true, and only a loss is a gap."""

from fractions import Fraction

import numpy as np
import pmt
import pytest
from gnuradio import blocks, filter, gr, ifc
from gnuradio.filter import pfb
from graph_support import Graph, offsets, radio_tags, tag, train_in

RATE, ITEMS, TAPS = 250_000, 120_000, [0.1] * 10
EPOCH = 1_800_000_000 + Fraction(1, 8)

CHAINS = {
    "fir": (lambda: [filter.fir_filter_ccf(10, TAPS)], Fraction(1, 10)),
    "xlating": (lambda: [filter.freq_xlating_fir_filter_ccf(50, TAPS, 0, 1)], Fraction(1, 50)),
    "fft": (lambda: [filter.fft_filter_ccf(7, TAPS)], Fraction(1, 7)),
    "rational": (lambda: [filter.rational_resampler_ccf(24, 125)], Fraction(24, 125)),
    "rational up": (lambda: [filter.rational_resampler_ccf(7, 4)], Fraction(7, 4)),
    "arbitrary": (lambda: [pfb.arb_resampler_ccf(0.1764)], Fraction(1764, 10_000)),
    "mmse": (lambda: [filter.mmse_resampler_cc(0, 250 / 48)], Fraction(48, 250)),
    "polyphase": (lambda: [pfb.decimator_ccf(5)], Fraction(1, 5)),
    "keep one": (lambda: [blocks.keep_one_in_n(8, 25)], Fraction(1, 25)),
    "keep some": (lambda: [blocks.keep_m_in_n(8, 3, 10, 0)], Fraction(3, 10)),
    "repeat": (lambda: [blocks.repeat(8, 7)], Fraction(7)),
    "down and up": (
        lambda: [filter.fir_filter_ccf(8, TAPS), blocks.copy(8), blocks.repeat(8, 8)],
        Fraction(1),
    ),
    "three": (
        lambda: [
            filter.fir_filter_ccf(3, TAPS),
            filter.rational_resampler_ccf(4, 5),
            blocks.keep_one_in_n(8, 2),
        ],
        Fraction(2, 15),
    ),
}


class Stamper(gr.sync_block):
    """Puts tags on a long stream of zeros."""

    def __init__(self, tags):
        super().__init__("stamper", [np.float32], [np.float32])
        self.tags = tags
        self.set_output_multiple(1 << 16)

    def work(self, input_items, output_items):
        first, n = self.nitems_written(0), len(output_items[0])
        output_items[0][:] = 0
        for due in (t for t in self.tags if first <= t.offset < first + n):
            self.add_item_tag(0, due)
        return n


def tags_of(retunes, losses=(), clock=lambda n: n, epoch=EPOCH):
    """`losses` maps an item to the samples lost before it, and `clock` a sample to its ticks."""
    losses, tags, lost, freq = dict(losses), [], 0, 1e8
    for item in sorted({0, *retunes, *losses}):
        lost += losses.get(item, 0)
        freq += 1e3 * (item in retunes)
        tags += radio_tags(item, epoch + Fraction(clock(item + lost), RATE), RATE, freq)
    return tags


def receive(graph, stages, rate, tags, items=ITEMS):
    port = graph.source(np.full(items, 0.5 + 0j), tags)
    for stage in stages:
        graph.connect(port, stage)
        port = stage
    encoder = graph.feed(ifc.encoder_c(rate), port)
    return encoder, graph.pulses((encoder, 0)), graph.pulses((encoder, 1))


def clock_errors(sink, rate, epoch=EPOCH):
    """How far each pulse's radio time is ahead of the count of items, and that count."""
    train = train_in(sink)
    seconds, fractions = train.absolute_times()
    ahead = (seconds - int(epoch)) + (fractions - float(epoch % 1)) - train.times
    return ahead * rate, train.times * rate


def random_items(seed, count, end=ITEMS - 5000):
    return set(np.random.default_rng(seed).integers(1, end, count).tolist())


@pytest.mark.parametrize("name", CHAINS)
def test_a_retune_is_no_gap_and_an_overflow_is_one(name, log_lines):
    make, ratio = CHAINS[name]
    rate, graph = float(RATE * ratio), Graph()
    tags = tags_of(random_items(1, 80), {40_003: 300, 90_001: 1_000_000})
    encoder, sink, _ = receive(graph, make(), rate, tags)
    graph.finish()
    assert (encoder.samp_rate(), encoder.gaps()) == (rate, 2)
    rounding = 8 if name == "down and up" else 2
    gaps = offsets(sink.tags(), "ifc_gap")
    np.testing.assert_allclose(gaps, np.array([40_003, 90_001]) * float(ratio), atol=rounding)
    ahead, items = clock_errors(sink, rate)
    np.testing.assert_allclose(ahead[items < gaps[0]], 0, atol=1e-3)
    np.testing.assert_allclose(ahead[items > gaps[1]], float(1_000_300 * ratio), atol=rounding)
    assert log_lines() == []


@pytest.mark.parametrize("name", ["fir", "rational", "keep one", "repeat", "three"])
def test_the_true_rate_replaces_a_given_one_that_is_the_radios(name, log_lines):
    make, ratio = CHAINS[name]
    graph = Graph()
    encoder, *_ = receive(graph, make(), RATE, tags_of(random_items(2, 20) - set(range(9000))))
    graph.finish()
    assert encoder.samp_rate() == pytest.approx(float(RATE * ratio), rel=1e-12)
    assert encoder.gaps() == 0
    (line,) = log_lines()
    assert "250000 Hz resampled to" in line


def test_no_tag_of_an_upsampler_comes_too_late():
    losses, graph = dict.fromkeys(range(100, 20_000, 37), 50), Graph()
    stage = filter.rational_resampler_ccf(7, 2)
    encoder, *_ = receive(graph, [stage], 3.5 * RATE, tags_of((), losses), 21_000)
    graph.finish(5)
    assert encoder.gaps() == len(losses)


def test_the_radios_branch_counts_where_a_mixer_joins_another(log_lines):
    graph = Graph()
    radio = graph.source(np.full(ITEMS, 0.5), tags_of(random_items(3, 20)))
    slow = graph.feed(filter.fir_filter_fff(10, TAPS), radio)
    mixed = graph.feed(blocks.multiply_ff(), graph.source(np.ones(10), repeat=True), slow)
    encoder = graph.feed(ifc.encoder_f(RATE / 10), mixed)
    graph.pulses(encoder)
    graph.finish()
    assert (encoder.samp_rate(), encoder.gaps(), log_lines()) == (RATE / 10, 0, [])


def test_a_new_rate_is_followed_and_a_second_encoder_gets_true_tags(log_lines):
    tags = tags_of(random_items(4, 20, 50_000))
    for item in (60_001, 70_003, 80_007):
        time = EPOCH + Fraction(60_001, RATE) + Fraction(item - 60_001, 2 * RATE)
        tags += radio_tags(item, time, 2 * RATE)
    graph = Graph()
    first, *_ = receive(graph, [filter.fir_filter_ccf(10, TAPS)], RATE / 10, tags)
    second = graph.feed(ifc.encoder_f(RATE / 10), graph.feed(ifc.reconstructor_f(), (first, 0)))
    sink = graph.pulses(second)
    graph.finish()
    assert [(e.samp_rate(), e.gaps()) for e in (first, second)] == [(RATE / 5, 0)] * 2
    rates = {pmt.to_double(t.value) for t in sink.tags() if str(t.key) == "rx_rate"}
    assert rates == {RATE / 10, RATE / 5}
    assert log_lines() == []


@pytest.mark.parametrize("item", [20_004, 20_005])
@pytest.mark.parametrize("timed", [True, False], ids=["with a time", "without"])
def test_the_rounding_at_a_low_rate_is_no_gap_at_a_higher_one(timed, item, log_lines):
    def time(n):
        return EPOCH + Fraction(item, RATE) + Fraction(n - item, 8 * RATE)

    tags = radio_tags(0, EPOCH, RATE)
    tags += radio_tags(item, time(item), 8 * RATE) if timed else [tag(item, "rx_rate", 8.0 * RATE)]
    for n in (30_001, 40_006, 50_003):
        tags += radio_tags(n, time(n), 8 * RATE, 1e8 + n)
    tags += radio_tags(60_000, time(60_040), 8 * RATE)
    graph = Graph()
    _, sink, _ = receive(graph, [filter.fir_filter_ccf(10, TAPS)], RATE / 10, tags)
    graph.finish()
    assert (offsets(sink.tags(), "ifc_gap"), log_lines()) == ([6000], [])


def test_an_encoder_behind_an_inner_product_has_the_rate_of_its_windows(log_lines):
    graph = Graph()
    first = graph.encode(np.full(ITEMS, 0.5), RATE, tags=tags_of(random_items(5, 20)))
    windows = graph.feed(ifc.inner_product(1e-3), first, first)
    second = graph.feed(ifc.encoder_f(1000), windows)
    graph.pulses(second)
    graph.finish()
    assert (second.samp_rate(), second.gaps(), log_lines()) == (1000, 0, [])


def racing(buffer):
    """SoapyRTLSDR 0.3.3 counts the bytes of all the USB buffers before this one."""
    return lambda n: n + n // buffer * buffer


@pytest.mark.parametrize("decimation", [1, 10])
@pytest.mark.parametrize(
    ("buffer", "retunes"),
    [
        (8192, [50_000, 90_112, 151_000, 200_704]),
        (8192, [100, 8192, 16_384, 16_385]),
        (24_576, [30_000, 260_000]),
        (131_072, [70_000, 131_072, 140_000, 270_000]),
    ],
)
def test_a_clock_at_double_speed_makes_no_gap_but_an_overflow_does(
    buffer, retunes, decimation, log_lines
):
    at, lost, graph = -(-280_000 // buffer) * buffer, 3 * buffer, Graph()
    tags = tags_of([*retunes, at + 9000], {at: lost}, racing(buffer), 0)
    rate = RATE / decimation
    stages = [filter.fir_filter_ccf(decimation, TAPS)]
    encoder, sink, _ = receive(graph, stages, rate, tags, at + 20_000)
    graph.finish()
    assert encoder.gaps() == 1
    (gap,) = offsets(sink.tags(), "ifc_gap")
    assert gap == round(at / decimation)
    ahead, items = clock_errors(sink, rate, 0)
    np.testing.assert_allclose(ahead[items < gap], 0, atol=1e-3)
    np.testing.assert_allclose(ahead[items > gap], lost / decimation, atol=decimation > 1 or 1e-3)
    (line,) = log_lines()
    assert "twice the speed" in line


@pytest.mark.parametrize("epoch", [0, EPOCH])
def test_an_overflow_that_doubles_the_count_by_chance_is_still_a_gap(epoch, log_lines):
    graph = Graph()
    encoder, *_ = receive(graph, [], RATE, tags_of([60_000], {16_384: 16_384}, epoch=epoch))
    graph.finish()
    assert (encoder.gaps(), log_lines()) == (1, [])


def test_late_retunes_behind_keep_one_in_n_are_no_gaps(log_lines):
    """Past 2²⁴ items, that block's single precision moves tags by several."""
    graph, late = Graph(), 3 * 2**25
    tags = tags_of({late + 100_003 * k for k in range(10)})
    stamp = graph.feed(Stamper(tags), graph.feed(blocks.null_source(4)))
    kept = graph.feed(blocks.keep_one_in_n(4, 3), graph.feed(blocks.head(4, late + 10**6), stamp))
    encoder = graph.feed(ifc.encoder_f(RATE / 3, 1.0), kept)
    sink = graph.feed(blocks.tag_debug(1, "", "rx_freq"), encoder)
    sink.set_display(False)
    sink.set_save_all(True)
    graph.finish()
    assert (len(sink.current_tags()), encoder.gaps(), log_lines()) == (11, 0, [])
