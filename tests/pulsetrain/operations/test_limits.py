# SPDX-License-Identifier: GPL-3.0-or-later
"""Results that are too large are refused before they are made, and Ctrl-C stops long work."""

import resource
import signal
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest

LIMIT = 2**28
X = np.sin(2 * np.pi * 5 * np.arange(8000) / 8000)  # its area is 2 / pi
SINE = pt.encode(X, 8000, 1e-5)
LATE = pt.encode(X * (np.arange(8000) >= 7200), 8000, 1e-6)
ONE = pt.constant(1, 1e-5, 1)
FAINT, LOUD = pt.encode(1e-3 * X, 8000, 1e-7), pt.encode(100 * X, 8000, 1e-2)
# With a rate, the limit for each sample would come first.
SINE.samp_rate = LATE.samp_rate = FAINT.samp_rate = LOUD.samp_rate = None


@contextmanager
def memory_to_spare(megabytes):
    before = resource.getrlimit(resource.RLIMIT_AS)
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (megabytes << 20), before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def just_too_fine(area):
    return area / (1.02 * LIMIT)


FLOODS = {
    "sum": lambda: FAINT + LOUD,
    "hold": lambda: pt.convert(SINE, just_too_fine(2 / np.pi)),
    "smooth": lambda: pt.multiply(SINE, SINE, "smooth", just_too_fine(0.5)),
    "late": lambda: pt.convert(LATE, just_too_fine(0.2 / np.pi)),
    "quotient": lambda: pt.divide(ONE, ONE, threshold=just_too_fine(1)),
    "lowpass": lambda: pt.lowpass(SINE, 5000, threshold=just_too_fine(2 / np.pi)),
    "fir": lambda: pt.fir_filter(ONE, [1, 1], 0.5, threshold=just_too_fine(1.5)),
    "complex": lambda: pt.complex_multiply((ONE, ONE), (ONE, ONE), threshold=just_too_fine(2)),
    "leaky": lambda: pt.offset(pt.constant(1, 1e-5, 1, leak=40), 1, threshold=just_too_fine(2)),
    "steady": lambda: pt.convert(pt.constant(1, 1e-5, 1, samp_rate=0.51 * LIMIT)),
    "overflow": lambda: pt.scale(SINE, 1e300, "smooth"),
}


@pytest.mark.parametrize("name", FLOODS)
def test_a_flood_is_refused_before_it_takes_memory(name):
    with memory_to_spare(800), pytest.raises(ValueError, match=f"limit of {LIMIT} pulses"):
        FLOODS[name]()


@pytest.mark.parametrize("model", ["ifc", "delta"])
def test_an_operator_keeps_to_the_limit_for_each_sample(model):
    a = pt.encode(X, 8000, {"ifc": 1e-5, "delta": 0.01}[model], model=model)
    with memory_to_spare(800), pytest.raises(ValueError, match=r"1,?024"):
        a * 1e4


@pytest.mark.filterwarnings("ignore:.*too coarse")
def test_a_large_area_that_fires_little_is_not_refused():
    # The area is 10^9 thresholds, but the leak takes it all.
    leaky = pt.PulseTrain([], [], 1e-9, leak=2e9, stop=1)
    assert len(leaky + 1) == 0
    dead = pt.PulseTrain([], [], 1e-9, refractory=1e-6, stop=1)
    assert len(dead + 1) == pytest.approx(1 / (1e-6 + 1e-9), abs=1)


def test_a_burst_at_the_pace_of_a_flood_is_not_refused():
    burst = pt.PulseTrain(np.arange(1, 5001) / 5000, np.ones(5000), 1 / 5000, stop=1000)
    np.testing.assert_allclose(
        pt.convert(burst, 1e-6).times, np.arange(1, 1_000_001) * 1e-6, rtol=0, atol=1e-9
    )


@contextmanager
def ctrl_c_after(seconds):
    """It counts the process's CPU time, so the load of the machine does not matter."""
    before = signal.signal(signal.SIGPROF, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


# Left alone, each runs for many minutes or makes nearly 2^28 pulses.
LONG = {
    "fir": lambda: pt.fir_filter(SINE, np.ones(400_000) / 400_000, 1e-7),
    "one level": lambda: pt.constant(1, 1.01 / LIMIT, 1, leak=1),
    "one curve": lambda: pt.lowpass(pt.PulseTrain([1], [1], 1), 1e-3, threshold=0.004 / LIMIT),
    "oscillate": lambda: pt.oscillate(1e3, 1.01 / LIMIT, 1),
    "encode": lambda: pt.encode(np.broadcast_to(1.0, 300_000), 1, 1 / 800, leak=1),
    "channels": lambda: pt.encode(np.broadcast_to(1.0, (2, 300_000)), 1, 1 / 800, leak=1),
}


@pytest.mark.parametrize("name", LONG)
def test_ctrl_c_stops_long_work(name):
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with ctrl_c_after(0.05), pytest.raises(KeyboardInterrupt):
        LONG[name]()
    # A whole result takes over 2 GB.
    assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < peak + (1 << 20)
    assert len(ONE + ONE) == 200_000
