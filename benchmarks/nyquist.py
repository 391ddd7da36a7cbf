# SPDX-License-Identifier: GPL-3.0-or-later
"""The method "bandlimited" near the Nyquist rate: its speed beside its SNR."""

import warnings
from functools import partial

import numpy as np
import pulsetrain as pt
from harness import Figure, measure, noise, processor, seconds, table

BANDWIDTH = 1 / 8  # cycles a sample
SIGNAL = noise(1 << 15, cutoff=BANDWIDTH)
BIAS = 3 * float(np.abs(SIGNAL).max())


def converters(count: int, density: float, length: int, clock: float = 0) -> list[pt.PulseTrain]:
    """Trains that together have `density` pulses a Nyquist interval, at unlike rates."""
    shares = 1 + np.arange(count) / (2 * count)
    rates = 2 * BANDWIDTH * density * shares / shares.sum()
    x = np.resize(SIGNAL, length * len(SIGNAL))
    return [
        pt.encode(x, 1, BIAS / rate, clock=clock, bias=BIAS, interpolation="bandlimited")
        for rate in rates
    ]


def snr(trains: list[pt.PulseTrain]) -> str:
    y = pt.reconstruct_jointly(trains, 1, BANDWIDTH)
    middle = slice(len(y) // 4, -len(y) // 4)
    return f"{pt.snr(SIGNAL[middle], y[middle]):.0f}"


def row(count: int, density: float) -> list[object]:
    short, long = (converters(count, density, length) for length in (1, 10))
    got = measure(
        {
            name: partial(seconds, partial(pt.reconstruct_jointly, trains, 1, BANDWIDTH))
            for name, trains in (("short", short), ("long", long))
        },
        rounds=3,
    )
    speed = Figure(tuple(sum(map(len, long)) / time / 1000 for time in got["long"].values))
    clocked = (
        snr(converters(count, density, 1, share / (2 * BANDWIDTH))) for share in (1e-5, 1e-3)
    )
    return [count, density, snr(short), *clocked, speed, got["long"] / got["short"]]


def encoding() -> None:
    x = np.resize(SIGNAL, 1 << 19)
    got = measure(
        {
            name: partial(
                seconds, partial(pt.encode, x, 1, BIAS / 2, bias=BIAS, interpolation=name)
            )
            for name in ("linear", "bandlimited")
        }
    )
    table(
        "Encoding at 2 pulses a sample",
        ("measure", "result"),
        [('time with "bandlimited" ÷ with "linear"', got["bandlimited"] / got["linear"])],
    )


def main() -> None:
    warnings.filterwarnings("ignore", ".*the pulses are too sparse")
    print(processor(), pt.kernel_path())
    cases = [(1, density) for density in (0.9, 1.05, 1.1, 1.2, 1.5, 2.5)] + [(3, 1.5), (8, 1.5)]
    heads = ("converters", "pulses a Nyquist interval", "SNR (dB)", "clock 10⁻⁵", "clock 10⁻³")
    table(
        "Near the Nyquist rate",
        (*heads, "thousand pulses/s", "time for ten times the length"),
        (row(*case) for case in cases),
    )
    encoding()


if __name__ == "__main__":
    main()
