# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_ifc command: its arguments, and what it prints.

Each module of subcommands has a function `register(commands)`. Each subcommand sets `run`, a
function of the parsed arguments, which may return an exit status.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from typing import NoReturn

from ..formats import options_as_flags
from ..kernels import __version__
from . import (
    arithmetic,
    calibrate,
    compare,
    convert,
    decode,
    encode,
    hardware,
    info,
    paper,
    plot,
    unavailable,
)
from .arguments import Commands
from .console import any_names, note, unwinding_at_sigterm


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}; see {self.prog} --help\n")


def _explain(fault: BaseException, *cause: str) -> None:
    """One line with the cause, if any, and where what could be saved is kept."""
    if said := [*cause, *getattr(fault, "__notes__", ())]:
        note("; ".join(said))


def main(
    argv: Sequence[str] | None = None,
    register_more: Callable[[Commands], None] = unavailable.register,
) -> int:
    """Run a command. `register_more` adds those that need GNU Radio."""
    parser: argparse.ArgumentParser = _Parser(
        prog="gr_ifc",
        description="Signal processing on pulse trains.",
        epilog="gr_ifc COMMAND --help gives a command's options and examples.",
    )
    parser.add_argument("--version", action="version", version=f"gr_ifc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (
        encode,
        decode,
        arithmetic,
        convert,
        compare,
        calibrate,
        info,
        plot,
        hardware,
        paper,
    ):
        module.register(commands)
    register_more(commands)
    args = parser.parse_args(argv)
    try:
        with (
            warnings.catch_warnings(),
            unwinding_at_sigterm(),
            options_as_flags(center_freq="--freq"),
            any_names(),
        ):
            note_once = cache(note)
            warnings.showwarning = lambda message, *_, **__: note_once(str(message))
            status = int(args.run(args) or 0)
        sys.stdout.flush()
        return status
    except BrokenPipeError as fault:
        _explain(fault)
        # The reader has had enough. Python's own last flush must not complain either.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as fault:
        where = f"{fault.filename}: " if fault.filename else ""
        _explain(fault, f"{where}{fault.strerror or fault}")
    except (ValueError, ZeroDivisionError) as fault:
        _explain(fault, str(fault))
    except MemoryError as fault:
        _explain(fault, "out of memory; use a larger threshold, or .ifc files in place of tables")
    except KeyboardInterrupt as fault:
        _explain(fault)
        return 130
    except SystemExit as fault:
        _explain(fault)
        raise
    return 1
