# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc decode: pulses to a recording."""

import argparse
import shutil
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np

from ..formats import FORMATS, Writer, create_recording
from ..formats.samples.csv import CsvWriter
from ..formats.samples.sigmf import SigMFWriter
from ..model.tables import DEFAULT_METHOD
from ..model.words import counted
from ..streams.bursts import with_noise
from ..streams.files import PulseFile, is_pipe
from ..streams.joint import joint_samples
from ..streams.segments import segments_of
from ._bursts import write_bursts
from ._trains import PULSE_INPUT, add_table_options, describe, open_trains, report
from .arguments import Commands, add_channel, add_command, add_output, add_reading, kept_channels
from .console import note, progress

_COMPRESSED = (".flac", ".gz", ".xz", ".zip")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "decode",
        "turn pulses into a recording",
        "Reconstruct the samples that a pulse file stands for: as many as were encoded, and "
        "complex if they were.",
        "speech.ifc -o speech.wav",
        "ecg.ifc --method smooth -o ecg.csv",
        "capture.ifc --format cu8 -o - | rtl_433 -r cu8:-",
        "night.ifc --bursts -o night.sigmf-meta",
        "hardware.csv --threshold 1m --rate 1k -o signal.npy",
        "a.ifc b.ifc c.ifc --jointly --bandwidth 4k -o signal.wav",
    )
    parser.add_argument("input", type=Path, metavar="IN.ifc", help=PULSE_INPUT)
    parser.add_argument(
        "others", type=Path, nargs="*", default=[], metavar="MORE.ifc", help="with --jointly"
    )
    add_output(parser, "OUT", "a recording, or - for a raw pipe")
    parser.add_argument(
        "--format", metavar="NAME", help=f"if the name does not tell: {', '.join(FORMATS)}"
    )
    parser.add_argument(
        "--datatype",
        metavar="TYPE",
        help="such as i16 or f64 (default: f32, or after encode --exact the recording's own)",
    )
    pauses = parser.add_argument_group("the pauses of a gated train").add_mutually_exclusive_group()
    pauses.add_argument(
        "--fill",
        choices=("zeros", "noise"),
        default="zeros",
        help="noise is at the recorded floor, for decoders that measure it (default: zeros)",
    )
    pauses.add_argument(
        "--bursts",
        action="store_true",
        help="leave them out: SigMF gets a capture for each burst, and a folder a file for each",
    )
    add_channel(parser)
    add_reading(parser)
    parser.add_argument(
        "--jointly",
        action="store_true",
        help="take all the channels as converters that saw one signal, below --bandwidth",
    )
    add_table_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if args.output.suffix.lower() in (".ifc", ".mat"):
        raise ValueError(f"decode writes samples; for pulses in {args.output}, use gr_ifc convert")
    _check_jointly(args)
    with ExitStack() as stack:
        sources = [
            stack.enter_context(open_trains(path, args)) for path in (args.input, *args.others)
        ]
        source = sources[0]
        source.require_rate()
        kept = kept_channels(args.channel, source.layout.channels, args.input)
        layout = source.layout._replace(channels=len(kept))
        if args.jointly:
            layout = layout._replace(channels=1, datatype="")
            blocks = joint_samples(sources, args.bandwidth)
        else:
            parts = source.samples(kept, args.method, args.bandwidth)
            blocks = (block for _, decoded in parts for block in decoded)
            blocks = with_noise(source, kept, blocks) if args.fill == "noise" else blocks
        precision = np.complex64 if layout.is_complex else np.float32
        create = partial(
            create_recording,
            args.output,
            rate=layout.rate,
            channels=layout.channels,
            is_complex=layout.is_complex,
            format=args.format,
            center_freq=layout.center_freq,
            start_time=source.start_time,
            force=args.force,
        )

        def stored() -> str | None:
            return args.datatype or _own_datatype(layout.datatype, create)

        if args.bursts:
            if len(kept) > 1 or args.jointly or args.method not in (DEFAULT_METHOD, "exact"):
                raise ValueError(
                    "--bursts reads one --channel, exactly; pick one, with no --method"
                )
            return write_bursts(args, source, kept[0], create, stored)
        _require_room(source, layout.rails, args.output)
        datatype = stored()
        keeps_events = isinstance(create(datatype=datatype), SigMFWriter)
        segments = segments_of(source, kept[0]) if keeps_events else []
        with (
            create(datatype=datatype, segments=segments) as output,
            progress("decoding", source.frames) as bar,
        ):
            for block in blocks:
                output.write(block if datatype else block.astype(precision))
                bar.advance(len(block))
    _note_unevenness(source, keeps_events)
    for text in output.notes:
        note(text)
    report(args.output, f"{args.output}: {describe(layout, output.frames)}")


def _check_jointly(args: argparse.Namespace) -> None:
    if not args.jointly:
        if args.others:
            raise ValueError(
                "decode takes one file; for several that saw one signal, add --jointly"
            )
    elif args.bandwidth is None:
        raise ValueError("--jointly needs the signal's --bandwidth, as in --bandwidth 4k")
    elif args.method not in (DEFAULT_METHOD, "bandlimited"):
        raise ValueError(f"--jointly reads by bandlimited; leave --method {args.method} out")
    elif args.channel is not None:
        raise ValueError("--jointly takes every channel; leave --channel out")


def _require_room(source: PulseFile, rails: int, output: Path) -> None:
    """Refuse samples that would not fit even at a byte each, as years of silence would not."""
    folder = output.resolve().parent
    if is_pipe(output) or output.suffix.lower() in _COMPRESSED or not folder.is_dir():
        return
    disk = shutil.disk_usage(folder)
    if disk.total and source.frames * rails > disk.free:
        raise ValueError(
            f"{source.name} lasts from {source.start:.13g} to "
            f"{source.start + source.summary.duration:.13g} s, and there is no room in {folder} "
            f"for {counted(source.frames, 'sample')}; check its start and --rate, or make room"
        )


def _own_datatype(name: str, create: Callable[..., Writer]) -> str | None:
    """That of the recording that was encoded, if the output stores numbers in such a way."""
    try:
        return name if name and not isinstance(create(datatype=name), CsvWriter) else None
    except ValueError:
        return None


def _note_unevenness(source: PulseFile, keeps_events: bool) -> None:
    """Say what the pulse file knows and a plain run of samples cannot."""
    summary, rate = source.summary, source.layout.rate
    if not keeps_events and (gaps := max(rail.gaps for rail in summary.rails)):
        note(
            f"{source.name} has {counted(gaps, 'gap')}; "
            "the lost samples are not padded, and only SigMF marks them"
        )
    if not keeps_events and any(rail.retunes for rail in summary.rails):
        note(f"{source.name} was retuned; only SigMF keeps that")
    if abs(summary.duration * rate - source.frames) > 2:
        note(f"{source.name} changes its sample rate; add --rate to get one rate throughout")
