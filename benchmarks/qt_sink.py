# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Qt sink costs as the pulse rate rises: to capture, and to redraw."""

import time
from functools import partial

import harness
from gnuradio import blocks, gr, ifc
from gnuradio.ifc.qtgui import pulse_sink
from PyQt5.QtWidgets import QApplication

RATE = 2.4e6
SECONDS = 1
WIDTH = 1920


def run(pulse_rate: float, sink: gr.basic_block) -> float:
    """The processor seconds that it takes to encode noise into `sink`."""
    top = gr.top_block()
    top.connect(
        blocks.vector_source_f(harness.noise(), True),
        blocks.head(gr.sizeof_float, int(RATE * SECONDS)),
        ifc.encoder_f(RATE, 1 / pulse_rate, interpolation="hold"),
        sink,
    )
    began = time.process_time()
    top.run()
    return time.process_time() - began


def capture(pulse_rate: float, sink: pulse_sink) -> float:
    return 100 * (run(pulse_rate, sink) - run(pulse_rate, blocks.null_sink(1))) / SECONDS


def redraw(sink: pulse_sink) -> float:
    began = time.process_time()
    sink.qwidget().refresh()
    sink.qwidget().grab()
    return 1000 * (time.process_time() - began)


def main() -> None:
    application = QApplication(["benchmark", "-platform", "offscreen"])
    rows = []
    for pulse_rate in (1e4, 1e6, 1e7, 5e7):
        sink = pulse_sink(span=0.1)
        sink.qwidget().resize(WIDTH, 300)
        cases = {"capture": partial(capture, pulse_rate, sink), "redraw": partial(redraw, sink)}
        rows.append([f"{pulse_rate / 1e6:g}", *harness.measure(cases).values()])
    harness.table(
        f"The Qt sink at 2.4 MS/s: one input, a span of 0.1 s, {WIDTH} pixels",
        ["M pulses/s", "capture, % of a core above a null sink", "redraw, ms"],
        rows,
    )
    application.quit()


if __name__ == "__main__":
    main()
