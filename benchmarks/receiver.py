# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver of examples/receiver.py against an RTL-SDR's rate."""

import math
import runpy
import time
from functools import partial
from pathlib import Path

from gnuradio import blocks, gr
from harness import measure, seconds, table

RATE = 2.4e6
ITEMS = 1_800_000
EXAMPLE = runpy.run_path(str(Path(__file__).resolve().parents[1] / "examples/receiver.py"))
#: The carrier's offset, the deviation and the bandwidth, in Hz.
CASES = {
    "on-off keying at 100 kHz": (100e3, 0, 15e3),
    "FSK of ±30 kHz at 500 kHz": (500e3, 30e3, 15e3),
    "the whole band": (500e3, 30e3, math.inf),
}


def main() -> None:
    cores: dict[str, list[float]] = {case: [] for case in CASES}

    def speed(case: str) -> float:
        t = EXAMPLE["Tuning"](RATE, *CASES[case])
        z, _ = EXAMPLE["own_signal"](RATE, t.offset, t.deviation)
        top, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, ITEMS)
        top.connect(blocks.vector_source_c(z, True), head)
        for end in EXAMPLE["connect_receiver"](top, head, t):
            top.connect(end, blocks.null_sink(gr.sizeof_float))
        used = time.process_time()
        elapsed = seconds(top.run)
        cores[case].append((time.process_time() - used) * RATE / ITEMS)
        return ITEMS / RATE / elapsed

    speeds = measure({case: partial(speed, case) for case in CASES}, rounds=3)
    table(
        "The receiver at 2.4 MS/s",
        ("channel", "times real time", "cores at real time"),
        [(case, speeds[case], f"{min(cores[case]):.2f}") for case in CASES],
    )


if __name__ == "__main__":
    main()
