# SPDX-License-Identifier: GPL-3.0-or-later
"""A 32-tap FIR filter on pulses: its cost beside stock fir_filter_fff, and its error."""

import time
import warnings
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from gnuradio import blocks, filter, gr, ifc
from harness import measure, noise, table
from scipy import signal

TAPS = signal.firwin(32, 0.1)
X = noise()
#: Pulses a sample.
DENSITIES = (0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.25, 1)

Maker = Callable[[], gr.basic_block]


def cost(make: Maker | None, density: float | None) -> float:
    """The CPU time of a flowgraph in ns a sample: on pulses, or with no density on floats."""
    items = int(8e6 / (1 + 20 * (density or 0)))
    top = gr.top_block()
    chain = [blocks.vector_source_f(X, True), blocks.head(4, items)]
    if density is not None:
        chain.append(ifc.encoder_f(1, 1 / density if density else 1e30, interpolation="hold"))
    if make:
        chain.append(make())
    top.connect(*chain, blocks.null_sink(4 if density is None else 1))
    began = time.process_time()
    top.run()
    return (time.process_time() - began) / items * 1e9


def added_cost(make: Maker, density: float | None) -> float:
    """What a block adds to a flowgraph that only makes its input."""
    return cost(make, density) - cost(None, density)


def break_even(costs: dict[float, float], stock: float) -> str:
    for (low, cheap), (high, dear) in pairwise(costs.items()):
        if cheap < stock <= dear:
            density = low + (high - low) * (stock - cheap) / (dear - cheap)
            return f"Pulses win below about {density:.2g} pulses a sample."
    return f"Pulses win at {'every' if max(costs.values()) < stock else 'no'} density tried."


def accuracy(threshold: float) -> list[object]:
    """Pulses a cycle, and SNRs against lfilter, for 20 cycles of a sine."""
    x, taps = np.sin(2 * np.pi * np.arange(2000) / 100), signal.firwin(32, 0.2)
    a, wanted = ifc.encode(x, 1000, threshold), signal.lfilter(taps, 1, x)
    row: list[object] = [len(a) // 20]
    for method, reading, finer in (
        ("hold", "hold", 1),
        ("hold", "smooth", 1),
        ("smooth", "smooth", 1),
        ("hold", "hold", 4),
    ):
        y = ifc.reconstruct(ifc.fir_filter(a, taps, 1e-3, method, threshold / finer), 1000, reading)
        row.append(f"{ifc.snr(wanted, y):.1f}")
    return row


def main() -> None:
    warnings.filterwarnings("ignore", ".*far too coarse")
    cases: dict[tuple[str, float], Callable[[], float]] = {
        ("stock", 0): partial(added_cost, partial(filter.fir_filter_fff, 1, TAPS), None)
    }
    for density in DENSITIES:
        cases["fir", density] = partial(added_cost, partial(ifc.fir, TAPS, 1), density)
        cases["pole", density] = partial(added_cost, partial(ifc.one_pole, 0.02), density)
    figures = measure(cases, rounds=3)
    stock = figures["stock", 0]
    table(
        "Filters: CPU time that the block adds, in ns a sample",
        ["pulses a sample", "`fir`, 32 taps", "`fir_filter_fff`", "ratio", "`one_pole`"],
        (
            [d, figures["fir", d], stock, figures["fir", d] / stock, figures["pole", d]]
            for d in DENSITIES
        ),
    )
    print("\n" + break_even({d: figures["fir", d].median for d in DENSITIES}, stock.median))
    table(
        "FIR filter: SNR in dB",
        ["pulses a cycle", "hold", "reconstructed by smooth", "smooth", "hold, output at θ / 4"],
        (accuracy(6.4e-5 * k) for k in (16, 4, 1, 0.25)),
    )


if __name__ == "__main__":
    main()
