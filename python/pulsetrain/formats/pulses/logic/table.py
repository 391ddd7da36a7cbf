# SPDX-License-Identifier: GPL-3.0-or-later
"""A capture as a table, such as Saleae's and sigrok's: a time, and the level of each wire."""

import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ....backports import iso_datetime
from ...options import option
from ...tables.delimited import Table
from ...tables.headings import TICKS, is_counter, is_time, is_wire, ticks_a_second
from .capture import HIGH, LOW, UNKNOWN, Capture, Levels

_LEVELS = {"0": LOW, "1": HIGH, "0.0": LOW, "1.0": HIGH, "X": UNKNOWN, "x": UNKNOWN}
#: Logic 1 can write all its wires as one number.
_BASES = {"Data[Hex]": 16, "Data[Dec]": 10, "Data[Bin]": 2}
_BITS = 16
_DATE = re.compile(r"(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?(.*)")
_HEAD_ROWS, _ROWS_AT_ONCE = 200, 1 << 13
#: In seconds. Logic 1 prints more digits than its times have.
_FINEST = 1e-10


def _head(table: Table) -> list[list[str]]:
    return [row for _, row in itertools.islice(table.cells(), _HEAD_ROWS)]


def is_export(table: Table) -> bool:
    """Whether its headings or its comments say that it holds the levels of wires."""
    (first, *others), rows = table.names or [""], _head(table)
    if not rows or not (is_wire(first) or others):
        return False
    if others and others[0] in _BASES:
        return True
    timed = not is_wire(first)
    if not all(len(row) > timed and set(row[timed:]) <= set(_LEVELS) for row in rows):
        return False
    if all(map(is_wire, table.names[timed:])) or any("libsigrok" in x for x in table.comments):
        return not timed or is_time(first) or is_counter(first) or is_wire(others[0])
    # The last row marks the end, and need not change anything.
    only_changes = all(a[1:] != b[1:] for a, b in itertools.pairwise(rows[:-1]))
    return bool(re.fullmatch(r"Time ?\[s\]", first)) and only_changes and len(rows) > 3


class TableCapture(Capture):
    def __init__(self, path: Path, clock: float, ticks: float | None) -> None:
        super().__init__(path)
        self._table = table = Table(path)
        names, rows = table.names, _head(table)
        self._time = next((i for i, name in enumerate(names) if is_time(name)), 0)
        first = "".join(names[self._time :][:1])
        # Without a column of times, each row is a sample.
        self._timed = len(names) > 1 and (is_time(first) or is_counter(first))
        if not (self._timed or (rows and all(row[0] in _LEVELS for row in rows))):
            raise ValueError(
                "its first row does not name a column of times and then the wires; "
                "export it with headings, or as VCD"
            )
        if any(re.match(r"Time ?\[", name) for name in names[1:]):
            raise ValueError("it has several columns of times; export the digital channels alone")
        self._width, self._base = len(names), _BASES.get("".join(names[1:2]))
        self.wires = [
            (n or str(i), i) for i, n in enumerate(names) if i != self._time or not self._timed
        ]
        if self._base:
            self.wires = [(f"Channel {bit}", bit) for bit in range(_BITS)]
        clock = clock or (1 / table.stated_rate if table.stated_rate else 0)
        if not self._timed or (first and is_counter(first) and not ticks):
            self.count_samples(clock, "its times are sample numbers")
            self._rate = 1 / clock
        else:
            cells = ["".join(row[self._time :][:1]).replace(",", ".") for row in rows]
            if cells and _DATE.fullmatch(cells[0]):
                self.date, ticks = _date(cells[0]), 1.0
            ticks = ticks or ticks_a_second(f"{first} {table.units[self._time]}")
            self._rate = ticks or self._unit_of(cells, clock)
            self.resolution = max(_last_digit(cells) / self._rate, _FINEST)
            self.period = 1 / table.stated_rate if table.stated_rate else 0

    def _unit_of(self, cells: list[str], clock: float) -> float:
        """For times with no unit: that in which even rows are a period of the clock apart."""
        whole = all(map(str.isdecimal, cells))
        if whole and clock and len(cells) > 2:
            steps = np.diff(np.array(cells, float))
            for ticks in (*TICKS, 1 / clock):
                if (abs(steps - clock * ticks) < 1).all() and clock * ticks > 0.99:
                    return ticks
        if whole:
            self.doubts.append(
                f"its times name no unit, so are read as seconds; {option('time_unit')} gives one"
            )
        return 1.0

    def levels(self, wires: Sequence[int]) -> Iterator[Levels]:
        rows, done = self._table.cells(), 0
        while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
            try:
                times, levels = self._parse([row for _, row in batch], wires)
            except (ValueError, LookupError, OverflowError):
                raise self._fault_in(batch, wires) from None
            yield times + (0 if self._timed else done / self._rate), levels
            done += len(batch)

    def _parse(self, rows: list[list[str]], wires: Sequence[int]) -> Levels:
        if max(map(len, rows)) > self._width:
            raise ValueError
        if self.date:
            dates = np.array([_date(row[self._time]) for row in rows])
            times = (dates - self.date).sum(axis=1)
        elif self._timed:
            times = (
                np.array([float(row[self._time].replace(",", ".")) for row in rows]) / self._rate
            )
        else:
            times = np.arange(len(rows)) / self._rate
        if not np.isfinite(times).all():
            raise ValueError
        if self._base:
            numbers = np.array([int(row[1].replace(" ", ""), self._base) for row in rows], np.int64)
            return times, (numbers[:, None] >> np.array(wires) & 1).astype(np.uint8)
        columns = [[_LEVELS[row[wire]] for row in rows] for wire in wires]
        return times, np.array(columns, np.uint8).T

    def _fault_in(self, batch: list[tuple[int, list[str]]], wires: Sequence[int]) -> ValueError:
        for number, row in batch:  # noqa: B007
            try:
                self._parse([row], wires)
            except (ValueError, LookupError, OverflowError):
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
