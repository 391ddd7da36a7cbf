# SPDX-License-Identifier: GPL-3.0-or-later
"""What stands in for the commands that need GNU Radio, where there is none."""

import argparse
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from ..kernels import __version__
from .arguments import Commands

_REMEDY = "install GNU Radio 3.10, then gr-ifc again under a Python that imports it"


def register(commands: Commands, remedy: str = _REMEDY) -> None:
    for name in ("demo", "live"):
        # With a prefix that nobody types, every option counts as a plain argument.
        parser = commands.add_parser(name, help="needs GNU Radio", prefix_chars="\0")
        parser.add_argument("ignored", nargs="*")
        parser.set_defaults(run=partial(_refuse, name, remedy))
    commands.add_parser("doctor", help="say what is installed").set_defaults(run=_doctor)


def _refuse(name: str, remedy: str, args: argparse.Namespace) -> None:
    raise OSError(f"{name} needs GNU Radio; {remedy}")


def _doctor(args: argparse.Namespace) -> None:
    print(f"ok      pulsetrain {__version__} in {Path(__file__).parents[1]}")
    for name in ("scipy", "matplotlib", "soundfile", "tqdm", "sigmf"):
        if not find_spec(name):
            print(f"note    {name}: some commands need it\n        cure: pip install {name}")
    print(f"note    the GNU Radio blocks are not installed\n        cure: {_REMEDY}")
