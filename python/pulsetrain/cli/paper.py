# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc paper: the paper's numerical results, reproduced."""

import argparse
from pathlib import Path

from .arguments import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "paper",
        help="reproduce Figs. 4 to 7 of the paper",
        description="Run the experiments of Figs. 4 to 7 in Nallathambi and Principe's Signal "
        "Processing with Pulse Trains, Part II. Print the SNR that the paper reports, that its "
        "rule gives here, and that the best method gives, and write a picture of each figure.",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("paper-figures"),
        metavar="FOLDER",
        help="for fig4.png to fig7.png (default: paper-figures)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..paper import report

    report.write(args.output)
