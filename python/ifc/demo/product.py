# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's Fig. 7, 2 sin 24 pi t times 3 sin 24 pi t, in a flowgraph."""

from pathlib import Path

import numpy as np
from gnuradio import blocks, gr

from .. import encoder_f, from_stream, multiplier, reconstructor_f, snr
from . import picture

RATE = 100e3
LEAK = 40.0
CLOCK = 1e-6
BANDWIDTH = 50.0


def run(threshold: float | None, output: Path) -> None:
    threshold = threshold or 1e-3
    wave = np.sin(24 * np.pi * np.arange(RATE) / RATE)
    operands = {"x = 2 sin 24πt": 2 * wave, "y = 3 sin 24πt": 3 * wave}

    top = gr.top_block()
    encoders = [encoder_f(RATE, threshold, LEAK, clock=CLOCK) for _ in operands]
    product, samples = multiplier(), blocks.vector_sink_f()
    best_product, best_samples = multiplier(method="smooth"), blocks.vector_sink_f()
    for port, x in enumerate(operands.values()):
        top.connect(blocks.vector_source_f(x), encoders[port], (product, port))
        top.connect(encoders[port], (best_product, port))
    top.connect(best_product, reconstructor_f("bandlimited", BANDWIDTH), best_samples)
    top.connect(product, reconstructor_f(), samples)
    taps = {name: blocks.vector_sink_b() for name in ("x", "y", "x·y")}
    for block, tap in zip([*encoders, product], taps.values(), strict=True):
        top.connect(block, tap)
    top.run()

    trains = {name: from_stream(tap.tags(), len(wave)) for name, tap in taps.items()}
    wanted, result = 6 * wave**2, np.array(samples.data())
    middle = slice(int(0.1 * RATE), int(0.9 * RATE))
    quality = snr(wanted[middle], result[middle])
    print(
        f"x = 2 sin 24πt times y = 3 sin 24πt, for 1 s: "
        f"threshold {threshold:g}, leak {LEAK:g}, clock {CLOCK * 1e6:g} µs"
    )
    print("pulses: " + ", ".join(f"{len(train)} in {name}" for name, train in trains.items()))
    print(f'SNR: {quality:.1f} dB from 0.1 to 0.9 s, with method "hold"')
    best = snr(wanted[middle], np.array(best_samples.data())[middle])
    print(f'SNR: {best:.1f} dB with a "smooth" product, read by "bandlimited" at {BANDWIDTH:g} Hz')

    shown = slice(int(RATE / 6), int(RATE / 4))
    title = f"A product computed on pulses: SNR {quality:.1f} dB"
    picture.draw(output, title, RATE, shown, operands, trains, wanted, result)
