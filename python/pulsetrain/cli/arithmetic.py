# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc add, subtract, multiply, divide, abs and compute: arithmetic on pulse files."""

import argparse
import math
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from ..kernels.operations import DEFAULT_LIMIT
from ..model.tables import OPERATOR_METHODS, OPERATORS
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

    parser = add_command(
        commands,
        "abs",
        "compute |A| on pulses",
        "Compute |A| from pulse times alone, channel by channel.",
        "a.ifc -o result.ifc",
    )
    parser.add_argument("a", type=Path, metavar="A", help=PULSE_INPUT)
    _add_options(parser, "abs")

    parser = add_command(
        commands,
        "compute",
        "compute a formula on pulses",
        f"{OPERATORS['formula'].help} A complex file z gives the names z.i and z.q.",
        '"a*b + 1" a=x.ifc b=y.ifc -o result.ifc',
        '"sqrt(z.i**2 + z.q**2) > level" z=capture.ifc level=0.1 -o keyed.ifc',
    )
    parser.add_argument("text", metavar="FORMULA", help="in quotes")
    parser.add_argument(
        "named", nargs="+", type=_named, metavar="NAME=VALUE", help="a pulse file or a number"
    )
    _add_options(parser, "formula")


def _named(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name.isidentifier() and value) or name in ("text", "method", "threshold", "limit"):
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a free name and its value, such as a=x.ifc or level=0.1"
        )
    return name, value


def _add_options(parser: argparse.ArgumentParser, name: str) -> None:
    add_output(parser, "OUT.ifc", PULSE_OUTPUT)
    add_method(parser, OPERATOR_METHODS)
    parser.add_argument(
        "--threshold",
        type=quantity,
        metavar="VS",
        help="of the result, in volt-seconds (default: the first file's; steady if that is)",
    )
    if name in ("divide", "formula"):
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
    named = given.get("named") or [(name, given[name]) for name in "ab" if name in given]
    if len(dict(named)) < len(named):
        raise ValueError("each name can be given only once")
    if "text" in given:
        function = partial(function, args.text)

    def by_name(*values: object) -> object:
        return function(**dict(zip(dict(named), values, strict=True)))

    with ExitStack() as stack:
        operands = [
            stack.enter_context(open_trains(Path(text), args))
            if isinstance(text, Path) or math.isnan(number(text)) or Path(text).is_file()
            else number(text)
            for _, text in named
        ]
        result = compute(by_name, operands, args.output, args.force, progress)
    report_output(args.output, *result)
