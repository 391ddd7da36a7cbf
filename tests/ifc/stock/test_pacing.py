# SPDX-License-Identifier: GPL-3.0-or-later
"""A pulse port does not run far ahead of its readers, in items or in pulses."""

import threading

import numpy as np
import pytest
from gnuradio import blocks, gr, ifc
from graph_support import Graph, wait
from support import DEADLINE

RATE = 48_000


class Watcher(gr.sync_block):
    """A slow sink, which notes how far a block upstream is ahead of it."""

    def __init__(self, ahead, calls):
        super().__init__("watcher", [np.float32], None)
        self.ahead, self.calls, self.leads = ahead, calls, []
        self.seen = threading.Event()

    def work(self, input_items, output_items):
        self.leads.append(self.ahead(self.nitems_read(0)))
        if len(self.leads) >= self.calls:
            self.seen.set()
        threading.Event().wait(0.002)  # it stands for a sound card
        return min(len(input_items[0]), 96)


def largest_lead(graph, pulses, ahead, calls=250):
    watcher = Watcher(ahead, calls)
    graph.feed(watcher, graph.feed(ifc.reconstructor_f(), pulses))
    graph.start()
    seen = watcher.seen.wait(DEADLINE)
    graph.stop()
    wait(graph)
    assert seen
    return max(watcher.leads)


def test_an_oscillator_is_less_than_one_port_ahead_of_a_chain_of_five():
    graph = Graph()
    port = source = graph.feed(ifc.oscillator(RATE, None, 100))
    graph.feed(blocks.null_sink(1), (source, 1))
    for _ in range(4):
        port = graph.feed(ifc.multiply_const(1), port)
    # Unpaced, each port would hold 65,536 items. The float port holds 16,384.
    assert largest_lead(graph, port, lambda read: source.nitems_written(0) - read) < 65_536


@pytest.mark.parametrize("decimation", [2400, 65_536])
def test_a_rate_changer_holds_a_bounded_number_of_pulses(decimation):
    graph = Graph()
    encoder = graph.feed(ifc.encoder_f(1e6, 1e-6), graph.source(np.ones(1000), repeat=True))
    slow = graph.feed(ifc.negator(), graph.feed(ifc.rate_changer(1, decimation), encoder))
    # A pulse for each sample. Unpaced, either port would hold over 10 million.
    held = largest_lead(
        graph, slow, lambda _: encoder.nitems_read(0) - slow.nitems_written(0) * decimation, 2
    )
    assert held < 4_000_000


def test_a_stock_reader_that_needs_many_items_gets_them(log_lines):
    graph = Graph()
    rows = graph.feed(blocks.stream_to_vector(1, 2**15), graph.encode(np.ones(2**17), RATE))
    sink = graph.feed(blocks.vector_sink_b(2**15), rows)
    graph.finish()
    assert (len(sink.data()), log_lines()) == (2**17, [])
