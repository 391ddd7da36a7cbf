# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's theorems, and arithmetic against closed forms."""

import numpy as np
import pulsetrain as ifc
import pytest
from support import assert_same_pulses, noise, steady

THETA = 1e-3


def reference_period(threshold, leak):
    return -np.log1p(-leak * threshold) / leak if leak else threshold


def positive_train(times, leak):
    return ifc.PulseTrain(times, np.ones(len(times)), THETA, leak)


@pytest.mark.parametrize("leak", [0, 40])
@pytest.mark.parametrize("seed", range(5))
def test_theorem_1_closed_form(seed, leak):
    rng = np.random.default_rng(seed)
    r = reference_period(THETA, leak)
    c = r * rng.uniform(0.1, 0.9)
    edges = np.concatenate([[0], np.sort(rng.uniform(0, c, 5)), [c]])

    wanted = []
    for j in range(1, len(edges)):
        before = len(wanted)
        for k in range(1, int((j * r - c * before) // c) + 1):
            span = edges[j] - edges[j - 1]
            wanted.append(edges[j - 1] + span / r * (k * c - (j - 1) * r + c * before))

    a, b = positive_train([c], leak), positive_train(edges[1:], leak)
    for product in (ifc.multiply(a, b, "paper"), ifc.multiply(b, a, "paper")):
        assert_same_pulses(product, positive_train(wanted, leak), atol=1e-15)


@pytest.mark.parametrize("seed", range(5))
def test_theorem_2_at_most_one_pulse_an_interval(seed):
    rng = np.random.default_rng(seed)
    r = reference_period(THETA, 40)
    c = r * rng.uniform(1.1, 4)
    edges = np.sort(rng.uniform(0, r, 12))
    product = ifc.multiply(positive_train([c], 40), positive_train(edges, 40), "paper")
    counts = np.histogram(product.times, [0, *edges])[0]
    assert counts[0] == 0
    assert counts.max() == 1
    assert counts.sum() == int(12 * r / c)


@pytest.mark.parametrize("method", ["paper", "hold"])
@pytest.mark.parametrize(("p", "q"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_sign_rule(p, q, method):
    a, b = steady(THETA / 2, 200, THETA, p), steady(THETA / 3, 300, THETA, q)
    assert_same_pulses(ifc.multiply(a, b, method), steady(THETA / 6, 600, THETA, p * q), 1e-12)


@pytest.mark.parametrize("method", ["paper", "hold"])
@pytest.mark.parametrize("operator", [ifc.add, ifc.multiply])
def test_commutativity(operator, method):
    a, b = (ifc.encode(noise(20_000, seed), 1e4, 1e-4, leak=40) for seed in (1, 2))
    assert_same_pulses(operator(a, b, method), operator(b, a, method), atol=0)


@pytest.mark.parametrize("method", ["paper", "hold"])
@pytest.mark.parametrize("leak", [0, 40])
def test_identities(leak, method):
    a = ifc.encode(noise(10_000), 1e4, THETA, leak)
    assert set(a.polarities) == {-1, 1}
    one = steady(reference_period(THETA, leak), 1100, THETA, leak=leak)
    zero = ifc.PulseTrain([], [], THETA, leak)
    assert_same_pulses(ifc.multiply(a, one, method), a, atol=1e-9)
    assert_same_pulses(ifc.multiply(one, a, method), a, atol=1e-9)
    assert_same_pulses(ifc.add(a, zero, method), a, atol=1e-9)


def test_the_methods_are_one_without_leak():
    a, b = (ifc.encode(noise(5000, seed), 1e4, 1e-4) for seed in (1, 2))
    assert_same_pulses(ifc.multiply(a, b, "paper"), a * b, atol=0)


@pytest.mark.parametrize(("operator", "level"), [(ifc.add, 1.75), (ifc.multiply, 0.76)])
def test_hold_is_exact_for_constants_of_unlike_converters(operator, level):
    a = ifc.encode(np.full(10_000, 0.95), 1e4, THETA, leak=40, refractory=1e-4)
    b = ifc.encode(np.full(10_000, 0.8), 1e4, 3e-4, leak=100)
    result = operator(a, b)
    charging = -np.log1p(-40 * THETA / level) / 40
    wanted = charging + (charging + 1e-4) * np.arange(400)
    np.testing.assert_allclose(result.times[:400], wanted, atol=1e-10)
    np.testing.assert_allclose(ifc.reconstruct(result, 1e4)[:9900], level, rtol=1e-9)


def test_a_threshold_for_the_result():
    a = steady(THETA / 2, 200, THETA)
    assert_same_pulses(ifc.add(a, a, threshold=4e-4), steady(1e-4, 1000, 4e-4), atol=1e-12)
