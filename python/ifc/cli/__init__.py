# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_ifc command.

Every module here whose name has no leading underscore adds subcommands through a function
`register(commands)`. Each sets `run`, a function of the parsed arguments, which may return
an exit status.
"""

import argparse
import importlib
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from .._ifc import __version__
from ._console import note, unwinding_at_sigterm


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}; see {self.prog} --help\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser: argparse.ArgumentParser = _Parser(
        prog="gr_ifc",
        description="Signal processing on pulse trains.",
        epilog="gr_ifc COMMAND --help gives a command's options and examples.",
    )
    parser.add_argument("--version", action="version", version=f"gr_ifc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(__path__):
        if not module.name.startswith("_"):
            importlib.import_module(f"{__name__}.{module.name}").register(commands)
    args = parser.parse_args(argv)
    try:
        with warnings.catch_warnings(), unwinding_at_sigterm():
            warnings.showwarning = lambda message, *_, **__: note(str(message))
            status = int(args.run(args) or 0)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has had enough. Python's own last flush must not complain either.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as fault:
        where = f"{fault.filename}: " if fault.filename else ""
        note(f"{where}{fault.strerror or fault}")
    except ValueError as fault:
        note(str(fault))
    except MemoryError:
        note("out of memory; use a larger threshold, or .ifc files in place of tables")
    except KeyboardInterrupt:
        return 130
    return 1
