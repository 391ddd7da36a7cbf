# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc plot: a picture of a pulse file."""

import argparse
import math
from contextlib import ExitStack
from pathlib import Path

from ..formats import new_file
from ._arguments import (
    Commands,
    add_channel,
    add_command,
    add_force,
    add_reading,
    amount,
    kept_channels,
)
from ._console import note, progress
from ._decoding import Decoder
from ._trains import PULSE_INPUT, Source, add_table_options, open_trains, report

_MOST_CHANNELS = 8
_RUN_UP = 4096  # samples decoded ahead of the span, so that its edge is as in the whole
_STAND_IN_FRAMES = 100_000  # for a file with no sample rate


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "plot",
        "draw a pulse file",
        "Draw each channel's signal over its pulses or, where they are too many to tell apart, "
        "over their rate.",
        "speech.ifc -o speech.png",
        "ecg.ifc --channel 0 --start 1 --stop 1.2 -o beat.svg",
    )
    parser.add_argument("input", type=Path, metavar="IN.ifc", help=PULSE_INPUT)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT.png",
        help=".png, .svg or .pdf (default: the input's name with .png, in this folder)",
    )
    add_force(parser)
    parser.add_argument("--start", type=amount, metavar="S", help="default: the beginning")
    parser.add_argument("--stop", type=amount, metavar="S", help="default: the end")
    add_channel(parser)
    add_reading(parser)
    add_table_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    output = args.output or Path(f"{args.input.stem}.png")
    with ExitStack() as stack:
        source = stack.enter_context(open_trains(args.input, args))
        if not source.layout.rate and source.summary.duration:
            args.rate = _STAND_IN_FRAMES / source.summary.duration
            source = stack.enter_context(open_trains(args.input, args))
        _plot(source, args, stack.enter_context(new_file(output, args.force)))
    report(output, f"picture: {output}")


def _plot(source: Source, args: argparse.Namespace, output: Path) -> None:
    from ._picture import Picture

    layout = source.layout
    channels = kept_channels(args.channel, layout.channels, source.name)
    if len(channels) > _MOST_CHANNELS:
        note(f"drawing the first {_MOST_CHANNELS} channels; --channel picks another")
        channels = channels[:_MOST_CHANNELS]
    first, last = (
        usual if time is None else math.ceil((time - source.start) * layout.rate - 1e-6)
        for time, usual in ((args.start, 0), (args.stop, source.frames))
    )
    first, last = max(first, 0), min(last, source.frames)
    if first >= last:
        raise ValueError(
            f"there is nothing to draw: {source.name} lasts from {source.start:g} to "
            f"{source.start + source.summary.duration:g} s, and --start must be before --stop"
        )

    skipped = max(first - _RUN_UP, 0)
    zero = source.start + skipped / layout.rate
    picture = Picture(layout, channels, zero, first - skipped, last - skipped)
    decoder = Decoder(layout, channels, args.method, args.bandwidth)
    with progress("drawing", last - skipped) as bar:
        for parts in source.parts(start=skipped and (skipped + 0.5) / layout.rate):
            picture.add_pulses(parts)
            for block in decoder.decode(parts):
                picture.add_samples(block)
            bar.reach(parts[0].horizon)
            if picture.complete:
                break
    picture.save(output, source.name.name)
