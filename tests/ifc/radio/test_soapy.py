# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks behind the stock Soapy source, which reads the replay device."""

import numpy as np
import pmt
import pytest
import radios
from gnuradio import blocks, gr, ifc, soapy
from gnuradio.ifc.formats.raw import read_cu8, write_cu8
from gnuradio.ifc.graphs import connect_power
from gnuradio.ifc.live import open_radio
from graph_support import Gate, Graph, offsets, wait
from support import DEADLINE, noise, outside_file, rtl_433

RATE = 250e3
EPOCH = 1_790_000_000_999_000_123  # ns; a second ends within the first packet
LEVEL, PERIOD = 0.5 - 0.5j, 7.3  # a steady input, and the samples between its pulses
THRESHOLD = 0.5 * PERIOD / RATE


@pytest.fixture(scope="module", autouse=True)
def device():
    radios.install()


def receive(graph, device, items, threshold=THRESHOLD, rate=RATE):
    head = graph.feed(blocks.head(gr.sizeof_gr_complex, items), open_radio(device, 433.92e6, rate))
    return graph.feed(ifc.encoder_c(rate, threshold), head)


def in_phase(graph, encoder):
    """A sink with the pulses of I. Those of Q are dropped."""
    graph.feed(blocks.null_sink(1), (encoder, 1))
    return graph.pulses((encoder, 0))


def stamps(sink):
    """For every pulse, its item and its time in nanoseconds after EPOCH."""
    items, times = [], []
    for batch in ifc.read_tags(sink.tags()):
        whole, fraction = batch.absolute_times()
        items.append(batch.offset + batch.times)
        times.append((whole * 10**9 - EPOCH) + fraction * 1e9)
    return np.concatenate(items), np.concatenate(times)


@pytest.mark.parametrize("name", ["acurite_tower", "danfoss_cfr"])
def test_rtl_433_decodes_a_capture_that_came_through_the_driver(name, tmp_path):
    path, graph = outside_file(f"data/rtl433/{name}_433.92M_250k.cu8"), Graph()
    length = len(read_cu8(path))
    # The first pass loses all its samples after the 1,000th, and the second is whole.
    device = radios.replay(path, overflows=f"1000:{length - 1000}", timeouts=f"{length * 3 // 2}:1")
    encoder = receive(graph, device, 1000 + length, 0.05 / RATE)
    samples = graph.feed(ifc.reconstructor_c(), (encoder, 0), (encoder, 1))
    sink = graph.feed(blocks.vector_sink_c(), samples)
    graph.finish()
    write_cu8(tmp_path / path.name, sink.data()[1000:])
    assert rtl_433(tmp_path / path.name) == rtl_433(path) != []
    assert encoder.gaps() == 1


@pytest.mark.parametrize("rate", [RATE, 2.4e6])
def test_timestamps_are_right_after_each_overflow(rate, tmp_path):
    # Each stretch is (its first item, the device's number for that sample).
    stretches, items = [(0, 0), (5000, 5777), (11223, 12001), (19222, 60000)], 30000
    device = radios.replay(
        tmp_path / "steady.cf32", [LEVEL], epoch=EPOCH, overflows="5000:777/12000:1/20000:40000"
    )
    graph = Graph()
    encoder = receive(graph, device, items, 0.5 * PERIOD / rate, rate)
    sink = in_phase(graph, encoder)
    power = graph.samples(connect_power(graph, encoder))
    graph.finish()

    starts = [item for item, _ in stretches]
    assert encoder.gaps() == 3
    assert offsets(sink.tags(), "ifc_gap") == offsets(power.tags(), "ifc_gap") == starts[1:]
    assert offsets(power.tags(), "rx_time") == starts
    at, times = stamps(sink)
    for (start, number), stop in zip(stretches, [*starts[1:], items], strict=True):
        got = times[(at >= start) & (at < stop)]
        assert abs(len(got) - (stop - start) / PERIOD) <= 1
        # The integrator starts from 0 at the stretch's first sample.
        wanted = (number + PERIOD * np.arange(1, len(got) + 1)) / rate * 1e9
        np.testing.assert_allclose(got, wanted, rtol=0, atol=1)


def test_a_time_out_loses_nothing(tmp_path):
    z = (noise(20000, 1) + 1j * noise(20000, 2)) / 4
    graph = Graph()
    encoder = receive(graph, radios.replay(tmp_path / "z.cf32", z, timeouts="7001:1"), len(z))
    sink, wanted = in_phase(graph, encoder), in_phase(graph, graph.encode(z, RATE, THRESHOLD))
    graph.finish()
    assert encoder.gaps() == 0
    assert sink.data() == wanted.data() and any(wanted.data())


def test_a_retune_is_no_gap_and_its_tags_reach_the_samples(tmp_path):
    graph = Graph()
    radio = open_radio(radios.replay(tmp_path / "z.cf32", [LEVEL], epoch=EPOCH), 433.92e6, RATE)
    head = graph.feed(blocks.head(gr.sizeof_gr_complex, 2**62), radio)
    encoder = graph.feed(ifc.encoder_c(RATE, THRESHOLD), head)
    sink, out = in_phase(graph, encoder), graph.feed(ifc.reconstructor_f(), (encoder, 0))
    gate, kept = graph.feed(Gate(), out), graph.feed(blocks.vector_sink_f(), out)
    raw = graph.feed(blocks.vector_sink_c(), head)
    graph.start()
    try:
        gate.wait_for(1)
        radio.set_frequency(0, "RF", 868.3e6)  # only the form with a name is tagged
        sent = radio.nitems_written(0)
        gate.wait_for(sent + 20000 - gate.count)
    finally:
        head.set_length(0)
        wait(graph)

    def tuning(block):
        return [(t.offset, pmt.to_python(t.value)) for t in block.tags() if str(t.key) == "rx_freq"]

    assert tuning(kept) == tuning(raw)
    assert [freq for _, freq in tuning(kept)] == [433.92e6, 868.3e6]
    assert len(offsets(kept.tags(), "rx_time")) == 2 and encoder.gaps() == 0
    _, times = stamps(sink)
    wanted = PERIOD * np.arange(1, len(times) + 1) / RATE * 1e9
    np.testing.assert_allclose(times, wanted, rtol=0, atol=1)


