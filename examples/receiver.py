# SPDX-License-Identifier: GPL-3.0-or-later
"""An on-off-keying and FSK receiver that shifts, filters and demodulates on pulses.

It writes a picture, and a carrier modulated by the baseband, which `rtl_433 -r` reads.
"""

import argparse
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import blocks, gr, ifc
from gnuradio.filter import firdes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from pulsetrain.formats import open_recording, options_as_flags
from pulsetrain.formats.samples.raw import write_cu8
from scipy import ndimage, signal

Samples = NDArray[Any]
BANDWIDTH = 15e3  # Hz, enough for the keying of most sensors and remote controls
WIDE = 60e3  # Hz, for a transmitter that is not known: a narrower channel moves its edges
LEAST_RATE = 250e3  # of a channel: rtl_433's own, at which it times the edges


class Tuning(NamedTuple):
    rate: float  # samples a second
    offset: float  # Hz, of the carrier, or for FSK midway between the tones
    deviation: float  # Hz, half the tones' distance; 0 for on-off keying
    bandwidth: float = BANDWIDTH  # Hz, of the baseband

    @property
    def cutoff(self) -> float:
        return self.deviation + self.bandwidth

    @property
    def whole_band(self) -> bool:
        return self.cutoff >= self.rate / 2

    @property
    def decimation(self) -> int:
        return max(int(self.rate / max(4 * self.cutoff, LEAST_RATE)), 1)


class Baseband(NamedTuple):
    envelope: Samples
    hertz: Samples  # from the offset
    phase: Samples  # in radians, from a carrier at the offset


def connect_receiver(top: gr.top_block, source: gr.basic_block, t: Tuning) -> list[gr.basic_block]:
    """Return the reconstructors of the channel's envelope, radians a sample, and phase.

    No block has a threshold, so every train is steady, and finds its own range.
    """

    def feed(block: gr.basic_block, *inputs: Any) -> Any:
        for port, output in enumerate(inputs):
            top.connect(output, (block, port))
        return block

    def iq(block: gr.basic_block) -> list[Any]:
        return [(block, 0), (block, 1)]

    taps = [1.0] if t.whole_band else firdes.low_pass(1, t.rate, t.cutoff, t.bandwidth)
    antenna = feed(ifc.encoder_c(t.rate), source)
    channel = iq(feed(ifc.channel_filter(taps, t.offset, t.decimation), *iq(antenna)))
    late = [feed(ifc.delay_line(t.decimation / t.rate), rail) for rail in channel]
    turn = feed(ifc.complex_multiplier(conjugate=True), *channel, *late)
    detectors = [
        feed(ifc.magnitude(), *channel),
        feed(ifc.phase(), *iq(turn)),
        feed(ifc.phase(), *channel),
    ]
    return [feed(ifc.reconstructor_f(), detector) for detector in detectors]


def receive(z: Samples, t: Tuning) -> Baseband:
    """The baseband, held so that it has a value for each sample of z."""
    top = gr.top_block()
    sinks = [blocks.vector_sink_f() for _ in Baseband._fields]
    source = blocks.vector_source_c(np.pad(z, (0, t.decimation - 1)))
    for end, sink in zip(connect_receiver(top, source, t), sinks, strict=True):
        top.connect(end, sink)
    top.run()
    envelope, radians, phase = (np.repeat(sink.data(), t.decimation)[: len(z)] for sink in sinks)
    return Baseband(envelope, radians * t.rate / (2 * np.pi * t.decimation), phase)


def smoothed(x: Samples, seconds: float, rate: float) -> Samples:
    means: Samples = ndimage.uniform_filter1d(x, max(round(seconds * rate), 1))
    return means


def spectrum(z: Samples, rate: float) -> tuple[Samples, Samples]:
    """Hz and dB, in steps of about 1 kHz."""
    size = min(max(round(rate / 1e3), 64), len(z))
    hertz, power = signal.welch(z, rate, "hann", size, None, None, False, False)
    return np.fft.fftshift(hertz), 10 * np.log10(np.fft.fftshift(power) + 1e-30)


