# SPDX-License-Identifier: GPL-3.0-or-later
"""A broadcast FM receiver that tunes, filters and demodulates on pulses, and writes the audio."""

import argparse
import math
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr, ifc
from gnuradio.fft import window
from gnuradio.filter import firdes
from gnuradio.ifc.cli.live import follow, open_device
from gnuradio.ifc.live import Receiver
from numpy.typing import NDArray
from pulsetrain.cli.arguments import quantity, signed
from pulsetrain.cli.console import note, on_interrupt
from pulsetrain.formats import Writer, create_recording, open_recording, options_as_flags

Samples = NDArray[Any]
DEVIATION = 75e3  # Hz, for audio of 1
USUAL_RATE = 2.4e6
LOWEST_RATE = 200e3  # the width of a station
#: Where the receiver's own station lies. A radio has a spike at its centre, so this suits one too.
USUAL_OFFSET = 250e3


def decimation(rate: float, least: float) -> int:
    """The most that leaves `least` samples a second; a little less, if that divides the rate."""
    most = max(int(rate / least), 1)
    return next((d for d in range(most, most // 2, -1) if rate % d == 0), most)


def channel_taps(rate: float) -> Sequence[float]:
    taps: Sequence[float] = firdes.low_pass_2(1, rate, 95e3, 60e3, 100, window.WIN_KAISER, 7)
    return taps


def audio_taps(rate: float, to_audio: int, deemphasis: float) -> Samples:
    """From radians a sample to audio: a low-pass below the stereo pilot, and the de-emphasis.

    The de-emphasis is that of GNU Radio's fm_deemph: an RC circuit by the bilinear transform.
    """
    warped = math.tan(to_audio / (2 * deemphasis * rate))
    decay = ((1 - warped) / (1 + warped)) ** np.arange(math.ceil(8 / warped) + 20)
    decay = np.kron(np.convolve(decay, [1, 1]), np.eye(to_audio)[0])
    low_pass = firdes.low_pass_2(1, rate, 17e3, 4e3, 100, window.WIN_KAISER, 7)
    return np.convolve(low_pass, decay / decay.sum()) * rate / (2 * np.pi * DEVIATION)


class Demodulator(gr.hier_block2):
    """From the I and Q pulses of a band to the audio of the station `offset` Hz from its centre."""

    def __init__(self, rate: float, offset: float, *, deemphasis: float = 75e-6) -> None:
        super().__init__("fm", gr.io_signature(2, 2, 1), gr.io_signature(1, 1, gr.sizeof_float))
        if rate < LOWEST_RATE:
            raise ValueError(f"a station needs {LOWEST_RATE:,.0f} samples/s, not {rate:,.0f}")
        if abs(offset) > rate / 2:
            raise ValueError(
                f"--offset is the station's distance from the centre, within ±{rate / 2:,.0f} Hz"
            )
        to_channel = decimation(rate, 240e3)
        period = to_channel / rate
        to_audio = decimation(rate / to_channel, 44e3)
        self.audio_rate = rate / to_channel / to_audio

        self.channel = ifc.channel_filter(channel_taps(rate), offset, to_channel)
        self.feed(self.channel, (self, 0), (self, 1))
        angle = self.feed(ifc.fm_demodulator(), (self.channel, 0), (self.channel, 1))
        taps = audio_taps(1 / period, to_audio, deemphasis)
        self.connect(angle, ifc.fir(taps, period, decimation=to_audio), ifc.reconstructor_f(), self)

    def feed(self, block: gr.basic_block, *inputs: Any) -> Any:
        for port, output in enumerate(inputs):
            self.connect(output, (block, port))
        return block


def encoder_for(rate: float, pulse_rate: float | None, level: float) -> ifc.encoder_c:
    """A steady encoder, or a sparse one that begins at a mean |I| of `level`, and adapts."""
    if pulse_rate is None:
        return ifc.encoder_c(rate)
    return ifc.encoder_c(rate, level / pulse_rate, target_rate=pulse_rate)


def own_stations(rate: float, offset: float, deemphasis: float) -> Iterator[Samples]:
    """A scale at `offset`, a note at a time, and one tone 400 kHz from it if there is room."""
    t = np.arange(round(0.4 * rate)) / rate
    beside = offset - math.copysign(400e3, offset)
    for count, semitones in enumerate((0, 2, 4, 5, 7, 9, 11, 12)):
        tone = 0.5 * np.sin(np.pi * t / 0.4) ** 2
        tone *= np.sin(2 * np.pi * 440 * 2 ** (semitones / 12) * t)
        now = t + count * len(t) / rate
        turns = DEVIATION * (np.cumsum(tone) / rate + deemphasis * tone) + offset * now
        z = 0.4 * np.exp(2j * np.pi * turns)
        if abs(beside) < (rate - LOWEST_RATE) / 2:
            z += 0.4 * np.exp(2j * np.pi * beside * now + 50j * np.sin(2 * np.pi * 1e3 * now))
        yield z


class Player(gr.sync_block):
    """Plays arrays of samples as they are needed. A fault ends the stream, and is kept."""

    def __init__(self, parts: Iterator[Samples]) -> None:
        super().__init__("player", None, [np.complex64])
        self.parts, self.part = parts, next(parts, np.empty(0))
        self.fault: Exception | None = None

    def finish(self) -> None:
        self.parts = iter(())

    def work(self, _: Any, outputs: list[Samples]) -> int:
        try:
            self.part = self.part if len(self.part) else next(self.parts)
        except StopIteration:
            return -1
        except (ValueError, OSError) as fault:
            self.fault = fault
            return -1
        n = min(len(self.part), len(outputs[0]))
        outputs[0][:n], self.part = self.part[:n], self.part[n:]
        return n


class Recorder(gr.sync_block):
    """Writes audio as it comes. A fault ends the stream, and is kept."""

    def __init__(self, writer: Writer) -> None:
        super().__init__("recorder", [np.float32], None)
        self.writer = writer
        self.fault: Exception | None = None

    def work(self, inputs: list[Samples], _: Any) -> int:
        try:
            self.writer.write(inputs[0])
        except (ValueError, OSError) as fault:
            self.fault = fault
            return -1
        return len(inputs[0])


def open_player(args: argparse.Namespace) -> tuple[Player, float, list[str]]:
    """The source of the samples, their rate, and what there is to tell about them."""
    if args.recording is None:
        rate = args.rate or USUAL_RATE
        return Player(own_stations(rate, args.offset, args.deemphasis)), rate, []
    file = open_recording(args.recording, rate=args.rate, format=args.format, iq=True)
    if file.seekable and args.output.exists() and args.output.samefile(args.recording):
        raise ValueError(f"the audio would replace {args.output}; give another --output")
    return Player(part[:, 0] for part in file.blocks()), file.rate, file.notes


def run(args: argparse.Namespace) -> None:
    notes: list[str] = []
    if args.device:
        radio, driver = open_device(args.device, args.freq, args.rate or USUAL_RATE, args.gain)
        threshold = args.pulse_rate and 0.1 / args.pulse_rate
        top = Receiver(radio, threshold, args.pulse_rate, args.duration, not args.pulse_rate)
        encoder, rate = top.encoder, top.samp_rate
    else:
        player, rate, notes = open_player(args)
        level = float(np.abs(np.nan_to_num(player.part.real)).sum()) / (len(player.part) or 1)
        top, encoder = gr.top_block(), encoder_for(rate, args.pulse_rate, level or 0.1)
        top.connect(player, encoder)
    fm = Demodulator(rate, args.offset, deemphasis=args.deemphasis)

    audio = create_recording(
        args.output, rate=fm.audio_rate, channels=1, is_complex=False, force=True
    )
    with audio:
        recorder = Recorder(audio)
        for port in (0, 1):
            top.connect((encoder, port), (fm, port))
        top.connect(fm, recorder)
        fault: Exception | None = None
        if args.device:
            try:
                follow(top, driver)
            except OSError as lost:
                fault = lost  # what was heard until then is kept
        else:
            with on_interrupt(player.finish):
                top.run()
            fault = player.fault
    for line in (*notes, *audio.notes):
        note(line)
    seconds = audio.frames / fm.audio_rate
    print(f"Wrote {seconds:.1f} s at {fm.audio_rate:.0f} samples/s to {args.output}")
    if fault := fault or recorder.fault:
        raise fault


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("recording", nargs="?", help="I and Q samples; without one, it makes its own station")
    add("--offset", type=signed, metavar="HZ", help="of the station, from the centre (default: 0)")
    add("--output", "-o", type=Path, default=Path("fm.wav"), help="default: fm.wav")
    add("--pulse-rate", type=quantity, metavar="HZ", help="of a sparse converter, on each rail")
    add("--deemphasis", type=quantity, default=75e-6, metavar="S", help="75u, or 50u in Europe")
    add("--rate", type=quantity, metavar="HZ", help="default: the recording's, or else 2.4M")
    add("--format", help="such as cu8, where the recording's name does not say")
    add("--device", metavar="ARGS", help="a radio's SoapySDR arguments, as in driver=rtlsdr")
    add("--freq", type=quantity, metavar="HZ", help="the radio's centre, as in 100.3M")
    add("--gain", type=float, metavar="DB", help="default: automatic, if the radio can")
    add("--duration", type=quantity, metavar="S", help="of a reception (default: until Ctrl-C)")
    # argparse would take -400e3 or -400k for an option.
    line = re.sub(r"--offset\0(?=-[\d.])", "--offset=", "\0".join(sys.argv[1:]))
    args = parser.parse_args(line.split("\0") if line else [])
    if args.device and (args.recording or args.freq is None):
        parser.error("--device takes --freq, and no recording")
    if not args.device and any(x is not None for x in (args.freq, args.gain, args.duration)):
        parser.error("--freq, --gain and --duration are for a radio; add --device")
    if not 20e-6 <= args.deemphasis <= 1e-3:
        parser.error("--deemphasis is in seconds, from 20u to 1m")
    if args.offset is None:
        args.offset = 0 if args.device or args.recording else USUAL_OFFSET
    return args


@options_as_flags()
def main() -> None:
    try:
        run(arguments())
    except (ValueError, OSError) as fault:
        sys.exit(f"fm_receiver.py: {fault}")


if __name__ == "__main__":
    main()