def test_a_device_with_no_clock_gives_pulses_with_no_absolute_time(tmp_path):
    graph = Graph()
    device = radios.replay(tmp_path / "z.cf32", [LEVEL], clock="false", overflows="5000:100")
    encoder = receive(graph, device, 10000)
    sink = in_phase(graph, encoder)
    graph.finish()
    batches = ifc.read_tags(sink.tags())
    assert {batch.rx_time for batch in batches} == {None}
    assert sum(map(len, batches)) == int(10000 / PERIOD)
    assert offsets(sink.tags(), "rx_rate") == [0, 5000] and encoder.gaps() == 0


@pytest.mark.parametrize("level", [0, LEVEL])
def test_a_stalled_radio_leaves_no_more_held_back_than_the_documented_delay(level, tmp_path):
    graph, sent = Graph(), 30000
    encoder = receive(graph, radios.replay(tmp_path / "z.cf32", [level], samples=sent), 2 * sent)
    gate = graph.feed(Gate(), graph.feed(ifc.reconstructor_f(), connect_power(graph, encoder)))
    graph.start()
    try:
        with gate.changed:
            assert gate.changed.wait_for(lambda: gate.count >= sent - 3 * (2048 + 257), DEADLINE)
    finally:
        graph.stop()
        wait(graph)
    assert gate.count <= sent


def stock_source(path, stream_args="", **arguments):
    """The source as Companion's blocks make it."""
    device = radios.replay(path, [LEVEL], **arguments)
    radio = soapy.source(device, "fc32", 1, "", stream_args, [""], [""])
    radio.set_sample_rate(0, 2.4e6)
    return radio


def retune_while_running(radio, retunes=3, **keywords):
    """The samples' sink, the encoder and the sink of I, after retunes 20,000 samples apart."""
    graph = Graph()
    head = graph.feed(blocks.head(gr.sizeof_gr_complex, 2**62), radio)
    encoder = graph.feed(ifc.encoder_c(2.4e6, 0.5 * 730 / 2.4e6, **keywords), head)
    raw, pulses = graph.feed(blocks.vector_sink_c(), head), in_phase(graph, encoder)
    gate = graph.feed(Gate(), graph.feed(blocks.complex_to_real(), head))
    graph.start()
    try:
        gate.wait_for(20_000)
        for k in range(retunes):
            radio.set_frequency(0, "RF", 101e6 + k)
            gate.wait_for(radio.nitems_written(0) + 20_000 - gate.count)
    finally:
        head.set_length(0)
        wait(graph)
    return raw, encoder, pulses


def ticks(sink):
    """The item of each rx_time tag, and its time in samples."""
    times = [(t.offset, pmt.to_python(t.value)) for t in sink.tags() if str(t.key) == "rx_time"]
    return [(item, round(sum(time) * 2.4e6)) for item, time in times]


@pytest.mark.parametrize(("stream_args", "buffer"), [("", 131_072), ("bufflen=16384", 8192)])
def test_an_rtl_sdrs_retunes_are_no_gaps(stream_args, buffer, tmp_path, log_lines):
    radio = stock_source(tmp_path / "z.cf32", stream_args, like="rtlsdr")
    raw, encoder, pulses = retune_while_running(radio, retunes=9)
    assert radio.max_noutput_items() == buffer
    sent = ticks(raw)
    assert len(sent) == 10 and sent[-1][0] > buffer
    assert sent == [(n, 2 * buffer * (n // buffer) + n % buffer) for n, _ in sent]

    assert encoder.gaps() == 0 and len(log_lines()) == 1
    times = np.concatenate([np.add(*b.absolute_times()) for b in ifc.read_tags(pulses.tags())])
    np.testing.assert_allclose(times * 2.4e6, 730 * np.arange(1, len(times) + 1), rtol=0, atol=0.1)


def test_an_rtl_sdrs_overflow_is_one_gap_among_its_retunes(tmp_path):
    radio = stock_source(tmp_path / "z.cf32", "bufflen=16384", like="rtlsdr", overflows="99000:1")
    raw, encoder, pulses = retune_while_running(radio, retunes=7)
    # The 14th buffer is lost, as a whole.
    assert (13 * 8192, 2 * 14 * 8192) in ticks(raw)
    assert encoder.gaps() == 1 and offsets(pulses.tags(), "ifc_gap") == [13 * 8192]


def test_an_encoder_can_ignore_the_radios_time(tmp_path, log_lines):
    radio = stock_source(tmp_path / "z.cf32", "bufflen=16384", like="rtlsdr", overflows="9000:1")
    _, encoder, pulses = retune_while_running(radio, radio_time=False)
    assert encoder.gaps() == 0 and not log_lines()
    assert {batch.rx_time for batch in ifc.read_tags(pulses.tags())} == {None}


def test_a_limesdrs_loss_shows_only_at_the_next_retune(tmp_path):
    radio = stock_source(tmp_path / "z.cf32", like="lime", overflows="5000:777")
    raw, encoder, pulses = retune_while_running(radio, retunes=1)
    start, (item, time) = ticks(raw)
    assert start == (0, 0) and time == item + 777 and item >= 20_000
    assert encoder.gaps() == 1 and offsets(pulses.tags(), "ifc_gap") == [item]
