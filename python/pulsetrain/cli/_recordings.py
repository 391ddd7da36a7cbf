# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that say how a recording is read."""

import argparse

from ..formats import FORMATS, Recording, open_recording
from .arguments import add_even_rows, add_roles, quantity


def add_recording_options(parser: argparse.ArgumentParser, beside_tables: bool = False) -> None:
    """With `beside_tables`, only those that `add_table_options` lacks."""
    group = parser.add_argument_group("the recording")
    add = group.add_argument
    add("--format", help=f"if the name does not tell: {', '.join(FORMATS)}", metavar="NAME")
    add("--freq", type=quantity, metavar="HZ", help="the centre frequency")
    add("--iq", action="store_true", help="take channels in pairs, as I and Q")
    add_even_rows(group)
    if not beside_tables:
        add("--rate", type=quantity, metavar="HZ", help="the sample rate, as in 2.4M")
        add("--columns", "--column", metavar="A,B", help="the channels, by name or number from 0")
        add_roles(group)


def open_given(args: argparse.Namespace) -> Recording:
    names = "format", "rate", "iq", "columns", "roles", "time_unit", "even_rows"
    given = {name: getattr(args, name) for name in names}
    return open_recording(args.input, center_freq=args.freq, **given)
