# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc plot: a picture of a pulse file."""

import argparse
import math
from contextlib import ExitStack
from pathlib import Path

from ..formats import new_file
from ._trains import PULSE_INPUT, add_table_options, open_trains, report
from .arguments import (
    Commands,
    add_channel,
    add_command,
    add_force,
    add_reading,
    amount,
    kept_channels,
)
from .console import note, progress

_MOST_CHANNELS = 8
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
    from ..streams.picture import gather  # Matplotlib is slow to import

    output = args.output or Path(f"{args.input.stem}.png")
    until = args.stop if (args.stop or 0) > (args.start or 0) else math.inf
    with ExitStack() as stack:
        source = stack.enter_context(open_trains(args.input, args, until))
        if not source.layout.rate and source.summary.duration:
            source = source.at_rate(_STAND_IN_FRAMES / source.summary.duration)
        channels = kept_channels(args.channel, source.layout.channels, source.name)
        if len(channels) > _MOST_CHANNELS:
            note(f"drawing the first {_MOST_CHANNELS} channels; --channel picks another")
        draft = stack.enter_context(new_file(output, args.force))
        span = args.start, args.stop
        picture = gather(
            source, channels[:_MOST_CHANNELS], span, args.method, args.bandwidth, progress
        )
        picture.save(draft, source.name.name)
    report(output, f"picture: {output}")
