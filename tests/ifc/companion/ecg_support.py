# SPDX-License-Identifier: GPL-3.0-or-later
"""Made-up ECGs whose beats are known, and the score of a detector."""

import numpy as np
from scipy import signal

RHYTHMS = ("sinus", "ectopic", "bigeminy", "fibrillation", "block")


def band_noise(rng, n, band, rate):
    x = signal.sosfilt(
        signal.butter(2, band, "bandpass", fs=rate, output="sos"), rng.normal(size=n)
    )
    return x / x.std()


def made_up(seed, seconds=40):
    """An ECG, its rate and its beats. The seed picks the rhythm, the shapes and the noise.

    Ectopic beats are wide, come early, and are 0.7 to 6 times as tall as the others. In a
    block, some P waves have no beat. Fibrillation has no P waves, and no steady rhythm.
    """
    rng = np.random.default_rng(seed)
    u, rhythm, rate = rng.uniform, RHYTHMS[seed % len(RHYTHMS)], rng.choice([250, 360, 500])
    t = np.arange(seconds * rate) / rate
    period = 60 / (u(60, 100) if rhythm in ("block", "bigeminy") else u(42, 150))
    qt, r, wide, tall = 0.28 * period**0.5, u(0.007, 0.018), u(0.016, 0.035), u(0.7, 6)
    # Each wave is a bell: its time, width and height.
    p = [(-u(0.13, 0.21), u(0.018, 0.03), u(0.04, 0.22))] * (rhythm != "fibrillation")
    qrs = [(-2.5 * r, r, -u(0, 0.2)), (0, r, 1), (2.5 * r, r, -u(0, 0.7))]
    usual = [*p, *qrs, (qt, u(0.035, 0.07) * period**0.5, u(-0.4, 0.7))]
    tall *= rng.choice([-1, 1])
    odd = [(0, wide, tall), (2 * wide, wide, -u(0, 0.5) * tall), (qt, 0.06, -u(0.2, 0.45) * tall)]
    share = {"ectopic": u(0.05, 0.4), "bigeminy": 1, "fibrillation": u(0, 0.15)}.get(rhythm, 0)
    dropped, spread = u(0.1, 1) * (rhythm == "block"), 0.2 if rhythm == "fibrillation" else 0.03

    x, beats, now, waves = np.zeros(len(t)), [], 0.4, usual
    while now < seconds - 0.4:
        gain = 1 + 0.15 * np.sin(1.6 * now) + rng.normal(0, 0.04)
        for at, width, height in waves:
            near = slice(*t.searchsorted([now + at - 5 * width, now + at + 5 * width]))
            x[near] += gain * height * np.exp(-0.5 * ((t[near] - now - at) / width) ** 2)
        beats += [now] * (waves is not p)
        if waves is usual and u() < share:
            waves, step = odd, u(0.6, 0.85)
        elif waves is usual and u() < dropped:
            waves, step = p, 1
        else:
            waves, step = usual, 1.25 if waves is odd else 1
        now += max(period * step * rng.lognormal(0, spread), 0.3)

    bursts = np.maximum(band_noise(rng, len(t), (0.05, 0.3), rate) - 1, 0).clip(max=1)
    x += (u(0, 0.04) + u(0, 0.2) * bursts) * band_noise(rng, len(t), (10, 100), rate)  # muscle
    x += u(0, 0.2) * np.roll(bursts, len(t) // 3) * band_noise(rng, len(t), (1, 8), rate)  # motion
    x += u(0, 0.06) * (rhythm == "fibrillation") * band_noise(rng, len(t), (4, 9), rate)
    return x + u(0, 0.5) * band_noise(rng, len(t), (0.1, 0.5), rate), rate, np.array(beats)


def hits(found, beats):
    """How many beats have a find of their own within 150 ms."""
    if not len(found):
        return 0
    apart = abs(found[:, None] - beats)
    return len(set(apart.argmin(axis=0)[apart.min(axis=0) <= 0.15]))
