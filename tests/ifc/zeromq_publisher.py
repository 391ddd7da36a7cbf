# SPDX-License-Identifier: GPL-3.0-or-later
"""The other process of test_zeromq.py: it encodes, and sends on loopback when told to.

It prints its address, sends as many samples as each line of its input says, and ends with it.
"""

import queue
import sys

import numpy as np
import pmt
from gnuradio import gr, ifc, zeromq

RATE = 1e5
THRESHOLD = 2e-5
EPOCH = 1_800_000_000
PERIOD = 997


def signal(first, n):
    return (0.6 + 0.3 * np.sin(2 * np.pi * (first + np.arange(n)) / PERIOD)).astype(np.float32)


class Radio(gr.sync_block):
    def __init__(self):
        super().__init__("radio", None, [np.float32])
        self.orders, self.owed = queue.Queue(), 0

    def work(self, input_items, output_items):
        self.owed = self.owed or self.orders.get()
        if self.owed < 0:
            return -1
        first, n = self.nitems_written(0), min(self.owed, len(output_items[0]))
        if first == 0:
            start = pmt.make_tuple(pmt.from_uint64(EPOCH), pmt.from_double(0))
            self.add_item_tag(0, 0, pmt.intern("rx_time"), start)
        output_items[0][:n] = signal(first, n)
        self.owed -= n
        return n


def main(kind):
    top, radio = gr.top_block(), Radio()
    make = {"pub": zeromq.pub_sink, "push": zeromq.push_sink}[kind]
    sink = make(1, 1, "tcp://127.0.0.1:*", 100, True)
    top.connect(radio, ifc.encoder_f(RATE, THRESHOLD), sink)
    top.start()
    print(sink.last_endpoint(), flush=True)
    for line in sys.stdin:
        radio.orders.put(int(line))
    radio.orders.put(-1)
    top.stop()
    top.wait()


if __name__ == "__main__":
    main(sys.argv[1])
