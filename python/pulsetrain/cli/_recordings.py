# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that say how a recording is read."""

import argparse

from ..formats import FORMATS, Recording, open_recording
from .arguments import quantity


def add_recording_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the recording").add_argument
    add("--format", help=f"if the name does not tell: {', '.join(FORMATS)}", metavar="NAME")
    add("--rate", type=quantity, metavar="HZ", help="the sample rate, as in 2.4M")
    add("--freq", type=quantity, metavar="HZ", help="the centre frequency")
    add("--iq", action="store_true", help="take channels in pairs, as I and Q")
    add("--columns", "--column", metavar="A,B", help="a table's columns, by name or number from 0")


def open_given(args: argparse.Namespace) -> Recording:
    return open_recording(
        args.input,
        format=args.format,
        rate=args.rate,
        center_freq=args.freq,
        iq=args.iq,
        columns=args.columns,
    )
