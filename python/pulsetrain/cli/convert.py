# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc convert: the same pulses in another file."""

import argparse
from pathlib import Path

from ..streams.computing import copy
from ._trains import (
    PULSE_INPUT,
    PULSE_OUTPUT,
    add_table_options,
    open_trains,
    report_output,
)
from .arguments import Commands, add_channel, add_command, add_output, kept_channels
from .console import progress


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "convert",
        "copy pulses between .ifc, .csv, .mat and captures",
        "Copy pulses between .ifc files and tables of times and polarities, or pick out a "
        "channel. A table holds one train. A logic analyser's capture is read as a table is, and "
        "a .vcd can be written too.",
        "speech.ifc -o pulses.mat",
        "capture.ifc --rail q -o q.csv",
        "hardware.csv --threshold 1m --leak 40 -o hardware.ifc",
        "chip.sr --wires D0,D1 --threshold 1m -o chip.ifc",
        "speech.ifc -o stimulus.vcd",
    )
    parser.add_argument("input", type=Path, metavar="IN", help=PULSE_INPUT)
    add_output(parser, "OUT", PULSE_OUTPUT)
    add_channel(parser)
    parser.add_argument(
        "--rail", type=str.lower, choices=("i", "q"), help="keep only I or Q of complex channels"
    )
    add_table_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    with open_trains(args.input, args) as source:
        channels = kept_channels(args.channel, source.layout.channels, args.input)
        layout = source.layout._replace(channels=len(channels))
        rails = [rail for channel in channels for rail in source.layout.rails_of(channel)]
        if args.rail:
            if not layout.is_complex:
                raise ValueError(f"{args.input} is real, so it has no I and Q; leave out --rail")
            rails, layout = rails["iq".index(args.rail) :: 2], layout._replace(is_complex=False)
        result = copy(source, rails, layout, args.output, args.force, progress)
    report_output(args.output, *result)
