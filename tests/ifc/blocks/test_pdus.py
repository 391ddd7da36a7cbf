# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse streams to PDUs and back."""

import threading

import numpy as np
import pmt
import pytest
from endpoint_support import EPOCH, RATE, Inbox, assert_same_train, eventful
from gnuradio import blocks, gr, ifc
from graph_support import Graph, offsets, tag, train_in, wait
from support import DEADLINE, assert_same_pulses, noise, steady

PORT = pmt.intern("pdus")


def round_trip(graph, port):
    back = ifc.pdu_to_pulses()
    graph.msg_connect(graph.feed(ifc.pulses_to_pdu(), port), "pdus", back, "pdus")
    return back


def pdus_of(source):
    graph, inbox = Graph(), Inbox()
    graph.msg_connect(graph.feed(ifc.pulses_to_pdu(), source), "pdus", inbox, "in")
    graph.finish()
    return inbox.messages()


def play(messages, **keywords):
    """A sink with the stream of these messages, all of which wait at the start, and the block."""
    graph, block = Graph(), ifc.pdu_to_pulses(**keywords)
    sink = graph.pulses(block)
    for message in messages:
        block._post(PORT, message)
    block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.finish()
    return sink, block


def written(times, **changed):
    """A PDU of 10 items, made as the manual says."""
    metadata = {
        "version": 1,
        "train": {"samp_rate": 1.0, "threshold": 0.5},
        "polarities": np.ones(len(times), np.uint8),
        "items": 10,
    }
    entries = {key: value for key, value in (metadata | changed).items() if value is not None}
    return pmt.cons(pmt.to_pmt(entries), pmt.init_f64vector(len(times), times))


@pytest.mark.parametrize(("max_items", "pulses_per_tag"), [(10**7, 2048), (97, 3)])
def test_a_round_trip_keeps_a_train(max_items, pulses_per_tag):
    graph = Graph()
    source = ifc.train_source(eventful(), pulses_per_tag=pulses_per_tag)
    sink = graph.feed(ifc.train_sink(), round_trip(graph, source))
    graph.finish(max_items)
    assert_same_train(sink.train(), eventful())


def test_a_round_trip_changes_no_bit_of_the_pulses_the_silence_or_other_tags():
    x, graph = np.pad(noise(150_000), 40_000), Graph()
    radio = [tag(0, "rx_time", pmt.make_tuple(pmt.from_uint64(EPOCH), pmt.from_double(0.5)))]
    encoder = graph.encode(x, 1e6, 3e-7, tags=[*radio, tag(70_001, "burst", 7)])
    delayed = graph.feed(blocks.delay(1, 1000), encoder)  # silence before the train starts
    sent, got = graph.pulses(delayed), graph.pulses(round_trip(graph, delayed))
    graph.finish()
    assert got.data() == sent.data()
    assert_same_pulses(train_in(got), train_in(sent), 0)
    assert train_in(got).start == train_in(sent).start
    others = [
        sorted((t.offset, str(t.key), str(t.value)) for t in s.tags() if not ifc.is_pulse_tag(t))
        for s in (sent, got)
    ]
    assert others[0] == others[1]
    assert offsets(got.tags(), "burst") == [71_001]


def test_pdus_tile_the_stream_and_hold_its_times():
    train, item, times = eventful(), 0, []
    for pdu in pdus_of(ifc.train_source(train)):
        assert pmt.is_pdu(pdu)
        metadata = pmt.to_python(pmt.car(pdu))
        assert metadata["offset"] == item
        times.extend(item + np.array(pmt.f64vector_elements(pmt.cdr(pdu))))
        item += metadata["items"]
    assert item == 200 * RATE
    np.testing.assert_allclose(np.array(times) / RATE, train.times, rtol=0, atol=1e-12)


def test_pdus_survive_serialisation():
    pdus = pdus_of(ifc.train_source(eventful()))
    sink, _ = play([pmt.deserialize_str(pmt.serialize_str(pdu)) for pdu in pdus])
    assert_same_pulses(train_in(sink), eventful(), 1e-12)


def test_a_missing_pdu_is_a_gap():
    pdus = pdus_of(ifc.train_source(steady(1, 9, 1, stop=10), 10, pulses_per_tag=1))
    del pdus[4]  # after the start and three pulses
    sink, _ = play(pdus)
    assert offsets(sink.tags(), "ifc_gap") == [40]
    assert (len(sink.data()), len(train_in(sink))) == (90, 8)


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (pmt.PMT_T, "pair"),
        (pmt.cons(pmt.make_dict(), pmt.make_u8vector(3, 0)), "f64vector"),
        (written([1], items=None), "items"),
        (written([1], items=-1), "items"),
        (written([1], items=2**40), "items"),
        (written([1], train=None), "train"),
        (written([2, 1]), "sorted"),
        (written([float("nan")]), "sorted"),
        (written([1], polarities=np.ones(2, np.uint8)), "polarities"),
        (written([1], tags=5), "tags"),
        (written([1], tags=((10, "late", 1),)), "tags"),
    ],
    ids=range(11),
)
def test_a_malformed_pdu_is_reported_once_and_dropped(message, cause, capfd):
    sink, block = play([written([1.5]), message, message, written([2.5])])
    assert list(train_in(sink).times) == [1.5, 12.5]
    assert block.dropped() == 2
    (line,) = capfd.readouterr().out.splitlines()
    assert "malformed" in line and cause in line


def test_the_queue_is_bounded(capfd):
    graph, block = Graph(), ifc.pdu_to_pulses(max_pulses=5 * 129)
    sink = graph.pulses(graph.feed(blocks.head(1, 49), block))
    for _ in range(100):
        block._post(PORT, written([1]))
    graph.finish()
    assert (len(train_in(sink)), block.dropped()) == (5, 95)
    assert capfd.readouterr().out.count("max_pulses = 645") == 1


def test_pdus_that_never_move_time_on_cannot_block_the_queue():
    sink, block = play([written([0], items=0)] * 100 + [written([5])], max_pulses=5 * 129)
    assert (list(train_in(sink).times), block.dropped()) == ([5], 100)


def test_a_pdu_comes_out_without_waiting_for_the_next():
    class Arrival(gr.sync_block):
        def __init__(self):
            super().__init__("arrival", [np.int8], None)
            self.seen = threading.Event()

        def work(self, input_items, output_items):
            self.seen.set()
            return len(input_items[0])

    graph, block = Graph(), ifc.pdu_to_pulses()
    arrival = graph.feed(Arrival(), block)
    graph.start()
    try:
        block._post(PORT, written([1]))
        assert arrival.seen.wait(DEADLINE)
    finally:
        graph.stop()
        wait(graph)
