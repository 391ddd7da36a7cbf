# SPDX-License-Identifier: GPL-3.0-or-later
"""Sums of tones, and the pulses that an analog converter makes of them, in closed form."""

from dataclasses import dataclass

import numpy as np
import pulsetrain as pt
from scipy.optimize import brentq

BANDWIDTH = 32
NYQUIST_RATE = 2 * BANDWIDTH
BIAS = 3.5


@dataclass
class Tones:
    frequencies: np.ndarray
    phases: np.ndarray
    amplitude: float = 0.18

    @classmethod
    def random(cls, seed):
        dice = np.random.default_rng(seed)
        return cls(dice.uniform(0.5, BANDWIDTH, 12), dice.uniform(0, 7, 12))

    def __call__(self, t):
        turns = np.multiply.outer(t, 2 * np.pi * self.frequencies)
        return self.amplitude * np.sin(turns + self.phases).sum(-1)

    def charge(self, begin, end, bias, leak):
        """What signal and bias leave at `end` in an integrator that was empty at `begin`."""
        w, decay = 2 * np.pi * self.frequencies, np.exp(-leak * (end - begin))
        swing = np.exp(1j * self.phases) * (np.exp(1j * w * end) - decay * np.exp(1j * w * begin))
        steady = (1 - decay) / leak if leak else end - begin
        return self.amplitude * (swing / (leak + 1j * w)).imag.sum() + bias * steady

    def reaches(self, begin, area, bias=BIAS, leak=0):
        """When the charge since `begin` is `area`, which has the sign of the bias."""
        return brentq(
            lambda t: self.charge(begin, t, bias, leak) - area, begin, begin + 1, xtol=1e-15
        )

    def train(self, density, seconds, leak=0, refractory=0, clock=0, start=0):
        """The train of a converter that fires `density` pulses a Nyquist interval at rest."""
        live = 1 / (density * NYQUIST_RATE) - refractory
        threshold = BIAS * (-np.expm1(-leak * live) / leak if leak else live)
        times = [self.reaches(start, threshold, leak=leak)]
        while times[-1] < seconds - clock:
            times.append(self.reaches(times[-1] + refractory, threshold, leak=leak))
        times = np.array(times[:-1])
        return pt.PulseTrain(
            np.round(times / clock) * clock if clock else times,
            np.ones(len(times)),
            threshold,
            leak=leak,
            refractory=refractory,
            clock=clock,
            bias=BIAS,
            start=start,
            stop=seconds,
        )

    def middle_snr(self, y, samp_rate):
        """Of the middle half of samples that begin at time 0."""
        middle = slice(len(y) // 4, -len(y) // 4)
        return pt.snr(self(np.arange(len(y)) / samp_rate)[middle], y[middle])
