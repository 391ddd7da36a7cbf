# SPDX-License-Identifier: GPL-3.0-or-later
"""Random designs and their trains."""

import numpy as np
import pulsetrain as pt
from pulsetrain.hardware import Design

FORMS = (
    "({} + {})",
    "({} - {})",
    "({} * {})",
    "min({}, {})",
    "max({}, {})",
    "({} > {})",
    "({} <= {})",
)
FORMS += "abs({})", "(-{})", "({} / 4)"


def formula(dice, depth):
    if depth == 0:
        return dice.choice(["a", "a", "b", "b", "c", "0.3", "-2", "0"])
    return dice.choice(FORMS).format(*(formula(dice, dice.integers(depth)) for _ in "xy"))


def random_design(seed):
    """With a tick of 1 ms, and a threshold that it can be built for."""
    dice = np.random.default_rng(seed)
    shortest = float(dice.choice([1.5, 4, 40]))
    bias, text = dice.choice([0, 0, 2.5, -0.4]), f"a * 0.75 - {formula(dice, 3)}"
    threshold = shortest * 1e-3 * (1 + abs(bias))
    arguments = {
        "peak": 1,
        "bias": bias,
        "leak": dice.choice([0, 0.01 / threshold]),
        "max_interval": shortest * dice.choice([3, 20]) * 1e-3,
        "level_bits": dice.choice([None, 3, 7, 16, 31]),
        "word_bits": dice.choice([None, 3, 12, 31]),
        "queue_depth": dice.choice([None, None, 1, 5]),
    }
    for output in threshold * 1.1 ** np.arange(-10, 60):
        try:
            return Design(text, threshold, 1e-3, output_threshold=output, **arguments)
        except ValueError as fault:
            assert "raise output_threshold" in str(fault)
    raise AssertionError(text)


def random_trains(design, seed, pulses=150):
    """Runs at full speed, silences, and pulses that come too soon or together."""
    dice, trains = np.random.default_rng(seed), {}
    for port in design.plan.inputs:
        usual = port.shortest * np.repeat(dice.choice([1, 1, 1.5, 3], pulses // 15), 15)
        rare = dice.choice(
            [0, 1, port.shortest - 1, design.plan.longest, design.plan.longest + 9], pulses
        )
        ticks = np.cumsum(np.where(dice.random(pulses) < 0.06, rare, usual).astype(int))
        signs = np.repeat(dice.choice([-1, 1], pulses // 10), 10)
        stop = (ticks[-1] + 20) * design.clock
        trains[port.name] = pt.PulseTrain(
            ticks * design.clock, signs, stop=stop, **design.converter
        )
    return trains
