# SPDX-License-Identifier: GPL-3.0-or-later
"""The outputs of the authors' own MATLAB code."""

import json

import numpy as np
import pytest
from gnuradio import ifc
from graph_support import Graph, train_in
from support import assert_same_pulses, outside_files


def load(path):
    case = json.loads(path.read_text())
    case["converter"] = {key: case[key] for key in ("threshold", "leak", "refractory")}
    return case


def their_train(case, name):
    return ifc.PulseTrain(case[name]["times"], case[name]["polarities"], **case["converter"])


def up_to(train, end):
    kept = train.times <= end + 1e-9
    return ifc.PulseTrain(train.times[kept], train.polarities[kept], train.threshold)


@pytest.mark.parametrize("path", outside_files("reference/*.json"))
def test_the_authors_outputs_are_matched(path):
    case = load(path)
    rate, compared = case["samp_rate"], 0
    for name in "xy":
        if f"{name}_samples" in case:
            x = np.array(case[f"{name}_samples"])
            graph = Graph()
            sink = graph.pulses(graph.encode(x, rate, **case["converter"]))
            graph.finish()
            for ours in (ifc.encode(x, rate, **case["converter"]), train_in(sink)):
                assert_same_pulses(ours, their_train(case, name), atol=2e-6)
                compared += 1

    x, y = their_train(case, "x"), their_train(case, "y")
    end = min(x.times[-1], y.times[-1])
    operators = {"sum": (ifc.add, ifc.adder), "product": (ifc.multiply, ifc.multiplier)}
    for name, (function, block) in operators.items():
        if name in case:
            graph = Graph()
            played = [graph.play(operand, rate) for operand in (x, y)]
            sink = graph.pulses(graph.feed(block(method="paper"), *played))
            graph.finish()
            for ours in (function(x, y, method="paper"), train_in(sink)):
                assert_same_pulses(up_to(ours, end), their_train(case, name), atol=1e-9)
                compared += 1
    assert compared >= 4
