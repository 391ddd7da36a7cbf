# SPDX-License-Identifier: GPL-3.0-or-later
"""What the subcommands' parsers share."""

import argparse
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

from ..model.tables import DEFAULT_METHOD, FLAWS, METHODS, MODELS, SETTINGS, Method, gate_among

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

_PREFIXES = {"n": "e-9", "u": "e-6", "m": "e-3", "k": "e3", "K": "e3", "M": "e6", "G": "e9"}


def number(text: str) -> float:
    """A finite number that may end in an SI prefix; NaN if the text is not one."""
    try:
        value = float(text[:-1] + _PREFIXES[text[-1]] if text[-1:] in _PREFIXES else text)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def quantity(text: str) -> float:
    """A number above 0 that may end in an SI prefix, like 2.4M or 250k."""
    if not (value := number(text)) > 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number above 0, such as 250k or 2.4M")
    return value


def amount(text: str) -> float:
    """Like `quantity`, but it may be 0."""
    if not (value := number(text)) >= 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from 0 up, such as 0.5 or 20u")
    return value


def signed(text: str) -> float:
    """Like `quantity`, but it may be 0 or below."""
    if math.isnan(value := number(text)):
        raise argparse.ArgumentTypeError(f"'{text}' is not a number, such as 4 or 20m")
    return value


def add_command(
    commands: Commands, name: str, summary: str, description: str, *examples: str
) -> argparse.ArgumentParser:
    """A subcommand whose help ends in examples: its arguments, or whole command lines."""
    lines = (line if "gr_ifc" in line else f"gr_ifc {name} {line}" for line in examples)
    return commands.add_parser(
        name,
        help=summary,
        description=textwrap.fill(description, 79),
        epilog="\n  ".join(["examples:", *lines]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-f", "--force", action="store_true", help="overwrite the output")


def add_output(parser: argparse.ArgumentParser, metavar: str, help: str) -> None:
    parser.add_argument("-o", "--output", required=True, type=Path, metavar=metavar, help=help)
    add_force(parser)


def add_channel(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--channel", type=int, metavar="N", help="keep only this channel, from 0 (default: all)"
    )


def kept_channels(channel: int | None, channels: int, owner: object) -> list[int]:
    """The channels that --channel leaves."""
    if channel is None:
        return list(range(channels))
    if not 0 <= channel < channels:
        has = "only channel 0" if channels == 1 else f"channels 0 to {channels - 1}"
        raise ValueError(f"there is no --channel {channel}: {owner} has {has}")
    return [channel]


def add_roles(group: argparse._ArgumentGroup, prefix: str = "") -> None:
    group.add_argument(
        f"--{prefix}roles",
        metavar="COLUMN=ROLE,…",
        help="for a table's columns: time, signal, polarity, neuron, level or ignore",
    )
    group.add_argument(
        f"--{prefix}time-unit", metavar="UNIT", help="of a file's times: s, ms, us, ns or samples"
    )


def add_even_rows(group: argparse._ArgumentGroup, prefix: str = "") -> None:
    group.add_argument(
        f"--{prefix}even-rows", action="store_true", help="read a table's rows as they are"
    )


_METAVARS = {"V·s": "VS", "1/s": "PER_S", "s": "S", "V": "VOLTS"}
_TYPES = {"positive": quantity, "non-negative": amount, "any": signed}
#: Each command has its own way with the threshold.
_FLAGGED = [row for row in SETTINGS if row.name != "threshold"]


def add_converter(group: argparse._ArgumentGroup) -> None:
    """A flag for each of the converter's parameters but the threshold."""
    for row in _FLAGGED:
        if row.name == "model":
            group.add_argument("--model", choices=MODELS, help=f"{row.meaning} (default: ifc)")
            continue
        usual = f" (default: {row.default:g})" if math.isfinite(row.default) else ""
        group.add_argument(
            f"--{row.name.replace('_', '-')}",
            type=_TYPES[row.allowed],
            metavar=_METAVARS[row.unit],
            help=row.meaning + usual,
        )


def converter_given(args: argparse.Namespace) -> dict[str, float]:
    """The values of those flags that were given."""
    return {row.name: value for row in _FLAGGED if (value := getattr(args, row.name)) is not None}


def add_flaws(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the flaws of a real converter").add_argument
    add("--jitter", type=amount, metavar="S", help="of each pulse's time, RMS")
    add("--threshold-noise", type=amount, metavar="SHARE", help="of each pulse's threshold, RMS")
    add("--loss", type=amount, metavar="CHANCE", help="that a pulse is lost")
    add("--seed", type=int, metavar="N", help="makes them repeat")


def flaws_given(args: argparse.Namespace) -> dict[str, float]:
    return {name: value for name in FLAWS if (value := getattr(args, name)) is not None}


def add_gate(parser: argparse.ArgumentParser) -> None:
    gate = parser.add_argument_group("the gate", "It makes steady trains that pause in noise.")
    gate.add_argument(
        "--gate",
        nargs="?",
        const=True,
        type=quantity,
        metavar="DB",
        help="keep only what stands this far over the noise floor (default: 6)",
    )
    gate.add_argument("--gate-level", type=quantity, metavar="VOLTS", help="or over this RMS level")
    gate.add_argument("--pre-roll", type=amount, metavar="S", help="kept before (default: 1m)")
    gate.add_argument("--hang", type=amount, metavar="S", help="kept after a burst (default: 10m)")


def gate_given(args: argparse.Namespace, *rivals: str) -> dict[str, Any]:
    """The gate's keywords; none if there is no gate. It excludes the options `rivals`."""
    gate = gate_among(vars(args).copy())
    if not gate and (args.pre_roll, args.hang) != (None, None):
        raise ValueError("--pre-roll and --hang belong to a gate; add --gate")
    for name in rivals:
        if gate and getattr(args, name):
            flag = f"--{name.replace('_', '-')}"
            raise ValueError(f"a gate keeps every sample of a burst; leave {flag} out")
    return gate


def add_method(parser: argparse.ArgumentParser, methods: Sequence[Method]) -> None:
    parser.add_argument(
        "--method",
        choices=[row.name for row in methods],
        default=DEFAULT_METHOD,
        help=f"how the pulses are read (default: {DEFAULT_METHOD})",
    )


def add_reading(parser: argparse.ArgumentParser) -> None:
    """The options that say how pulses become samples."""
    add_method(parser, METHODS)
    parser.add_argument("--bandwidth", type=quantity, metavar="HZ", help="for bandlimited")
