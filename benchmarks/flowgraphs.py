# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole flowgraphs beside stock blocks, in the same run."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from gnuradio import blocks, filter, gr, ifc
from gnuradio.ifc.graphs import connect_power
from harness import DENSITIES, LEAK, Figure, capture, measure, noise, seconds, table
from numpy.typing import NDArray

RATE = 2.4e6
ITEMS = 20_000_000
X, Y = noise(seed=0), noise(seed=1)
Z = (X + 1j * Y).astype(np.complex64)

Builder = Callable[[gr.top_block, int], None]


def source(top: gr.top_block, x: NDArray[Any], items: int) -> gr.basic_block:
    make = blocks.vector_source_c if np.iscomplexobj(x) else blocks.vector_source_f
    head = blocks.head(x.itemsize, items)
    top.connect(make(x, True), head)
    return head


def encoder(
    top: gr.top_block, x: NDArray[Any], items: int, density: float, leak: float
) -> gr.basic_block:
    """An encoder at about `density` pulses a sample, for rails whose mean |x| is 1."""
    make = ifc.encoder_c if np.iscomplexobj(x) else ifc.encoder_f
    block = make(RATE, 1 / density / RATE, leak * density * RATE, interpolation="hold")
    top.connect(source(top, x, items), block)
    return block


def stock(make: Callable[[], gr.basic_block], inputs: int, top: gr.top_block, items: int) -> None:
    block = make()
    for port, x in enumerate((X, Y)[:inputs]):
        top.connect(source(top, x, items), (block, port))
    top.connect(block, blocks.null_sink(4))


def encode(density: float, leak: float, top: gr.top_block, items: int) -> None:
    top.connect(encoder(top, X, items, density, leak), blocks.null_sink(1))


def product(density: float, leak: float, method: str, top: gr.top_block, items: int) -> None:
    block = ifc.multiplier(method)
    for port, x in enumerate((X, Y)):
        top.connect(encoder(top, x, items, density, leak), (block, port))
    top.connect(block, ifc.reconstructor_f(method), blocks.null_sink(4))


def power(z: NDArray[Any], density: float, leak: float, top: gr.top_block, items: int) -> None:
    total = connect_power(top, encoder(top, z, items, density, leak))
    top.connect(total, ifc.reconstructor_f(), blocks.null_sink(4))


def rate(build: Builder, items: int = ITEMS) -> float:
    """In MS/s."""
    top = gr.top_block()
    build(top, items)
    return items / seconds(top.run) / 1e6


def targets() -> None:
    builders: dict[Any, Builder] = {
        "copy": partial(stock, partial(blocks.copy, 4), 1),
        "single_pole_iir_filter_ff": partial(
            stock, partial(filter.single_pole_iir_filter_ff, 0.1), 1
        ),
        "multiply_ff": partial(stock, blocks.multiply_ff, 2),
    }
    stock_names = list(builders)
    ours: dict[str, tuple[Callable[..., None], str | None]] = {
        "`encoder_f`, 1/16 pulse a sample": (partial(encode, 1 / 16), stock_names[1]),
        "product, 1/4": (lambda leak, *rest: product(0.25, leak, "hold", *rest), stock_names[2]),
        "I² + Q², 1/4 a rail": (partial(power, Z, 0.25), None),
    }
    for name, (build, _) in ours.items():
        builders |= {(name, leak): partial(build, leak) for leak in (0, LEAK)}
    got = measure({name: partial(rate, build) for name, build in builders.items()}, rounds=7)
    table(
        "Flowgraphs beside stock blocks",
        ("flowgraph", "MS/s", "÷ stock", "with leak ÷ without"),
        [(f"stock `{name}`", got[name], "", "") for name in stock_names]
        + [
            (
                name,
                got[name, 0],
                f"{got[name, 0] / got[other]} of `{other}`" if other else "",
                got[name, LEAK] / got[name, 0],
            )
            for name, (_, other) in ours.items()
        ],
    )


def by_density() -> None:
    rows: dict[str, Callable[[float], Builder]] = {
        "`encoder_f`": lambda d: partial(encode, d, 0),
        "`encoder_f`, leak": lambda d: partial(encode, d, LEAK),
        'product, `"hold"`': lambda d: partial(product, d, 0, "hold"),
        'product, `"hold"`, leak': lambda d: partial(product, d, LEAK, "hold"),
        'product, `"paper"`, leak': lambda d: partial(product, d, LEAK, "paper"),
        'product, `"smooth"`': lambda d: partial(product, d, 0, "smooth"),
        "I² + Q²": lambda d: partial(power, Z, d, 0),
    }
    if (z := capture()) is not None:
        rows["I² + Q², a capture"] = lambda d: partial(power, z, d, 0)

    def row(name: str) -> list[Figure]:
        budget = ITEMS / (40 if "smooth" in name else 8)
        cases = {d: partial(rate, rows[name](d), int(min(ITEMS, budget / d))) for d in DENSITIES}
        return list(measure(cases, rounds=3).values())

    table(
        "Flowgraphs, in MS/s",
        ("pulses a sample", *map(str, DENSITIES)),
        [(name, *row(name)) for name in rows],
    )


def by_batch_size() -> None:
    def build(pulses_per_tag: int, top: gr.top_block, items: int) -> None:
        block = ifc.encoder_f(RATE, 4 / RATE, interpolation="hold", pulses_per_tag=pulses_per_tag)
        top.connect(source(top, X, items), block, ifc.reconstructor_f(), blocks.null_sink(4))

    sizes = (1, 64, 512, 2048, 8192)
    got = measure(
        {n: partial(rate, partial(build, n), min(ITEMS, 500_000 * n)) for n in sizes}, rounds=3
    )
    table(
        "Encoder and reconstructor at 1/4 pulse a sample",
        ("`pulses_per_tag`", *map(str, sizes)),
        [("MS/s", *got.values())],
    )


def main() -> None:
    targets()
    by_density()
    by_batch_size()


if __name__ == "__main__":
    main()
