# SPDX-License-Identifier: GPL-3.0-or-later
"""The gate in flowgraphs."""

import numpy as np
import pmt
import pulsetrain as pt
import pytest
from band_support import RATE, band, kept
from gnuradio import blocks, ifc
from graph_support import Graph, offsets, radio_tags, tag, train_in

Z = band()[:330_000].astype(np.complex64)  # it ends within a burst
BURSTS = pt.encode(Z, RATE, gate=6).bursts


@pytest.mark.parametrize("chunk", [777, 10**6])
def test_time_and_tags_run_on_through_a_pause(chunk, log_lines):
    graph = Graph()
    encoder = graph.encode(Z, RATE, gate=6, tags=[*radio_tags(0, 5, RATE), tag(60_000, "note", 1)])
    pulses, samples = graph.pulses(encoder), graph.samples((encoder, 1))
    probe = graph.feed(ifc.probe(), encoder)
    graph.finish(chunk)
    assert train_in(pulses).bursts == BURSTS
    np.testing.assert_allclose(samples.data(), Z.imag * kept(BURSTS, len(Z)), atol=1e-7)
    assert offsets(samples.tags(), "note") == [60_000] and not offsets(samples.tags(), "ifc_gap")
    assert (probe.bursts(), encoder.gate(), log_lines()) == (3, 6, [])


def test_a_retune_opens_the_gate():
    graph = Graph()
    encoder = graph.encode(
        Z, RATE, gate=6, tags=[tag(0, "rx_freq", 1e8), tag(50_000, "rx_freq", 2e8)]
    )
    sink, _ = graph.pulses(encoder), graph.pulses((encoder, 1))
    graph.finish()
    assert kept(train_in(sink).bursts, len(Z))[50_000:70_000].all()


def test_a_gate_and_a_threshold_exclude_each_other():
    with pytest.raises(ValueError, match="no threshold"):
        ifc.encoder_f(RATE, gate=6).set_threshold(1e-3)
    with pytest.raises(ValueError, match="no threshold"):
        ifc.encoder_f(RATE, 1e-3).set_gate(6)


@pytest.mark.parametrize("most", [2**22, 10_000])
def test_each_burst_is_a_pdu_with_its_time(most):
    graph, store = Graph(), blocks.message_debug()
    encoder = graph.encode(Z, RATE, gate=6, tags=radio_tags(0, 5, RATE))
    sink = graph.feed(ifc.burst_sink(max_samples=most), encoder, (encoder, 1))
    graph.msg_connect(sink, "pdus", store, "store")
    graph.finish()
    pdus = [pmt.to_python(store.get_message(n)) for n in range(store.num_messages())]
    assert sum(meta["complete"] for meta, _ in pdus) == len(BURSTS)
    assert sum(len(samples) for _, samples in pdus) == kept(BURSTS, len(Z)).sum()
    for meta, samples in pdus:
        np.testing.assert_allclose(samples, Z[meta["offset"] :][: len(samples)], atol=1e-7)
        assert meta["time"] == pytest.approx(meta["offset"] / RATE)
        assert sum(meta["rx_time"]) == pytest.approx(5 + meta["time"])
        assert len(samples) <= most and meta["rx_freq"] == 433.92e6
