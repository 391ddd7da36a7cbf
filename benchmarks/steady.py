# SPDX-License-Identifier: GPL-3.0-or-later
"""Steady trains beside stock blocks in one run: arithmetic on three captures, and receivers."""

import multiprocessing
import resource
import sys
import time
from functools import partial
from typing import Any

import numpy as np
from gnuradio import analog, blocks, gr, ifc
from gnuradio import filter as filters
from gnuradio.filter import firdes
from gnuradio.ifc.graphs import connect_power
from graphs import Builder, costs, in_a_row, on_pulses, samples
from harness import capture, noise, table
from numpy.typing import NDArray
from replay import open_replay

RATE = 960e3
ITEMS = 20_000_000
CAPTURES = {
    "keyed": "rtl433/nexus_th_433.92M_250k.cu8",
    "ADS-B": "adsb/modes1_1090M_2000k.cu8",
    "DMR": "sigmf/dmr_call_48k.sigmf-meta",
}
WHITE = np.random.default_rng(0).standard_normal(1 << 19).astype(np.float32).view(np.complex64)
TWELVE = "(((i*q + 1) * 2 - i) * q + 3) * 0.5 + abs(i - q) * i"


def stock_power(top: gr.top_block, z: gr.basic_block) -> list[Any]:
    rails, total = blocks.complex_to_float(), blocks.add_ff()
    top.connect(z, rails)
    for rail in (0, 1):
        square = blocks.multiply_ff()
        top.connect((rails, rail), (square, 0))
        top.connect((rails, rail), (square, 1))
        top.connect(square, (total, rail))
    return [total]


def stock_twelve(top: gr.top_block, z: gr.basic_block) -> list[Any]:
    def fed(block: Any, *inputs: Any) -> Any:
        for port, source in enumerate(inputs):
            top.connect(source, (block, port))
        return block

    rails = fed(blocks.complex_to_float(), z)
    i, q = (rails, 0), (rails, 1)
    x = fed(
        blocks.multiply_const_ff(2), fed(blocks.add_const_ff(1), fed(blocks.multiply_ff(), i, q))
    )
    x = fed(blocks.add_const_ff(3), fed(blocks.multiply_ff(), fed(blocks.sub_ff(), x, i), q))
    y = fed(blocks.multiply_ff(), fed(blocks.abs_ff(), fed(blocks.sub_ff(), i, q)), i)
    return [
        fed(blocks.multiply_ff(), fed(blocks.add_ff(), fed(blocks.multiply_const_ff(0.5), x), y), q)
    ]


def power(top: gr.top_block, z: gr.basic_block) -> list[Any]:
    encoder, back = ifc.encoder_c(RATE), ifc.reconstructor_f()
    top.connect(z, encoder)
    top.connect(connect_power(top, encoder), back)
    return [back]


def formula(text: str) -> Builder:
    return on_pulses(RATE, lambda: [ifc.formula(text, ["i", "q"])])


def snr(ours: Builder, twin: Builder, z: NDArray[Any]) -> str:
    wanted = samples(twin, z)
    return f"{ifc.snr(wanted, samples(ours, z)[: len(wanted)]):.0f}"


def arithmetic() -> None:
    pairs = {
        "I² + Q² by two multipliers and an adder": (power, stock_power),
        "the same as one formula": (formula("i*i + q*q"), stock_power),
        "a formula of twelve operations": (formula(f"({TWELVE}) * q"), stock_twelve),
    }
    found = {name: z for name, path in CAPTURES.items() if (z := capture(path)) is not None}
    rows = []
    for work, (ours, twin) in pairs.items():
        for name, z in (found or {"white noise": WHITE}).items():
            got = costs({"ours": ours, "twin": twin}, z, ITEMS)
            speed = f"{1e3 / got['ours'].wall.median:.0f}"
            rows.append(
                [work, name, snr(ours, twin, z), speed, got["twin"].wall / got["ours"].wall]
            )
    table("Arithmetic", ("work", "capture", "SNR, dB", "MS/s", "speed ÷ stock"), rows)


