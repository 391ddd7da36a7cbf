# SPDX-License-Identifier: GPL-3.0-or-later
"""Encoders with interpolation="bandlimited", and the reconstructors that undo them."""

import numpy as np
import pulsetrain as pt
import pytest
from gnuradio import blocks, ifc
from graph_support import Graph, tag
from tone_support import BANDWIDTH, BIAS, NYQUIST_RATE, Tones


def decoded(x, rate, densities, max_items, tags=()):
    """The samples from converters of these pulses a Nyquist interval, and x less them."""
    graph = Graph()
    source = graph.source(x, tags)
    encoders = [
        ifc.encoder_f(rate, BIAS / NYQUIST_RATE / density, bias=BIAS, interpolation="bandlimited")
        for density in densities
    ]
    pulses = [graph.feed(encoder, source) for encoder in encoders]
    back = graph.feed(ifc.joint_reconstructor(len(pulses), BANDWIDTH), *pulses)
    # A stock join, which stalls unless the blocks tell truly how late they are.
    ends = back, graph.feed(blocks.sub_ff(), source, back)
    sinks = [graph.feed(blocks.vector_sink_f(), end) for end in ends]
    graph.finish(max_items)
    return [np.array(sink.data()) for sink in sinks]


@pytest.mark.parametrize("seed", range(4))
def test_random_converters_in_any_chunks(seed, log_lines):
    dice, rate = np.random.default_rng(seed), [200, 20_000][seed % 2]
    shares = dice.uniform(1, 2, 1 + seed)
    densities = 1.5 * shares / shares.sum()
    x = Tones.random(seed)(np.arange(8 * rate) / rate)
    (y, error), (again, _) = (decoded(x, rate, densities, n) for n in (10**7, rate // 7))
    np.testing.assert_array_equal(y, again)
    assert len(error) == len(x)
    assert abs(error[rate:-rate]).max() < 1e-5
    assert log_lines() == []


def test_a_gap_parts_two_signals():
    rate, t = 200, np.arange(600) / 200
    x = np.r_[Tones.random(0)(t), Tones.random(1)(t)]
    y, _ = decoded(x, rate, (0.7, 0.9), 100, [tag(600, "ifc_gap", True)])
    for inside in (slice(100, 500), slice(700, 1100)):
        assert pt.snr(x[inside], y[inside]) > 110


def test_too_few_pulses_are_logged_once(log_lines):
    decoded(Tones.random(0)(np.arange(2000) / 200), 200, (0.3, 0.4), 100)
    assert ["too sparse" in line for line in log_lines()] == [True]


def test_bad_arguments():
    with pytest.raises(ValueError, match="num_inputs must be 1 or more"):
        ifc.joint_reconstructor(0, 100)
    with pytest.raises(ValueError, match="bandwidth must be"):
        ifc.joint_reconstructor(2, 0)
