# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers in delimited text, as programs and spreadsheets save it."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..options import option
from .cells import MISSING, NUMBER, encoding_of, filled_width, is_value, split, trim, ungrouped
from .headings import clock_seconds, is_counter, is_time
from .instruments import Settings, is_axis_unit

_HEAD_LINES = 400
_LONGEST_LINE = 1 << 22
_BATCH_CELLS = 1 << 16
_DELIMITERS = "\t;|, "
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(NUMBER.pattern + r" ?[^\d\s]{1,2}")
_ASSIGNMENT = re.compile(r"[^=]+= *[+-]?\.?\d")
_FRACTION = re.compile(r"\d[.,]\d+$")
_UNIT = re.compile(r"[(\[].*[)\]]|[mµμunk]?(s|sec|seconds?|v|volts?|a)|hh:mm.*|-?", re.IGNORECASE)


class _Line(NamedTuple):
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        if self.text.startswith("; ") and ";" not in self.text[1:]:  # as sigrok has them
            return not any(map(is_value, self.text[1:].split()[:1]))
        return self.text[0] in "#%" and not MISSING.fullmatch(re.split("[\t;,]", self.text)[0])


def _is_setting(row: list[str]) -> bool:
    return filled_width(row) == 2 and not is_value(row[0]) and is_value(row[1])


def _are_units(row: list[str]) -> bool:
    lead = next(filter(None, row), "")
    return all(map(_UNIT.fullmatch, row)) or (is_axis_unit(lead) and not any(map(ungrouped, row)))


