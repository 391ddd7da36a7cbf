# SPDX-License-Identifier: GPL-3.0-or-later
"""I^2 + Q^2 behind the Soapy source at 2.4 MS/s, on steady trains that are never idle.

With --gate, the band is quiet between bursts, and is gated and recorded too.
It exits with 1 if a sample is lost or wrong, memory grows or the delay passes its bound,
which docs/reference/performance.md derives.
"""

import argparse
import os
import resource
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr, ifc, soapy
from gnuradio.ifc.graphs import connect_power
from harness import processor, table
from numpy.typing import NDArray
from replay import open_replay

RATE = 2.4e6
FREQ = 433.92e6
RETUNE_SECONDS = 0.25
MAX_GROWTH_MB = 4.0
LEAST_SNR = 90

# The terms of the delay's bound, in sample periods.
PACKET = 4096
HOLD_BACK = 4 * 1024  # the encoder, a multiplier, the adder and the reconstructor
BUFFERS = 8191 + 4 * 65535 + 16383  # a complex port, the encoder's input, three of pulses, floats
BOUND = (PACKET + HOLD_BACK + BUFFERS) / RATE


def capture() -> tuple[NDArray[np.complex64], NDArray[np.float64]]:
    """About a second of white noise whose level jumps by up to 60 dB, and that level."""
    unit = 1 << 18
    levels = np.repeat([0.3, 3e-4, 0.1, 0.002, 0.3, 0.3, 0.01, 3e-4, 0.002], unit)
    levels[5 * unit : 6 * unit] /= 100 ** (np.arange(unit) // 1200 % 2)  # keyed at 1 kHz
    z = np.random.default_rng(0).standard_normal(2 * len(levels)).view(complex)
    return np.asarray(z * levels, np.complex64), levels


def quiet_band() -> tuple[NDArray[np.complex64], NDArray[np.float64]]:
    """A second of noise with three bursts, and a scale under which only those count."""
    n = np.arange(round(RATE))
    active = n // 24_000 % 33 == 20
    z = 0.01 * np.random.default_rng(0).standard_normal(2 * len(n)).view(complex)
    z += 0.5 * active * np.exp(0.3j * n)
    whole = np.round(128 * z.view(float)).astype(np.float32) / 128
    return whole.view(np.complex64), np.where(active, 0.5, np.inf)


class Meter(gr.sync_block):
    """Checks the output against `wanted`, which repeats, and times each sample's way here.

    Errors are taken as shares of `scale`, so that faint stretches count as much as loud ones.
    """

    BIN = 1e-4  # s

    def __init__(self, wanted: NDArray[np.float64], scale: NDArray[np.float64]) -> None:
        super().__init__("meter", [np.float32], None)
        self.period = len(wanted)
        self.weights, self.wanted = np.tile(1 / scale, 2), np.tile(wanted / scale, 2)
        self.zero = 0.0  # when the radio's clock read 0, by time.monotonic
        self.items = self.lost = 0
        self.energy = self.noise = self.worst = 0.0
        self.histogram = np.zeros(10_000, np.int64)
        self.arrivals: list[tuple[float, int, int]] = []

    def work(self, input_items: list[NDArray[np.float32]], output_items: object) -> int:
        now, n = time.monotonic(), len(input_items[0])
        self.arrivals.append((now, self.items + self.lost, n))
        for tag in self.get_tags_in_window(0, 0, n, pmt.intern("rx_time")):
            whole, fraction = pmt.to_python(tag.value)
            self.lost = round((whole + fraction) * RATE) - tag.offset
        first = (self.items + self.lost) % self.period
        wanted = self.wanted[first : first + n]
        error = input_items[0] * self.weights[first : first + n] - wanted
        self.energy += float(np.einsum("i,i", wanted, wanted))
        self.noise += float(np.einsum("i,i", error, error))
        self.items += n
        return n

    def tally(self) -> None:
        """Move the arrivals to the histogram, each with the delay of its oldest sample."""
        count = len(self.arrivals)
        for when, first, n in self.arrivals[:count]:
            delay = when - self.zero - first / RATE
            self.worst = max(self.worst, delay)
            self.histogram[min(int(delay / self.BIN), len(self.histogram) - 1)] += n
        del self.arrivals[:count]

    def quantile(self, share: float) -> float:
        below = np.cumsum(self.histogram)
        return float(np.searchsorted(below, share * below[-1]) + 1) * self.BIN


def clock_zero(radio: soapy.source) -> float:
    """When the radio's clock read 0. It errs early, so that delays err long."""
    while radio.get_hardware_time("") == 0:
        time.sleep(0.001)
    return max(time.monotonic() - float(radio.get_hardware_time("")) / 1e9 for _ in range(20))


def megabytes() -> float:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * resource.getpagesize() / 2**20


def stolen_seconds() -> float:
    """The time for which a virtual machine's host has kept the cores from it."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def soak(seconds: float, gated: Path | None) -> list[tuple[str, str, str, bool | None]]:
    """Rows of a measure, its result, its limit and whether it was kept."""
    (z, levels), items = quiet_band() if gated else capture(), round(seconds * RATE)
    top, radio = gr.top_block(), open_replay(z, FREQ, RATE)
    encoder, meter = ifc.encoder_c(RATE), Meter(np.abs(z.astype(complex)) ** 2, levels**2)
    if gated:
        encoder, sink = (
            ifc.encoder_c(RATE, clock=2**-23 / RATE, gate=6),
            ifc.file_sink(gated, iq=True),
        )
        for rail in (0, 1):
            top.connect((encoder, rail), (sink, rail))
    top.connect(radio, blocks.head(gr.sizeof_gr_complex, items), encoder)
    top.connect(connect_power(top, encoder), ifc.reconstructor_f(), meter)

    rng, memory = np.random.default_rng(0), [megabytes()]
    began, used, stolen = time.monotonic(), time.process_time(), stolen_seconds()
    top.start()
    meter.zero = clock_zero(radio)
    waiter = threading.Thread(target=top.wait, daemon=True)
    waiter.start()
    while waiter.is_alive() and time.monotonic() - began < 2 * seconds + 10:
        radio.set_frequency(0, "RF", FREQ + rng.uniform(-1e6, 1e6))
        memory.append(megabytes())
        waiter.join(RETUNE_SECONDS)
        meter.tally()
    cores = (time.process_time() - used) / (time.monotonic() - began)
    withheld = (stolen_seconds() - stolen) / (time.monotonic() - began)
    top.stop()

    lost = meter.lost + items - meter.items
    warm = max(memory[: len(memory) // 5 + 2])
    growth, snr = max(memory) - warm, 10 * np.log10(meter.energy / meter.noise)
    return [
        ("samples out", f"{meter.items:,}", f"{items:,}", meter.items == items),
        ("samples lost", f"{lost:,}", "0", lost == 0),
        ("gaps", str(encoder.gaps()), "0", encoder.gaps() == 0),
        ("SNR against NumPy", f"{snr:.0f} dB", f"{LEAST_SNR} dB", bool(snr >= LEAST_SNR)),
        (
            "memory growth after the first fifth",
            f"{growth:.1f} MB, from {warm:.0f} MB",
            f"{MAX_GROWTH_MB:g} MB",
            growth <= MAX_GROWTH_MB,
        ),
        (
            "memory after each fifth",
            ", ".join(f"{memory[(len(memory) - 1) * k // 5]:.1f}" for k in range(1, 6)) + " MB",
            "",
            None,
        ),
        (
            "worst delay",
            f"{meter.worst * 1e3:.1f} ms",
            f"{BOUND * 1e3:.1f} ms",
            meter.worst <= BOUND,
        ),
        ("median delay", f"{meter.quantile(0.5) * 1e3:.1f} ms", "", None),
        ("delay of 99.9% of samples", f"{meter.quantile(0.999) * 1e3:.1f} ms", "", None),
        ("retunings", str(len(memory) - 1), "", None),
        ("cores used", f"{cores:.2f}", "", None),
        ("cores withheld by the host", f"{withheld:.2f}", "", None),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600, help="default: 600")
    parser.add_argument("--gate", action="store_true", help="gate and record a quiet band")
    args = parser.parse_args()
    seconds = args.seconds
    if not 1 <= seconds < np.inf:
        parser.error("--seconds must be 1 or more")
    with tempfile.TemporaryDirectory() as folder:
        rows = soak(seconds, Path(folder, "band.ifc") if args.gate else None)
    verdicts = {True: "met", False: "MISSED", None: ""}
    table(
        f"Soak: {seconds:g} s of I² + Q² at 2.4 MS/s, on {processor()}",
        ("measure", "result", "limit", ""),
        [(*row[:3], verdicts[row[3]]) for row in rows],
    )
    return int(any(row[3] is False for row in rows))


if __name__ == "__main__":
    sys.exit(main())
