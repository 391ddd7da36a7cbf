# SPDX-License-Identifier: GPL-3.0-or-later
"""Changing an encoder while it runs: by setter, by message and by a target pulse rate."""

import math

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ifc
from graph_support import Gate, Graph, tag, train_in, wait
from support import assert_same_pulses, noise

RATE, THETA = 1e5, 2e-5
SETTINGS = {"threshold": 3e-5, "leak": 500.0, "refractory": 2e-6, "target_rate": 1000.0}
#: More items than a buffer holds, so the encoder sees each turn before the next.
APART = 40_000


class Hand(gr.sync_block):
    """Passes floats on, and after every APART items calls a function or sends a message."""

    def __init__(self, turns):
        super().__init__("hand", [np.float32], [np.float32])
        self.turns, self.port, self.due = list(turns), pmt.intern("out"), APART
        self.message_port_register_out(self.port)

    def work(self, input_items, output_items):
        if self.turns and self.nitems_read(0) >= self.due:
            turn, self.due = self.turns.pop(0), self.due + APART
            turn() if callable(turn) else self.message_port_pub(self.port, turn)
        output_items[0][:] = input_items[0]
        return len(output_items[0])


def turned(graph, encoder, turns, signal=np.ones):
    x = signal(APART * (len(turns) + 1))
    hand = graph.feed(Hand(turns), graph.source(x))
    graph.feed(encoder, hand)
    graph.msg_connect(hand, "out", encoder, "cmd")
    return x


def pair(key, value):
    return pmt.cons(pmt.intern(key), pmt.to_pmt(value))


def settings(block):
    return {name: getattr(block, name)() for name in SETTINGS}


def rate_in(train, start, stop):
    return np.sum((train.times >= start) & (train.times < stop)) / (stop - start)


@pytest.mark.parametrize("make", [ifc.encoder_f, ifc.encoder_c])
@pytest.mark.parametrize("name", SETTINGS)
def test_a_bad_value_is_refused_and_the_old_one_stays(make, name):
    encoder = make(RATE, THETA)
    setter = getattr(encoder, f"set_{name}")
    setter(SETTINGS[name])
    for bad in (-1, math.nan, math.inf, *([0, 1e308] if name == "threshold" else [])):
        with pytest.raises(ValueError, match=name):
            setter(bad)
    unset = {"threshold": THETA, "leak": 0, "refractory": 0, "target_rate": 0}
    assert settings(encoder) == {**unset, name: SETTINGS[name]}


@pytest.mark.parametrize(("name", "bad"), [("target_rate", -1), ("min_threshold", 0)])
def test_a_bad_keyword_is_refused(name, bad):
    with pytest.raises(ValueError, match=name):
        ifc.encoder_f(RATE, THETA, **{name: bad})


@pytest.mark.parametrize("by", ["setter", "message"])
def test_every_interval_is_made_wholly_by_old_or_new_values(by, log_lines):
    graph, encoder = Graph(), ifc.encoder_f(RATE, THETA)
    steps = [("threshold", 7e-5), ("leak", 3000.0), ("refractory", 1.3e-5), ("threshold", 4e-6)]
    setters = [lambda k=k, v=v: getattr(encoder, f"set_{k}")(v) for k, v in steps]
    turned(graph, encoder, setters if by == "setter" else [pair(*step) for step in steps])
    pulses, direct = graph.pulses(encoder), graph.samples(encoder)
    square = graph.feed(ifc.multiplier(), encoder, encoder)
    total = graph.samples(graph.feed(ifc.adder(), square, encoder))
    graph.finish()

    train = train_in(pulses)
    assert [c.kind for c in train.changes] == ["change"] * 4
    wanted = np.full(len(train), THETA)
    for c, (name, value) in zip(train.changes, steps, strict=True):
        assert getattr(c, name) == value
        charge = -math.log1p(-c.leak * c.threshold) / c.leak if c.leak else c.threshold
        wanted[c.index :] = charge + c.refractory
    np.testing.assert_allclose(np.diff(train.times, prepend=0), wanted, rtol=1e-6)
    np.testing.assert_allclose(direct.data()[:-30], 1, rtol=1e-5)
    np.testing.assert_allclose(total.data()[:-30], 2, rtol=1e-5)
    assert log_lines() == []


def test_many_changes_leave_no_mark_on_a_moving_signal():
    graph, encoder = Graph(), ifc.encoder_f(RATE, 1e-5)
    turns = [pair("threshold", theta) for theta in (3e-6, 2e-5, 5e-6, 1.5e-5)]
    x = turned(graph, encoder, turns, lambda n: 2 + np.sin(np.arange(n) / 500))
    sink = graph.samples(encoder)
    graph.finish()
    # An interval is at most 2 samples long, and x moves by at most 1/500 in a sample.
    np.testing.assert_allclose(sink.data()[:-5], x[:-5], rtol=0, atol=2 / 500)
    assert encoder.threshold() == 1.5e-5


def test_a_change_is_announced_in_silence():
    graph, encoder = Graph(), ifc.encoder_f(RATE, THETA)
    turned(graph, encoder, [pair("threshold", 1.0)], lambda n: np.r_[np.ones(6), np.zeros(n)])
    sink = graph.pulses(encoder)
    graph.finish()
    assert [c.threshold for c in train_in(sink).changes] == [1.0]


