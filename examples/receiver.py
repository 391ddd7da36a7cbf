# SPDX-License-Identifier: GPL-3.0-or-later
"""An on-off-keying and FSK receiver that shifts, filters and demodulates on pulses.

It writes a picture, and a clean carrier keyed by the baseband, which `rtl_433 -r` reads.
"""

import argparse
import math
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import blocks, gr, ifc
from matplotlib.figure import Figure
from numpy.typing import NDArray
from pulsetrain.formats import open_recording, options_as_flags
from pulsetrain.formats.raw import write_cu8
from scipy import ndimage, signal

Samples = NDArray[Any]
#: Pulses that a burst's peak level would make in a cycle of a stage's top frequency. Every firing
#: can lose up to two pulses at each turn of the signal, so fewer would weaken it.
DETAIL = {"antenna": 24, "oscillator": 16, "channel": 32, "baseband": 32}


class Tuning(NamedTuple):
    rate: float  # samples a second
    amplitude: float  # of a burst
    offset: float  # Hz, of the carrier, or for FSK midway between the tones
    deviation: float  # Hz, half the tones' distance; 0 for on-off keying
    bandwidth: float  # Hz, of the baseband

    @property
    def threshold(self) -> float:
        """The encoder's, in volt-seconds."""
        return self.amplitude / (
            DETAIL["antenna"] * (abs(self.offset) + self.deviation + self.bandwidth)
        )


def connect_receiver(top: gr.top_block, source: gr.basic_block, t: Tuning) -> list[gr.basic_block]:
    """Return the reconstructors of the channel's power, and for FSK of its discriminator."""

    def feed(block: gr.basic_block, *inputs: Any) -> Any:
        for port, output in enumerate(inputs):
            top.connect(output, (block, port))
        block.set_log_level("error")  # the thresholds suit the channel, and are coarse for noise
        return block

    def iq(block: gr.basic_block) -> list[Any]:
        return [(block, 0), (block, 1)]

    cutoff = t.deviation + t.bandwidth
    in_channel = t.amplitude / (DETAIL["channel"] * cutoff)
    in_baseband = t.amplitude**2 / (DETAIL["baseband"] * t.bandwidth)

    antenna = feed(ifc.encoder_c(t.rate, t.threshold), source)
    local = ifc.oscillator(
        t.rate, 1 / (DETAIL["oscillator"] * (abs(t.offset) + t.bandwidth)), t.offset
    )
    shifted = feed(ifc.complex_multiplier(True, threshold=in_channel), *iq(antenna), *iq(local))
    channel = [feed(ifc.one_pole(cutoff), rail) for rail in iq(shifted)]
    detected = [feed(ifc.magnitude_squared(threshold=in_baseband), *channel)]
    if t.deviation:
        # In this time the two tones turn by +90 and -90 degrees.
        late = [feed(ifc.delay_line(0.25 / t.deviation), rail) for rail in channel]
        turn = feed(ifc.complex_multiplier(True, threshold=in_baseband), *channel, *late)
        feed(blocks.null_sink(1), (turn, 0))
        detected.append((turn, 1))
    return [feed(ifc.reconstructor_f(), feed(ifc.one_pole(t.bandwidth), x)) for x in detected]


def receive(z: Samples, t: Tuning) -> list[Samples]:
    top = gr.top_block()
    ends = connect_receiver(top, blocks.vector_source_c(z), t)
    sinks = [blocks.vector_sink_f() for _ in ends]
    for end, sink in zip(ends, sinks, strict=True):
        top.connect(end, sink)
    top.run()
    return [np.array(sink.data()) for sink in sinks]


def spectrum(z: Samples, rate: float) -> tuple[Samples, Samples]:
    """Hz and dB, in steps of about 1 kHz, less the radio's own DC."""
    size = min(max(round(rate / 1e3), 64), len(z))
    hertz, power = signal.welch(z - z.mean(), rate, "hann", size, None, None, False, False)
    return np.fft.fftshift(hertz), 10 * np.log10(np.fft.fftshift(power) + 1e-30)


def tune(z: Samples, rate: float, bandwidth: float = 15e3) -> Tuning:
    """The strongest tone is the carrier. A second within 10 dB of it means FSK."""
    hertz, level = spectrum(z, rate)
    peaks, _ = signal.find_peaks(level, level.max() - 10, distance=10, prominence=6)
    tones = hertz[sorted(peaks, key=lambda i: -level[i])[:2] or [level.argmax()]]
    amplitude = math.sqrt(ndimage.uniform_filter1d(abs(z) ** 2, math.ceil(rate / 5e3)).max())
    return Tuning(rate, amplitude, float(tones.mean()), float(np.ptp(tones)) / 2, bandwidth)


def keyed_carrier(baseband: list[Samples], t: Tuning) -> Samples:
    power = np.maximum(baseband[0], 0)
    if t.deviation:  # a dip between the tones is not the end of a burst
        power = ndimage.maximum_filter1d(power, math.ceil(2 * t.rate / t.bandwidth))
    hertz = t.deviation * np.sign(baseband[-1])
    turns = np.cumsum(hertz) / t.rate + 1 / 8
    return 0.9 * np.sqrt(power / (power.max() or 1)) * np.exp(2j * np.pi * turns)


