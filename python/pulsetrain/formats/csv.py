# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples as text, a row for each frame."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ..model.words import counted
from ._base import Block, Columns, Output, Recording, Writer, column_index
from ._datatypes import Datatype
from ._table import Table
from ._time_column import Spacing, is_time, ticks_a_second, words
from .options import option

_COUNTERS = ("", "n", "no", "index", "idx", "sample", "samples", "row", "frame", "unnamed")
_IQ_HEADINGS = re.compile(r"(i(\d*),q\2,|re(al)?,im(ag)?,)+", re.IGNORECASE)


class CsvRecording(Recording):
    """Reads the whole file once on opening, to count its rows and to find its faults."""

    def __init__(self, path: Path, columns: Columns | None) -> None:
        super().__init__(path)
        self._how_to_give_rate = f"add {option('rate')}, as in {option('rate', 360)}"
        table = self._table = Table(path)
        if table.names and not table.numeric and table.has_text_rows:
            raise ValueError(f"{path} has no column of plain numbers; remove any units from them")
        chosen = [column_index(column, table.names, path) for column in columns or ()]
        timed = [i for i in table.numeric if is_time(table.names[i])]
        watched = sorted({*timed, *table.numeric[:1]} - {*chosen})
        self._columns = chosen or table.numeric

        spacings = {i: Spacing() for i in watched}
        self.frames = 0
        for block in table.rows([*watched, *self._columns]):
            self.frames += len(block)
            for spacing, times in zip(spacings.values(), block.T, strict=False):
                spacing.add(times)
        if len(table.names) == 1 and (blank := table.lines_spanned - self.frames):
            self._note(f"passed over {counted(blank, 'line')} with no sample inside {path}")
        axes = [i for i in watched if self._is_axis(i, spacings[i])]
        if not chosen:
            self._leave_out(axes)
        self.channels = len(self._columns) or 1
        for i in [i for i in axes if i in timed][:1]:
            self._take_rate(f"{table.names[i]} {table.units[i]}".strip(), spacings[i])
        headings = "".join(f"{table.names[i]}," for i in self._columns)
        self.is_iq = not chosen and _IQ_HEADINGS.fullmatch(headings) is not None

    def _is_axis(self, column: int, spacing: Spacing) -> bool:
        """Whether a column tells when the samples were, and is not a signal."""
        name = self._table.names[column]
        if is_time(name):
            return spacing.least >= 0 or len(words(name)[0]) > 1
        if len(self._table.numeric) < 2:
            return False
        if not name:
            return spacing.count > 2 and spacing.is_even()
        return [*words(name), ""][0] in _COUNTERS and spacing.least == spacing.most == 1

    def _leave_out(self, axes: list[int]) -> None:
        names = self._table.names
        self._columns = [i for i in self._columns if i not in axes]
        if self.frames and not self._columns:
            raise ValueError(
                f"{self.name} has times but no samples; choose some with {option('columns')}"
            )
        others = [i for i in range(len(names)) if i not in self._columns and not is_time(names[i])]
        if others and self.frames:
            listed = ", ".join(names[i] or str(i) for i in others)
            self._note(
                f"left out column {listed} of {self.name}; {option('columns')} chooses others"
            )

    def _take_rate(self, heading: str, spacing: Spacing) -> None:
        ticks = ticks_a_second(heading)
        if spacing.count < 2:
            return
        if not spacing.is_a_clock():
            uneven = f"steps by {spacing.least:g} to {spacing.most:g}"
            self._how_to_give_rate = f"its column {heading} {uneven}, so add {option('rate')}"
            self._note(f"column {heading} of {self.name} {uneven}; read the rows as evenly spaced")
        elif ticks:
            self.rate = spacing.rate(ticks)
        else:
            self._how_to_give_rate = (
                f"its column {heading} names no unit, so add {option('rate')} "
                f"({option('rate', spacing.rate(1))} if it is in seconds)"
            )

    def _pick(self, columns: Columns) -> None:
        """They were picked on opening, so that the others need not be numbers."""

    def _read(self, frames: int) -> Iterator[Block]:
        return self._table.rows(self._columns, frames)


class CsvWriter(Writer):
    def __init__(self, output: Output) -> None:
        super().__init__(output)
        if output.datatype and output.datatype.kind != "f":
            raise ValueError(f"CSV cannot hold {output.datatype}; use f32 or f64")
        self._delimiter = "\t" if output.path.suffix.lower() == ".tsv" else ","

    def _open(self, stack: ExitStack) -> None:
        out = self._output
        self._file = stack.enter_context(self._claim(stack).open("w", encoding="ascii"))
        stems = ("i", "q") if out.is_complex else ("ch",)
        numbers = [""] if out.is_complex and out.channels == 1 else map(str, range(out.channels))
        headings = ["time_s", *(stem + number for number in numbers for stem in stems)]
        print(*headings, sep=self._delimiter, file=self._file)

    def _write(self, values: Block, datatype: Datatype) -> None:
        times = (self.frames + np.arange(len(values))) / self._output.rate
        cell = self._delimiter + ("%.9g" if datatype.bits == 32 else "%r")
        row = f"%r{cell * self._output.rails}\n"
        for first in range(0, len(values), 4096):
            part = np.column_stack([times[first : first + 4096], values[first : first + 4096]])
            self._file.write(row * len(part) % tuple(part.ravel().tolist()))

    def _finish(self, datatype: Datatype) -> None:
        """The headings need no update."""
