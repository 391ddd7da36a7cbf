# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs of ours beside their stock twins, each run for its CPU time and its samples."""

import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from gnuradio import blocks, gr, ifc
from harness import Figure, measure
from numpy.typing import NDArray

#: Connects a graph behind a complex source, and returns the blocks that give floats.
Builder = Callable[[gr.top_block, gr.basic_block], list[Any]]


class Cost(NamedTuple):
    """In nanoseconds for each sample."""

    cpu: Figure
    wall: Figure


def in_a_row(make: Callable[[], list[Any]]) -> Builder:
    """Each block feeds the next, through as many ports as the next one has."""

    def build(top: gr.top_block, source: gr.basic_block) -> list[Any]:
        for block in make():
            for port in range(block.input_signature().min_streams()):
                top.connect((source, port), (block, port))
            source = block
        return [source]

    return build


def on_pulses(rate: float, make: Callable[[], list[Any]]) -> Builder:
    return in_a_row(lambda: [ifc.encoder_c(rate), *make(), ifc.reconstructor_f()])


def _flowgraph(build: Builder, z: NDArray[Any], items: int, sink: Callable[[], Any]) -> Any:
    top, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, items)
    top.connect(blocks.vector_source_c(z, True), head)
    top.sinks = []
    for last in build(top, head):
        top.sinks.append(sink() if last is not head else blocks.null_sink(gr.sizeof_gr_complex))
        top.connect(last, top.sinks[-1])
    return top


def samples(build: Builder, z: NDArray[Any]) -> NDArray[Any]:
    top = _flowgraph(build, z, len(z), blocks.vector_sink_f)
    top.run()
    return np.array(top.sinks[0].data())


def costs(
    graphs: Mapping[str, Builder], z: NDArray[Any], items: int, rounds: int = 5
) -> dict[str, Cost]:
    walls: dict[str, list[float]] = {name: [] for name in graphs}

    def run(name: str) -> float:
        top = _flowgraph(graphs[name], z, items, partial(blocks.null_sink, 4))
        began, used = time.perf_counter(), time.process_time()
        top.run()
        walls[name].append((time.perf_counter() - began) * 1e9 / items)
        return (time.process_time() - used) * 1e9 / items

    cpu = measure({name: partial(run, name) for name in graphs}, rounds)
    return {name: Cost(cpu[name], Figure(tuple(walls[name]))) for name in graphs}
