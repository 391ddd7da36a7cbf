# SPDX-License-Identifier: GPL-3.0-or-later
"""The rate and frequency that recording programs put in a file's name."""

import re
from decimal import Decimal
from pathlib import Path

_GQRX = re.compile(r"gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc", re.IGNORECASE)
_NUMBER = r"(?:^|[_\s-])(\d+(?:\.\d+)?)"
_RATE = re.compile(_NUMBER + r"(k|[kMG]?sps)(?=[_\s.-]|$)", re.IGNORECASE)
_FREQUENCY = re.compile(_NUMBER + r"(M|[kMG]?Hz)(?=[_\s.-]|$)", re.IGNORECASE)
_PREFIXES = {"k": 10**3, "m": 10**6, "g": 10**9}


def _last(pattern: re.Pattern[str], path: Path) -> float | None:
    found = pattern.findall(path.name)
    if not found:
        return None
    number, unit = found[-1]
    return float(Decimal(number) * _PREFIXES.get(unit[0].lower(), 1))


def is_gqrx(path: Path) -> bool:
    """Whether it is named like `gqrx_20240131_120000_433920000_1800000_fc.raw`."""
    return _GQRX.search(path.name) is not None


def rate(path: Path) -> float | None:
    """From Gqrx's names, or rtl_433's like `g001_433.92M_250k.cu8`."""
    return float(found[2]) if (found := _GQRX.search(path.name)) else _last(_RATE, path)


def center_freq(path: Path) -> float | None:
    """From the same names. As in rtl_433, a bare M is a frequency and a bare k a rate."""
    return float(found[1]) if (found := _GQRX.search(path.name)) else _last(_FREQUENCY, path)
