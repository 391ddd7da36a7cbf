# SPDX-License-Identifier: GPL-3.0-or-later
"""Quiet bands, with bursts at known places."""

import numpy as np
from support import outside_file

RATE = 250_000
SPANS = [(100_000, 103_000), (200_037, 200_050), (300_001, 340_000)]


def hiss(n, seed=0, level=0.01):
    return level * np.random.default_rng(seed).standard_normal(2 * n).view(complex)


def band(over=20, seed=0, n=400_000):
    """Noise with an offset, and tones that stand so many dB over it."""
    z = hiss(n, seed) + (0.05 - 0.02j)
    for first, end in SPANS:
        z[first:end] += 0.01 * 2**0.5 * 10 ** (over / 20) * np.exp(0.3j * np.arange(end - first))
    return z


def kept(bursts, n, rate=RATE):
    """Which samples lie in these bursts."""
    mask = np.zeros(n, bool)
    for start, stop in bursts:
        mask[round(start * rate) : round(stop * rate)] = True
    return mask


def as_bytes(z):
    """As an RTL-SDR gives them."""
    return (z.view(float) * 127.5 + 127.5).round().clip(0, 255).astype("u1")


def night(seconds, over=29):
    """The bytes of a quiet band, with the captures' transmissions so many dB over its noise."""
    z = hiss(seconds * RATE, 1, 0.7 * 10 ** (-over / 20) / 2**0.5)
    paths = sorted(outside_file("data/rtl433").glob("*_250k.cu8"))
    for k, path in enumerate(paths):
        x = ((np.fromfile(path, "u1") - 127.5) / 127.5).view(complex)
        power = np.convolve(abs(x) ** 2, np.ones(32) / 32, "same")
        x = np.where(power > power.max() / 8, x, 0) * 0.8 / power.max() ** 0.5
        first = (2 * k + 1) * len(z) // (2 * len(paths) + 1)
        z[first : first + len(x)] += x
    return as_bytes(z)
