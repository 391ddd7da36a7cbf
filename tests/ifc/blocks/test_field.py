# SPDX-License-Identifier: GPL-3.0-or-later
"""Subtraction, division, constants and conversion, on arrays and as blocks."""

import numpy as np
import pytest
from gnuradio import blocks, ifc
from graph_support import Gate, Graph, offsets, tag, train_in, wait
from support import assert_same_pulses, noise, steady

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RATE = 10_000
METHODS = ["hold", "paper", "smooth"]
T = np.arange(RATE) / RATE
X, Y = np.sin(2 * np.pi * 5 * T), 2 + np.cos(2 * np.pi * 3 * T)
INNER = slice(500, -500)


@pytest.mark.parametrize(
    "formula",
    [
        lambda a, b: a - b,
        lambda a, b: a / b,
        lambda a, b: a / -b,
        lambda a, b: 3 / b,
        lambda a, b: 1 - a,
        lambda a, b: a - 0.5,
        lambda a, b: np.float32(0.5) + a * np.int64(-2),
        lambda a, b: np.float64(2) * b + 1,
        lambda a, b: b / 4,
    ],
)
def test_a_formula_of_trains_is_that_of_their_signals(formula):
    result = formula(ifc.encode(X, RATE, 1e-5), ifc.encode(Y, RATE, 3e-5))
    assert ifc.snr(formula(X, Y)[INNER], ifc.reconstruct(result, RATE)[INNER]) > 40


def test_a_smooth_quotient_beats_hold():
    a, b = ifc.encode(X, RATE, 1e-3), ifc.encode(Y, RATE, 2e-3)
    hold, smooth = (
        ifc.snr((X / Y)[INNER], ifc.reconstruct(ifc.divide(a, b, m, 1e-6), RATE)[INNER])
        for m in ("hold", "smooth")
    )
    assert smooth > hold + 15


@pytest.mark.parametrize("method", METHODS)
def test_named_functions_on_a_steady_train(method):
    a = steady(5e-4, 2000, 1e-3)  # 2 V
    for result, period in [
        (ifc.scale(a, 1.5, method), 1e-3 / 3),
        (ifc.offset(a, 2, method), 1e-3 / 4),
        (ifc.inverse(a, method), 2e-3),
        (ifc.convert(a, 4e-3, method), 2e-3),
    ]:
        assert_same_pulses(result, steady(period, round(1 / period), 1), 1e-9)
    assert ifc.convert(a, 4e-3, method).threshold == 4e-3


def test_constants_fire_at_the_times_of_the_formula():
    charge = -np.log1p(-40 * 1e-3 / 0.5) / 40
    a = ifc.constant(-0.5, 1e-3, 1, leak=40, refractory=1e-4, start=2)
    np.testing.assert_allclose(a.times, np.arange(2 + charge, 3, charge + 1e-4), atol=1e-10, rtol=0)
    assert set(a.polarities) == {-1}
    assert (a.start, a.stop) == (2, 3)
    assert_same_pulses(ifc.reference(1e-3, 1), steady(1e-3, 1000, 1e-3), 1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("top", "bottom", "sign"), [(1, 0, 1), (-1, 0, -1), (0, 0, 1), (1, -0.01, -1)]
)
def test_division_near_zero_saturates_and_warns(method, top, bottom, sign):
    a, b = ifc.constant(top, 1e-3, 1), ifc.constant(bottom, 1e-4, 1)
    with pytest.warns(RuntimeWarning, match="saturated at limit = 7") as caught:
        result = ifc.divide(a, b, method, limit=7)
    assert len(caught) == 1
    np.testing.assert_allclose(ifc.reconstruct(result, 100)[1:-2], 7 * sign, rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_divisor_that_crosses_zero_is_followed_up_to_the_limit(method):
    with pytest.warns(RuntimeWarning, match="saturated"):
        result = ifc.inverse(ifc.encode(X, RATE, 1e-5), method, limit=5)
    y = ifc.reconstruct(result, RATE)[INNER]
    assert np.abs(y).max() <= 5 * (1 + 1e-6)
    clear = np.abs(X[INNER]) > 0.1
    np.testing.assert_allclose(y[clear], np.clip(1 / X[INNER][clear], -5, 5), rtol=0.02)


def test_a_flood_is_refused():
    with pytest.raises(ValueError, match="larger threshold"):
        ifc.inverse(ifc.constant(0, 1e-9, 1000))


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda a: a / 0, ZeroDivisionError, "number 0"),
        (lambda a: a * np.nan, ValueError, "finite"),
        (lambda a: a + 1j, TypeError, "unsupported"),
        (lambda a: np.ones(3) * a, TypeError, "encode makes one"),
        (lambda a: ifc.add(1, 2), TypeError, "PulseTrain"),
        (lambda a: ifc.scale(a, a), TypeError, "k must be a real number"),
        (lambda a: ifc.divide(a, a, limit=0), ValueError, "limit"),
        (lambda a: ifc.convert(a, -1), ValueError, "threshold"),
        (lambda a: ifc.constant(1, 1e-3, -1), ValueError, "duration"),
        (lambda a: ifc.reference(0.1, 1, leak=10), ValueError, "leak"),
        (lambda a: ifc.divider(limit=np.inf), ValueError, "limit"),
        (lambda a: ifc.add_const(np.nan), ValueError, "k must be finite"),
        (lambda a: ifc.converter(0), ValueError, "threshold"),
        (lambda a: ifc.constant_source(0, 1), ValueError, "samp_rate"),
        (lambda a: ifc.constant_source(1, 1, pulses_per_tag=0), ValueError, "pulses_per_tag"),
    ],
)
def test_bad_arguments(call, error, text):
    with pytest.raises(error, match=text):
        call(steady(1e-3, 10, 1e-3))


