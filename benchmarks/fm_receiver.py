# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver of examples/fm_receiver.py beside the stock one, and behind the replay device."""

import os
import runpy
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from gnuradio import blocks, gr
from gnuradio.ifc.live import Receiver
from harness import measure, noise, table
from numpy.typing import NDArray
from replay import open_replay
from scipy import signal

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = runpy.run_path(str(ROOT / "examples/fm_receiver.py"))
FM = runpy.run_path(str(ROOT / "tests/ifc/fm_support.py"))
RATE, OFFSET = FM["RATE"], FM["OFFSET"]
#: Of the sparse converter, on each of I and Q.
PULSE_RATES = (1.2e6, 4.8e6, 19.2e6)


def programme() -> NDArray[np.float64]:
    """Two seconds of speech at 48 kS/s with a peak of 0.5, or noise without IFC_TEST_DATA."""
    path = Path(os.environ.get("IFC_TEST_DATA", ""), "data/wav/speech_librivox_austen_0870.wav")
    x = soundfile.read(path)[0][16_000:48_000] if path.exists() else noise(32_000, cutoff=0.2)
    audio: NDArray[np.float64] = signal.resample_poly(x, 3, 1)
    return audio * (0.5 / float(np.abs(audio).max()))


def play(z: NDArray[Any], kind: str | float, repeats: int = 1) -> tuple[NDArray[Any], float]:
    """The audio and the cores at real time of "stock", "steady", or a sparse pulse rate."""
    top, sink = gr.top_block(), blocks.vector_sink_f()
    head = blocks.head(gr.sizeof_gr_complex, repeats * len(z))
    top.connect(blocks.vector_source_c(z, True), head)
    if kind == "stock":
        top.connect(head, *FM["stock_receiver"](), sink)
    else:
        pulse_rate = None if kind == "steady" else kind
        encoder = EXAMPLE["encoder_for"](RATE, pulse_rate, np.abs(z.real).mean())
        top.connect(head, encoder)
        top.connect(demodulate(top, encoder), sink)
    used = time.process_time()
    top.run()
    return np.array(sink.data()), (time.process_time() - used) * RATE / (repeats * len(z))


def demodulate(top: gr.top_block, encoder: gr.basic_block) -> Any:
    fm = EXAMPLE["Demodulator"](RATE, OFFSET)
    for port in (0, 1):
        top.connect((encoder, port), (fm, port))
    return fm


def fidelity(sent: NDArray[Any], z: NDArray[Any]) -> None:
    rows = []
    for ratio in (np.inf, 40, 25, 12):
        noisy = FM["with_noise"](z, ratio)
        cases = (("stock", 1), ("steady", 1), ("steady", 0.001))
        snrs = [FM["audio_snr"](sent, play(level * noisy, kind)[0]) for kind, level in cases]
        rows.append(["no noise" if ratio == np.inf else ratio, *(f"{x:.1f}" for x in snrs)])
    heads = ("station over noise in 200 kHz (dB)", "stock", "pulses, level 1", "level 0.001")
    table("The FM receiver's audio, SNR in dB", heads, rows)


def cost(sent: NDArray[Any], z: NDArray[Any]) -> None:
    kinds: tuple[str | float, ...] = ("stock", "steady", *PULSE_RATES)
    heard = {}

    def cores(kind: str | float) -> float:
        heard[kind], used = play(z, kind, 3 if isinstance(kind, str) else 1)
        return used

    used = measure({kind: partial(cores, kind) for kind in kinds}, rounds=3)
    table(
        "The FM receiver at 2.4 MS/s",
        ("receiver", "SNR (dB)", "cores at real time", "times the stock one's"),
        [
            (
                kind if isinstance(kind, str) else f"sparse, {kind / 1e6:g} M pulses/s",
                f"{FM['audio_snr'](sent, heard[kind]):.1f}",
                used[kind],
                used[kind] / used["stock"],
            )
            for kind in kinds
        ],
    )


def live(z: NDArray[Any], seconds: float) -> None:
    radio = open_replay(z.astype(np.complex64), 100e6, RATE)
    top, sink = Receiver(radio, duration=seconds, exact=True), blocks.vector_sink_f()
    fm = demodulate(top, top.encoder)
    top.connect(fm, sink)
    used = time.process_time()
    for count, _ in enumerate(top.watch(0.25)):
        radio.set_frequency(0, 100e6 + count % 2 * 1e6)
        fm.channel.set_frequency(OFFSET + count % 2 * 1e3)
    cores = (time.process_time() - used) / seconds
    table(
        "The FM receiver behind the replay device, retuned four times a second",
        ("seconds of audio", "gaps", "cores"),
        [(len(sink.data()) / fm.audio_rate, top.encoder.gaps(), f"{cores:.2f}")],
    )


def main() -> None:
    sent = programme()
    z = FM["broadcast"](sent)
    fidelity(sent, z)
    cost(sent, z)
    live(z, float(sys.argv[1]) if sys.argv[1:] else 60)


if __name__ == "__main__":
    main()
