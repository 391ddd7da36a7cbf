#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Recover the times and sizes of a few short impulses from as few firings as theory allows.

The signal repeats each second. A filter keeps its first K harmonics, which K impulses fix
wholly: it has a finite rate of innovation. Each interval gives one linear equation for those
harmonics, and Prony's method turns them into times.
"""

import numpy as np
import pulsetrain as pt

TIMES, SIZES = np.array([0.137, 0.42, 0.861]), np.array([1.0, 0.6, -0.8])
K, RATE, BIAS = len(TIMES), 100_000, 18
HARMONICS = np.arange(-K, K + 1)
TURNS = 2j * np.pi * HARMONICS


def main() -> None:
    wanted = np.exp(-np.outer(TURNS, TIMES)) @ SIZES
    x = (np.exp(np.outer(np.arange(RATE) / RATE, TURNS)) @ wanted).real
    a = pt.encode(x, RATE, BIAS / (2 * K + 2), bias=BIAS)

    begins, ends, areas = pt.equations(a)
    middles, lengths = (begins + ends)[:, None] / 2, (ends - begins)[:, None]
    integrals = lengths * np.sinc(HARMONICS * lengths) * np.exp(TURNS * middles)
    found = np.linalg.lstsq(integrals, areas, rcond=None)[0]

    # The filter that cancels these harmonics has a zero for each impulse.
    rows = np.lib.stride_tricks.sliding_window_view(found, K + 1)[:, ::-1]
    zeros = np.roots(np.linalg.svd(rows)[2][-1].conj())
    times = np.sort(-np.angle(zeros) / (2 * np.pi) % 1)
    sizes = np.linalg.lstsq(np.exp(-np.outer(TURNS, times)), found, rcond=None)[0].real

    print(f"{K} impulses from {len(a)} firings")
    for time, size, true in zip(times, sizes, TIMES, strict=True):
        print(f"{time:.6f} s, size {size:+.4f}; off by {abs(time - true):.0e} s")


if __name__ == "__main__":
    main()
