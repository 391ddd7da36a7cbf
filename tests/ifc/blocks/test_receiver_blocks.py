# SPDX-License-Identifier: GPL-3.0-or-later
"""What receivers need, against the stock blocks and SciPy; and changes while running."""

import numpy as np
import pmt
import pulsetrain as pt
import pytest
from gnuradio import analog, blocks, ifc
from gnuradio import filter as filters
from graph_support import Gate, Graph, logged, tag, train_in, wait
from scipy import signal
from support import noise

RATE = 48_000
X = noise(20_000, 1, 0.3) + 0.5
Z = (X + 1j * noise(20_000, 2, 0.3)).astype(np.complex64)
FM = np.exp(0.5j * np.cumsum(X, dtype=float)).astype(np.complex64)
SIDEBAND = signal.firwin(51, 0.1) * np.exp(0.4j * np.arange(51))
SOS = signal.ellip(7, 0.1, 80, 0.05, output="sos")


def through(block, x, outputs):
    """The samples from a block of ours."""
    graph = Graph()
    encoder = graph.encode(x, RATE)
    graph.feed(block, *((encoder, n) for n in range(1 + np.iscomplexobj(x))))
    sinks = [graph.samples((block, n)) for n in range(outputs)]
    graph.finish()
    return np.dot([1, 1j][:outputs], [sink.data() for sink in sinks])


def stock(block, x):
    graph = Graph()
    size = block.output_signature().sizeof_stream_item(0)
    sink = blocks.vector_sink_c() if size == 8 else blocks.vector_sink_f()
    graph.connect(graph.source(x), block, sink)
    graph.finish()
    return np.array(sink.data())


# The stock resampler begins only once its 36 taps a phase are full.
TWINS = {
    "iir": ("iir", X, {"sos": SOS}, lambda x: signal.sosfilt(SOS, x), 120),
    "iir of I and Q": ("iir", Z, {"sos": SOS}, lambda x: signal.sosfilt(SOS, x), 120),
    "fm": (
        "fm_demodulator",
        FM,
        {"gain": 2},
        lambda x: stock(analog.quadrature_demod_cf(2), x),
        100,
    ),
    "dc": ("dc_blocker", X, {"length": 20}, lambda x: stock(filters.dc_blocker_ff(20), x), 100),
    "short dc": (
        *("dc_blocker", Z, {"long_form": False}),
        *(lambda x: stock(filters.dc_blocker_cc(32, False), x), 100),
    ),
    "agc": ("agc", X, {"rate": 1e-2}, lambda x: stock(analog.agc_ff(1e-2, 1, 1), x), 100),
    "complex agc": ("agc", Z, {"rate": 1e-2}, lambda x: stock(analog.agc_cc(1e-2, 1, 1), x), 100),
    "resampler": (
        *("resampler", X, {"interpolation": 147, "decimation": 160}),
        *(lambda x: stock(filters.rational_resampler_fff(147, 160), np.pad(x, (35, 0))), 100),
    ),
    "sideband": (
        *("channel_filter", Z, {"taps": SIDEBAND, "frequency": 0, "decimation": 4}),
        *(lambda x: stock(filters.freq_xlating_fir_filter_ccc(4, SIDEBAND, 0, RATE), x), 100),
    ),
}


@pytest.mark.parametrize("case", TWINS)
def test_the_block_and_the_function_match_their_twin(case, log_lines):
    name, x, arguments, twin, least = TWINS[case]
    wanted, row = twin(x), pt.model.tables.OPERATORS[name]
    flag = {"iq": np.iscomplexobj(x)} if "iq" in row.arguments else {}
    by_block = through(getattr(ifc, name)(**arguments, **flag), x, 1 + np.iscomplexobj(wanted))
    train = getattr(pt, row.function)(pt.encode(x, RATE), **arguments)
    by_function = pt.reconstruct(train, (train[0] if isinstance(train, tuple) else train).samp_rate)
    for y in (by_block, by_function):
        assert 0 <= len(y) - len(wanted) < 200  # a stock block may keep its last items
        assert pt.snr(wanted, y[: len(wanted)]) > least
    assert log_lines() == []


@pytest.mark.parametrize("sos", [[[1, 0, 0, 1, -2, 1.01]], [[1, 0, 0, 1, -1, 0]]])
def test_an_unstable_filter_is_refused(sos):
    with pytest.raises(ValueError, match="unstable"):
        ifc.iir(sos)


def test_q_may_be_left_open():
    y = through(ifc.channel_filter([0.5, 0.5], 0, 10), Z, 1)
    assert pt.snr(signal.lfilter([0.5, 0.5], 1, X)[::10], y) > 120


