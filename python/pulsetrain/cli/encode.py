# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc encode: a recording to pulses."""

import argparse
from contextlib import nullcontext
from pathlib import Path

from ..formats import is_pulse_table
from ..kernels.tables import STEADY_PULSES
from ..model.words import counted
from ..streams.files import new_trains
from ..streams.recording import TOLERANCE, Channel, RecordingEncoder
from ._recordings import add_recording_options, open_given
from ._trains import PULSE_OUTPUT, report, report_output
from .arguments import (
    Commands,
    add_channel,
    add_command,
    add_converter,
    add_flaws,
    add_gate,
    add_output,
    add_reading,
    converter_given,
    flaws_given,
    gate_given,
    kept_channels,
    quantity,
)
from .console import note, on_interrupt, progress

_GRACE = 5.0  # s for writing what a pipe has sent, before a second Ctrl-C cuts that short


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "encode",
        "turn a recording into pulses",
        "Encode a recording as pulses. Each channel gets the threshold that gives it 30 dB SNR, "
        "unless an option says otherwise. The SNR printed is measured on the whole recording, "
        "about its mean, as --method reads it.",
        "speech.wav -o speech.ifc",
        "capture_433.92M_250k.cu8 --exact -o capture.ifc",
        "night_433.92M_250k.cu8 --gate -o night.ifc",
        "capture_433.92M_250k.cu8 --snr 20 -o capture.ifc",
        "ecg.csv --rate 360 --columns MLII --pulse-rate 500 -o ecg.ifc",
        "rtl_sdr -f 433.92M -s 250k - | gr_ifc encode - --format cu8 --rate 250k -o air.ifc",
    )
    parser.add_argument("input", type=Path, metavar="IN", help="a recording, or - for a raw pipe")
    add_output(parser, "OUT.ifc", PULSE_OUTPUT)

    add_recording_options(parser)
    add_channel(parser)

    level = parser.add_argument_group("the threshold").add_mutually_exclusive_group()
    level.add_argument(
        "--exact", action="store_true", help="use none: steady trains, which keep every sample"
    )
    level.add_argument("--snr", type=quantity, metavar="DB", help="choose it for this SNR")
    level.add_argument(
        "--pulse-rate",
        type=quantity,
        metavar="HZ",
        help="choose it for this many pulses a second on each channel, or on each of I and Q",
    )
    level.add_argument("--threshold", type=quantity, metavar="VS", help="give it, in volt-seconds")

    add_gate(parser)
    model = parser.add_argument_group(
        "the converter", "A clock makes the file smaller. --max-interval defaults to 2,048 samples."
    )
    add_converter(model)
    model.add_argument(
        "--interpolation",
        choices=("hold", "linear", "bandlimited"),
        default="hold",
        help="the input between samples (default: hold; linear limits the SNR; "
        "bandlimited suits decode --method bandlimited)",
    )
    add_flaws(parser)
    add_reading(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if args.input.suffix.lower() == ".ifc" or (
        not (args.columns or args.roles) and is_pulse_table(args.input)
    ):
        raise ValueError(
            f"{args.input} holds pulses, not samples; use gr_ifc decode or convert, "
            "or name its signals with --columns"
        )
    gate = gate_given(args, "snr", "pulse_rate", "threshold")
    exact = args.exact or bool(gate)
    with open_given(args) as recording:
        kept = kept_channels(args.channel, recording.channels, recording.name)
        job = RecordingEncoder(
            recording,
            kept,
            threshold=args.threshold,
            snr=args.snr,
            pulse_rate=args.pulse_rate,
            exact=exact,
            gate=gate,
            interpolation=args.interpolation,
            progress=progress,
            method=args.method,
            bandwidth=args.bandwidth,
            **converter_given(args) | flaws_given(args),
        )
        with (
            new_trains(args.output, job.layout, args.force, keep=not recording.seekable) as draft,
            # Ctrl-C is how an endless pipe ends, so it must not cost the recording.
            nullcontext() if recording.seekable else on_interrupt(recording.ending.set, _GRACE),
        ):
            channels = job.run(draft)
    for text in recording.notes:
        note(text)
    for number, channel in zip(kept, channels, strict=True):
        report(args.output, f"channel {number}: {_describe(job, channel)}")
        if channel.needs_float64 and not job.datatype:
            note(f"channel {number} is so small beside its offset that decode needs --datatype f64")
        if job.shortfall(channel) > TOLERANCE:
            note(f"channel {number} is {job.shortfall(channel):.1f} dB short of the SNR asked for")
    pulses = sum(channel.pulses for channel in channels)
    each = pulses / max(job.frames * job.layout.rails, 1)
    if not exact and each > STEADY_PULSES:
        note(
            f"this takes {each:.3g} pulses a sample; "
            f"--exact keeps every sample with {STEADY_PULSES:g}"
        )
    report_output(args.output, job.layout, job.frames, pulses)
    if zeroed := job.screen.zeroed:
        raise ValueError(
            f"{counted(zeroed, 'sample')} of {recording.name} had no finite value, and counted "
            "as 0; the rest of the recording is whole"
        )


def _describe(job: RecordingEncoder, channel: Channel) -> str:
    level = f"threshold {channel.lowest:.6g}" if channel.lowest else "steady"
    if channel.highest > channel.lowest:
        level += f" to {channel.highest:.6g}"
    if channel.silent:
        return f"{level}, silent" + ", no pulses" * (not channel.pulses)
    each = channel.pulses / (job.frames * (1 + job.layout.is_complex))
    quality = f"SNR {channel.snr:.1f} dB"
    if job.is_bit_exact(channel):
        quality = "bit for bit"
    elif channel.moments.mostly_offset and not channel.moments.is_constant:
        quality += " about the mean"
    if job.gate:
        share = channel.moments.size / job.frames
        quality = f"{counted(channel.bursts, 'burst')} in {share:.1%} of the time, {quality}"
    return (
        f"{level}, {quality}, {each * job.layout.rate:,.1f} pulses/s "
        f"({each:.3g} a sample){' on each of I and Q' * job.layout.is_complex}"
    )
