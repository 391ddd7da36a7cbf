# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers in delimited text, as programs and spreadsheets save it."""

import codecs
import csv
import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ._base import Block
from .options import option

_HEAD_LINES = 400
_LONGEST_LINE = 1 << 22
_BATCH_CELLS = 1 << 16
_DELIMITERS = "\t;|, "
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\u200b": "", "\ufeff": ""})
_NUMBER = re.compile(r"[+-]?(\d+\.?|\d*[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '’.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(_NUMBER.pattern + r" ?[^\d\s]{1,2}")
_FRACTION = re.compile(r"\d[.,]\d+$")
_MISSING = re.compile(r"[+-]?(nan|inf|infinity)|n/?a|null|none|-+|#[A-Z/0]+[!?]?", re.IGNORECASE)
_UNIT = re.compile(r"[(\[].*[)\]]|[mµμunk]?(s|sec|seconds?|v|volts?|a)|hh:mm.*|-?", re.IGNORECASE)


class _Line(NamedTuple):
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        return self.text[0] in "#%" and not _MISSING.fullmatch(re.split("[\t;,]", self.text)[0])


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(1 << 16)
    for mark, name in _BOMS:
        if head.startswith(mark):
            return name
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return name
    if b"\0" in head:
        raise ValueError(f"{path} is not text; if it is a workbook, save it as CSV")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"  # a wrong code page can spoil a heading, but not a number
    return "utf-8"


def _trim(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).translate(_PLAIN).strip().strip("'").strip()


def _ungrouped(cell: str) -> str | None:
    """A trimmed cell without its thousands separators, or None if it is not a number."""
    if _NUMBER.fullmatch(cell):
        return cell
    found = _GROUPED.fullmatch(cell)
    return cell.replace(found[1], "") if found else None


def _is_value(cell: str) -> bool:
    """Whether it stands for a number, even in a way that will be refused."""
    return bool(_ungrouped(cell.strip("()-")) or _MISSING.fullmatch(cell))


def _filled_width(row: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell), default=0)


def _split(text: str, delimiter: str) -> list[str]:
    if not delimiter:
        return [text.strip().strip('"')]
    if '"' not in text:
        return text.split(None if delimiter == " " else delimiter)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [text]


