# SPDX-License-Identifier: GPL-3.0-or-later
"""A product in a flowgraph against an RTL-SDR's rate, with its memory and its idle cost."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from gnuradio import blocks, gr, ifc
from harness import measure, noise, seconds, table

RATE = 2.4e6
ITEMS = 20_000_000


def product_graph(items: int, pace: float | None = None) -> gr.top_block:
    """Two encoders at 0.25 pulses a sample, a multiplier and a reconstructor, at their defaults."""
    top, product = gr.top_block(), ifc.multiplier()
    for port in (0, 1):
        chain = [blocks.vector_source_f(noise(seed=port), True), blocks.head(4, items)]
        if pace:
            chain.append(blocks.throttle(4, pace))
            chain[-1].set_max_noutput_items(10)
        top.connect(*chain, ifc.encoder_f(RATE, 4 / RATE), (product, port))
    top.connect(product, ifc.reconstructor_f(), blocks.null_sink(4))
    return top


def peak_megabytes(items: int) -> float:
    product_graph(items).run()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def idle_share() -> float:
    """The share of one core that the graph uses while its sources trickle 100 samples a second."""
    top = product_graph(ITEMS, pace=100)
    top.start()
    time.sleep(0.5)
    used = time.process_time()
    elapsed = seconds(lambda: time.sleep(2))
    used = time.process_time() - used
    top.stop()
    top.wait()
    return used / elapsed


def main() -> None:
    speed = measure({"product": lambda: ITEMS / seconds(product_graph(ITEMS).run) / RATE})
    spawn = multiprocessing.get_context("spawn")
    with spawn.Pool(1, maxtasksperchild=1) as pool:
        short, long = pool.map(peak_megabytes, (ITEMS, 10 * ITEMS), chunksize=1)
    table(
        "A product at an RTL-SDR's rate",
        ("measure", "result"),
        [
            ("times 2.4 MS/s", speed["product"]),
            ("peak memory, 200 M items ÷ 20 M", f"{long / short:.2f} ({long:.0f} MB)"),
            ("share of a core when idle", f"{idle_share():.2%}"),
        ],
    )


if __name__ == "__main__":
    main()
