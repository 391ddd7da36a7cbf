# SPDX-License-Identifier: GPL-3.0-or-later
"""A few random flowgraphs, and proof that their checks can fail. `run_seeds.py` runs many."""

import subprocess
import sys

import pytest
import run_seeds
from gnuradio import blocks, gr, ifc
from random_blocks import ENDS, OPERATORS, SOURCES
from random_check import judge
from random_plan import Node, Plan, Port, draw_plan
from random_radio import RATE_CHANGERS, Radio
from support import DEADLINE

SEEDS = [*range(60), 23968]  # in that one, a burst begins with a new rate


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_flowgraph(seed, tmp_path):
    plan = draw_plan(seed)
    print(plan)
    assert judge(plan, tmp_path)[0] == []


def test_the_seeds_use_every_block():
    plans = [draw_plan(seed) for seed in SEEDS]
    used = {node.kind for plan in plans for node in plan.nodes}
    assert used == {*SOURCES, *OPERATORS, *ENDS, "skiphead"}
    assert {plan.restart for plan in plans} == {None, "run", "unlock"}
    assert any(len(set(node.inputs)) < len(node.inputs) for plan in plans for node in plan.nodes)
    assert {stage[0] for plan in plans for stage in plan.radio.stages} == set(RATE_CHANGERS)
    offered = {
        name
        for name, x in vars(ifc).items()
        if isinstance(x, type) and issubclass(x, gr.gr_python.basic_block)
    }
    links_and_taps = {"pulses_to_pdu", "pdu_to_pulses", "train_sink", "burst_sink"}
    # Its inputs must come from one signal; test_joint_blocks.py draws such graphs.
    # test_random_circuits.py does so for the other.
    assert offered - used == links_and_taps | {"joint_reconstructor", "hardware_model"}


def faults_with(block, threshold, folder, monkeypatch):
    """The checks that fail when `block` stands in for multiply_const."""
    row = OPERATORS["multiply_const"]._replace(block=block)
    monkeypatch.setitem(OPERATORS, "multiply_const", row)
    radio = Radio(1e3, 3000, ("raised",), 1, 0, stages=[], events=[], marks=[500])
    encoder = Node("encoder_f", {"threshold": threshold}, [], 1, from_radio=True)
    scaled = Node("multiply_const", {"k": 0.5, "method": "auto"}, [Port(0, 0)], 1, from_radio=True)
    faults, _ = judge(Plan(0, radio, 100, 5, [encoder, scaled]), folder)
    return {fault.partition(":")[0] for fault in faults}


@pytest.mark.parametrize(
    "threshold, error, failing",
    [
        (None, 0, set()),
        (None, 1e-5, {"pulses as arrays", "steady as NumPy"}),
        (0.5, 0, set()),
        (0.5, 2e-3, {"pulses as arrays", "sparse as NumPy"}),
    ],
)
def test_a_wrong_value_is_found(threshold, error, failing, tmp_path, monkeypatch):
    def block(k, method):
        return ifc.multiply_const(k + error, method)

    assert faults_with(block, threshold, tmp_path, monkeypatch) == failing


def test_a_last_bit_that_changes_between_runs_is_found(tmp_path, monkeypatch):
    errors = [1e-9, 0]

    def block(k, method):
        return ifc.multiply_const(k + errors.pop(), method)

    assert faults_with(block, None, tmp_path, monkeypatch) == {"chunking"}


def test_extra_items_and_moved_tags_are_found(tmp_path, monkeypatch):
    found = faults_with(lambda **_: blocks.delay(1, 1), None, tmp_path, monkeypatch)
    assert found >= {"items", "foreign tags"}


def test_a_seed_that_passes_its_deadline_is_named():
    command = [sys.executable, run_seeds.__file__, "7", "--deadline", "0"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=DEADLINE)
    assert done.returncode == 1
    assert "seed 7: no end in 0 s" in done.stdout
