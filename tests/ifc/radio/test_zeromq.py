# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse streams cross stock ZeroMQ blocks between two processes, on loopback."""

import struct
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import zeromq_publisher as far
import zmq
from gnuradio import blocks, ifc, zeromq
from graph_support import Graph, offsets, wait
from support import DEADLINE, assert_same_pulses

PART = 20_000
#: A stock source ends after a head only once it has filled its buffer.
SURPLUS = 200_000


@contextmanager
def publisher(kind):
    """The other process's address, and a function that has it send so many samples more."""
    command = [sys.executable, far.__file__, kind]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as p:
        try:
            address = p.stdout.readline().strip("\0\n")
            assert address.startswith("tcp://127.0.0.1:")
            yield address, lambda n: print(n, file=p.stdin, flush=True)
        finally:
            p.kill()


class Receiver(Graph):
    """Takes `n` items from a stock ZeroMQ source."""

    def __init__(self, source, n):
        super().__init__()
        head = self.feed(blocks.head(1, n), source)
        self.sink, self.probe = self.feed(ifc.train_sink(), head), self.feed(ifc.probe(), head)
        self.floats = self.samples(head)


def overheard(address, send, count):
    """The next `count` messages of a publisher, as a plain subscriber gets them."""
    messages, deadline = [], time.monotonic() + DEADLINE
    with zmq.Context() as context, context.socket(zmq.SUB) as socket:
        socket.subscribe(b"")
        socket.connect(address)
        while len(messages) < count:
            assert time.monotonic() < deadline
            if socket.poll(20):
                messages.append(socket.recv())
            else:
                send(PART)
    return messages


def first_item(message):
    """From gr-zeromq's header: a 16-bit magic number, a version byte, then the offset."""
    return struct.unpack_from("=HBQ", message)[2]


def assert_true_to_the_sender(receiver):
    """By the radio's clock, each pulse is one of the sender's. Returns their numbers there."""
    train = receiver.sink.train()
    seconds, fractions = train.absolute_times()
    times = (seconds - far.EPOCH) + fractions
    sent = ifc.encode(far.signal(0, int(times[-1] * far.RATE) + 10), far.RATE, far.THRESHOLD)
    numbers = np.searchsorted(sent.times, times - 1e-9)
    np.testing.assert_allclose(times, sent.times[numbers], rtol=0, atol=1e-9)
    assert train.threshold == far.THRESHOLD
    return numbers


def test_push_and_pull_lose_nothing():
    with publisher("push") as (address, send):
        receiver = Receiver(zeromq.pull_source(1, 1, address, 100, True), 200_000)
        send(200_000 + SURPLUS)
        receiver.finish()
    sent = ifc.encode(far.signal(0, 200_001), far.RATE, far.THRESHOLD)
    assert_same_pulses(receiver.sink.train(), sent, 1e-12)
    assert receiver.probe.gaps() == 0


def test_a_late_subscriber_learns_the_train_and_the_time():
    with publisher("pub") as (address, send):
        overheard(address, send, 1)  # the start of the train has gone by
        receiver = Receiver(zeromq.sub_source(1, 1, address, 100, True), 100_000)
        receiver.start()
        deadline = time.monotonic() + DEADLINE
        while receiver.probe.items() < 100_000 and time.monotonic() < deadline:
            overheard(address, send, 1)
        send(SURPLUS)
        wait(receiver)
    numbers = assert_true_to_the_sender(receiver)
    assert numbers[0] > 0 and len(numbers) > 25_000
    assert set(np.diff(numbers)) == {1}
    assert receiver.probe.gaps() == 0

    (time_tag,) = (t for t in receiver.floats.tags() if str(t.key) == "rx_time")
    anchor = receiver.sink.train().anchors[0]
    first = round((anchor.seconds - far.EPOCH + anchor.fraction) * far.RATE)
    y = np.array(receiver.floats.data())[time_tag.offset + 5 : -10]
    # An interval lasts at most 7 samples, in which the signal moves by at most 0.013.
    np.testing.assert_allclose(y, far.signal(first + 5, len(y)), rtol=0, atol=0.013)


def test_a_subscriber_that_misses_messages_tags_each_gap_and_keeps_the_time(capfd):
    with publisher("pub") as (address, send):
        messages = overheard(address, send, 40)
    lost = sum(first_item(messages[b]) - first_item(messages[a]) for a, b in ((10, 11), (25, 28)))
    del messages[25:28], messages[10]
    with zmq.Context() as context, context.socket(zmq.XPUB) as relay:
        relay.rcvtimeo, relay.linger = int(1000 * DEADLINE), 0
        relay.bind("tcp://127.0.0.1:*")
        source = zeromq.sub_source(1, 1, relay.last_endpoint.decode(), 100, True)
        n = first_item(messages[-1]) - first_item(messages[0]) - lost
        receiver = Receiver(source, n)
        receiver.start()
        relay.recv()  # the subscription
        for message in messages * (2 + SURPLUS // n):
            relay.send(message)
        wait(receiver)
    steps = np.diff(assert_true_to_the_sender(receiver))
    assert (np.count_nonzero(steps != 1), steps.min()) == (2, 1)
    assert receiver.probe.gaps() == 2
    assert len(offsets(receiver.floats.tags(), "ifc_gap")) == 2
    assert [change.kind for change in receiver.sink.train().changes] == ["gap", "gap"]
    assert "lost items" in capfd.readouterr().out


def test_a_receiver_without_tags_is_told_the_remedy(capfd):
    with publisher("push") as (address, send):
        receiver = Receiver(zeromq.pull_source(1, 1, address, 100, False), PART)
        send(PART + SURPLUS)
        receiver.finish()
    assert "Pass Tags" in capfd.readouterr().out
    assert not np.any(receiver.floats.data())
