# SPDX-License-Identifier: GPL-3.0-or-later
"""I^2 + Q^2 of an RTL-SDR capture, computed on pulses in a flowgraph."""

import time
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray
from pulsetrain import abs_squared, encode, reconstruct
from pulsetrain.formats import open_recording
from pulsetrain.kernels.tables import STEADY_PULSES
from pulsetrain.model.sparse import tolerating_sparse_pulses

from .. import encoder_c, from_stream, reconstructor_f, snr
from ..graphs import connect_power
from . import picture

SHOWN_SAMPLES = 80


@tolerating_sparse_pulses()
def _sparse_power(z: NDArray[Any], rate: float, shown: slice) -> NDArray[Any]:
    """The power of the samples `shown`, by sparse trains with as many pulses there as steady."""
    pulse_rate = STEADY_PULSES * rate
    level = np.mean(np.abs([z[shown].real, z[shown].imag]), dtype=float)
    power = np.mean(np.abs(z[shown]) ** 2, dtype=float)
    # A sparse train reads as 0 after its last pulse, so this one runs on past the picture.
    pair = encode(z[shown.start : shown.stop + SHOWN_SAMPLES], rate, level / pulse_rate)
    return reconstruct(abs_squared(pair, threshold=power / pulse_rate), rate)[: len(z[shown])]


def run(capture: Path, rate: float | None, threshold: float | None, output: Path) -> None:
    with open_recording(capture, format="cu8", rate=rate) as recording:
        z, rate = recording.read()[:, 0], recording.rate
    if len(z) < 2:
        raise ValueError(f"{capture} holds no signal: it has {len(z)} samples")

    top = gr.top_block()
    encoder, samples = encoder_c(rate, threshold), blocks.vector_sink_f(reserve_items=len(z))
    power = connect_power(top, encoder)
    top.connect(blocks.vector_source_c(z), encoder)
    top.connect(power, reconstructor_f(), samples)
    taps = {name: blocks.vector_sink_b() for name in ("I", "Q", "I² + Q²")}
    for port, tap in zip([(encoder, 0), (encoder, 1), power], taps.values(), strict=True):
        top.connect(port, tap)
    began = time.perf_counter()
    top.run()
    elapsed = time.perf_counter() - began

    duration = len(z) / rate
    trains = {name: from_stream(tap.tags(), len(z)) for name, tap in taps.items()}
    wanted, result = np.abs(z.astype(complex)) ** 2, np.array(samples.data())
    quality = snr(wanted, result)
    kind = f"threshold {threshold:g}" if threshold else "steady trains"
    print(f"I² + Q² of {capture.name}: {duration:.3f} s at {rate:g} S/s, {kind}")
    print(
        "pulse rate: "
        + ", ".join(f"{len(a) / duration:,.0f} pulses/s in {name}" for name, a in trains.items())
    )
    print(f"SNR: {quality:.1f} dB against NumPy")
    print(f"speed: {duration / elapsed:.1f} times real time")

    edge = int(np.argmax(wanted >= wanted.max() / 2))
    first = max(edge - SHOWN_SAMPLES // 2, 0)
    title = (
        f"I² + Q² computed on pulses, where the first burst begins: SNR {quality:.1f} dB overall"
    )
    rails, shown = {"I": z.real, "Q": z.imag}, slice(first, first + SHOWN_SAMPLES)
    sparse = None if threshold else _sparse_power(z, rate, shown)
    picture.draw(output, title, rate, shown, rails, trains, wanted, result, sparse)