def receivers() -> None:
    """As the examples have them."""
    am, nfm = (firdes.low_pass(1, RATE, width, 4e3) for width in (5e3, 8e3))
    ssb, long = (
        firdes.complex_band_pass(1, RATE, 300, 2700, 1e3),
        firdes.low_pass(1, RATE, 150e3, 4e3),
    )
    ours, stock = (
        partial(ifc.channel_filter, frequency=120e3, decimation=20),
        filters.freq_xlating_fir_filter_ccc,
    )
    pairs = {
        "AM": (
            lambda: [
                ours(am),
                ifc.agc(1e-2, 0.5, iq=True),
                ifc.magnitude(),
                ifc.dc_blocker(256, False),
            ],
            lambda: [
                stock(20, am, 120e3, RATE),
                analog.agc_cc(1e-2, 0.5, 1),
                blocks.complex_to_mag(),
                filters.dc_blocker_ff(256, False),
            ],
        ),
        "narrow FM": (
            lambda: [ours(nfm), ifc.fm_demodulator(), ifc.iir([[0.122, 0.122, 0, 1, -0.756, 0]])],
            lambda: [
                stock(20, nfm, 120e3, RATE),
                analog.quadrature_demod_cf(1),
                filters.iir_filter_ffd([0.122, 0.122], [1, -0.756], False),
            ],
        ),
        "SSB": (
            lambda: [ours(ssb), ifc.agc(1e-2, 0.2)],
            lambda: [
                stock(20, ssb, 120e3, RATE),
                blocks.complex_to_real(),
                analog.agc_ff(1e-2, 0.2, 1),
            ],
        ),
    }
    graphs = {name: (on_pulses(RATE, a), in_a_row(b)) for name, (a, b) in pairs.items()}
    graphs["`fir` with 579 taps"] = (
        in_a_row(
            lambda: [
                blocks.complex_to_real(),
                ifc.encoder_f(RATE),
                ifc.fir(long),
                ifc.reconstructor_f(),
            ]
        ),
        in_a_row(lambda: [blocks.complex_to_real(), filters.fir_filter_fff(1, long)]),
    )
    voice = noise(cutoff=0.003)
    z = (
        (1 + voice / 5)
        * np.exp(2j * np.pi * np.arange(len(voice)) / 8 + 1j * np.roll(voice, 999))
        / 2
    )
    rows = []
    for name, (a, b) in graphs.items():
        got = costs({"ours": a, "twin": b}, z, ITEMS // 2)
        rows.append([name, snr(a, b, z), got["ours"].cpu, got["ours"].cpu / got["twin"].cpu])
    table("Receivers", ("work", "SNR against stock, dB", "CPU, ns a sample", "CPU ÷ stock"), rows)


def hackrf(rate: float = 20e6, seconds: float = 60) -> None:
    z = capture(CAPTURES["ADS-B"])
    top, encoder = gr.top_block(), ifc.encoder_c(rate)
    head = blocks.head(gr.sizeof_gr_complex, round(rate * seconds))
    top.connect(open_replay(WHITE if z is None else z, 1090e6, rate), head)
    chain = [encoder, ifc.formula("i*i + q*q", ["i", "q"]), ifc.reconstructor_f()]
    top.connect(*in_a_row(lambda: chain)(top, head), blocks.null_sink(4))
    used = time.process_time()
    top.run()
    row = encoder.gaps(), f"{(time.process_time() - used) / seconds:.2f}"
    table("A minute of one formula behind the replay device at 20 MS/s", ("gaps", "cores"), [row])


def cost(items: int) -> tuple[float, float]:
    """The time, and the peak memory, of I^2 + Q^2 in a process of its own."""
    wall = costs({"power": power}, WHITE, items, 1)["power"].wall.median
    return items * wall, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def length() -> None:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        short, long = (pool.apply(cost, (items,)) for items in (ITEMS, 10 * ITEMS))
    row = [f"× {b / a:.2f}" for a, b in zip(short, long, strict=True)]
    table("I² + Q² at ten times the length", ("time", "peak memory"), [row])


if __name__ == "__main__":
    for part in (arithmetic, receivers, hackrf, length):
        if part.__name__ in sys.argv or not sys.argv[1:]:
            part()
