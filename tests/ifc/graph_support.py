# SPDX-License-Identifier: GPL-3.0-or-later
"""Helpers for the tests of flowgraphs."""

import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ifc
from support import DEADLINE


def wait(top):
    """Wait for a flowgraph to end, and fail if it does not."""
    waiter = threading.Thread(target=top.wait, daemon=True)
    waiter.start()
    waiter.join(DEADLINE)
    if waiter.is_alive():
        top.stop()
        pytest.fail(f"the flowgraph did not end within {DEADLINE} s")


def run(top):
    top.start()
    wait(top)


def logged(log_lines, word):
    """Wait for the one line of the log that has `word`."""
    for _ in range(int(DEADLINE / 0.02)):
        if lines := [line for line in log_lines() if word in line]:
            (line,) = lines
            return line
        threading.Event().wait(0.02)  # the log has nothing to wait on
    pytest.fail(f"the log did not say {word!r}")


def tag(offset, key, value):
    made = gr.tag_t()
    made.offset, made.key = offset, pmt.intern(key)
    made.value = value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)
    return made


def rx_time(item, time):
    """As gr-soapy writes it, in whole nanoseconds."""
    seconds, ns = divmod(round(time * 10**9), 10**9)
    return tag(item, "rx_time", pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(ns / 1e9)))


def radio_tags(item, time, rate, freq=433.92e6):
    return [rx_time(item, time), tag(item, "rx_rate", float(rate)), tag(item, "rx_freq", freq)]


def offsets(tags, key):
    return [t.offset for t in tags if str(t.key) == key]


class Graph(gr.top_block):
    """A top block that is built by nesting calls."""

    def __init__(self):
        super().__init__()
        self.kept = []  # Python blocks must outlive the run

    def connect(self, *points):
        self.kept += [point[0] if isinstance(point, tuple) else point for point in points]
        super().connect(*points)

    def feed(self, block, *inputs):
        self.kept.append(block)
        for port, source in enumerate(inputs):
            self.connect(source, (block, port))
        return block

    def source(self, x, tags=(), repeat=False):
        make = blocks.vector_source_c if np.iscomplexobj(x) else blocks.vector_source_f
        return self.in_parts(make(x, repeat, 1, list(tags)), tags)

    def in_parts(self, source, tags):
        """A vector source with tags gives all its items at once. A copy does not."""
        size = source.output_signature().sizeof_stream_item(0)
        return self.feed(blocks.copy(size), source) if tags else source

    def encode(self, x, *args, tags=(), **keywords):
        make = ifc.encoder_c if np.iscomplexobj(x) else ifc.encoder_f
        return self.feed(make(*args, **keywords), self.source(x, tags))

    def play(self, train, samp_rate, **keywords):
        items, tags = ifc.to_stream(train, samp_rate, **keywords)
        return self.in_parts(blocks.vector_source_b(items, False, 1, tags), tags)

    def samples(self, pulses, *args, **keywords):
        """A sink with the reconstruction of a pulse port."""
        floats = self.feed(ifc.reconstructor_f(*args, **keywords), pulses)
        return self.feed(blocks.vector_sink_f(), floats)

    def pulses(self, port):
        """A sink with a pulse port's items and tags."""
        return self.feed(blocks.vector_sink_b(), port)

    def finish(self, max_items=10_000_000):
        """Run to the end, with at most `max_items` from each call of each block's work."""
        # GNU Radio 3.10.5 takes the limit given to start() or run(), and ignores it.
        for block in self.kept:
            if not isinstance(block, gr.hier_block2):
                block.set_max_noutput_items(max(max_items, block.output_multiple()))
        run(self)


def train_in(sink):
    return ifc.from_stream(sink.tags(), len(sink.data()))


class Gate(gr.sync_block):
    """A float sink that keeps its items, and lets a test wait for a number of them."""

    def __init__(self):
        super().__init__("gate", [np.float32], None)
        self.changed = threading.Condition()
        self.clear()

    def clear(self):
        self.parts, self.count = [], 0

    def work(self, input_items, output_items):
        with self.changed:
            self.parts.append(input_items[0].copy())
            self.count += len(input_items[0])
            self.changed.notify_all()
        return len(input_items[0])

    def wait_for(self, more):
        with self.changed:
            goal = self.count + more
            assert self.changed.wait_for(lambda: self.count >= goal, DEADLINE)

    def data(self):
        return np.concatenate(self.parts)
