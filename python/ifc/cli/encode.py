# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc encode: a recording to pulses."""

import argparse
import math
import threading
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from .._ifc.tags import DEFAULT_MAX_INTERVAL
from ..formats import FORMATS, Recording, is_pulse_table, open_recording
from . import _choosing
from ._arguments import (
    Commands,
    add_channel,
    add_command,
    add_output,
    amount,
    kept_channels,
    quantity,
)
from ._choosing import Block, Span, Wish
from ._console import note, on_interrupt, progress
from ._encoding import Channel, encode_span
from ._trains import PULSE_OUTPUT, Layout, new_trains, report, report_output, writing

_DEFAULT_SNR = 30.0
_WINDOW = 1 << 19  # values of a pipe that get one choice
_TOLERANCE = 1.0  # dB short of the wish, beyond which a file is encoded again
_RETRIES = 3


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "encode",
        "turn a recording into pulses",
        "Encode a recording as pulses. Each channel gets the threshold that gives it 30 dB SNR, "
        "unless an option says otherwise. The SNR printed is measured on the whole recording.",
        "speech.wav -o speech.ifc",
        "capture_433.92M_250k.cu8 --snr 20 -o capture.ifc",
        "ecg.csv --rate 360 --columns MLII --pulse-rate 500 -o ecg.ifc",
        "rtl_sdr -f 433.92M -s 250k - | gr_ifc encode - --format cu8 --rate 250k -o air.ifc",
    )
    parser.add_argument("input", type=Path, metavar="IN", help="a recording, or - for a raw pipe")
    add_output(parser, "OUT.ifc", PULSE_OUTPUT)

    source = parser.add_argument_group("the recording")
    source.add_argument(
        "--format", help=f"if the name does not tell: {', '.join(FORMATS)}", metavar="NAME"
    )
    source.add_argument("--rate", type=quantity, metavar="HZ", help="the sample rate, as in 2.4M")
    source.add_argument("--freq", type=quantity, metavar="HZ", help="the centre frequency")
    source.add_argument("--iq", action="store_true", help="take channels in pairs, as I and Q")
    source.add_argument(
        "--columns", "--column", metavar="A,B", help="a CSV's columns, by name or number from 0"
    )
    add_channel(parser)

    level = parser.add_argument_group("the threshold").add_mutually_exclusive_group()
    level.add_argument("--snr", type=quantity, metavar="DB", help="choose it for this SNR")
    level.add_argument(
        "--pulse-rate",
        type=quantity,
        metavar="HZ",
        help="choose it for this many pulses a second on each channel, or on each of I and Q",
    )
    level.add_argument("--threshold", type=quantity, metavar="VS", help="give it, in volt-seconds")

    model = parser.add_argument_group("the converter")
    model.add_argument("--leak", type=amount, default=0.0, metavar="PER_S", help="default: 0")
    model.add_argument("--refractory", type=amount, default=0.0, metavar="S", help="default: 0")
    model.add_argument(
        "--clock",
        type=amount,
        default=0.0,
        metavar="S",
        help="round the timestamps to this, for a smaller file (default: 0, exact)",
    )
    model.add_argument(
        "--max-interval",
        type=quantity,
        metavar="S",
        help="the longest time that a pulse stands for (default: 2,048 samples)",
    )
    model.add_argument(
        "--interpolation",
        choices=("hold", "linear"),
        default="hold",
        help="the input between samples (default: hold; linear limits the SNR)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if args.input.suffix.lower() == ".ifc" or (not args.columns and is_pulse_table(args.input)):
        raise ValueError(f"{args.input} holds pulses, not samples; use gr_ifc decode or convert")
    with open_recording(
        args.input,
        format=args.format,
        rate=args.rate,
        center_freq=args.freq,
        iq=args.iq,
        columns=args.columns,
    ) as recording:
        job = _Job(recording, args)
        with (
            new_trains(args.output, job.layout, args.force) as temporary,
            # Ctrl-C is how an endless pipe ends, so it must not cost the recording.
            nullcontext() if recording.seekable else on_interrupt(job.ending.set),
        ):
            channels = job.run(temporary)
    for text in recording.notes:
        note(text)
    for number, channel in zip(job.kept, channels, strict=True):
        report(args.output, f"channel {number}: {job.describe(channel)}")
        if job.shortfall(channel) > _TOLERANCE:
            note(f"channel {number} is {job.shortfall(channel):.1f} dB short of the SNR asked for")
    report_output(args.output, job.layout, job.frames, sum(c.pulses for c in channels))


class _Job:
    def __init__(self, recording: Recording, args: argparse.Namespace) -> None:
        self._recording = recording
        self._given: float | None = args.threshold
        self.kept = kept_channels(args.channel, recording.channels, recording.name)
        rate = recording.rate
        self.layout = Layout(len(self.kept), recording.is_complex, rate, recording.center_freq)
        self.ending = threading.Event()
        self.frames = 0
        longest = args.max_interval or max(
            DEFAULT_MAX_INTERVAL / rate, 16 / (args.pulse_rate or math.inf)
        )
        limits = {name: getattr(args, name) for name in ("leak", "refractory", "clock")}
        snr = None if args.threshold or args.pulse_rate else args.snr or _DEFAULT_SNR
        self._wish = Wish(
            rate, snr, args.pulse_rate, args.interpolation, {**limits, "max_interval": longest}
        )

    def run(self, path: Path) -> list[Channel]:
        """Write the file, and again with lower thresholds if the choice was too hopeful."""
        fixed = self._fixed_thresholds()
        scales = np.ones(len(self.kept))
        channels = self._write(path, fixed, scales)
        for _ in range(_RETRIES if self._recording.seekable else 0):
            short = np.array([self.shortfall(channel) for channel in channels])
            if short.max() <= _TOLERANCE:
                break
            lower = scales * np.where(short > _TOLERANCE, 10 ** (-np.clip(short, 0, 20) / 20), 1)
            channels = self._write(path, fixed, lower)
            worse = np.array([self.shortfall(channel) for channel in channels]) > short
            if worse.any():  # as with a clock or a refractory period
                return self._write(path, fixed, np.where(worse, scales, lower))
            scales = lower
        return channels

    def shortfall(self, channel: Channel) -> float:
        return 0 if self._wish.snr is None else self._wish.snr - channel.snr

    def describe(self, channel: Channel) -> str:
        level = f"threshold {channel.lowest:.6g}"
        if channel.highest > channel.lowest:
            level += f" to {channel.highest:.6g}"
        if channel.silent:
            return f"{level}, silent, no pulses"
        each = channel.pulses / (self.frames * len(channel.rails))
        return (
            f"{level}, SNR {channel.snr:.1f} dB, {each * self.layout.rate:,.1f} pulses/s "
            f"({each:.3g} a sample){' on each of I and Q' * self.layout.is_complex}"
        )

    def _is_long(self) -> bool:
        frames = self._recording.frames
        return frames is None or frames * self.layout.rails > _choosing.IN_MEMORY

    def _fixed_thresholds(self) -> list[float] | None:
        if self._given:
            return [self._given] * len(self.kept)
        if self._recording.seekable and self._is_long():
            return _choosing.survey(self._blocks("choosing"), len(self.kept), self._wish)
        return None

    def _blocks(self, label: str) -> Iterator[Block]:
        with progress(label, self._recording.frames) as bar:
            for block in self._recording.blocks():
                kept = block if len(self.kept) == block.shape[1] else block[:, self.kept]
                if not np.isfinite(kept).all():
                    row, column = np.argwhere(~np.isfinite(kept))[0]
                    raise ValueError(
                        f"sample {bar.done + row} of channel {self.kept[column]} in "
                        f"{self._recording.name} is {kept[row, column]}; "
                        "check the format, or replace such samples"
                    )
                yield kept
                bar.advance(len(kept))
                if self.ending.is_set():
                    return

    def _write(self, path: Path, fixed: list[float] | None, scales: Block) -> list[Channel]:
        blocks = self._blocks("encoding")
        window = _WINDOW // self.layout.rails if self._is_long() else _choosing.IN_MEMORY
        spans = (
            _choosing.follow(blocks, window, self._wish)
            if fixed is None
            else (Span(block, fixed) for block in blocks)
        )
        channels: list[Channel] = []
        self.frames = 0
        with writing(path, self.layout) as write:
            for samples, chosen in spans:
                thresholds = (scales * chosen).tolist()
                channels = channels or self._channels(thresholds)
                for parts in encode_span(channels, Span(samples, thresholds), self.layout.rate):
                    write(parts)
                self.frames += len(samples)
            channels = channels or self._channels(fixed or [self._wish.idle] * len(self.kept))
            write([rail.close() for channel in channels for rail in channel.rails])
        return channels

    def _channels(self, thresholds: list[float]) -> list[Channel]:
        start = self._recording.start_time
        return [Channel(self._wish, each, self.layout.is_complex, start) for each in thresholds]
