# SPDX-License-Identifier: GPL-3.0-or-later
"""A table as a recording: which columns are samples, and when those were taken."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Protocol

import numpy as np

from ._base import Block, Recording, checked_rate
from .options import option
from .tables.instruments import COUNTER
from .tables.resample import frames_spanning, resampled
from .tables.spacing import Spacing, roundest
from .tables.time_column import is_counter, is_time, ticks_a_second, words

_IQ_HEADINGS = re.compile(r"(i(\d*),q\2,|re(al)?,im(ag)?,)+", re.IGNORECASE)
_TICKS = {1.0: "seconds", 1e3: "milliseconds", 1e6: "microseconds", 1e9: "nanoseconds"}
_MANY_ROWS = 16  # a signal seldom rises for so long
_MOST_FRAMES = 1 << 22  # that uneven rows become with no rate given, unless the rows are many


class Rows(Protocol):
    """As `tables.delimited.Table` describes them."""

    names: list[str]
    units: list[str]
    numeric: list[int]
    times: list[int]
    stated_rate: float | None

    def rows(self, columns: Sequence[int], frames: int = ...) -> Iterator[Block]: ...


def _ticks_at(rate: float | None, spacing: Spacing) -> float | None:
    """The unit of time in which the usual step is about a period of this rate, if there is one."""
    return next((t for t in _TICKS if rate and 0.6 < spacing.pace(t, 0.5) / rate < 1.6), None)


class TableRecording(Recording):
    """Reads the whole table once on opening, to count its rows and to find its faults.

    Attributes:
        is_iq: whether the headings pair the columns as I and Q.
    """

    def __init__(self, path: Path, table: Rows, chosen: list[int], rate: float | None) -> None:
        super().__init__(path)
        self._how_to_give_rate = f"add {option('rate')}, as in {option('rate', 360)}"
        self._table, self._columns = table, chosen or table.numeric
        self._uneven: tuple[int, Spacing, float] | None = None  # and the periods in a tick
        self.rate = table.stated_rate or self.rate
        watched = sorted({*table.times, *table.numeric[:1]} - {*chosen})
        spacings = {i: Spacing() for i in watched}
        copies = self._scan(spacings)
        axes = [i for i in watched if self._is_axis(i, spacings[i])]
        if not chosen:
            self._leave_out([*axes, *copies] if watched[:1] == axes[:1] != [] else axes)
        self.channels = len(self._columns) or 1
        headings = "".join(f"{table.names[i]}," for i in self._columns)
        self.is_iq = not chosen and _IQ_HEADINGS.fullmatch(headings) is not None
        if not self._rows and not (rate or table.stated_rate):
            raise ValueError(f"{path} holds no samples")
        if axes and self._rows > 1:
            axis = self._own_axis(axes, spacings)
            self._take_times(axis, spacings[axis], rate and checked_rate(rate, path))

    def _scan(self, spacings: dict[int, Spacing]) -> list[int]:
        """Returns the columns with no heading that repeat the first, as ngspice's times do."""
        columns = [*spacings, *self._columns]
        is_copy = np.array([not self._table.names[i] for i in columns])
        self._rows = 0
        for block in self._table.rows(columns):
            self._rows += len(block)
            self.is_complex = np.iscomplexobj(block)
            is_copy[is_copy] = (block[:, is_copy] == block[:, :1]).all(axis=0)
            for spacing, times in zip(spacings.values(), block.T, strict=False):
                spacing.add(times.real)
        self.frames = self._rows
        copies = [i for i, same in zip(columns, is_copy, strict=True) if same]
        return copies if len(copies) < len(columns) else []

    def _heading(self, column: int) -> str:
        return f"{self._table.names[column] or column} {self._table.units[column]}".strip()

    def _is_axis(self, column: int, spacing: Spacing) -> bool:
        """Whether a column tells when the samples were, and is not a signal."""
        name = self._table.names[column]
        if column in self._table.times:
            return spacing.least >= 0 or not is_time(name) or len(words(name)[0]) > 1
        if len(self._table.numeric) < 2 or spacing.least < 0 or spacing.span <= 0:
            return False
        is_count = bool(name) and is_counter(name) and spacing.least == spacing.most == 1
        if is_count or self._table.units[column] == COUNTER:
            return True
        is_long = spacing.count >= _MANY_ROWS
        rises = is_long and (spacing.repeats < spacing.count / 8 or spacing.is_a_clock())
        if not name:
            return rises or (spacing.count > 2 and spacing.is_even())
        if rises and (is_counter(name) or name in "xX" or ticks_a_second(self._heading(column))):
            return True
        if rises and not spacing.repeats:
            self._note(
                f"column {name} of {self.name} only rises, but is read as a signal; "
                f"if it holds times, head it time_s or choose others with {option('columns')}"
            )
        return False

    def _leave_out(self, axes: list[int]) -> None:
        table = self._table
        self._columns = [i for i in self._columns if i not in axes]
        if self._rows and not self._columns:
            raise ValueError(
                f"{self.name} has times but no samples; choose some with {option('columns')}"
            )
        others = [
            name or str(i)
            for i, name in enumerate(table.names)
            if not (i in self._columns or i in table.times or is_time(name))
            and table.units[i] != COUNTER
            and (name or i in table.numeric or not table.times)
        ]
        if others and self._rows:
            self._note(
                f"left out column {', '.join(others)} of {self.name}; "
                f"{option('columns')} chooses others"
            )

    def _own_axis(self, axes: list[int], spacings: dict[int, Spacing]) -> int:
        """That of the chosen columns, where each trace has its times to its left."""
        timed = [i for i in axes if i in self._table.times] or axes
        alike = [i for i in timed if self._table.units[i] == self._table.units[timed[0]]]
        leading = [i for i in alike if i - 1 not in timed]
        own = sorted({max([timed[0], *(i for i in leading if i < c)]) for c in self._columns})
        spans = [spacings[i].span for i in own]
        if max(spans) - min(spans) > 1e-3 * abs(max(spans)):
            raise ValueError(
                f"columns {own[0]} and {own[-1]} of {self.name} hold different times; "
                f"choose traces that share theirs with {option('columns')}"
            )
        return own[0]

    def _take_times(self, column: int, spacing: Spacing, rate: float | None) -> None:
        heading, stated = self._heading(column), self._table.stated_rate
        counts = column not in self._table.times and spacing.least == 1
        counts = counts and not ticks_a_second(heading)
        if spacing.least < 0 or spacing.span == 0:
            self._ignore_times(heading, "go back" if spacing.least < 0 else "never change")
        elif counts:
            if spacing.most > 1 and (rate := rate or stated):
                self._resample(column, spacing, rate, rate)
        elif spacing.is_a_clock():
            self._take_rate(heading, spacing, ticks_a_second(heading) or _ticks_at(stated, spacing))
        elif spacing.repeats > 0.6 * spacing.count:
            self._ignore_times(heading, "mostly repeat")
        else:
            self._take_uneven(column, spacing, rate)

    def _ignore_times(self, heading: str, fault: str) -> None:
        self._how_to_give_rate = (
            f"the times in its column {heading} {fault}; correct them, "
            f"or add {option('rate')} to read the rows as evenly spaced"
        )
        self._note(
            f"the times in column {heading} of {self.name} {fault}; read the rows as evenly spaced"
        )

    def _take_rate(self, heading: str, spacing: Spacing, ticks: float | None) -> None:
        stated, self.rate = self._table.stated_rate, spacing.rate(ticks) if ticks else np.nan
        if not ticks:
            self._how_to_give_rate = (
                f"its column {heading} names no unit, so add {option('rate')} "
                f"({option('rate', spacing.rate(1))} if it is in seconds)"
            )
        elif stated and abs(stated / self.rate - 1) <= 2 * spacing.doubt() + 1e-5:
            self.rate = stated
        elif stated:
            self._note(f"{self.name} states {stated:.10g} S/s, but its times give {self.rate:.10g}")

    def _take_uneven(self, column: int, spacing: Spacing, rate: float | None) -> None:
        heading, stated = self._heading(column), self._table.stated_rate
        ticks = ticks_a_second(heading) or _ticks_at(stated, spacing)
        uneven = f"its column {heading} steps by {spacing.least:g} to {spacing.most:g}"
        self.rate = np.nan
        if not ticks and rate:
            ticks = _ticks_at(rate, spacing) or 1.0
            self._note(
                f"column {heading} of {self.name} names no unit; took it as {_TICKS[ticks]}. "
                "A heading such as time_ms gives one"
            )
        if not ticks:
            self._how_to_give_rate = (
                f"{uneven} and names no unit; head it as in time_s, or add {option('rate')}"
            )
            return
        fastest = max(_MOST_FRAMES, 4 * spacing.count) * ticks / spacing.span
        paces = (spacing.pace(ticks, share) for share in (0.05, 0.5))
        if rate := rate or next((pace for pace in paces if pace <= fastest), None):
            self._resample(column, spacing, ticks, rate)
        else:
            self._how_to_give_rate = (
                f"{uneven}, so add {option('rate')} to say how finely to sample it, "
                f"as in {option('rate', roundest(fastest, 0.5))}"
            )

    def _resample(self, column: int, spacing: Spacing, ticks: float, rate: float) -> None:
        self.rate, self._uneven = rate, (column, spacing, rate / ticks)
        self.frames = frames_spanning(spacing.span * (rate / ticks))
        self._note(
            f"column {self._heading(column)} of {self.name} steps by {spacing.least:g} to "
            f"{spacing.most:g}; joined the rows by straight lines, sampled at {rate:.10g} S/s"
        )

    def _read(self, frames: int) -> Iterator[Block]:
        if self._uneven is None:
            return self._table.rows(self._columns, frames)
        column, spacing, periods = self._uneven
        blocks = self._table.rows([column, *self._columns])
        timed = (((rows[:, 0].real - spacing.first) * periods, rows[:, 1:]) for rows in blocks)
        return resampled(timed, spacing.span * periods, spacing.least * periods < 0.6, frames)
