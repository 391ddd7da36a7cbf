# SPDX-License-Identifier: GPL-3.0-or-later
"""The digital CSV of Saleae's Logic 1 and Logic 2: a time, and then the level of each wire."""

import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ...backports import iso_datetime
from ..tables.cells import encoding_of, split
from ..tables.time_column import is_counter, is_time, ticks_a_second
from .capture import HIGH, LOW, UNKNOWN, Capture, Levels

_LEVELS = {"0": LOW, "1": HIGH, "X": UNKNOWN, "x": UNKNOWN}
#: Logic 1 can write all its wires as one number.
_BASES = {"Data[Hex]": 16, "Data[Dec]": 10, "Data[Bin]": 2}
_BITS = 16
_DATE = re.compile(r"(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?(.*)")
_HEAD_ROWS, _ROWS_AT_ONCE, _LONGEST_LINE = 200, 1 << 13, 1 << 12
#: In seconds. Logic 1 prints more digits than its times have.
_FINEST = 1e-10


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """The number and the cells of each line that is not blank."""
    with path.open(encoding=encoding_of(path), errors="replace") as file:
        delimiter = ""
        for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
            if line := line.rstrip(", \t\n"):
                delimiter = delimiter or ("\t" if "\t" in line else ",")
                yield number, split(line, delimiter)


def _head(path: Path) -> list[list[str]]:
    return [[cell.strip() for cell in row] for _, row in itertools.islice(_rows(path), _HEAD_ROWS)]


def is_export(path: Path) -> bool:
    """Whether a CSV has Saleae's headings over levels, and is no table of times and polarities."""
    names, *rows = _head(path) or [[""]]
    if not re.fullmatch(r"Time ?\[s\]|Sample", names[0]) or len(names) < 2 or not rows:
        return False
    if names[1] in _BASES:
        return True
    if not all(cell in _LEVELS for row in rows for cell in row[1:]):
        return False
    # The last row marks the end, and need not change anything.
    only_changes = all(a[1:] != b[1:] for a, b in itertools.pairwise(rows[:-1]))
    has_own_names = all(re.fullmatch(r"Channel \d+", name) for name in names[1:])
    return has_own_names or (only_changes and len(rows) > 3 and names[0] != "Sample")


class SaleaeCapture(Capture):
    def __init__(self, path: Path, clock: float) -> None:
        super().__init__(path)
        names, *rows = _head(path) or [[""]]
        if len(names) < 2 or not (is_time(names[0]) or is_counter(names[0])):
            raise ValueError(
                "its first row does not name a column of times and then the wires; "
                "export it with headings, or as VCD"
            )
        if any(re.match(r"Time ?\[", name) for name in names[1:]):
            raise ValueError("it has several columns of times; export the digital channels alone")
        self._width, self._base = len(names), _BASES.get(names[1])
        wires = [f"Channel {bit}" for bit in range(_BITS)] if self._base else names[1:]
        self.wires = [(name, wire) for wire, name in enumerate(wires)]
        if is_counter(names[0]):
            self.count_samples(clock, "its times are sample numbers")
            self._rate = 1 / clock
        else:
            self._rate = ticks_a_second(names[0]) or 1.0
            self.resolution = max(_last_digit([row[0] for row in rows]) / self._rate, _FINEST)
        if rows and _DATE.fullmatch(rows[0][0]):
            self.date = _date(rows[0][0])

    def levels(self, wires: Sequence[int]) -> Iterator[Levels]:
        rows = itertools.islice(_rows(self.path), 1, None)
        while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
            try:
                yield self._parse([row for _, row in batch], wires)
            except (ValueError, KeyError, OverflowError):
                raise self._fault_in(batch, wires) from None

    def _parse(self, rows: list[list[str]], wires: Sequence[int]) -> Levels:
        if set(map(len, rows)) != {self._width}:
            raise ValueError
        if self.date:
            dates = np.array([_date(row[0].strip()) for row in rows])
            times = (dates - self.date).sum(axis=1)
        else:
            times = np.array([float(row[0]) for row in rows]) / self._rate
        if not np.isfinite(times).all():
            raise ValueError
        if self._base:
            numbers = np.array([int(row[1].replace(" ", ""), self._base) for row in rows], np.int64)
            return times, (numbers[:, None] >> np.array(wires) & 1).astype(np.uint8)
        columns = [[_LEVELS[row[wire + 1].strip()] for row in rows] for wire in wires]
        return times, np.array(columns, np.uint8).T

    def _fault_in(self, batch: list[tuple[int, list[str]]], wires: Sequence[int]) -> ValueError:
        for number, row in batch:  # noqa: B007
            try:
                self._parse([row], wires)
            except (ValueError, KeyError, OverflowError):
                break
        return ValueError(
            f'line {number}, "{",".join(row)[:60]}", is not a time and a level of 0, 1 or X for '
            "each wire; correct or delete it, or export the digital channels alone"
        )


def _last_digit(cells: list[str]) -> float:
    """The value of the finest digit in these numbers or dates."""
    found = (re.search(r"(?:\.(\d+))?(?:[eE]([+-]?\d+)|Z|[+-]\d\d:\d\d)?$", cell) for cell in cells)
    powers = [int(f[2] or 0) - len(f[1] or "") for f in found if f]
    return float(f"1e{min(powers, default=0)}")


def _date(cell: str) -> tuple[int, float]:
    """An ISO 8601 date, whose nanoseconds a datetime would drop."""
    if not (found := _DATE.fullmatch(cell)):
        raise ValueError
    return int(iso_datetime(found[1] + found[3]).timestamp()), float(found[2] or 0)
