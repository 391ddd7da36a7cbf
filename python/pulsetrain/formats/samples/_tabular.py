# SPDX-License-Identifier: GPL-3.0-or-later
"""A table as a recording: which columns are samples, and when those were taken."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..options import option
from ..tables.headings import (
    TICKS,
    is_counter,
    is_signal,
    is_time,
    ticks_a_second,
    unit_name,
    unix_ticks,
    words,
)
from ..tables.instruments import COUNTER
from ..tables.layout import (
    GIVEN,
    IGNORE,
    SAMPLES,
    SIGNAL,
    TIME,
    Column,
    Roles,
    Rows,
    given_roles,
    role_option,
    ticks_in,
)
from ..tables.spacing import Spacing, roundest
from ._resample import frames_spanning, resampled
from .base import Block, Recording, checked_rate

_IQ_HEADINGS = re.compile(r"(i(\d*),q\2,|re(al)?,im(ag)?,)+", re.IGNORECASE)
#: In Hz. What lies beyond these comes from a wrong unit.
_SLOWEST, _FASTEST = 1e-9, 1e14
_COUNTS = "counts the rows"
_MOST_WATCHED = 16  # columns, which may turn out to be no signals
_MANY_ROWS = 16  # a signal seldom rises for so long
_MOST_FRAMES = 1 << 22  # that uneven rows become with no rate given, unless the rows are many


class Wishes(NamedTuple):
    """What the user says of a table; see `open_recording`."""

    roles: Roles | None = None
    time_unit: str | None = None
    even_rows: bool = False


def _ticks_at(rate: float | None, spacing: Spacing) -> float | None:
    """The unit of time in which the usual step is about a period of this rate, if there is one."""
    return next((t for t in TICKS if rate and 0.6 < spacing.pace(t, 0.5) / rate < 1.6), None)


class TableRecording(Recording):
    """Reads the whole table once on opening, to count its rows and to find its faults.

    Attributes:
        is_iq: whether the headings pair the columns as I and Q.
    """

    def __init__(
        self, path: Path, table: Rows, chosen: list[int], rate: float | None, wishes: Wishes
    ) -> None:
        super().__init__(path)
        self._how_to_give_rate = f"add {option('rate')}, as in {option('rate', 360)}"
        self._given = given_roles(table, wishes.roles, path)
        if odd := set(self._given.values()) - {TIME, SIGNAL, IGNORE}:
            raise ValueError(f"a table of samples has no {odd.pop()}; gr_ifc convert reads pulses")
        self._table, self._columns, self._wishes = table, chosen or table.numeric, wishes
        self._uneven: tuple[int, Spacing, float] | None = None  # and the periods in a tick
        self._time_unit = self._time_verdict = ""
        self.rate = table.stated_rate or self.rate
        watched = sorted(
            {*table.times, *table.numeric[: 1 if chosen else _MOST_WATCHED]} - {*chosen}
        )
        spacings = {i: Spacing() for i in watched}
        copies = self._scan(spacings)
        reasons: dict[int, str] = {}
        for i in sorted(watched, key=lambda i: i not in table.times):
            has_times = any(not why.endswith(_COUNTS) for why in reasons.values())
            if i in copies and has_times:
                reasons[i] = "it repeats the first"
            elif why := self._why_an_axis(i, spacings[i], has_times):
                reasons[i] = why
        axes = sorted(i for i in reasons if spacings[i].least >= 0 or i in table.times)
        if watched[:1] == axes[:1] != []:
            reasons = dict.fromkeys(copies, "it repeats the first") | reasons
        if not chosen:
            self._leave_out(list(reasons))
        self.channels = len(self._columns) or 1
        self.names, self.units = (
            [row[i] for i in self._columns] for row in (table.names, table.units)
        )
        headings = "".join(f"{name}," for name in self.names)
        self.is_iq = not chosen and _IQ_HEADINGS.fullmatch(headings) is not None
        if not self._rows and not (rate or table.stated_rate):
            raise ValueError(f"{path} holds no samples")
        axis = self._own_axis(axes, spacings) if axes and self._rows > 1 else None
        if axis is not None:
            self._take_times(axis, spacings[axis], rate and checked_rate(rate, path))
        self.layout = [self._column(i, axis, reasons) for i in range(len(table.names))]

    def _column(self, i: int, axis: int | None, reasons: dict[int, str]) -> Column:
        name, unit = self._table.names[i], self._table.units[i]
        if i == axis:
            return Column(i, name, TIME, self._time_unit, reasons[i] + self._time_verdict)
        if i in self._columns:
            return Column(i, name, SIGNAL, unit, GIVEN if i in self._given else "it holds numbers")
        why = "it was not chosen" if i in self._table.numeric else "it holds no numbers"
        return Column(i, name, IGNORE, "", reasons.get(i, GIVEN if i in self._given else why))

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

    def _why_an_axis(self, column: int, spacing: Spacing, has_times: bool) -> str:
        """The evidence that a column tells when the samples were; "" if it is a signal."""
        table = self._table
        name, heading = table.names[column], self._heading(column)
        if column in self._given:
            return GIVEN * (self._given[column] == TIME)
        if column in table.times:
            is_signal_t = spacing.least < 0 and is_time(name) and len(words(name)[0]) < 2
            return "" if is_signal_t else "it is headed so"
        is_long, is_first = spacing.count >= _MANY_ROWS, column == table.numeric[0]
        is_count = (bool(name) or is_first) and is_counter(name) and spacing.most == 1
        if name and len(table.numeric) > 1 and is_count and is_long and spacing.burst(1) < 1.2:
            return f"it {_COUNTS}"  # and may begin again, as a packet's number does
        if len(table.numeric) < 2 or spacing.least < 0 or spacing.span <= 0:
            return ""
        if (
            is_count and spacing.least == 1 and (name or has_times or spacing.count > 2)
        ) or table.units[column] == COUNTER:
            return f"it {_COUNTS}"

        is_clock = spacing.is_a_clock() and (
            is_long or (is_first and not name and spacing.count > 2)
        )
        is_timed = bool(ticks_a_second(heading) or unix_ticks(spacing.first))
        if not (
            is_clock or (is_long and spacing.repeats < spacing.count * (0.9 if is_timed else 1 / 8))
        ):
            return ""
        if name and is_signal(heading) and not (is_first and name in "xX"):
            return ""
        if is_timed and name:
            return "it only rises, in a unit of time"
        if not has_times and (is_clock or is_counter(name) or name in "xX"):
            return "it only rises"
        if not has_times:
            raise ValueError(
                f"column {name} of {self.name} only rises, so it may hold times or a signal; "
                f"add {role_option(name, TIME)} or {role_option(name, SIGNAL)}"
            )
        if not spacing.repeats:
            self._note(
                f"column {name or column} of {self.name} only rises, but is read as a signal "
                f"beside the times; {role_option(name or column, IGNORE)} leaves it out"
            )
        return ""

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
            if not (i in self._columns or i in table.times or is_time(name) or i in self._given)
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
        if given := [i for i in axes if i in self._given]:
            return given[0]
        timed = [i for i in axes if i in self._table.times]
        timed = timed or [i for i in axes if not is_counter(self._table.names[i] or "?x")] or axes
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
        counts = self._wishes.time_unit == SAMPLES
        ticks = None if counts else ticks_in(self._wishes.time_unit) or ticks_a_second(heading)
        counts |= column not in self._table.times and spacing.least == 1 and not ticks
        ticks = ticks or (None if counts else unix_ticks(spacing.first))
        self._time_unit = SAMPLES if counts else unit_name(ticks)
        if self._wishes.even_rows and (rate or stated or not ticks or spacing.span <= 0):
            self._time_verdict = ", but the rows are read as they are"
        elif self._wishes.even_rows and ticks:
            self.rate = roundest(ticks * (spacing.count - 1) / spacing.span, 1 / spacing.count)
        elif spacing.least < 0 or spacing.span == 0:
            self._ignore_times(heading, "go back" if spacing.least < 0 else "never change")
        elif counts:
            if spacing.most > 1 and (rate := rate or stated):
                self._resample(column, spacing, rate, rate)
        elif spacing.is_a_clock():
            self._take_rate(heading, spacing, ticks or _ticks_at(stated, spacing))
        elif self._are_arrivals(heading, spacing, ticks, rate):
            self._time_verdict = ", but the rows keep pace with the rate, and are read as they are"
        elif spacing.repeats > 0.6 * spacing.count:
            self._ignore_times(heading, "mostly repeat")
        else:
            self._take_uneven(column, spacing, ticks, rate)
        if not rate and self.rate > 0 and not _SLOWEST < self.rate < _FASTEST:
            self._how_to_give_rate = (
                f"its column {heading} would give {self.rate:.3g} S/s, which no instrument has; "
                f"add {option('time_unit')} or {option('rate')}"
            )
            self.rate = np.nan

    def _are_arrivals(
        self, heading: str, spacing: Spacing, ticks: float | None, rate: float | None
    ) -> bool:
        """Whether a known rate beats these ragged times."""
        known = self._table.stated_rate or (rate if unix_ticks(spacing.first) else None)
        units = [ticks] if ticks else list(TICKS)
        if not (known and (fits := [t for t in units if spacing.tells_arrivals(t / known)])):
            return False
        period, self._time_unit = fits[0] / known, unit_name(fits[0])
        stall = spacing.most > 10 * period * spacing.burst(period)
        self._note(
            f"the times in column {heading} of {self.name} are ragged, but agree with "
            f"{known:.10g} S/s; read the rows as they are"
            + f", though one step is {spacing.most / period:.0f} periods long"
            * stall
        )
        return True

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
        self._time_unit, self._time_verdict = unit_name(ticks), ", and it steps evenly"
        if not ticks:
            self._how_to_give_rate = (
                f"its column {heading} names no unit, so add {option('rate')} "
                f"({option('rate', spacing.rate(1))} if it is in seconds), or "
                f"{option('time_unit')}"
            )
        elif stated and abs(stated / self.rate - 1) <= 2 * spacing.doubt() + 1e-5:
            self.rate = stated
        elif stated:
            self._note(f"{self.name} states {stated:.10g} S/s, but its times give {self.rate:.10g}")

    def _take_uneven(
        self, column: int, spacing: Spacing, ticks: float | None, rate: float | None
    ) -> None:
        heading, stated = self._heading(column), self._table.stated_rate
        ticks = ticks or _ticks_at(stated, spacing)
        uneven = f"its column {heading} steps by {spacing.least:g} to {spacing.most:g}"
        self.rate = np.nan
        if not ticks and rate:
            ticks = _ticks_at(rate, spacing) or 1.0
            self._note(
                f"column {heading} of {self.name} names no unit; took it as {TICKS[ticks]}. "
                f"{option('time_unit', 'ms')} or a heading such as time_ms gives one"
            )
        if not ticks:
            self._how_to_give_rate = (
                f"{uneven} and names no unit; head it as in time_s, or add "
                f"{option('time_unit')} or "
                f"{option('rate')}"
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
        self._time_verdict = ", and it steps unevenly, so the rows are resampled"
        self.frames = frames_spanning(spacing.span * (rate / ticks))
        self._note(
            f"column {self._heading(column)} of {self.name} steps by {spacing.least:g} to "
            f"{spacing.most:g}; joined the rows by straight lines, sampled at {rate:.10g} S/s. "
            f"{option('even_rows', True)} reads them as they are"
        )

    def _read(self, frames: int) -> Iterator[Block]:
        if self._uneven is None:
            return self._table.rows(self._columns, frames)
        column, spacing, periods = self._uneven
        blocks = self._table.rows([column, *self._columns])
        timed = (((rows[:, 0].real - spacing.first) * periods, rows[:, 1:]) for rows in blocks)
        return resampled(timed, spacing.span * periods, spacing.least * periods < 0.6, frames)
