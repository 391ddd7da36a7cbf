# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse times from the MATLAB code of the paper's first author.

The figures are outputs of Gabriel Nallathambi's Integrate-and-fire-analog-to-pulse-converter and
Pulse-signal-processing (GitHub, MIT licence), run unchanged in Octave 7.3 with a time resolution
of 10 ns. They are in seconds, and a minus sign marks a negative pulse.
"""

import numpy as np
import pulsetrain
import pytest

RATE = 10_000
T = np.arange(2501) / RATE
#: The search on their encoder's grid lets its times drift by about 1 µs.
ENCODER_TOLERANCE = 2e-6


def sine(amplitude, hertz, phase=0.0):
    return amplitude * np.sin(2 * np.pi * hertz * T + phase)


def signed_times(train):
    return train.times * train.polarities


LEAKY = {"threshold": 1e-3, "leak": 40.0}
IDEAL = {"threshold": 5e-4}
RESTING = {**LEAKY, "refractory": 2e-4}
TWO_TONES, ONE_TONE = sine(1.3, 9, 0.4) + sine(0.5, 23), sine(1.7, 5, 2.0)

#: The samples, the converter, the number of pulses, and some of the pulses by their index:
#: the first, those on either side of the first change of sign, and the last.
ENCODED = {
    "level": (np.full(len(T), 0.95), LEAKY, 232, {0: 0.00107543, 231: 0.24950062}),
    "two tones": (
        TWO_TONES,
        IDEAL,
        443,
        {0: 0.00088086, 91: 0.05191611, 92: -0.05986048, 442: 0.24987648},
    ),
    "one tone": (
        ONE_TONE,
        IDEAL,
        504,
        {0: 0.00032422, 62: 0.03446325, 63: -0.04105806, 503: -0.24954871},
    ),
    "refractory": (
        sine(2, 12, 0.3),
        RESTING,
        240,
        {0: 0.00147723, 38: 0.03661808, 39: -0.04152459, 239: 0.24981639},
    ),
}

#: The first pulses of two of their trains, and of the results up to the earlier one's end.
BEGINNINGS = {
    "leaky": {
        "converter": LEAKY,
        "x": [0.00374544454, 0.00528742000, 0.00647986799],
        "y": [0.00304058406, 0.00429155000, 0.00525594000, 0.00607367000],
        "add": [
            0.00167820380,
            0.00321706204,
            0.00404694790,
            0.00467473716,
            0.00526684905,
            0.00575382757,
        ],
        "multiply": [0.00470692778, 0.00585854259],
    },
    "ideal": {
        "converter": IDEAL,
        "x": [0.00088085809, 0.00161707171],
        "y": [0.00032422000, 0.00065000000, 0.00097739000, 0.00130646000],
        "add": [0.00023699029, 0.00047450662, 0.00071255390, 0.00094767631, 0.00117499001],
        "multiply": [0.00057237189, 0.00110541892],
    },
}

#: As in ENCODED, for the whole of TWO_TONES and ONE_TONE, whose signs often differ.
RESULTS = {
    "add": (650, {0: 0.00023699, 145: 0.03972936, 146: -0.04916046, 649: 0.24734643}),
    "multiply": (430, {0: 0.00057237, 77: 0.03173203, 78: -0.04524013, 429: -0.24910767}),
}


def assert_has(times, count, pulses, atol):
    assert len(times) == count
    np.testing.assert_allclose(times[list(pulses)], list(pulses.values()), rtol=0, atol=atol)


def by_the_paper(name, x, y):
    """Their results end with the last pulse of the operand that ends first."""
    result = getattr(pulsetrain, name)(x, y, method="paper")
    return signed_times(result)[result.times <= min(x.times[-1], y.times[-1])]


@pytest.mark.parametrize("case", ENCODED)
def test_the_encoder_fires_when_theirs_does(case):
    samples, converter, count, pulses = ENCODED[case]
    train = pulsetrain.encode(samples, RATE, **converter)
    assert_has(signed_times(train), count, pulses, ENCODER_TOLERANCE)


@pytest.mark.parametrize("name", ["add", "multiply"])
@pytest.mark.parametrize("case", BEGINNINGS)
def test_their_operands_give_their_result_within_a_nanosecond(case, name):
    theirs = BEGINNINGS[case]
    x, y = (
        pulsetrain.PulseTrain(theirs[key], [1] * len(theirs[key]), **theirs["converter"])
        for key in "xy"
    )
    np.testing.assert_allclose(by_the_paper(name, x, y), theirs[name], rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", RESULTS)
def test_the_same_samples_give_their_result_through_changes_of_sign(name):
    x, y = (pulsetrain.encode(samples, RATE, **IDEAL) for samples in (TWO_TONES, ONE_TONE))
    assert_has(by_the_paper(name, x, y), *RESULTS[name], ENCODER_TOLERANCE)
