# SPDX-License-Identifier: GPL-3.0-or-later
"""From the bytes of a text file to its cells, and which of those are numbers."""

import codecs
import csv
import re
import unicodedata
from pathlib import Path

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\u200b": "", "\ufeff": ""})
NUMBER = re.compile(r"[+-]?(\d+\.?|\d*[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '’.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
MISSING = re.compile(r"[+-]?(nan|inf|infinity)|n/?a|null|none|-+|#[A-Z/0]+[!?]?", re.IGNORECASE)


def encoding_of(path: Path) -> str:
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


def trim(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).translate(_PLAIN).strip().strip("'").strip()


def ungrouped(cell: str) -> str | None:
    """A trimmed cell without its thousands separators, or None if it is not a number."""
    if NUMBER.fullmatch(cell):
        return cell
    found = _GROUPED.fullmatch(cell)
    return cell.replace(found[1], "") if found else None


def is_value(cell: str) -> bool:
    """Whether it stands for a number, even in a way that will be refused."""
    return bool(ungrouped(cell.strip("()-")) or MISSING.fullmatch(cell))


def filled_width(row: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell), default=0)


def split(text: str, delimiter: str) -> list[str]:
    if not delimiter:
        return [text.strip().strip('"')]
    if '"' not in text:
        return text.split(None if delimiter == " " else delimiter)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [text]
