# SPDX-License-Identifier: GPL-3.0-or-later
"""Converters of every model, and an ODE solver's account of when they fire."""

import numpy as np
from scipy.integrate import solve_ivp

RATE = 20e3
#: Each makes about 2,000 to 4,000 pulses a second of `wave`.
CONVERTERS = {
    "initial": {"threshold": 1e-3, "bias": 3, "initial": 7e-4},
    "leaky initial": {"threshold": 1e-3, "bias": 3, "leak": 300, "initial": -4e-4},
    "unequal": {"threshold": 1e-4, "negative_threshold": 1.7e-4, "initial": -1.2e-4},
    "unequal chip": {"threshold": 1e-4, "negative_threshold": 6e-5, "leak": 50, "refractory": 2e-5},
    "asdm": {"threshold": 1e-3, "bias": 3, "model": "asdm", "initial": 5e-4},
    "asdm downwards": {"threshold": 1e-3, "bias": -3, "model": "asdm"},
    "delta": {"threshold": 0.01, "model": "delta"},
    "unequal delta": {
        "threshold": 0.01,
        "negative_threshold": 0.007,
        "model": "delta",
        "initial": 0.004,
    },
}


def wave(t):
    return 0.6 * np.sin(2 * np.pi * 7 * t + 1) + 0.3 * np.sin(2 * np.pi * 17 * t)


def samples(seconds):
    return wave(np.arange(round(seconds * RATE)) / RATE)


def solved(
    x,
    seconds,
    threshold,
    negative_threshold=0,
    initial=0,
    bias=0,
    leak=0,
    refractory=0,
    model="ifc",
):
    """The times and polarities of a converter of the function `x`."""
    pulses, now, v, last = [], 0.0, initial, x(0) - initial
    goals = {1: threshold, -1: -(negative_threshold or threshold)}

    def arrival(sign):
        def miss(t, y):
            return (x(t) - last if model == "delta" else y[0]) - goals[sign]

        miss.terminal = True
        return miss

    while now < seconds:
        signs = [np.sign(bias)] if model == "asdm" else [1, -1]
        run = solve_ivp(
            lambda t, y, bias=bias: x(t) + bias - leak * y,
            (now, seconds),
            [v],
            "DOP853",
            events=[arrival(sign) for sign in signs],
            max_step=2e-4,
            rtol=1e-11,
            atol=1e-15,
        )
        if run.status == 0:
            break
        sign = signs[0 if len(run.t_events[0]) else 1]
        pulses.append((run.t[-1], sign))
        now, v, last = run.t[-1] + refractory, 0, last + goals[sign]
        bias = -bias if model == "asdm" else bias
    return np.transpose(pulses)