class Table:
    """The layout of a file, found from its first lines, and then its numbers.

    Attributes:
        names: each column's heading, or "".
        units: what a row of units under the headings says of each, or "".
        numeric: the columns that hold numbers.
        times: those of them that are headed as times.
        stated_rate: in Hz, if a setting gives it.
        first_row: its cells.
        blank_ends: how many rows at the ends had a time but no sample, in the last reading.
        has_text_rows: whether there are more lines than a title and headings.
        lines_spanned: from the first row to the last that was read, blank ones included.
        comments: the text of the first lines that begin with #, % or a semicolon.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._encoding = encoding_of(path)
        self.lines_spanned = self.blank_ends = 0
        self._clock: int | None = None
        self._marks: dict[str, tuple[int, str]] = {}
        self._mark_is_sure = False
        head = list(itertools.islice(self._lines(), _HEAD_LINES))
        self.comments = [line.text[1:].strip() for line in head if line.is_comment]
        body = [line for line in head if not line.is_comment]
        self.has_text_rows = len(body) > 2
        self._delimiter = self._find_delimiter(body)
        self._find_layout(head, body)
        if self._delimiter == "," and self._commas_are_decimal(body):
            self._delimiter = ""
            self._find_layout(head, body)
        self.stated_rate = self._settings.rate
        self._find_times(body)

    def _lines(self) -> Iterator[_Line]:
        """Those that are not blank."""
        with self.path.open(encoding=self._encoding, errors="replace") as file:
            for number, text in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
                if len(text) == _LONGEST_LINE:
                    raise ValueError(f"{self.path}, line {number}: too long; put a sample a line")
                if text.strip(' \t\n,;|"`\x1a\xa0\ufeff'):
                    yield _Line(number, text.rstrip("\n\x1a").lstrip(" \ufeff"))

    def _cells(self, line: _Line, delimiter: str | None = None) -> list[str]:
        text = line.text[1:] if line.is_comment else line.text
        cells = split(text, self._delimiter if delimiter is None else delimiter)
        return [trim(cell) for cell in cells[:4096]]

    def _find_delimiter(self, body: list[_Line]) -> str:
        """The one that makes the most of the cells numbers; "" for a single column."""
        lines = [line for line in body if re.search(r"\d", line.text)][-50:] or body[-1:]

        def merit(delimiter: str) -> float:
            rows = [self._cells(line, delimiter) for line in lines]
            if delimiter and 2 * sum(len(row) > 1 for row in rows) < len(rows):
                return -1
            if delimiter == " " and 2 * sum(sum(map(is_value, r)) > 1 for r in rows) < len(rows):
                return -1  # one number, and perhaps its unit
            filled = [[cell for cell in row if cell] for row in rows]
            # Spaces would also split a heading such as "Channel 0".
            return sum(sum(map(is_value, row)) / len(row) for row in filled if row) - (
                delimiter == " " and all("\t" in line.text for line in lines)
            )

        return max([*_DELIMITERS, ""], key=merit)

    def _find_layout(self, head: list[_Line], body: list[_Line]) -> None:
        texts = [line.text for line in body]
        rows = [self._cells(line) for line in body]
        self._settings = Settings(self.path, texts, rows, self.comments, self._delimiter)
        cells = {line: row for line, row in zip(body, self._settings.rest, strict=True) if any(row)}
        self._settings_lines = {x.number for x in body if x not in cells and self._settings.margins}
        body, rows = list(cells), list(cells.values())
        patterns = [tuple(i for i, cell in enumerate(row) if is_value(cell)) for row in rows]
        usual = Counter(pattern for pattern in reversed(patterns) if pattern).most_common(1)
        self.numeric = list(usual[0][0]) if usual else []
        first = patterns.index(usual[0][0]) if usual else len(rows)
        width = filled_width(rows[min(first, len(rows) - 1)]) if rows else 0
        # A faulty first row is data, to be reported, and not a title to be passed over.
        while usual and first and self._is_faulty_data(rows[first - 1], width):
            first -= 1
        if first > 1 and self._has_headings_over_values(rows[first - 2], rows[first - 1], width):
            first -= 1
        patchy = {i for row in rows[first:] for i, cell in enumerate(row) if ungrouped(cell)}
        self.numeric = sorted({*self.numeric, *patchy})
        self._first_line = body[first].number if first < len(body) else math.inf

        remarks = [line for line in head if line.is_comment and line.number < self._first_line]
        above = body[:first] or remarks[-1:]
        headings = [cells.get(line) or self._cells(line) for line in above[-2:]]
        is_parted = bool(headings) and filled_width(headings[-1]) < min(width, 2)
        if is_parted and first > 2 and _is_setting(rows[first - 3]):
            headings = []  # the last of a list of settings, which a title parts from the rows
        headings = [
            row
            for row in headings
            if filled_width(row) >= min(width, 2)
            and not all(map(_ASSIGNMENT.match, filter(None, row)))
        ]
        spaced = above[-1].text.split() if above and self._delimiter == "\t" else []
        if not headings and len(spaced) == width > 1 and is_counter(spaced[0]):
            headings = [spaced]  # as ngspice prints them
        self._lone_heading = bool(above) and not above[-1].is_comment and not headings
        has_units = len(headings) == 2 and _are_units(headings[1])
        units = headings.pop() if has_units else []
        names = headings[-1] if headings else []
        if self._delimiter == " " and len(names) != width:
            names = []
        if 0 < filled_width(names) < width and self._delimiter == ",":
            width = filled_width(names)  # so that unquoted decimal commas are reported
        width = max(width, filled_width(names))
        self.numeric = [i for i in self.numeric if i < width]
        self.names, self.units = ([*row, *[""] * width][:width] for row in (names, units))

    def _find_times(self, body: list[_Line]) -> None:
        timed = self._settings.label_times(self.names, self.units)
        self.first_row = next((self._cells(x) for x in body if x.number == self._first_line), [])
        is_blank = self.numeric == [0] and not any(self.first_row[1:])
        if is_blank and self._settings.may_have_blank_ends(self.names):
            self.numeric = list(range(len(self.names)))
        self.times = [i for i in self.numeric if i in timed or is_time(self.names[i])]
        for i, (name, cell) in enumerate(zip(self.names, self.first_row, strict=False)):
            if not self.times and is_time(name) and clock_seconds(cell) is not None:
                self._clock, self.times, self.units[i] = i, [i], "s"
                self.numeric = sorted({i, *self.numeric})

    def _is_faulty_data(self, row: list[str], width: int) -> bool:
        filled = [cell for cell in row if cell]
        values = [cell for cell in filled if is_value(cell)]
        if row == ["", *map(str, range(len(row) - 1))]:  # pandas' own headings
            return False
        if values != filled and _are_units(row):
            return False
        lead = "".join(row[self.numeric[0] :][:1])
        if is_value(lead) or _WITH_UNIT.fullmatch(lead) or values == filled:
            return True
        # Channels may be headed by whole numbers, and "Gain,2.5" may be a title.
        return len(filled) == width > 2 and not all(map(str.isdecimal, values))

    @staticmethod
    def _has_headings_over_values(upper: list[str], lower: list[str], width: int) -> bool:
        is_full = sum(map(bool, upper)) == filled_width(lower) == width
        has_value = any(map(ungrouped, lower)) or (width == 1 and _FRACTION.search(lower[0]))
        return is_full and not any(map(is_value, upper)) and bool(has_value)

    def _commas_are_decimal(self, body: list[_Line]) -> bool:
        """Tell one column of 0,5 from two of 0 and 5."""
        lines = [line for line in body if line.number >= self._first_line]
        texts = [line.text.strip() for line in lines]
        if any(self.names) or not any("," in text for text in texts):
            return False
        if not all(NUMBER.fullmatch(text) for text in texts):
            return False
        if self._lone_heading or any(re.search(r"^-0,|,0\d|^[^,]*$", text) for text in texts):
            return True
        raise ValueError(
            f'{self.path}, line {lines[0].number}: "{texts[0]}" may be one number or two; '
            "add a first row that names each column"
        )

    def _fault(self, number: int, problem: str) -> ValueError:
        return ValueError(f"{self.path}, line {number}: {problem}")

    def _number(self, cell: str, number: int, column: int) -> float:
        cell = trim(cell)
        text = ungrouped(cell)
        if text is None or not math.isfinite(value := float(text.replace(",", "."))):
            problem = f'holds "{cell[:40]}", not a finite number' if cell else "is empty"
            raise self._fault(
                number,
                f"column {self.names[column] or column} {problem}; "
                f"correct it, or choose others with {option('columns')}",
            )
        for mark in ".,":
            if mark in text:
                self._marks.setdefault(mark, (number, cell))
                self._mark_is_sure = self._mark_is_sure or not _TWO_WAYS.fullmatch(cell)
        return value

    def _time(self, cell: str, number: int) -> float:
        if (seconds := clock_seconds(trim(cell))) is None:
            raise self._fault(number, f'"{trim(cell)[:40]}" is not a time; correct it')
        return seconds

    def _column(self, cells: list[str], numbers: list[int], column: int) -> NDArray[Any]:
        if column == self._clock:
            return np.array([self._time(c, n) for c, n in zip(cells, numbers, strict=True)])
        joined = "".join(cells)
        mark = next(iter(self._marks), ".")
        is_routine = self._mark_is_sure or ("." not in joined and "," not in joined)
        if is_routine and "_" not in joined and ".,".replace(mark, "") not in joined:
            try:
                plain = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
                if np.isfinite(values := np.array(plain, float)).all():
                    return values
            except ValueError:
                pass  # the slow way reads more spellings, and names the line
        return np.array([self._number(c, n, column) for c, n in zip(cells, numbers, strict=True)])

    def _check_marks(self, at_end: bool) -> None:
        remedy = "save the numbers with one decimal mark and no thousands separator"
        if len(self._marks) > 1:
            (earlier, other), (number, cell) = sorted(self._marks.values())
            raise self._fault(
                number, f'"{cell}" disagrees with "{other}" in line {earlier}; {remedy}'
            )
        unexpected = "." if self._delimiter == ";" else ","
        if at_end and unexpected in self._marks and not self._mark_is_sure:
            number, cell = self._marks[unexpected]
            raise self._fault(number, f'"{cell}" may be a fraction or thousands; {remedy}')

    def _without_blank_ends(
        self, lines: Iterator[_Line], columns: Sequence[int]
    ) -> Iterator[_Line]:
        self.blank_ends = 0
        begun, blank = False, None
        for line in lines:
            row = split(line.text, self._delimiter)
            if all(i < len(row) and row[i].strip(" -") for i in columns):
                begun = True
                yield blank or line  # one in the middle is a fault
            else:
                self.blank_ends += 1
                blank = blank or (line if begun else None)

    def _data_lines(self, first: float) -> Iterator[_Line]:
        return (
            x
            for x in self._lines()
            if x.number >= first and x.number not in self._settings_lines and not x.is_comment
        )

    def cells(self, with_head: bool = False) -> Iterator[tuple[int, list[str]]]:
        """Each row's line number and its cells as text, however many they are."""
        for line in self._data_lines(0 if with_head else self._first_line):
            row = [cell.strip() for cell in split(line.text, self._delimiter)]
            yield line.number, row[: filled_width(row)]

    def rows(self, columns: Sequence[int], frames: int = _BATCH_CELLS) -> Iterator[NDArray[Any]]:
        """The numbers of these columns, as float64, up to `frames` rows at a time."""
        width = len(self.names)
        lines = self._data_lines(self._first_line)
        if self._settings.may_have_blank_ends(self.names):
            lines = self._without_blank_ends(lines, columns)
        while batch := list(itertools.islice(lines, min(frames, _BATCH_CELLS // (width or 1) + 1))):
            numbers = [line.number for line in batch]
            self.lines_spanned = numbers[-1] + 1 - int(self._first_line)
            rows = [split(line.text, self._delimiter) for line in batch]
            for number, row in zip(numbers, rows, strict=True):
                if len(row) < width:
                    row += [""] * (width - len(row))
                elif len(row) > width and any(map(trim, row[width:])):
                    raise self._fault(
                        number,
                        f"{len(row)} cells where the table has {width}; "
                        "if the numbers have decimal commas, separate them with semicolons",
                    )
            parsed = {
                i: self._column([row[i] for row in rows], numbers, i)
                for i in dict.fromkeys(columns)
            }
            self._check_marks(at_end=False)
            yield np.column_stack([parsed[i] for i in columns])
        self._check_marks(at_end=True)
