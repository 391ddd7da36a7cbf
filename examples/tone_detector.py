#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Find when a tone is on, by inner products of pulse trains."""

import argparse
from typing import Any

import numpy as np
from gnuradio import blocks, gr, ifc
from matplotlib.figure import Figure
from numpy.typing import NDArray
from pulsetrain.formats import open_recording, options_as_flags

Array = NDArray[Any]


def own_signal(frequency: float) -> tuple[Array, float]:
    """Noise, with the tone from 0.2 to 0.5 s and 1.3 to 1.8 s, and a louder one between."""
    rate = max(16 * abs(frequency), 1000)
    t = np.arange(round(2 * rate)) / rate
    on = ((t >= 0.2) & (t < 0.5)) + 0.6 * ((t >= 1.3) & (t < 1.8))
    x = on * np.sin(2 * np.pi * frequency * t + 1)
    x += 1.5 * ((t >= 0.7) & (t < 1.1)) * np.sin(2 * np.pi * 1.3 * frequency * t)
    return x + np.random.default_rng(0).normal(0, 0.3, len(t)), rate


def tone_share(x: Array, rate: float, frequency: float, window: float) -> Array:
    """The share of each window's energy that lies at the frequency, from 0 to 1."""
    top = gr.top_block()
    is_complex = np.iscomplexobj(x)
    x = x / (np.abs(x).mean() or 1)
    threshold = max(0.25, np.abs(x).max() / 500) / rate  # about 4 pulses a sample
    source = (blocks.vector_source_c if is_complex else blocks.vector_source_f)(x)
    encoder = (ifc.encoder_c if is_complex else ifc.encoder_f)(rate, threshold)
    top.connect(source, encoder)
    rails = [(encoder, port) for port in range(1 + is_complex)]
    tone = ifc.oscillator(rate, 0.01 / max(abs(frequency), 1 / window), frequency)

    def integrals(a: Any, b: Any) -> Any:
        product, sink = ifc.inner_product(window), blocks.vector_sink_f()
        top.connect(a, (product, 0))
        top.connect(b, (product, 1))
        top.connect(product, sink)
        return sink

    sinks = [[integrals(rail, other) for other in (rail, (tone, 0), (tone, 1))] for rail in rails]
    top.run()
    energy, cosine, sine = np.array([[s.data() for s in row] for row in sinks]).swapaxes(0, 1)
    match = np.array([1, 1j][: len(rails)]) @ (cosine - 1j * sine)
    # A real tone has half its energy at the negative frequency.
    power = np.abs(match) ** 2 * (1 if is_complex else 2)
    share: Array = power / np.maximum(window * energy.sum(axis=0), 1e-30)
    return share


def draw(x: Array, rate: float, share: Array, spans: Array, args: argparse.Namespace) -> None:
    figure = Figure(figsize=(9, 4), layout="constrained")
    above, below = figure.subplots(2, sharex=True)
    cuts = np.arange(0, len(x), len(x) // 2000 + 1)
    low, high = np.minimum.reduceat(x.real, cuts), np.maximum.reduceat(x.real, cuts)
    above.fill_between(cuts / rate, low, high, color="0.4", linewidth=0.5)
    above.set(ylabel="input", title=f"Tone detector at {args.frequency:g} Hz")
    below.stairs(share, np.arange(len(share) + 1) * args.window)
    below.axhline(args.level, color="0.4", linestyle=":")
    below.set(xlabel="time (s)", ylabel="share of energy", xlim=(0, len(x) / rate), ylim=(0, 1.05))
    for begin, end in spans:
        below.axvspan(begin, end, color="C2", alpha=0.2, linewidth=0)
    figure.savefig(args.picture)


@options_as_flags()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("recording", nargs="?", help="real or complex; without one, it makes a signal")
    add("--frequency", type=float, default=1000, help="of the tone, in Hz (%(default)s)")
    add("--window", type=float, default=0.02, help="in seconds (%(default)s)")
    add("--level", type=float, default=0.4, help="the share that counts as on (%(default)s)")
    add("--column", default="0", help="the channel, by number or heading (%(default)s)")
    add("--rate", type=float, help="samples a second, if the recording does not say")
    add("--picture", default="tone_detector.png", help="to write (%(default)s)")
    args = parser.parse_args()
    try:
        if args.recording:
            columns = None if args.column == "0" else args.column
            recording = open_recording(args.recording, rate=args.rate, columns=columns)
            x, rate = recording.read()[:, 0], recording.rate
        else:
            x, rate = own_signal(args.frequency)
        if not (len(x) and np.isfinite(x).all()):
            raise ValueError("the recording must hold samples, and only finite ones")
        if not abs(args.frequency) < rate / 2:
            raise ValueError(f"--frequency must be below half the sample rate, {rate / 2:g} Hz")
        if not args.window >= 1 / rate:
            raise ValueError(f"--window must be at least a sample period, {1 / rate:g} s")
        share = tone_share(x, rate, args.frequency, args.window)
        edges = np.flatnonzero(np.diff(np.r_[0, share > args.level, 0]))
        spans = np.minimum(edges.reshape(-1, 2) * args.window, len(x) / rate)
        draw(x, rate, share, spans, args)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{parser.prog}: {error}\n")
    for begin, end in spans:
        print(f"on from {begin:.3f} to {end:.3f} s")
    print(f"{args.frequency:g} Hz is on in {np.sum(share > args.level)} of {len(share)} windows")
    print(f"wrote {args.picture}")


if __name__ == "__main__":
    main()