BLOCKS = {
    "subtractor": (ifc.subtractor, ifc.subtract, "ab"),
    "divider": (ifc.divider, ifc.divide, "ab"),
    "inverter": (ifc.inverter, ifc.inverse, "b"),
    "multiply_const": (
        lambda m: ifc.multiply_const(-1.7, m),
        lambda a, m: ifc.scale(a, -1.7, m),
        "a",
    ),
    "add_const": (lambda m: ifc.add_const(0.3, m), lambda a, m: ifc.offset(a, 0.3, m), "a"),
    "converter": (
        lambda m: ifc.converter(2.71e-4, m),
        lambda a, m: ifc.convert(a, 2.71e-4, m),
        "a",
    ),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", BLOCKS)
def test_blocks_agree_with_arrays(name, method):
    block, function, ports = BLOCKS[name]
    signals = {"a": (noise(6000, 1), 1e-4), "b": (2 + 0.4 * noise(6000, 2), 3.7e-5)}
    inputs = [signals[port] for port in ports]
    keywords = {"leak": 5, "max_interval": 0.02}
    wanted = function(*(ifc.encode(x, RATE, theta, **keywords) for x, theta in inputs), method)
    results = []
    for chunk in (37, 100_000):
        g = Graph()
        streams = (g.encode(x, RATE, theta, **keywords) for x, theta in inputs)
        sink = g.pulses(g.feed(block(method), *streams))
        g.finish(chunk)
        assert len(sink.data()) == 6000
        assert offsets(sink.tags(), "ifc_saturated") == []
        results.append(train_in(sink))
    assert_same_pulses(*results, 0)
    assert_same_pulses(results[0], wanted, 1e-4 / RATE)


def test_the_negator_keeps_every_time():
    g = Graph()
    x = np.concatenate([noise(140_000), np.zeros(5000), np.ones(50)]).astype(np.float32)
    encoder = g.encode(x, RATE, 1e-3, leak=3, refractory=1e-5)
    plain, negated = g.pulses(encoder), g.pulses(g.feed(ifc.negator(), encoder))
    g.finish(1001)
    assert_same_pulses(train_in(negated), -train_in(plain), 0)
    assert (train_in(negated).leak, train_in(negated).refractory) == (3, 1e-5)
    np.testing.assert_array_equal(
        np.uint8(negated.data()).view(np.int8), -np.uint8(plain.data()).view(np.int8)
    )


def test_the_negator_turns_over_a_pulse_at_the_very_end():
    a = steady(0.25, 4, 1, stop=1)
    g = Graph()
    sink = g.pulses(g.feed(ifc.negator(), g.play(a, 16)))
    g.finish(1)
    assert_same_pulses(train_in(sink), ifc.negate(a), 0)


@pytest.mark.parametrize("keywords", [{}, {"value": -0.3, "leak": 40, "refractory": 1e-4}])
def test_the_constant_source_agrees_with_arrays(keywords):
    g = Graph()
    source = ifc.constant_source(RATE, 1.13e-3, **keywords)
    sink = g.pulses(g.feed(blocks.head(1, 300_000), source))  # the origin moves
    g.finish()
    wanted = ifc.constant(**{"value": 1, **keywords}, threshold=1.13e-3, duration=30)
    assert_same_pulses(train_in(sink), wanted, 1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_a_block_saturates_with_one_log_line_and_a_tag_for_each_silence(method, capfd):
    divisor = np.tile(np.repeat(np.float32([2, 0]), 4000), 2)
    g = Graph()
    pulses = g.encode(divisor, RATE, 1e-4, max_interval=0.01)
    inverter = g.feed(ifc.inverter(method, limit=3), pulses)
    sink = g.samples(inverter)
    g.finish()
    y = np.array(sink.data())
    np.testing.assert_allclose(y[[2000, 6000, 10_000, 14_000]], [0.5, 3, 0.5, 3], rtol=1e-4)
    np.testing.assert_allclose(offsets(sink.tags(), "ifc_saturated"), [4000, 12_000], atol=2)
    assert capfd.readouterr().out.count("the quotient saturated") == 1


def test_constants_change_while_running():
    g = Graph()
    source, gain, plus = ifc.constant_source(RATE, 1e-3), ifc.multiply_const(2), ifc.add_const(1)
    gate = Gate()
    g.feed(gate, g.feed(ifc.reconstructor_f(), g.feed(plus, g.feed(gain, source))))
    g.start()
    try:
        for change, wanted in [
            (lambda: None, 3),
            (lambda: gain.set_k(-3), -2),
            (lambda: plus.set_k(2), -1),
            (lambda: source.set_value(-1), 5),
        ]:
            change()
            gate.wait_for(1_000_000)  # more than all the buffers hold
            assert gate.parts[-1][-1] == pytest.approx(wanted, rel=1e-4)
    finally:
        g.stop()
        wait(g)
    with pytest.raises(ValueError, match="finite"):
        gain.set_k(np.inf)
    assert (gain.k(), plus.k(), source.value()) == (-3, 2, -1)


@pytest.mark.parametrize("method", ["hold", "smooth"])
def test_the_absolute_block_rectifies(method):
    x = np.sin(np.arange(20_000) / 100).astype(np.float32)
    graph = Graph()
    sink = graph.samples(graph.feed(ifc.absolute(method), graph.encode(x, 1000, 2e-5)))
    graph.finish()
    assert ifc.snr(np.abs(x), sink.data()) > 35


@pytest.mark.parametrize("pulses_per_tag", [1, 2048])
def test_a_divisor_that_a_head_cuts_short_does_not_saturate(pulses_per_tag):
    graph = Graph()  # a level of 0.5, with a pulse every 40 items: the last to count is at 1000
    divisor = graph.feed(ifc.constant_source(1000, 0.02, 0.5, pulses_per_tag=pulses_per_tag))
    quotient = graph.feed(ifc.inverter(threshold=1e-4), graph.feed(blocks.head(1, 1030), divisor))
    sink = graph.samples(quotient)
    graph.finish()
    np.testing.assert_allclose(sink.data()[990:1000], 2, atol=1e-3)
    np.testing.assert_allclose(sink.data()[1001:], 0, atol=1e-3)


@pytest.mark.parametrize("max_items", [7, 10_000])
def test_a_divisor_with_no_pulse_after_its_last_gap_is_cut_short_there(max_items):
    graph = Graph()  # a level of 0.5, with a pulse every 40 items: the last is at 1000
    divisor = graph.encode(np.full(1050, 0.5), 1000, 0.02, tags=[tag(1030, "ifc_gap", True)])
    quotient = graph.feed(ifc.inverter(threshold=1e-4, limit=3), divisor)
    trains = [graph.feed(ifc.train_sink(), port) for port in (divisor, quotient)]
    graph.finish(max_items)
    with pytest.warns(RuntimeWarning, match="saturated"):
        by_array = ifc.inverse(trains[0].train(), threshold=1e-4, limit=3)
    for train in (trains[1].train(), by_array):
        y = ifc.reconstruct(train, 1000)
        np.testing.assert_allclose(y[1002:1029], 3, atol=1e-3)
        np.testing.assert_allclose(y[1031:], 0, atol=1e-3)
