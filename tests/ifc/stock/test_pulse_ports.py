# SPDX-License-Identifier: GPL-3.0-or-later
"""Stock blocks on a pulse port give the right signal, or a counted gap and a line in the log."""

import threading

import numpy as np
import pytest
from gnuradio import blocks, gr, ifc
from graph_support import Graph, offsets, radio_tags, train_in, wait
from support import DEADLINE

RATE, STAGE = 48_000, 30_000
ENCODINGS = {"steady": {}, "sparse": {"threshold": 1e-5}}


def ramp(n):
    return np.linspace(0.2, 1, n) + 0.05 * np.sin(np.arange(n) / 40)


def settle(condition):
    """Wait until the scheduler's counts say so. They have no signal to wait on."""
    for _ in range(int(DEADLINE * 1000)):
        if condition():
            return
        threading.Event().wait(0.001)
    pytest.fail("the flowgraph did not get there")


class Tap(gr.sync_block):
    """Passes bytes up to `limit`, which the test raises."""

    def __init__(self):
        super().__init__("tap", [np.int8], [np.int8])
        self.limit = 0

    def work(self, input_items, output_items):
        n = min(len(output_items[0]), self.limit - self.nitems_read(0))
        output_items[0][:n] = input_items[0][:n]
        if n == 0:
            threading.Event().wait(0.001)
        return n


def in_stages(graph, tap, block, *actions, ready=lambda: True):
    """Run, with each action between two stages, when `block` has taken all that came before."""
    graph.start()
    settle(ready)
    for action in actions:
        tap.limit += STAGE
        settle(lambda: block.nitems_read(0) == tap.limit)
        action()
    tap.limit = 2**40
    wait(graph)


def readers(graph, port):
    return graph.samples(port), graph.feed(ifc.probe(), port)


@pytest.mark.parametrize("max_items", [61, 10_000_000])
@pytest.mark.parametrize("skip", [1, 100, 8192, 70_001])
@pytest.mark.parametrize("kind", ENCODINGS)
def test_skiphead_loses_only_what_it_skips(kind, skip, max_items, log_lines):
    graph = Graph()
    encoder = graph.encode(ramp(skip + 9000), RATE, **ENCODINGS[kind], tags=radio_tags(0, 7, RATE))
    rest = graph.feed(blocks.skiphead(1, skip), encoder)
    whole, (part, probe), pulses = graph.samples(encoder), readers(graph, rest), graph.pulses(rest)
    graph.finish(max_items)
    np.testing.assert_allclose(part.data()[1:], whole.data()[skip + 1 :], atol=1e-6)
    # Half of the first item's period lies before the cut.
    assert part.data()[0] == pytest.approx(
        whole.data()[skip], abs=2e-3 if kind == "sparse" else 1e-6
    )
    train = train_in(pulses)
    np.testing.assert_allclose(sum(train.absolute_times()), 7 + skip / RATE + train.times, 0, 1e-9)
    assert (probe.gaps(), log_lines()) == (0, [])


#: Blocks that pass pulses on as they are, with the sign they give and their items for each one.
PASSING = {
    "negator": (ifc.negator, -1, 1),
    "delay_line": (lambda: ifc.delay_line(0), 1, 1),
    "slower": (lambda: ifc.rate_changer(1, 8), 1, 1 / 8),
    "faster": (lambda: ifc.rate_changer(3, 1), 1, 3),
}


@pytest.mark.parametrize("name", PASSING)
@pytest.mark.parametrize("kind", ENCODINGS)
def test_no_pulse_from_beyond_a_head_is_passed_on(kind, name, log_lines):
    (make, sign, ratio), graph, cut = PASSING[name], Graph(), 1003
    encoder = graph.encode(ramp(9000), RATE, **ENCODINGS[kind])
    whole = graph.pulses(encoder)
    part = graph.pulses(graph.feed(make(), graph.feed(blocks.head(1, cut), encoder)))
    graph.finish()
    times = train_in(whole).times
    times = times[times * RATE <= cut]
    np.testing.assert_allclose(train_in(part).times, times, rtol=0, atol=1e-12)
    counts = np.bincount((times * RATE * ratio).astype(int), minlength=len(part.data()))
    np.testing.assert_array_equal(np.array(part.data()).astype(np.int8), sign * counts)
    assert log_lines() == []


@pytest.mark.parametrize("kind", ENCODINGS)
def test_a_copy_that_was_disabled_gives_the_present_signal(kind, log_lines):
    x, graph, tap, gate = ramp(3 * STAGE), Graph(), Tap(), blocks.copy(1)
    graph.feed(gate, graph.feed(tap, graph.encode(x, RATE, **ENCODINGS[kind])))
    sink, probe = readers(graph, graph.feed(blocks.head(1, 10**9), gate))
    in_stages(graph, tap, gate, lambda: gate.set_enabled(False), lambda: gate.set_enabled(True))
    kept = np.r_[x[:STAGE], x[2 * STAGE :]]
    inside = np.r_[2 : STAGE - 2, STAGE + 1 : 2 * STAGE - 2]
    atol = 1e-6 if kind == "steady" else 2e-3
    assert len(sink.data()) == len(kept)
    np.testing.assert_allclose(np.array(sink.data())[inside], kept[inside], atol=atol)
    assert (probe.gaps(), offsets(sink.tags(), "ifc_gap")) == (1, [STAGE])
    assert len(log_lines()) == 2  # one from each reader


