# SPDX-License-Identifier: GPL-3.0-or-later
"""The options and reports of the commands that take or make pulse files."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..formats import options_as_flags
from ..model.words import counted
from ..streams.files import Layout, PulseFile, is_pipe, open_pulses
from .arguments import add_converter, converter_given, quantity
from .console import note

PULSE_INPUT = "an .ifc file, or a table of pulses (.csv or .mat)"
PULSE_OUTPUT = "an .ifc file or, for one train, a table of pulses (.csv or .mat)"


def add_table_options(parser: argparse.ArgumentParser, threshold: str = "--threshold") -> None:
    parser.add_argument(
        "--rate", type=quantity, metavar="HZ", help="the sample rate (default: the file's)"
    )
    table = parser.add_argument_group("what a table of pulses may not say itself")
    table.add_argument(
        threshold, dest="table_threshold", type=quantity, metavar="VS", help="in volt-seconds"
    )
    add_converter(table)
    table.add_argument(
        "--columns", metavar="A,B", help="those of the times and polarities, or a .mat's matrix"
    )
    parser.set_defaults(threshold_option=threshold)


@contextmanager
def open_trains(
    path: Path, args: argparse.Namespace, skim: float | None = None
) -> Iterator[PulseFile]:
    """Open a pulse file, with the options of `add_table_options`. `skim` is a PulseFile's."""
    table = {"threshold": args.table_threshold, **converter_given(args)}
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
