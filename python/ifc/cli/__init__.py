# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_ifc command, with the subcommands that need GNU Radio."""

from collections.abc import Sequence

from pulsetrain import cli
from pulsetrain.cli.arguments import Commands

from . import demo, doctor, live


def _register(commands: Commands) -> None:
    for module in (live, demo, doctor):
        module.register(commands)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.main(argv, _register)