def test_a_copy_with_two_ports_keeps_their_tags_apart(log_lines):
    z, graph = ramp(20_000) * (1 - 0.5j), Graph()
    rails = graph.encode(z, RATE)
    both = graph.feed(blocks.copy(1), (rails, 0), (rails, 1))
    sink = graph.feed(
        blocks.vector_sink_c(), graph.feed(ifc.reconstructor_c(), (both, 0), (both, 1))
    )
    graph.finish()
    np.testing.assert_allclose(sink.data(), z, atol=1e-6)
    assert log_lines() == []


@pytest.mark.parametrize("kind", ENCODINGS)
def test_tags_that_stop_are_one_gap_and_one_line(kind, log_lines):
    x, graph, tap, gate = ramp(3 * STAGE), Graph(), Tap(), blocks.tag_gate(1, True)
    graph.feed(gate, graph.feed(tap, graph.encode(x, RATE, **ENCODINGS[kind])))
    probe = graph.feed(ifc.probe(), gate)
    seen = []
    in_stages(
        graph,
        tap,
        probe,
        lambda: gate.set_propagation(False),
        lambda: (seen.append(probe.gaps()), gate.set_propagation(True)),
    )
    assert (seen, probe.gaps()) == ([1], 1)
    (line,) = log_lines()
    assert "items that its pulse tags do not describe" in line


@pytest.mark.parametrize("other", ["pulses", "bytes"])
def test_a_selector_that_switches_is_one_gap_and_one_line(other, log_lines):
    x, graph, tap, selector = ramp(3 * STAGE), Graph(), Tap(), blocks.selector(1, 0, 0)
    second = graph.encode(-x, RATE) if other == "pulses" else blocks.vector_source_b([1] * len(x))
    graph.feed(selector, graph.feed(tap, graph.encode(x, RATE)), second)
    sink = graph.samples(selector)
    # The stock selector reads past the end of an idle input that lags, so that one goes first.
    in_stages(
        graph,
        tap,
        selector,
        lambda: selector.set_input_index(1),
        ready=lambda: second.nitems_written(0) >= STAGE,
    )
    assert len(offsets(sink.tags(), "ifc_gap")) == 1
    assert len(log_lines()) == 1
    wanted = -x[2 * STAGE :] * (other == "pulses")
    np.testing.assert_allclose(sink.data()[2 * STAGE :], wanted, atol=1e-6)


def test_a_block_that_changes_the_bytes_is_reported_and_the_tags_are_read(log_lines):
    x, graph = ramp(STAGE), Graph()
    sink = graph.samples(graph.feed(blocks.not_bb(), graph.encode(x, RATE)))
    graph.finish()
    np.testing.assert_allclose(sink.data(), x, atol=1e-6)
    assert len(offsets(sink.tags(), "ifc_gap")) == len(log_lines()) == 1


@pytest.mark.parametrize("encoding", [{}, {"threshold": 1e-8}, {"threshold": 1e-3, "clock": 0.01}])
def test_blocks_that_pass_pulses_whole_draw_no_word(encoding, log_lines):
    graph = Graph()
    port = graph.encode(
        ramp(20_000)[:: 20 if encoding.get("threshold") == 1e-8 else 1] / 4, RATE, **encoding
    )
    for block in (blocks.delay(1, 500), blocks.throttle(1, 1e9), blocks.copy(1)):
        port = graph.feed(block, port)
    probe = graph.feed(ifc.probe(), port)
    graph.finish(333)
    assert probe.pulses() > 0
    assert (probe.gaps(), log_lines()) == (0, [])


@pytest.mark.parametrize("skip", [30, 2500])
def test_skiphead_before_the_first_pulse_assumes_no_refractory_period(skip):
    graph = Graph()  # the first pulse comes after 3,000 items, and later ones 300 more apart
    encoder = graph.encode(np.full(9000, 0.5), 1000, 1.5, refractory=0.3, max_interval=5)
    sink = graph.samples(graph.feed(blocks.skiphead(1, skip), encoder))
    graph.finish()
    np.testing.assert_allclose(sink.data()[: 6000 - skip], 0.5, atol=1e-6)


@pytest.mark.parametrize("change", [500, -500])
@pytest.mark.parametrize(
    "encoding", [*ENCODINGS.values(), {"threshold": 1e-3, "model": "delta"}], ids=str
)
def test_a_delay_line_follows_a_new_delay(encoding, change, log_lines):
    x, graph, tap, line = ramp(2 * STAGE), Graph(), Tap(), ifc.delay_line(1000 / RATE)
    sink = graph.samples(graph.feed(line, graph.feed(tap, graph.encode(x, RATE, **encoding))))
    in_stages(graph, tap, line, lambda: line.set_delay((1000 + change) / RATE))
    y, atol = np.array(sink.data()), 3e-3 if encoding else 1e-6
    np.testing.assert_allclose(y[1010:STAGE], x[10 : STAGE - 1000], atol=atol)
    later = np.arange(STAGE + 12_000, 2 * STAGE - 100)
    np.testing.assert_allclose(y[later], x[later - 1000 - change], atol=atol)
    assert (line.delay(), log_lines()) == ((1000 + change) / RATE, [])
