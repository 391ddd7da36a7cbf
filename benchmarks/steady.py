# SPDX-License-Identifier: GPL-3.0-or-later
"""Steady trains on a radio capture, beside stock blocks in the same run."""

import multiprocessing
import resource
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from flowgraphs import RATE, source
from gnuradio import blocks, gr, ifc
from gnuradio.ifc.graphs import connect_power
from harness import capture, measure, seconds, table

ITEMS = 20_000_000
Z = capture()
if Z is None:
    Z = np.random.default_rng(0).standard_normal(1 << 19).astype(np.float32).view(np.complex64)

#: Connects a graph behind a complex source, and returns the block that gives floats.
Builder = Callable[[gr.top_block, gr.basic_block], gr.basic_block]


def stock_power(top: gr.top_block, z: gr.basic_block) -> gr.basic_block:
    rails, total = blocks.complex_to_float(), blocks.add_ff()
    top.connect(z, rails)
    for rail in (0, 1):
        square = blocks.multiply_ff()
        top.connect((rails, rail), (square, 0))
        top.connect((rails, rail), (square, 1))
        top.connect(square, (total, rail))
    return total


def power(threshold: float | None, top: gr.top_block, z: gr.basic_block) -> gr.basic_block:
    encoder, samples = ifc.encoder_c(RATE, threshold), ifc.reconstructor_f()
    top.connect(z, encoder)
    top.connect(connect_power(top, encoder), samples)
    return samples


def magnitude_squared(top: gr.top_block, z: gr.basic_block) -> gr.basic_block:
    encoder, square, samples = ifc.encoder_c(RATE), ifc.magnitude_squared(), ifc.reconstructor_f()
    top.connect(z, encoder, square, samples)
    top.connect((encoder, 1), (square, 1))
    return samples


def run(build: Builder, items: int, sink: Any) -> float:
    """In MS/s."""
    assert Z is not None
    top = gr.top_block()
    top.connect(build(top, source(top, Z, items)), sink)
    return items / seconds(top.run) / 1e6


def rate(build: Builder, items: int) -> float:
    return run(build, items, blocks.null_sink(4))


def snr(build: Builder) -> str:
    assert Z is not None
    run(build, len(Z), sink := blocks.vector_sink_f())
    return f"{ifc.snr(np.abs(Z.astype(complex)) ** 2, sink.data()):.0f}"


def cost(items: int) -> tuple[float, float]:
    """The seconds, and the peak memory in MB, of I^2 + Q^2 in a process of its own."""
    speed = rate(partial(power, None), items)
    return items / speed / 1e6, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    gr.logging().set_default_level(gr.log_levels.err)  # the sparse rows are coarse on purpose
    stock = "stock blocks"
    graphs: dict[str, tuple[Builder, int]] = {
        stock: (stock_power, 2 * ITEMS),
        "steady: two multipliers and an adder": (partial(power, None), ITEMS),
        "steady: `magnitude_squared`": (magnitude_squared, ITEMS),
        "sparse, 1/4 pulse a sample": (partial(power, 4 / RATE), ITEMS),
        "sparse, 16 pulses a sample": (partial(power, 1 / 16 / RATE), ITEMS // 40),
    }
    got = measure({name: partial(rate, *graph) for name, graph in graphs.items()}, rounds=7)
    table(
        "I² + Q² of a capture" if capture() is not None else "I² + Q² of white noise",
        ("flowgraph", "SNR, dB", "MS/s", "÷ stock"),
        [(name, snr(graphs[name][0]), got[name], got[name] / got[stock]) for name in graphs],
    )

    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        short, long = (pool.apply(cost, (items,)) for items in (ITEMS, 10 * ITEMS))
    table(
        "Steady I² + Q² at ten times the length",
        ("time", "peak memory"),
        [[f"× {b / a:.2f}" for a, b in zip(short, long, strict=True)]],
    )


if __name__ == "__main__":
    main()