class Table:
    """The layout of a file, found from its first lines, and then its numbers.

    Attributes:
        names: each column's heading, or "".
        units: what a row of units under the headings says of each, or "".
        numeric: the columns that hold numbers.
        has_text_rows: whether there are more lines than a title and headings.
        lines_spanned: from the first row to the last that was read, blank ones included.
        comments: the text of the first lines that begin with # or %.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._encoding = _encoding(path)
        self.lines_spanned = 0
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
        cells = _split(text, self._delimiter if delimiter is None else delimiter)
        return [_trim(cell) for cell in cells[:4096]]

    def _find_delimiter(self, body: list[_Line]) -> str:
        """The one that makes the most of the cells numbers; "" for a single column."""
        lines = [line for line in body if re.search(r"\d", line.text)][-50:] or body[-1:]

        def merit(delimiter: str) -> float:
            rows = [self._cells(line, delimiter) for line in lines]
            if delimiter and 2 * sum(len(row) > 1 for row in rows) < len(rows):
                return -1
            if delimiter == " " and 2 * sum(sum(map(_is_value, r)) > 1 for r in rows) < len(rows):
                return -1  # one number, and perhaps its unit
            filled = [[cell for cell in row if cell] for row in rows]
            return sum(sum(map(_is_value, row)) / len(row) for row in filled if row)

        return max([*_DELIMITERS, ""], key=merit)

    def _find_layout(self, head: list[_Line], body: list[_Line]) -> None:
        rows = [self._cells(line) for line in body]
        patterns = [tuple(i for i, cell in enumerate(row) if _is_value(cell)) for row in rows]
        usual = Counter(pattern for pattern in reversed(patterns) if pattern).most_common(1)
        self.numeric = list(usual[0][0]) if usual else []
        first = patterns.index(usual[0][0]) if usual else len(rows)
        width = _filled_width(rows[min(first, len(rows) - 1)]) if rows else 0
        # A faulty first row is data, to be reported, and not a title to be passed over.
        while usual and first and self._is_faulty_data(rows[first - 1], width):
            first -= 1
        if first > 1 and self._has_headings_over_values(rows[first - 2], rows[first - 1], width):
            first -= 1
        patchy = {i for row in rows[first:] for i, cell in enumerate(row) if _ungrouped(cell)}
        self.numeric = sorted({*self.numeric, *patchy})
        self._first_line = body[first].number if first < len(body) else math.inf

        above = [line for line in head if line.number < self._first_line]
        above = [line for line in above if not line.is_comment] or above[-1:]
        headings = [self._cells(line) for line in above[-2:]]
        headings = [row for row in headings if _filled_width(row) >= min(width, 2)]
        self._lone_heading = bool(above) and not above[-1].is_comment and not headings
        has_units = len(headings) == 2 and all(map(_UNIT.fullmatch, headings[1]))
        units = headings.pop() if has_units else []
        names = headings[-1] if headings else []
        if self._delimiter == " " and len(names) != width:
            names = []
        if 0 < _filled_width(names) < width and self._delimiter == ",":
            width = _filled_width(names)  # so that unquoted decimal commas are reported
        width = max(width, _filled_width(names))
        self.numeric = [i for i in self.numeric if i < width]
        self.names, self.units = ([*row, *[""] * width][:width] for row in (names, units))

    def _is_faulty_data(self, row: list[str], width: int) -> bool:
        filled = [cell for cell in row if cell]
        values = [cell for cell in filled if _is_value(cell)]
        if row == ["", *map(str, range(len(row) - 1))]:  # pandas' own headings
            return False
        if values != filled and all(map(_UNIT.fullmatch, row)):
            return False
        lead = "".join(row[self.numeric[0] :][:1])
        if _is_value(lead) or _WITH_UNIT.fullmatch(lead) or values == filled:
            return True
        # Channels may be headed by whole numbers, and "Gain,2.5" may be a title.
        return len(filled) == width > 2 and not all(map(str.isdecimal, values))

    @staticmethod
    def _has_headings_over_values(upper: list[str], lower: list[str], width: int) -> bool:
        is_full = sum(map(bool, upper)) == _filled_width(lower) == width
        has_value = any(map(_ungrouped, lower)) or (width == 1 and _FRACTION.search(lower[0]))
        return is_full and not any(map(_is_value, upper)) and bool(has_value)

    def _commas_are_decimal(self, body: list[_Line]) -> bool:
        """Tell one column of 0,5 from two of 0 and 5."""
        lines = [line for line in body if line.number >= self._first_line]
        texts = [line.text.strip() for line in lines]
        if any(self.names) or not any("," in text for text in texts):
            return False
        if not all(_NUMBER.fullmatch(text) for text in texts):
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
        cell = _trim(cell)
        text = _ungrouped(cell)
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

    def _column(self, cells: list[str], numbers: list[int], column: int) -> Block:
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

    def rows(self, columns: Sequence[int], frames: int = _BATCH_CELLS) -> Iterator[Block]:
        """The numbers of these columns, as float64, up to `frames` rows at a time."""
        width = len(self.names)
        lines = (x for x in self._lines() if x.number >= self._first_line and not x.is_comment)
        while batch := list(itertools.islice(lines, min(frames, _BATCH_CELLS // (width or 1) + 1))):
            numbers = [line.number for line in batch]
            self.lines_spanned = numbers[-1] + 1 - int(self._first_line)
            rows = [_split(line.text, self._delimiter) for line in batch]
            for number, row in zip(numbers, rows, strict=True):
                if len(row) < width:
                    row += [""] * (width - len(row))
                elif len(row) > width and any(map(_trim, row[width:])):
                    raise self._fault(
                        number,
                        f"{len(row)} cells where the table has {width}; "
                        "if the numbers have decimal commas, separate them with semicolons",
                    )
            block = [self._column([row[i] for row in rows], numbers, i) for i in columns]
            self._check_marks(at_end=False)
            yield np.column_stack(block)
        self._check_marks(at_end=True)
