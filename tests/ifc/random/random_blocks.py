# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that random flowgraphs are made of, with their arguments and their oracles.

To add an operator, give it a row in OPERATORS, and each new argument a row in ARGUMENTS.
A row in TRUNK_OPERATORS would change what every seed draws.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
import pulsetrain as pt
from gnuradio import blocks, ifc
from scipy import signal


class Dice(np.random.Generator):
    def __init__(self, seed):
        super().__init__(np.random.PCG64(seed))

    def one_of(self, *choices):
        return choices[self.integers(len(choices))]

    def chance(self, p):
        return self.random() < p

    def between(self, low, high):
        """Every octave is as likely as any other."""
        return float(low * (high / low) ** self.random())


#: How to draw each argument. Time is in sample periods, until `in_seconds`.
ARGUMENTS = {
    "method": lambda d: d.one_of("auto", "auto", "auto", "exact", "hold", "paper", "smooth"),
    "threshold": lambda d: d.between(0.3, 10) if d.chance(0.25) else None,
    "k": lambda d: d.uniform(-1.5, 1.5),
    "limit": lambda d: d.uniform(1, 2),
    "conjugate": lambda d: d.chance(0.5),
    "weights": lambda d: d.uniform(-1, 1, 3).tolist(),
    "taps": lambda d: d.uniform(-0.5, 0.5, d.integers(1, 7)).tolist(),
    "spacing": lambda d: d.one_of(1, 1, 3, 40, 0.6, 250.5),
    "cutoff": lambda d: d.between(1e-4, 2),
    "seconds": lambda d: d.one_of(0, 1, 12, 3000, 0.4, 77.75),
    "value": lambda d: d.uniform(-1, 1),
    "frequency": lambda d: d.uniform(-0.02, 0.02),
    "channel": lambda d: d.one_of(0, 0.25, d.uniform(-0.5, 0.5)),
    "decimation": lambda d: d.one_of(1, 2, 2, 3, 10, 75),
    "ratio": lambda d: Fraction(d.one_of("1", "1/2", "1/3", "1/10", "2", "7", "3/2", "147/160")),
    "level": lambda d: d.uniform(0.1, 1),
    "sos": lambda d: signal.butter(d.integers(1, 5), d.between(0.02, 0.8), output="sos").tolist(),
    "length": lambda d: d.one_of(2, 5, 32),
    "rate": lambda d: d.between(1e-5, 1e-2),
    "gate_level": lambda d: d.between(0.01, 1),
    "window": lambda d: d.one_of(1, 6.4, 500, 30_000),
}
TIMES = {"threshold", "min_threshold", "refractory", "clock", "max_interval"}
TIMES |= {"spacing", "seconds", "window"}
RATES = {"leak", "target_rate", "cutoff", "frequency", "channel", "bandwidth"}


def in_seconds(args, rate):
    def converted(name, value):
        if value is None or name not in TIMES | RATES:
            return value
        return value / rate if name in TIMES else value * rate

    return {name: converted(name, value) for name, value in args.items()}


def quotient(a, b, limit):
    with np.errstate(all="ignore"):
        return np.clip(np.where(b == 0, np.where(a < 0, -limit, limit), a / b), -limit, limit)


def complex_product(a, b, c, d, conjugate):
    z = (a + 1j * b) * (c - 1j * d if conjugate else c + 1j * d)
    return z.real, z.imag


def later(x, seconds):
    n = np.arange(len(x))
    return np.interp(n - seconds, np.r_[-1, n], np.r_[0, x])


def tapped(x, taps, spacing):
    return sum(tap * later(x, k * spacing) for k, tap in enumerate(taps))


def rc_means(x, cutoff):
    """The mean of an RC circuit's output over each cell."""
    w = 2 * np.pi * cutoff
    charge = np.r_[0, signal.lfilter([-np.expm1(-w)], [1, -np.exp(-w)], x)]
    return x - np.diff(charge) / w


