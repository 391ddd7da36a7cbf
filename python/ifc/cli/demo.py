# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc demo: a first look at arithmetic on pulses."""

import argparse
from pathlib import Path

from pulsetrain.cli.arguments import Commands, quantity


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "demo",
        help="multiply two pulse trains, or find the power of a radio capture",
        description="Run the paper's Fig. 7 product through a flowgraph or, given an RTL-SDR "
        "capture, compute I^2 + Q^2 on pulses. Either way, write a picture.",
    )
    parser.add_argument("capture", nargs="?", type=Path, metavar="FILE.cu8")
    parser.add_argument(
        "--rate", type=quantity, help="the capture's sample rate, if its name has none"
    )
    parser.add_argument(
        "--threshold",
        type=quantity,
        help="in volt-seconds (default: 0.001, or for a capture none, which is steady)",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("demo.png"),
        help="the picture (default: demo.png)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..demo import power, product

    if args.capture is None:
        product.run(args.threshold, args.output)
    else:
        power.run(args.capture, args.rate, args.threshold, args.output)
    print(f"picture: {args.output}")
