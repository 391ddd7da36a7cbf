# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples as text, a row for each frame."""

from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ...model.words import counted
from ..options import option
from ..tables.delimited import Table
from ..tables.headings import is_time
from ..tables.layout import column_index
from ._datatypes import Datatype
from ._tabular import TableRecording, Wishes
from .base import Block, Columns, Output, Writer


class CsvRecording(TableRecording):
    def __init__(
        self,
        path: Path,
        columns: Columns | None,
        rate: float | None = None,
        wishes: Wishes | None = None,
    ) -> None:
        table = Table(path)
        has_only_text = table.numeric == table.times and len(table.names) > len(table.times)
        if has_only_text and table.has_text_rows and not columns:
            raise ValueError(f"{path} has no samples as plain numbers; remove any units from them")
        super().__init__(
            path,
            table,
            [column_index(c, table.names, path) for c in columns or ()],
            rate,
            wishes or Wishes(),
        )
        for name, cell in zip(table.names, table.first_row, strict=False):
            if is_time(name) and not table.times:
                self._how_to_give_rate = (
                    f'its column {name} holds "{cell[:40]}", not a plain number or a time; '
                    f"correct it, or add {option('rate')}"
                )
        if len(table.names) == 1 and (blank := table.lines_spanned - self._rows):
            self._note(f"passed over {counted(blank, 'line')} with no sample inside {path}")
        if table.blank_ends:
            rows = counted(table.blank_ends, "row")
            self._note(f"passed over {rows} with no sample at the ends of {path}")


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