def tuned(i, q, taps, channel, decimation):
    turns = channel * (np.arange(len(i)) + (len(taps) - 1) / 2)
    z = signal.lfilter(taps, 1, (i + 1j * q) * np.exp(-2j * np.pi * turns))[::decimation]
    return z.real, z.imag


def new_means(x, ratio):
    """The means of held samples over other periods. NaN where one passes the last cell."""
    edges = np.maximum((np.arange(math.ceil(len(x) * ratio) + 1) - 0.5) / float(ratio), -0.5)
    areas = np.interp(edges, np.arange(len(x) + 1) - 0.5, np.r_[0, np.cumsum(x)], right=np.nan)
    return np.diff(areas) / np.diff(edges)


def without_dc(x, length):
    mean = x
    for _ in range(4):
        mean = signal.lfilter(np.ones(length) / length, 1, mean)
    return later(x, 2 * (length - 1)) - mean


def turns(i, q):
    z = i + 1j * q
    turned = z * np.r_[0, z[:-1]].conj()
    return np.arctan2(turned.imag + 0.0, turned.real + 0.0)


def levelled(x, rate):
    y, gain = np.empty(len(x)), 1.0
    for n, sample in enumerate(x.tolist()):
        y[n] = sample * gain
        gain = min(gain + rate * (1 - abs(y[n])), 2)
    return y


def resampled(x, ratio, taps):
    y = signal.upfirdn(taps, np.r_[x, 0], *ratio.as_integer_ratio())
    return y[: math.ceil(len(x) * ratio)]


BRIEF = {"pre_roll": 0, "hang": 0}
FORMULA = "max(a, b) * level + min(abs(a), level)"


class Operator(NamedTuple):
    """Pulses in and pulses out. `block`, `array` and `numpy` take the arguments by name."""

    block: Callable
    inputs: int
    arguments: str
    array: Callable  #: from trains to trains
    numpy: Callable  #: from samples to samples, with no method or threshold
    outputs: int = 1
    memory: bool = False  #: an output sample depends on earlier input


def pdu_link():
    return ifc.pulses_to_pdu(), ifc.pdu_to_pulses()


def same(a):
    return a


