# SPDX-License-Identifier: GPL-3.0-or-later
"""The .hea or .info file in which PhysioNet describes a .mat file."""

import re
from pathlib import Path
from typing import NamedTuple

_NUMBER = r"-?\d+\.?\d*(?:[eE][+-]?\d+)?"
_HEA_SIGNAL = re.compile(
    rf"\S+\.mat +(\d+)\S* +({_NUMBER})(?:\((-?\d+)\))?\S* +\d+ +(-?\d+)(?: +\S+){{0,3}} *(.*)"
)
_INFO_SIGNAL = re.compile(rf"\d+\t(.*)\t({_NUMBER})\t(-?\d+)\t.*")
#: What these formats store for 0.
_UNSIGNED = {"80": 1 << 7, "160": 1 << 15}
_DEFAULT_GAIN = 200.0  # where a header gives 0


class Signal(NamedTuple):
    """Its physical value is (stored - baseline) / gain."""

    name: str
    gain: float
    baseline: float


class Header(NamedTuple):
    path: Path
    rate: float
    signals: list[Signal]


def header_beside(path: Path) -> Header | None:
    for beside in filter(Path.is_file, (path.with_suffix(".hea"), path.with_suffix(".info"))):
        text = beside.read_text("latin-1")
        lines = text.splitlines()
        if beside.suffix == ".hea":
            rate = re.search(rf"^[^#\s]+ +\d+ +({_NUMBER})", text, re.MULTILINE)
            found = filter(None, map(_HEA_SIGNAL.fullmatch, lines))
            rows = [(r[5], r[2], int(r[3] or r[4]) + _UNSIGNED.get(r[1], 0)) for r in found]
        else:
            rate = re.search(rf"Sampling frequency: ({_NUMBER})", text)
            found = filter(None, map(_INFO_SIGNAL.fullmatch, lines))
            rows = [(row[1], row[2], int(row[3])) for row in found]
        if rate and rows:
            signals = [
                Signal(n, float(gain) or _DEFAULT_GAIN, float(base)) for n, gain, base in rows
            ]
            return Header(beside, float(rate[1]), signals)
    return None
