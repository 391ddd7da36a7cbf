# SPDX-License-Identifier: GPL-3.0-or-later
"""What the subcommands' parsers share."""

import argparse
import math
from typing import TypeAlias

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

_PREFIXES = {"n": "e-9", "u": "e-6", "m": "e-3", "k": "e3", "K": "e3", "M": "e6", "G": "e9"}


def quantity(text: str) -> float:
    """A number above 0 that may end in an SI prefix, like 2.4M or 250k."""
    try:
        value = float(text[:-1] + _PREFIXES[text[-1]] if text[-1:] in _PREFIXES else text)
    except ValueError:
        value = math.nan
    if not (math.isfinite(value) and value > 0):
        raise argparse.ArgumentTypeError(f"'{text}' is not a number above 0, such as 250k or 2.4M")
    return value