@pytest.mark.parametrize("decimation", [1, 10])
def test_one_port_on_both_inputs_loses_no_item(decimation):
    graph = Graph()
    encoder = graph.encode(X, RATE)
    sink = graph.samples(graph.feed(ifc.channel_filter([1], 0, decimation), encoder, encoder))
    graph.finish()
    assert pt.snr(X[::decimation], sink.data()) > 120


def settles_at(gate, level):
    for _ in range(2000):
        gate.wait_for(2000)
        if np.allclose(np.concatenate(gate.parts[-2000:])[-2000:], level, atol=2e-3):
            return True
        gate.parts.clear()
    return False


CHANGES = {
    "weights": (lambda: ifc.weighted_adder([1, 1]), 1, [1.0, -3.0], -1),
    "taps": (lambda: ifc.fir([1, 1]), 1, [1.0, 2.0, 3.0], 3),
    "sos": (lambda: ifc.iir([[1, 0, 0, 1, 0, 0]]), 0.5, [[1.0, 0, 0, 1, -0.75, 0]], 2),
    "level": (lambda: ifc.formula("a > level", ["a"], {"level": 0.1}), 1, 0.6, 0),
    "reference": (lambda: ifc.agc(0.1), 1, 3.0, 3),
    "limit": (lambda: ifc.inverter(), 2, 1.5, 1.5),
    "k": (lambda: ifc.add_const(1), 1.5, -2, -1.5),
}


@pytest.mark.parametrize("key", CHANGES)
def test_a_command_changes_a_running_block(key, log_lines):
    make, before, value, after = CHANGES[key]
    graph, block, gate = Graph(), make(), Gate()
    graph.feed(
        block, *[ifc.constant_source(RATE, value=0.5)] * block.input_signature().min_streams()
    )
    graph.connect(block, ifc.reconstructor_f(), gate)
    graph.start()
    try:
        assert settles_at(gate, before)
        block._post(pmt.intern("cmd"), pmt.to_pmt({key: float("nan")}))
        assert logged(log_lines, "refused a command")
        block._post(pmt.intern("cmd"), pmt.to_pmt({key: value}))
        assert settles_at(gate, after)
    finally:
        graph.stop()
        wait(graph)


@pytest.mark.parametrize("centre", [0, 100e6])
def test_a_qt_sinks_message_tunes_the_channel_filter(centre):
    graph, gate, channel = Graph(), Gate(), ifc.channel_filter(np.ones(48) / 48, 0)
    tone = np.exp(2j * np.pi * 3000 / RATE * np.arange(4800))
    encoder = graph.feed(ifc.encoder_c(RATE), graph.source(tone, [tag(0, "rx_freq", 100e6)], True))
    graph.feed(channel, (encoder, 0), (encoder, 1))
    graph.connect(
        graph.feed(ifc.magnitude(), (channel, 0), (channel, 1)), ifc.reconstructor_f(), gate
    )
    graph.start()
    try:
        assert settles_at(gate, 0)
        channel._post(pmt.intern("freq"), pmt.cons(pmt.intern("freq"), pmt.to_pmt(centre + 3e3)))
        assert settles_at(gate, 1) and channel.frequency() == 3e3
    finally:
        graph.stop()
        wait(graph)


def test_an_oscillators_amplitude_and_phase_change():
    graph, gate, source = Graph(), Gate(), ifc.oscillator(RATE, frequency=0)
    graph.connect(source, ifc.reconstructor_f(), gate)
    graph.start()
    try:
        assert settles_at(gate, 1)
        source.set_amplitude(4)
        source.set_phase(np.pi / 3)
        assert settles_at(gate, 2)
    finally:
        graph.stop()
        wait(graph)


def test_a_delay_in_samples():
    assert pt.snr(np.r_[np.zeros(7), X[:-7]], through(ifc.delay_line(samples=7), X, 1)) > 120


class Same(ifc.pulse_block):
    def pulses(self, batch):
        return batch.times, batch.polarities


class Positive(ifc.pulse_block):
    def pulses(self, batch):
        kept = batch.polarities > 0
        return batch.times[kept], batch.polarities[kept]


def test_a_python_block_carries_the_parameters(log_lines):
    assert pt.snr(X, through(Same(), X, 1)) > 120
    graph = Graph()
    encoder = graph.encode(X, RATE, 1e-5, tags=[tag(5, "note", 1)])
    before, after = graph.pulses(encoder), graph.pulses(graph.feed(Positive(), encoder))
    graph.finish(1000)
    a = train_in(before)
    np.testing.assert_array_equal(train_in(after).times, a.times[a.polarities > 0])
    assert sum(after.data()) == np.sum(a.polarities > 0)
    assert [t.offset for t in after.tags() if str(t.key) == "note"] == [5]
    assert log_lines() == []


def test_a_python_block_that_fails_ends_its_stream(log_lines):
    assert len(through(ifc.pulse_block(), X, 1)) == 0
    assert "override pulses" in log_lines()[0]
