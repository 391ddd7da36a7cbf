# SPDX-License-Identifier: GPL-3.0-or-later
"""The options and reports of the commands that take or make pulse files."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..formats import options_as_flags
from ..model.words import counted
from ..streams.files import Layout, PulseFile, is_pipe, open_pulses
from .arguments import add_converter, add_roles, converter_given, quantity
from .console import note

PULSE_INPUT = "an .ifc file, a table of pulses (.csv or .mat), or a capture (.vcd, .sr or .csv)"
PULSE_OUTPUT = "an .ifc file or, for one train, a table of pulses (.csv or .mat) or a .vcd"


def add_table_options(parser: argparse.ArgumentParser, threshold: str = "--threshold") -> None:
    parser.add_argument(
        "--rate", type=quantity, metavar="HZ", help="the sample rate (default: the file's)"
    )
    table = parser.add_argument_group("what a table of pulses or a capture may not say itself")
    table.add_argument(
        threshold, dest="table_threshold", type=quantity, metavar="VS", help="in volt-seconds"
    )
    add_converter(table)
    table.add_argument(
        "--columns", metavar="A,B", help="those of the times and polarities, or a .mat's matrix"
    )
    table.add_argument(
        "--wires",
        metavar="UP,DOWN",
        help="a capture's wires of positive and negative pulses, or its one wire; a pulse is a "
        "rising edge, unless the name ends in :falling or :both",
    )
    table.add_argument(
        "--sign-wire",
        metavar="SIGN",
        help="beside one wire, that which is high at a positive pulse; SIGN:low for the reverse",
    )
    add_roles(table)
    table.add_argument("--neuron", metavar="N", help="read only its spikes, by number or name")
    parser.set_defaults(threshold_option=threshold)


@contextmanager
def open_trains(
    path: Path, args: argparse.Namespace, skim: float | None = None, **more: Any
) -> Iterator[PulseFile]:
    """Open a pulse file, with the options of `add_table_options`. `skim` is a PulseFile's."""
    table: dict[str, Any] = {"threshold": args.table_threshold, **converter_given(args)}
    table |= {
        name: getattr(args, name) for name in ("wires", "sign_wire", "roles", "time_unit", "neuron")
    }
    table |= more
    with ExitStack() as stack:
        with options_as_flags(threshold=args.threshold_option):
            source = stack.enter_context(
                open_pulses(path, args.rate, args.columns, skim=skim, **table)
            )
        if args.table_threshold and not source.is_table and args.threshold_option == "--threshold":
            note(f"{path} has its own threshold, so --threshold is not used")
        yield source


def describe(layout: Layout, frames: int) -> str:
    kind = "complex channel" if layout.is_complex else "channel"
    rate = f" of {counted(frames, 'sample')} at {layout.rate:,.10g} S/s" if layout.rate else ""
    return counted(layout.channels, kind) + rate


def report(output: Path, text: str) -> None:
    """Print a result, clear of the output itself."""
    print(text, file=sys.stderr if is_pipe(output) else sys.stdout)


def report_output(output: Path, layout: Layout, frames: int, pulses: int) -> None:
    size = "" if is_pipe(output) else f", {counted(output.stat().st_size, 'byte')}"
    report(output, f"{output}: {describe(layout, frames)}, {counted(pulses, 'pulse')}{size}")
