# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc add, subtract, multiply, divide and the unary operators: arithmetic on pulse files."""

import argparse
import math
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from ..kernels.operations import DEFAULT_LIMIT
from ..model.tables import OPERATOR_METHODS, UNARY_OPERATORS
from ..operations import algebra
from ..streams.computing import compute
from ._trains import PULSE_INPUT, PULSE_OUTPUT, add_table_options, open_trains, report_output
from .arguments import Commands, add_command, add_method, add_output, number, quantity
from .console import progress

_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}


def register(commands: Commands) -> None:
    for name, sign in _SIGNS.items():
        parser = add_command(
            commands,
            name,
            f"compute A {sign} B on pulses",
            f"Compute A {sign} B from pulse times alone, channel by channel. A single channel "
            "goes with each of the other operand's. The result ends with the shorter operand.",
            "a.ifc b.ifc -o result.ifc",
            "a.ifc 0.5 --method smooth --threshold 1u -o result.ifc",
        )
        for operand in "ab":
            parser.add_argument(
                operand, metavar=operand.upper(), help="an .ifc file, a table of pulses or a number"
            )
        _add_options(parser, name)

    for row in UNARY_OPERATORS:
        parser = add_command(
            commands,
            row.name,
            f"compute {row.result} on pulses",
            f"Compute {row.result} from pulse times alone, channel by channel.",
            "a.ifc -o result.ifc",
        )
        parser.add_argument("a", type=Path, metavar="A", help=PULSE_INPUT)
        _add_options(parser, row.name)


def _add_options(parser: argparse.ArgumentParser, name: str) -> None:
    add_output(parser, "OUT.ifc", PULSE_OUTPUT)
    add_method(parser, OPERATOR_METHODS)
    parser.add_argument(
        "--threshold",
        type=quantity,
        metavar="VS",
        help="of the result, in volt-seconds (default: the first file's; steady if that is)",
    )
    if name == "divide":
        parser.add_argument(
            "--limit",
            type=quantity,
            default=DEFAULT_LIMIT,
            metavar="VOLTS",
            help=f"where the quotient saturates (default: {DEFAULT_LIMIT:g})",
        )
    add_table_options(parser, "--table-threshold")
    parser.set_defaults(run=run, operation=name)


def run(args: argparse.Namespace) -> None:
    given = vars(args)
    keywords = {name: given[name] for name in ("method", "threshold", "limit") if name in given}
    function = partial(getattr(algebra, args.operation), **keywords)
    with ExitStack() as stack:
        operands = [
            stack.enter_context(open_trains(Path(text), args))
            if "b" not in given or math.isnan(number(text)) or Path(text).is_file()
            else number(text)
            for text in (given[name] for name in "ab" if name in given)
        ]
        result = compute(function, operands, args.output, args.force, progress)
    report_output(args.output, *result)