def take_turns(z: Samples, rate: float, tones: Samples) -> bool:
    """Whether each tone often takes over from the other, with no gap. So do those of FSK.

    A harmonic or an image comes with its carrier, another transmitter comes at its own times,
    and the radio's level at 0 Hz, even if a strong carrier pushes it down, outlasts the burst.
    """
    beat, t = 1 / np.ptp(tones), np.arange(len(z)) / rate
    span = beat * math.ceil(0.5 / BANDWIDTH / beat)  # a mean over whole beats has only one tone
    a, b = (abs(smoothed(z * np.exp(-2j * np.pi * tone * t), span, rate)) for tone in tones)
    both = smoothed(a + b, 2 * span, rate)
    on = both >= both.max() / 2
    clear = on & (np.maximum(a, b) > 2 * np.minimum(a, b))
    turns = np.diff((a > b)[clear]) & (np.diff(np.cumsum(~on)[clear]) == 0)
    if turns.sum() < 8 or np.corrcoef(a[on], b[on])[0, 1] > -0.6:
        return False
    for x, y in ((a, b), (b, a)):
        idle = ~ndimage.maximum_filter1d(clear & (x > y), math.ceil(0.04 * rate))
        if idle.any() and np.median(y[idle]) > np.median(y[clear & (y > x)]) / 2:
            return False
    return True


def tune(z: Samples, rate: float) -> Tuning:
    """The strongest tone is the carrier. A second that takes turns with it means FSK.

    The channel is widened to hold any other strong tone, which may be a transmitter too.
    """
    # The radio's own level at 0 Hz may drift or jump, but not as fast as keying.
    hertz, level = spectrum(z - smoothed(z, 5e-3, rate), rate)
    peaks, _ = signal.find_peaks(level, level.max() - 15, distance=10, prominence=6)
    carrier, *others = hertz[sorted(peaks, key=lambda i: -level[i])[:4] or [level.argmax()]]
    pairs = (np.array([carrier, other]) for other in others)
    tones = next((pair for pair in pairs if take_turns(z, rate, pair)), np.array([carrier]))
    offset, deviation = float(tones.mean()), float(np.ptp(tones)) / 2
    reach = max((2 * (abs(float(other) - offset) - deviation) for other in others), default=0)
    return Tuning(rate, offset, deviation, max(WIDE, reach + BANDWIDTH))


def keyed_carrier(baseband: Baseband, t: Tuning) -> Samples:
    """A carrier with that baseband, at the place in the band where it was heard.

    The frequency only turns it between the channel's samples. A sum of all of it would drift.
    """
    n = np.arange(len(baseband.phase))
    turns = (t.offset * n + baseband.hertz * (n % t.decimation)) / t.rate
    carrier: Samples = baseband.envelope * np.exp(1j * (baseband.phase + 2 * np.pi * turns))
    return carrier