def test_a_dictionary_sets_several_and_bad_commands_are_logged(log_lines):
    graph, encoder = Graph(), ifc.encoder_f(RATE, THETA)
    bad = {
        "threshold must be finite": pair("threshold", -1.0),
        "leak must be a real number": pair("leak", "much"),
        "not gain": pair("gain", 1),
        "pair or a dictionary": pmt.from_double(1),
        "refractory must be finite": pmt.to_pmt({"refractory": math.nan, "target_rate": 0}),
    }
    turned(graph, encoder, [pmt.to_pmt({**SETTINGS, "min": 1}), *bad.values()], np.zeros)
    graph.pulses(encoder)
    graph.finish()
    for line, words in zip(log_lines(), ["not min", *bad], strict=True):
        assert words in line
    # The target was on for 2 s of silence, which took the threshold to its floor.
    assert settings(encoder) == {**SETTINGS, "threshold": 1e-6, "target_rate": 0}


@pytest.mark.parametrize("pause", ["stop", "lock"])
def test_settings_survive_a_pause(pause):
    graph = Graph()
    source = graph.source(np.ones(1000), repeat=True)
    encoder = graph.feed(ifc.encoder_f(RATE, THETA, target_rate=2000), source)
    gate = graph.feed(Gate(), graph.feed(ifc.reconstructor_f(), encoder))
    sink = graph.pulses(encoder)
    graph.start()
    encoder.set_leak(5)
    gate.wait_for(300_000)
    if pause == "stop":
        graph.stop()
        wait(graph)
        graph.start()
    else:
        graph.lock()
        graph.unlock()
    gate.wait_for(150_000)
    graph.stop()
    wait(graph)
    _, again = [b for b in ifc.read_tags(sink.tags()) if b.event == "start"]
    assert again.threshold == pytest.approx(1 / 2000, rel=0.02)
    assert (again.leak, encoder.target_rate()) == (5, 2000)


@pytest.mark.parametrize("wrong_by", [0.01, 100])
@pytest.mark.parametrize("converter", [{}, {"leak": 2000, "refractory": 1e-5}], ids=str)
def test_the_target_is_reached_and_held_through_a_step(wrong_by, converter):
    x, graph = noise(800_000, cutoff=0.1), Graph()
    x[400_000:] *= 0.1
    encoder = graph.encode(x, RATE, wrong_by * 0.8e-4, target_rate=1e4, **converter)
    sink = graph.pulses(encoder)
    graph.finish()
    for start in (2.5, 6.5):
        assert rate_in(train_in(sink), start, start + 1.5) == pytest.approx(1e4, rel=0.03)


def test_adapting_is_slow_settles_and_does_not_show_downstream():
    graph = Graph()
    encoder = graph.encode(np.ones(300_000), RATE, 1e-3, target_rate=1e4)
    pulses, samples = graph.pulses(encoder), graph.samples(encoder)
    graph.finish()
    changes = train_in(pulses).changes
    times, thresholds = np.array([(c.time, c.threshold) for c in changes]).T
    np.testing.assert_allclose(thresholds, 1e-4 + 9e-4 * np.exp(-times / 0.2), rtol=0.03)
    assert 20 < len(changes) < 150 and times[-1] < 2.5
    np.testing.assert_allclose(samples.data()[:-20], 1, rtol=1e-5)


def test_a_low_target_is_held():
    graph = Graph()
    sink = graph.pulses(graph.encode(np.ones(200_000), 1000, 1e-3, target_rate=10))
    graph.finish()
    assert rate_in(train_in(sink), 100, 200) == pytest.approx(10, rel=0.02)


@pytest.mark.parametrize(
    ("keywords", "floor"),
    [
        ({"target_rate": 1e4, "min_threshold": 5e-6}, 5e-6),
        ({"target_rate": 1e4}, 1e-3 / 1e4),
        ({"target_rate": 400}, THETA / 10),
    ],
)
def test_silence_stops_at_the_floor(keywords, floor):
    graph = Graph()
    encoder = graph.encode(np.zeros(300_000), RATE, THETA, **keywords)
    sink = graph.pulses(encoder)
    graph.finish()
    assert encoder.threshold() == min(c.threshold for c in train_in(sink).changes) == floor


def adapt_rails(max_items):
    z, graph = noise(200_000, 1) + 0.25j * noise(200_000, 2), Graph()
    tags = [tag(33_333, "ifc_gap", True), tag(50_001, "other", 1)]
    rails = graph.encode(z, RATE, THETA / 10, target_rate=2e4, tags=tags)
    sinks = [graph.pulses((rails, port)) for port in (0, 1)]
    graph.finish(max_items)
    return [train_in(sink) for sink in sinks]


def test_the_rails_share_a_threshold_that_chunking_does_not_change():
    i, q = adapt_rails(10_000_000)
    assert [c.threshold for c in i.changes] == [c.threshold for c in q.changes]
    assert len(i.changes) > 20
    assert (rate_in(i, 1, 2) + rate_in(q, 1, 2)) / 2 == pytest.approx(2e4, rel=0.05)
    for got, wanted in zip(adapt_rails(53), (i, q), strict=True):
        assert_same_pulses(got, wanted, atol=0)
        assert got.changes == wanted.changes


def test_the_target_is_in_seconds_at_a_new_rate():
    graph = Graph()
    tags = [tag(0, "rx_rate", RATE), tag(100_000, "rx_rate", RATE / 4)]
    encoder = graph.encode(np.ones(150_000), RATE, THETA, target_rate=5000, tags=tags)
    graph.feed(blocks.null_sink(1), encoder)
    graph.finish()
    assert encoder.threshold() == pytest.approx(1 / 5000, rel=0.015)
