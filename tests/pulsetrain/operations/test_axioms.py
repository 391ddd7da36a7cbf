# SPDX-License-Identifier: GPL-3.0-or-later
"""The axioms of a field, within the bounds that docs/guides/algebra.md derives."""

import numpy as np
import pulsetrain as ifc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_same_pulses

seeded = settings(max_examples=60, derandomize=True, deadline=None, database=None)
thresholds = st.floats(2e-4, 2e-3)
methods = st.sampled_from(["hold", "paper", "smooth"])
levels = st.builds(lambda size, sign: size * sign, st.floats(0.2, 3), st.sampled_from([-1, 1]))


@st.composite
def trains(draw, leaks=(0,)):
    """One second of a few levels of either sign, with jitter on every interval."""
    threshold = draw(thresholds)
    steps = draw(st.lists(levels, min_size=1, max_size=6))
    signed = np.concatenate(
        [np.full(int(abs(x) / threshold / len(steps)) + 1, threshold / x) for x in steps]
    )
    jitter = draw(st.sampled_from([0, 0, 1e-3, 0.5]))
    rng = np.random.default_rng(draw(st.integers(0, 2**16)))
    times = np.cumsum(np.abs(signed) * (1 + jitter * rng.uniform(-1, 1, len(signed))))
    kept = times < 1
    leak = draw(st.sampled_from(leaks))
    return ifc.PulseTrain(times[kept], np.sign(signed[kept]), threshold, leak, stop=1)


def distance(a, b):
    times = np.union1d(a.times, b.times)
    first, second = (
        x.threshold
        * np.append(0, np.cumsum(x.polarities))[np.searchsorted(x.times, times, "right")]
        for x in (a, b)
    )
    return np.abs(first - second).max(initial=0)


def norm(a):
    amplitudes = a.polarities * a.threshold / np.diff(a.times, prepend=0)
    return np.abs(amplitudes).max() + np.abs(np.diff(amplitudes, append=0)).sum()


def theta(*operands):
    return max(a.threshold for a in operands)


@pytest.mark.parametrize("operation", [ifc.add, ifc.multiply])
@seeded
@given(trains(), trains(), thresholds, methods, st.sampled_from([0, 5]))
def test_commutativity(operation, a, b, threshold, method, leak):
    a, b = (ifc.PulseTrain(x.times, x.polarities, x.threshold, leak, stop=1) for x in (a, b))
    left, right = operation(a, b, method, threshold), operation(b, a, method, threshold)
    np.testing.assert_array_equal(left.polarities, right.polarities)
    np.testing.assert_allclose(left.times, right.times, rtol=0, atol=1e-9)


@seeded
@given(trains(), trains(), trains())
def test_addition_is_associative(a, b, c):
    assert distance((a + b) + c, a + (b + c)) <= 6 * theta(a, b, c)


@seeded
@given(trains(), trains(), trains())
def test_multiplication_is_associative(a, b, c):
    assert distance((a * b) * c, a * (b * c)) <= 2 * theta(a, b, c) * (1 + norm(a) + norm(c))


@seeded
@given(trains(), trains(), trains())
def test_distributivity(a, b, c):
    assert distance(a * (b + c), a * b + a * c) <= 2 * theta(a, b, c) * (3 + norm(a))


@seeded
@given(trains(leaks=(0, 5)), thresholds)
def test_silence_is_the_identity_of_addition(a, threshold):
    assert_same_pulses(a + ifc.constant(0, threshold, 1), a, 1e-9)


@seeded
@given(trains(leaks=(0, 5)), thresholds, st.sampled_from([0, 40]))
def test_the_reference_is_the_identity_of_multiplication(a, threshold, leak):
    assert_same_pulses(a * ifc.reference(threshold, 1.1, leak), a, 1e-9)


@seeded
@given(trains(leaks=(0, 5)), methods)
def test_the_additive_inverse(a, method):
    assert len(a) > 0
    assert len(ifc.add(a, -a, method)) == len(ifc.subtract(a, a, method)) == 0


@seeded
@given(trains(), thresholds)
def test_the_multiplicative_inverse(a, threshold):
    a = a[: a.times[-1]]
    product = a * ifc.inverse(a, threshold=threshold)
    one = ifc.reference(threshold, a.stop)
    assert distance(product, one) <= 2 * theta(a, one) * (1 + norm(a))


def test_the_bounds_are_tight_enough_to_catch_an_error_of_two_percent():
    a, b, c = (ifc.constant(x, 1e-3, 1) for x in (1.5, -2, 0.7))
    assert distance(a * (b + c), 1.02 * (a * b + a * c)) > 2e-3 * (3 + norm(a))
    assert distance((a * b) * c, 1.02 * a * (b * c)) > 2e-3 * (1 + norm(a) + norm(c))


@pytest.mark.parametrize("leak", [0, 40])
def test_theorem_4(leak):
    """An interval E of the train gives its inverse (E / R)² of a pulse, evenly."""
    period = -np.log1p(-leak * 1e-3) / leak if leak else 1e-3
    intervals = period * np.append([0.8, 0.9], np.random.default_rng(4).uniform(0.2, 1, 200))
    ends = np.append(0, np.cumsum(intervals))
    a = ifc.PulseTrain(ends[1:], np.ones(len(intervals)), 1e-3, leak)
    areas = np.append(0, np.cumsum((intervals / period) ** 2))
    wanted = np.interp(np.arange(1, int(areas[-1]) + 1), areas, ends)

    inverse = ifc.inverse(a, "paper")
    np.testing.assert_allclose(inverse.times, wanted, rtol=0, atol=1e-12)
    equation_32 = ends[1] + (period**2 - intervals[0] ** 2) / intervals[1]
    assert inverse.times[0] == pytest.approx(equation_32, abs=1e-15)
    assert_same_pulses(
        ifc.divide(ifc.reference(1e-3, 1, leak), a[: a.end], "paper"), inverse, 1e-12
    )
