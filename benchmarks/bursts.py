# SPDX-License-Identifier: GPL-3.0-or-later
"""Eight channel receivers on a band that is active for a share of the time, and its recording."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import analog, blocks, gr, ifc
from gnuradio import filter as filters
from graphs import costs, samples
from harness import table
from numpy.typing import NDArray

RATE = 2.4e6
TAPS = filters.firdes.low_pass(1, RATE, 50e3, 50e3)
CHANNELS = np.arange(-4, 4) * 200e3 + 100e3
PERIOD = 4_800_000  # samples from one burst to the next


def band(share: float) -> NDArray[np.complex64]:
    """As an RTL-SDR's bytes give it, with a carrier 25 dB over the noise at its end."""
    n = np.arange(PERIOD)
    z = 0.02 * np.random.default_rng(0).standard_normal(2 * PERIOD).view(complex)
    z += 0.5 * np.exp(2j * np.pi * CHANNELS[0] / RATE * n) * (n >= (1 - share) * PERIOD)
    return np.asarray((np.floor(z.view(float) * 128) + 0.5) / 128, np.float32).view(np.complex64)


def stock(squelched: bool, top: gr.top_block, z: gr.basic_block) -> list[Any]:
    if squelched:
        top.connect(z, z := analog.pwr_squelch_cc(-20, 0.01, 0, True))
    ends = [blocks.complex_to_mag() for _ in CHANNELS]
    for offset, end in zip(CHANNELS, ends, strict=True):
        top.connect(z, filters.freq_xlating_fir_filter_ccf(10, TAPS, offset, RATE), end)
    return ends


def gated(top: gr.top_block, z: gr.basic_block) -> list[Any]:
    top.connect(z, encoder := ifc.encoder_c(RATE, gate=6))
    ends = [ifc.reconstructor_f() for _ in CHANNELS]
    for offset, end in zip(CHANNELS, ends, strict=True):
        channel, envelope = ifc.channel_filter(TAPS, offset, 10), ifc.magnitude()
        top.connect(encoder, channel, envelope, end)
        top.connect((encoder, 1), (channel, 1), (envelope, 1))
    return ends


def recorder(path: Path, top: gr.top_block, z: gr.basic_block) -> list[Any]:
    encoder, sink = ifc.encoder_c(RATE, clock=2**-23 / RATE), ifc.file_sink(path, iq=True)
    top.connect(z, encoder, sink)
    top.connect((encoder, 1), (sink, 1))
    return []


def main() -> None:
    rows = []
    graphs: dict[str, Any] = {"source": lambda _, z: [z], "stock": partial(stock, False)}
    graphs |= {"squelch": partial(stock, True), "gate": gated}
    for share in (0, 0.01, 0.03, 0.1, 0.3, 1):
        z = band(share)
        got = costs(graphs, z, (10 if share < 0.1 else 2) * PERIOD, 3)
        own = {name: cost.cpu - got["source"].cpu for name, cost in got.items()}
        burst = slice(round((1 - share) * PERIOD / 10), None)
        pair = (samples(graphs[name], z)[burst] for name in ("stock", "gate"))
        snr = f"{ifc.snr(*pair):.0f}" if share else ""
        rows.append(
            [
                f"{share:.0%}",
                snr,
                own["gate"],
                *(own["gate"] / own[k] for k in ("stock", "squelch")),
            ]
        )
    heads = (
        "active",
        "SNR in bursts, dB",
        "CPU, ns a sample",
        "÷ stock",
        "÷ stock behind its squelch",
    )
    table("Eight gated receivers at 2.4 MS/s, beyond the source's own cost", heads, rows)

    with tempfile.TemporaryDirectory() as folder:
        build = partial(recorder, Path(folder, "band.ifc"))
        cpu = costs({"recorder": build}, band(0.5), 2 * PERIOD, 3)["recorder"].cpu
    table(
        "Recording 2.4 MS/s with no gate, exactly", ["cores"], [[f"{cpu.median * RATE / 1e9:.2f}"]]
    )


if __name__ == "__main__":
    main()
