# SPDX-License-Identifier: GPL-3.0-or-later
"""Bad arguments raise ValueError; bad streams get one log line and run to their end."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, ifc
from graph_support import Graph, offsets, tag, train_in
from support import noise, steady

NOT_POSITIVE = [0, -1, np.nan, np.inf]
ONE = steady(1e-3, 10, 1e-3)


def encode_array(**keywords):
    return ifc.encode(np.ones(4), **keywords)


@pytest.mark.parametrize("make", [ifc.encoder_f, ifc.encoder_c, encode_array])
@pytest.mark.parametrize(
    ("name", "value"),
    [(name, value) for name in ("samp_rate", "threshold") for value in NOT_POSITIVE]
    + [(name, value) for name in ("leak", "refractory", "clock") for value in NOT_POSITIVE[1:]]
    + [
        ("max_interval", 0),
        ("max_interval", np.nan),
        ("interpolation", "cubic"),
        ("pulses_per_tag", 0),
    ],
)
def test_encoder_arguments(make, name, value):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        make(**{"samp_rate": 1e3, "threshold": 1e-3, name: value})


@pytest.mark.parametrize("value", NOT_POSITIVE)
def test_other_thresholds_and_rates(value):
    for call in (
        ifc.adder,
        ifc.multiplier,
        lambda **k: ifc.add(ONE, ONE, **k),
        lambda **k: ifc.PulseTrain([], [], **k),
    ):
        with pytest.raises(ValueError, match=r"^threshold must be finite and greater than 0"):
            call(threshold=value)
    with pytest.raises(ValueError, match=r"^samp_rate must be finite and greater than 0"):
        ifc.reconstruct(ONE, value)


@pytest.mark.parametrize(
    "call",
    [
        ifc.adder,
        ifc.multiplier,
        ifc.reconstructor_f,
        ifc.reconstructor_c,
        lambda **k: ifc.multiply(ONE, ONE, **k),
        lambda **k: ifc.reconstruct(ONE, 1e3, **k),
    ],
)
def test_an_unknown_method(call):
    with pytest.raises(ValueError, match=r'^method must be "auto".*"hold".*"paper".*not "magic"'):
        call(method="magic")


def test_an_adder_needs_two_inputs():
    with pytest.raises(ValueError, match="num_inputs must be 2 or more"):
        ifc.adder(1)


def test_the_paper_needs_a_reference_train(log_lines):
    leaky = ifc.encode(np.full(2000, 3.0), 1e3, 0.01, leak=100)
    for call in (
        lambda: ifc.add(ONE, leaky, "paper"),
        lambda: ifc.reconstruct(leaky, 1e3, "paper"),
        lambda: ifc.add(steady(1, 3, 1e-3, leak=100), ONE, "paper", threshold=0.01),
    ):
        with pytest.raises(ValueError, match=r"leak \* threshold < 1"):
            call()
    graph = Graph()
    sink = graph.samples(graph.play(leaky, 1e3), "paper")
    graph.finish()
    np.testing.assert_allclose(sink.data()[:1990], 3, rtol=1e-6)
    assert ["leak * threshold < 1" in line for line in log_lines()] == [True]


@pytest.mark.parametrize(
    ("times", "polarities", "keywords", "message"),
    [
        ([2, 1], [1, 1], {}, r"times must be sorted.*times\[1\]"),
        ([1, np.nan], [1, 1], {}, "times must be finite"),
        ([1, 2], [1, 0], {}, r"polarities must be \+1 or -1.*polarities\[1\]"),
        ([1, 2], [257, 1], {}, "polarities must be"),
        ([1, 2], [1.5, 1], {}, "polarities must be"),
        ([1, 2], [1], {}, "same length"),
        ([1], [1], {"start": 2}, "start must not be after"),
        ([1], [1], {"stop": 0.5}, "stop must not be before"),
        ([1], [1], {"leak": -1}, "leak must be"),
        ([1, 2], [1, 1], {"refractory": 1.5}, "refractory"),
        ([1, 2], [1, 1], {"changes": [ifc.Change("gap", 1, 3.0, 1.0)]}, "changes must be in order"),
    ],
)
def test_train_arguments(times, polarities, keywords, message):
    with pytest.raises(ValueError, match=message):
        ifc.PulseTrain(times, polarities, 1e-3, **keywords)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_encode_names_the_index_of_a_bad_sample(value):
    x = np.ones(3000)
    x[[1234, 2000]] = value
    with pytest.raises(ValueError, match="index 1234 "):
        ifc.encode(x, 1e3, 1e-3)


def test_nan_and_infinity_count_as_zero_in_a_stream(log_lines):
    clean, graph = noise(30_000) * (1 + 1j), Graph()
    clean[[0, 700, 701, 20_000]] = 0
    dirty = clean.copy()
    dirty[[0, 700, 701, 20_000]] = [np.nan, np.inf, complex(0, -np.inf), complex(np.nan, np.nan)]
    encoders = [graph.encode(z, 1e3, 1e-3, leak=5) for z in (clean, dirty)]
    sinks = [[graph.samples((encoder, rail)) for rail in (0, 1)] for encoder in encoders]
    graph.finish()
    assert [sink.data() for sink in sinks[0]] == [sink.data() for sink in sinks[1]]
    assert ["index 0 is nan" in line for line in log_lines()] == [True]


def test_arrays_refuse_a_flood():
    with pytest.raises(ValueError, match=r"threshold 1e-30 is too small.*limit is 1024"):
        ifc.encode(np.ones(1000), 1e3, 1e-30)
    with pytest.raises(ValueError, match=r"too small.*limit is 268435456"):
        ifc.encode(np.ones(1_000_000), 1, 1e-3)
    with pytest.raises(ValueError, match=r"threshold 1e-30 is too small"):
        ifc.multiply(ONE, ONE, threshold=1e-30)


@pytest.mark.parametrize("flooded", ["linear", "hold", "adder"])
def test_blocks_saturate_tag_the_place_and_warn(flooded, log_lines):
    x, graph = np.zeros(6000), Graph()
    x[3000:3300] = -1
    if flooded == "adder":
        a = graph.encode(x, 1e3, 1e-4, max_interval=1e-3)
        port = graph.feed(ifc.adder(threshold=1e-30), a, a)
    else:
        port = graph.encode(x, 1e3, 1e-30, interpolation=flooded)
    pulses, samples = graph.pulses(port), graph.samples(port)
    graph.finish()
    assert len(train_in(pulses)) == pytest.approx(300 * 1024, rel=0.01)
    assert offsets(samples.tags(), "ifc_saturated") == [pytest.approx(3000, abs=1)]
    assert ["saturated" in line and "raise the threshold" in line for line in log_lines()] == [True]


@pytest.mark.parametrize("n", [100, 200_000])
def test_a_stream_with_no_pulse_tags(n, log_lines):
    graph = Graph()
    plain = blocks.vector_source_b([1] * n)
    sink = graph.samples(graph.feed(ifc.adder(), plain, graph.encode(np.ones(n), 1e3, 1e-3)))
    graph.finish()
    np.testing.assert_allclose(sink.data()[: n - 1], 1)
    assert ["input 0 has no pulse tags" in line for line in log_lines()] == [True]


def altered(key, value):
    good = ifc.make_tag(0, [0.5, 1.5], [1, 1], 1e3, 1e-3).value
    return pmt.dict_add(good, pmt.intern(key), value)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (pmt.from_long(3), "dictionary"),
        (pmt.cons(pmt.PMT_T, pmt.PMT_T), "dictionary"),
        (altered("version", pmt.from_long(3)), "version 3"),
        (altered("times", pmt.init_f32vector(2, [0, 1])), "f64vector"),
        (altered("times", pmt.init_f64vector(2, [1, 0])), "sorted"),
        (altered("times", pmt.init_f64vector(2, [0, np.nan])), "sorted"),
        (altered("times", pmt.init_f64vector(2, [0, 1e18])), "65536"),
        (altered("polarities", pmt.init_u8vector(1, [1])), "as long as"),
        (altered("polarities", pmt.init_u8vector(2, [1, 3])), "+1 or -1"),
        (altered("train", pmt.to_pmt({"samp_rate": 1.0, "threshold": -1.0})), "threshold"),
        (altered("rx_time", pmt.from_double(1)), "rx_time"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_a_malformed_tag(value, cause, log_lines):
    good = ifc.make_tag(100, np.arange(1, 50), np.ones(49), 1e3, 1e-3)
    graph = Graph()
    tags = [tag(0, "ifc_pulses", value), tag(50, "ifc_pulses", value), good]
    sink = graph.samples(blocks.vector_source_b([0] * 149, False, 1, tags))
    graph.finish()
    np.testing.assert_allclose(sink.data(), [0] * 100 + [1] * 49)
    assert ["malformed pulse tag" in line and cause in line for line in log_lines()] == [True]


@pytest.mark.parametrize("n", [10, 100_000])
def test_operands_at_different_rates(n, log_lines):
    graph = Graph()
    operands = [graph.encode(np.ones(n), rate, 1e-3) for rate in (1000, 2000)]
    sink = graph.samples(graph.feed(ifc.multiplier(), *operands))
    graph.finish()
    assert len(sink.data()) == n
    lines = [line for line in log_lines() if "too coarse" not in line]  # as for 10 items it is
    assert ["1000 Hz on input 0, 2000 Hz on input 1" in line for line in lines] == [True]
