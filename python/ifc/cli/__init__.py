# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_ifc command.

Every module here whose name has no leading underscore adds subcommands through a function
`register(commands)`. Each sets `run`, a function of the parsed arguments, which may return
an exit status.
"""

import argparse
import importlib
import pkgutil
import sys
from collections.abc import Sequence

from .._ifc import __version__


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="gr_ifc", description="Signal processing on pulse trains."
    )
    parser.add_argument("--version", action="version", version=f"gr_ifc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(__path__):
        if not module.name.startswith("_"):
            importlib.import_module(f"{__name__}.{module.name}").register(commands)
    args = parser.parse_args(argv)
    try:
        return int(args.run(args) or 0)
    except OSError as fault:
        where = f"{fault.filename}: " if fault.filename else ""
        print(f"gr_ifc: {where}{fault.strerror or fault}", file=sys.stderr)
    except ValueError as fault:
        print(f"gr_ifc: {fault}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1
