# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver of examples/receiver.py against an RTL-SDR's rate."""

import runpy
import time
from functools import partial
from pathlib import Path

from gnuradio import blocks, gr
from harness import measure, seconds, table

RATE = 2.4e6
ITEMS = 1_800_000
EXAMPLE = runpy.run_path(str(Path(__file__).resolve().parents[1] / "examples/receiver.py"))
#: The carrier's offset and the deviation, in Hz.
CASES = ((100e3, 0), (100e3, 30e3), (500e3, 0), (500e3, 30e3))


def main() -> None:
    cores: dict[tuple[float, float], list[float]] = {case: [] for case in CASES}

    def speed(offset: float, deviation: float) -> float:
        # Only the burst, repeated: silence would cost less.
        z, sent = EXAMPLE["own_signal"](RATE, offset, deviation)
        top, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, ITEMS)
        top.connect(blocks.vector_source_c(z[sent >= 0], True), head)
        for end in EXAMPLE["connect_receiver"](top, head, EXAMPLE["tune"](z, RATE)):
            top.connect(end, blocks.null_sink(gr.sizeof_float))
        used = time.process_time()
        elapsed = seconds(top.run)
        cores[offset, deviation].append((time.process_time() - used) * RATE / ITEMS)
        return ITEMS / RATE / elapsed

    speeds = measure({case: partial(speed, *case) for case in CASES}, rounds=3)
    table(
        "The receiver at 2.4 MS/s, with the transmitter never idle",
        ("signal", "offset (kHz)", "times real time", "cores at real time"),
        [
            (
                f"FSK of ±{deviation / 1e3:.0f} kHz" if deviation else "on-off keying",
                f"{offset / 1e3:.0f}",
                speeds[offset, deviation],
                f"{min(cores[offset, deviation]):.2f}",
            )
            for offset, deviation in CASES
        ],
    )


if __name__ == "__main__":
    main()