def own_signal(rate: float, offset: float, deviation: float) -> tuple[Samples, Samples]:
    """A 40 ms recording with a burst of 80 bits in noise, and the bit at each sample or -1."""
    random = np.random.default_rng(0)
    bits = np.pad(random.integers(0, 2, 80), 40, constant_values=-1)
    sent = bits[np.arange(round(0.04 * rate)) * len(bits) // round(0.04 * rate)]
    turns = np.cumsum(offset + deviation * (2 * sent - 1)) / rate
    on = sent >= 0 if deviation else sent == 1
    noise = random.normal(0, 0.03, (len(sent), 2)) @ [1, 1j]
    return 0.7 * on * np.exp(2j * np.pi * turns) + noise, sent


def draw(path: Path, z: Samples, baseband: list[Samples], t: Tuning) -> None:
    """The spectrum, the start of the first burst as pulses, and its baseband."""
    burst = ndimage.uniform_filter1d(baseband[0], math.ceil(t.rate / 2e3))
    first = max(int(np.argmax(burst > burst.max() / 2)) - round(1e-3 * t.rate), 0)
    shown = slice(first, first + round(10e-3 * t.rate))
    ms = np.arange(len(z))[shown] * 1e3 / t.rate
    figure = Figure(figsize=(10, 8), layout="constrained")
    figure.suptitle(describe(t))
    band, pulses, result = figure.subplots(3, height_ratios=(1, 1, 1.3))

    hertz, level = spectrum(z, t.rate)
    band.plot(hertz / 1e3, level, linewidth=1)
    edges = (t.offset + np.array([-1, 1]) * (t.deviation + t.bandwidth)) / 1e3
    band.axvspan(*edges, color="C1", alpha=0.2, label="channel")
    band.set(xlabel="frequency (kHz)", ylabel="recording (dB/Hz)")

    edge = ms[np.argmax(baseband[0][shown] > burst.max() / 2)]
    span = 4e3 / (abs(t.offset) + t.deviation + t.bandwidth)
    for row, train in enumerate(ifc.encode(z[shown], t.rate, t.threshold)):
        at = ms[0] + 1e3 * train.times - edge
        near = abs(at) < span
        pulses.vlines(1e3 * at[near], -row, 0.4 * train.polarities[near] - row, f"C{row}", lw=0.7)
        pulses.axhline(-row, color="0.6", linewidth=0.5)
    pulses.set(xlabel=f"time from {edge:.2f} ms (µs)", ylabel="encoder's pulses")
    pulses.set_yticks([0, -1], ["I", "Q"])

    for x, name, color in zip(baseband, ("power", "discriminator"), ("C2", "C3"), strict=False):
        result.plot(ms, x[shown], color, linewidth=1, label=name)
    result.set(xlabel="time (ms)", ylabel="baseband (V²)")
    for axes in (band, result):
        axes.margins(x=0)
        axes.legend(loc="lower left")
    figure.savefig(path, dpi=100)


def describe(t: Tuning) -> str:
    mode = f"FSK of ±{t.deviation / 1e3:.1f} kHz" if t.deviation else "On-off keying"
    return f"{mode} at {t.offset / 1e3:+.1f} kHz"


def run(args: argparse.Namespace) -> None:
    if args.recording:
        with open_recording(args.recording, rate=args.rate, format=args.format, iq=True) as file:
            z, rate, center = file.read()[:, 0], file.rate, file.center_freq
    else:
        z, rate, center = own_signal(250e3, 40e3, 25e3)[0], 250e3, None
    if len(z) < 64 or not np.isfinite(z).all() or not z.any():
        raise ValueError("the recording must have 64 or more finite samples, and not only zeros")
    t = tune(z, rate, args.bandwidth)
    given = {name: getattr(args, name) for name in ("offset", "deviation")}
    t = t._replace(**{name: value for name, value in given.items() if value is not None})
    if not (t.bandwidth > 0 and t.deviation >= 0 and abs(t.offset) <= rate / 2):
        raise ValueError("give --bandwidth above 0, --deviation from 0, and --offset in the band")

    baseband = receive(z, t)
    args.output.mkdir(parents=True, exist_ok=True)
    tuned = f"_{center / 1e6:.10g}M" if center else ""  # rtl_433 reads these from the name
    keyed = args.output / f"receiver{tuned}_{rate / 1e3:.10g}k.cu8"
    if args.recording and keyed.exists() and keyed.samefile(args.recording):
        raise ValueError(f"the result would replace {keyed}; give another --output")
    write_cu8(keyed, keyed_carrier(baseband, t))
    draw(args.output / "receiver.png", z, baseband, t)
    print(f"{describe(t)}\nWrote {args.output / 'receiver.png'} and {keyed}")


@options_as_flags()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("recording", nargs="?", help="I and Q samples; without one, it makes an FSK burst")
    add("--offset", type=float, help="of the carrier in Hz (default: from the spectrum)")
    add("--deviation", type=float, help="in Hz, or 0 for on-off keying (default: likewise)")
    add("--bandwidth", type=float, default=15e3, help="of the baseband in Hz (default: 15000)")
    add("--rate", type=float, help="samples a second, where the recording does not say")
    add("--format", help="such as cu8, where the recording's name does not say")
    add("--output", "-o", type=Path, default=Path(), help="the folder to write in (default: .)")
    warnings.filterwarnings("ignore", ".*too coarse")  # as for the blocks
    try:
        run(parser.parse_args())
    except (ValueError, OSError) as fault:
        parser.exit(1, f"{parser.prog}: {fault}\n")


if __name__ == "__main__":
    main()
