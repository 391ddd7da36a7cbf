# SPDX-License-Identifier: GPL-3.0-or-later
"""The converter, against an ODE solver and closed forms."""

import numpy as np
import pulsetrain as ifc
import pytest
from scipy.integrate import solve_ivp
from support import assert_same_pulses, noise


def solve(x, rate, threshold, leak, refractory, interpolation):
    """The pulses by SciPy's event detection, one smooth stretch at a time."""
    n = np.arange(len(x))
    linear = interpolation == "linear"
    edges = (n if linear else np.concatenate([[0], n + 0.5])) / rate
    events = [lambda t, v: v[0] - threshold, lambda t, v: v[0] + threshold]
    for event in events:
        event.terminal = True

    times, polarities, now, v = [], [], 0.0, 0.0
    for i, end in enumerate(edges[1:]):
        slope = (x[i + 1] - x[i]) * rate if linear else 0

        def derivative(t, v, i=i, slope=slope):
            return x[i] + slope * (t - edges[i]) - leak * v

        while now < end:
            found = solve_ivp(
                derivative,
                (now, end),
                [v],
                events=events,
                rtol=1e-12,
                atol=1e-16,
                max_step=0.05 / rate,
            )
            now, v = found.t[-1], found.y[0, -1]
            if found.status == 1:
                times.append(now)
                polarities.append(np.sign(v))
                now, v = now + refractory, 0.0
    return ifc.PulseTrain(times, polarities, threshold)


@pytest.mark.parametrize("interpolation", ["linear", "hold"])
@pytest.mark.parametrize(
    ("threshold", "leak", "refractory"),
    [(2e-3, 0, 0), (2e-3, 40, 0), (3e-4, 0, 2e-4), (3e-4, 300, 1.7e-3), (5e-5, 6000, 1e-5)],
)
def test_agrees_with_an_ode_solver(threshold, leak, refractory, interpolation):
    x = noise(80, seed=3, cutoff=0.4).astype(float)
    ours = ifc.encode(x, 1e3, threshold, leak, refractory, interpolation=interpolation)
    assert_same_pulses(ours, solve(x, 1e3, threshold, leak, refractory, interpolation), 1e-9)


def test_a_crossing_reached_and_left_within_one_period():
    # v = t - t^2 peaks at 0.25 and is 0 again at the next sample.
    a = ifc.encode([1, -1], 1, 0.2)
    np.testing.assert_allclose(a.times[0], (1 - np.sqrt(0.2)) / 2, rtol=1e-14)
    assert list(a.polarities) == [1, -1]


def test_a_sample_exactly_on_a_zero_crossing():
    # v = t - t^2 / 2 reaches 0.3, then 0.5 at t = 1, and falls back to 0 at t = 2.
    a = ifc.encode([1, 0, -1, -1], 1, 0.3)
    wanted = ifc.PulseTrain([1 - np.sqrt(0.4), 2, 2.3, 2.6, 2.9], [1, -1, -1, -1, -1], 0.3)
    assert_same_pulses(a, wanted, atol=1e-12)


@pytest.mark.parametrize("interpolation", ["linear", "hold"])
def test_many_pulses_in_one_period(interpolation):
    a = ifc.encode(np.ones(10), 1, 1e-3, interpolation=interpolation)
    assert len(a) == {"linear": 9000, "hold": 9500}[interpolation]
    np.testing.assert_allclose(a.times, 1e-3 * np.arange(1, len(a) + 1), rtol=1e-12)


def test_input_below_the_leak_never_fires():
    assert len(ifc.encode(np.full(100_000, 0.04), 1e3, 1e-3, leak=40)) == 0


@pytest.mark.parametrize("clock", [1e-6, 3.3e-4, 0.013])
def test_the_clock_rounds_timestamps_only(clock):
    x = noise(3000)
    exact, rounded = (ifc.encode(x, 1e4, 1e-4, 40, clock=c) for c in (0, clock))
    ticks = np.minimum(np.round(exact.times / clock), np.floor(0.3 / clock + 1e-9))
    assert_same_pulses(rounded, ifc.PulseTrain(ticks * clock, exact.polarities, 1), atol=1e-15)


def test_every_layout_of_the_samples_gives_the_same_train():
    x = np.round(100 * noise(2000))
    wanted = ifc.encode(x.astype(float), 1e3, 0.1)
    spaced = np.stack([x, -x], axis=1)[:, 0]
    for form in (x, x.astype(np.int16), x.astype(">f8"), list(x), spaced, x[::-1].copy()[::-1]):
        assert_same_pulses(ifc.encode(form, 1e3, 0.1), wanted, atol=0)