FIRES = "method threshold"
# fmt: off
TRUNK_OPERATORS = {
    "adder": Operator(ifc.adder, 2, FIRES, ifc.add, np.add),
    "subtractor": Operator(ifc.subtractor, 2, FIRES, ifc.subtract, np.subtract),
    "multiplier": Operator(ifc.multiplier, 2, FIRES, ifc.multiply, np.multiply),
    "divider": Operator(ifc.divider, 2, f"{FIRES} limit", ifc.divide, quotient),
    "inverter": Operator(ifc.inverter, 1, f"{FIRES} limit", ifc.inverse,
                         lambda a, limit: quotient(np.ones_like(a), a, limit)),
    "absolute": Operator(ifc.absolute, 1, FIRES, ifc.abs, np.abs),
    "negator": Operator(ifc.negator, 1, "", ifc.negate, np.negative),
    "converter": Operator(ifc.converter, 1, FIRES, ifc.convert, same),
    "multiply_const": Operator(ifc.multiply_const, 1, f"{FIRES} k", ifc.scale, lambda a, k: a * k),
    "add_const": Operator(ifc.add_const, 1, f"{FIRES} k", ifc.offset, lambda a, k: a + k),
    "weighted_adder": Operator(ifc.weighted_adder, 3, f"{FIRES} weights",
                               lambda *trains, **args: ifc.weighted_sum(trains, **args),
                               lambda *x, weights: np.dot(weights, x)),
    "magnitude_squared": Operator(ifc.magnitude_squared, 2, FIRES,
                                  lambda i, q, **args: ifc.abs_squared(ifc.IQ(i, q), **args),
                                  lambda i, q: i * i + q * q),
    "complex_multiplier": Operator(ifc.complex_multiplier, 4, f"{FIRES} conjugate",
                                   lambda *t, **args: ifc.complex_multiply(t[:2], t[2:], **args),
                                   complex_product, outputs=2),
    "delay_line": Operator(ifc.delay_line, 1, "seconds",
                           lambda a, seconds: ifc.delay(a, seconds)[: a.end], later, memory=True),
    "fir": Operator(ifc.fir, 1, f"{FIRES} taps spacing", ifc.fir_filter, tapped, memory=True),
    "one_pole": Operator(ifc.one_pole, 1, f"{FIRES} cutoff", ifc.lowpass, rc_means, memory=True),
    "pdu_link": Operator(pdu_link, 1, "", same, same),
    "copy": Operator(lambda: blocks.copy(1), 1, "", same, same),
}
OPERATORS = TRUNK_OPERATORS | {
    "channel_filter": Operator(lambda channel, **kw: ifc.channel_filter(frequency=channel, **kw),
                               2, f"{FIRES} taps channel decimation",
                               lambda *t, channel, **args: ifc.select_channel(
                                   t, frequency=channel, **args),
                               tuned, outputs=2, memory=True),
    "decimating_fir": Operator(ifc.fir, 1, f"{FIRES} taps spacing decimation", ifc.fir_filter,
                               lambda x, decimation, **args: tapped(x, **args)[::decimation],
                               memory=True),
    "rate_changer": Operator(lambda ratio: ifc.rate_changer(*ratio.as_integer_ratio()), 1, "ratio",
                             lambda a, ratio: ifc.change_rate(a, *ratio.as_integer_ratio()),
                             new_means, memory=True),
    "phase": Operator(ifc.phase, 2, FIRES, lambda *t, **args: ifc.angle(t, **args),
                      lambda i, q: np.arctan2(q + 0.0, i + 0.0)),
    "magnitude": Operator(ifc.magnitude, 2, FIRES, lambda *t, **args: ifc.abs(t, **args), np.hypot),
    "formula": Operator(lambda level, **k: ifc.formula(FORMULA, ["a", "b"], {"level": level}, **k),
                        2, f"{FIRES} level", lambda a, b, **kw: pt.formula(FORMULA, a=a, b=b, **kw),
                        lambda a, b, level: np.maximum(a, b) * level + np.minimum(abs(a), level)),
    "iir": Operator(ifc.iir, 1, f"{FIRES} sos", pt.iir_filter,
                    lambda x, sos: signal.sosfilt(sos, x), memory=True),
    "dc_blocker": Operator(ifc.dc_blocker, 1, f"{FIRES} length", pt.dc_blocker, without_dc,
                           memory=True),
    "fm_demodulator": Operator(ifc.fm_demodulator, 2, FIRES,
                               lambda *t, **kw: pt.fm_demodulator(t, **kw), turns, memory=True),
    "agc": Operator(partial(ifc.agc, max_gain=2), 1, f"{FIRES} rate", partial(pt.agc, max_gain=2),
                    levelled, memory=True),
    "squelch": Operator(partial(ifc.squelch, **BRIEF), 1, f"{FIRES} gate_level",
                        partial(pt.squelch, **BRIEF), lambda x, gate_level: x, memory=True),
    "resampler": Operator(lambda ratio, **kw: ifc.resampler(*ratio.as_integer_ratio(), **kw),
                          1, f"{FIRES} ratio taps",
                          lambda a, ratio, **kw: pt.resampler(a, *ratio.as_integer_ratio(), **kw),
                          resampled, memory=True),
}
# fmt: on

#: The number of outputs of each block that begins a pulse stream, and of inputs of each that
#: ends one. These differ too much for a row each: `random_build.py` has a case for each.
SOURCES = {"encoder_f": 1, "encoder_c": 2, "train_source": 1, "file_source": 1}
SOURCES |= {"constant_source": 1, "oscillator": 2}
ENDS = {"reconstructor_f": 1, "reconstructor_c": 2, "inner_product": 2, "file_sink": 2}
ENDS |= {"probe": 1, "sweep_capture": 2, "switched_copy": 1}