def own_signal(rate: float, offset: float, deviation: float) -> tuple[Samples, Samples]:
    """A 40 ms recording with a burst of 80 bits in noise, and the bit at each sample or -1."""
    random = np.random.default_rng(0)
    bits = np.pad(random.integers(0, 2, 80), 40, constant_values=-1)
    sent = bits[np.arange(round(0.04 * rate)) * len(bits) // round(0.04 * rate)]
    turns = np.cumsum(offset + deviation * (2 * sent - 1)) / rate
    on = sent >= 0 if deviation else sent == 1
    noise = random.normal(0, 0.03, (len(sent), 2)) @ [1, 1j]
    return 0.7 * on * np.exp(2j * np.pi * turns) + noise, sent


def draw(path: Path, z: Samples, baseband: Baseband, t: Tuning) -> None:
    """The spectrum, the start of the first burst as pulses, and its baseband."""
    envelope, shift = (smoothed(x, 0.5 / BANDWIDTH, t.rate) for x in baseband[:2])
    burst = smoothed(envelope, 0.5e-3, t.rate)
    on = envelope > burst.max() / 2
    first = max(int(np.argmax(burst > burst.max() / 2)) - round(1e-3 * t.rate), 0)
    shown = slice(first, first + max(round(10e-3 * t.rate), 64))
    ms = np.arange(len(z))[shown] * 1e3 / t.rate
    figure = Figure(figsize=(10, 8), layout="constrained")
    figure.suptitle(describe(t))
    band, pulses, above, below = figure.subplots(4, height_ratios=(1.3, 1, 1, 1))

    hertz, level = spectrum(z, t.rate)
    band.plot(hertz / 1e3, level, linewidth=1)
    band.set(xlabel="frequency (kHz)", ylabel="recording (dB/Hz)", xmargin=0)
    if not t.whole_band:
        edges = (t.offset + np.array([-1, 1]) * t.cutoff) / 1e3
        band.axvspan(*edges, color="C1", alpha=0.2, label="channel")
        band.legend(loc="lower left")

    edge = ms[np.argmax(on[shown])]
    for name, train in zip("IQ", ifc.encode(z[shown], t.rate), strict=True):
        at, intervals = ms[0] + 1e3 * train.times[1:] - edge, np.diff(train.times)
        near = abs(at) < 40e3 / t.rate
        pulses.plot(1e3 * at[near], 1e6 * intervals[near], ".-", linewidth=0.5, label=name)
    pulses.set(xlabel=f"time from {edge:.2f} ms (µs)", ylabel="between pulses (µs)", xmargin=0)
    pulses.legend(loc="lower left")

    above.plot(ms, envelope[shown], "C2", linewidth=1)
    above.set(ylabel="envelope (V)", xmargin=0)
    below.sharex(above)
    below.plot(ms, np.where(on, shift / 1e3, np.nan)[shown], "C3", linewidth=1)
    below.set(xlabel="time (ms)", ylabel="frequency (kHz)", xmargin=0)
    figure.savefig(path, dpi=100)


def describe(t: Tuning) -> str:
    mode = f"FSK of ±{t.deviation / 1e3:.1f} kHz" if t.deviation else "On-off keying"
    return f"{mode} at {t.offset / 1e3:+.1f} kHz"


def run(args: argparse.Namespace) -> None:
    if args.recording:
        with open_recording(args.recording, rate=args.rate, format=args.format, iq=True) as file:
            z, rate, center = file.read()[:, 0], file.rate, file.center_freq
            is_8_bit = file.datatype is not None and file.datatype.bits == 8
    else:
        z, rate, center, is_8_bit = own_signal(250e3, 40e3, 25e3)[0], 250e3, None, False
    if len(z) < 64 or not np.isfinite(z).all() or not z.any():
        raise ValueError("the recording must have 64 or more finite samples, and not only zeros")
    t = tune(z, rate)
    flags = {name: getattr(args, name) for name in ("offset", "deviation", "bandwidth")}
    if given := {name: value for name, value in flags.items() if value is not None}:
        t = t._replace(**{"bandwidth": BANDWIDTH, **given})
    if not (t.bandwidth > 0 and 0 <= t.deviation < math.inf and abs(t.offset) <= rate / 2):
        raise ValueError("give --bandwidth above 0, --deviation from 0, and --offset in the band")
    if t.bandwidth < rate / len(z):
        raise ValueError(f"so short a recording needs a --bandwidth over {rate / len(z):.6g}")

    baseband = receive(z, t)
    args.output.mkdir(parents=True, exist_ok=True)
    tuned = f"_{center / 1e6:.10g}M" if center else ""  # rtl_433 reads these from the name
    keyed = args.output / f"receiver{tuned}_{rate / 1e3:.10g}k.cu8"
    if args.recording and keyed.exists() and keyed.samefile(args.recording):
        raise ValueError(f"the result would replace {keyed}; give another --output")
    carrier = keyed_carrier(baseband, t)
    # What rtl_433 hears depends on the level, so one that 8 bits can hold is kept.
    if not (is_8_bit or 0.1 < np.abs([z.real, z.imag]).max() <= 1):
        carrier *= 0.9 / (baseband.envelope.max() or 1)
    write_cu8(keyed, carrier)
    draw(args.output / "receiver.png", z, baseband, t)
    print(f"{describe(t)}\nWrote {args.output / 'receiver.png'} and {keyed}")


@options_as_flags()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("recording", nargs="?", help="I and Q samples; without one, it makes an FSK burst")
    add("--offset", type=float, help="of the carrier in Hz (default: from the spectrum)")
    add("--deviation", type=float, help="in Hz, or 0 for on-off keying (default: likewise)")
    add(
        "--bandwidth",
        type=float,
        help="of the baseband in Hz (default: 60000 or more; 15000 if tuned by hand)",
    )
    add("--rate", type=float, help="samples a second, where the recording does not say")
    add("--format", help="such as cu8, where the recording's name does not say")
    add("--output", "-o", type=Path, default=Path(), help="the folder to write in (default: .)")
    try:
        run(parser.parse_args())
    except (ValueError, OSError) as fault:
        parser.exit(1, f"{parser.prog}: {fault}\n")


if __name__ == "__main__":
    main()
