# SPDX-License-Identifier: GPL-3.0-or-later
"""What oscilloscopes, simulators and PhysioNet write around their samples."""

import re
from pathlib import Path

from .cells import ungrouped
from .headings import is_time, ticks_a_second
from .spacing import rate_of_interval

#: The names of the settings that give a rate, and of those that give its reciprocal.
RATE = r"samp(?:le|ling)?[ _]?(?:rate|freq(?:uency)?)|fs"
INTERVAL = r"sampl(?:e|ing)[ _]?(?:interval|period)|xinc|tinc|delta_x"

#: What becomes of the unit of a column that counts samples.
COUNTER = "count"

_MOST_LINES = 64
_PREFIXES = {
    RATE: {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9},
    INTERVAL: {"": 1.0, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12},
}
_SYMBOLS = {RATE: "hz|sa?/s|sps|samples/s(?:ec(?:ond)?)?", INTERVAL: "s|secs?|seconds?"}

#: Only an oscilloscope writes these, and it counts in seconds.
_SCOPE = re.compile(r"\b(record length|xinc|tinc|horizontal units|delta_x)\b", re.IGNORECASE)
#: The start of a line of settings, above an oscilloscope's headings.
_SETTING = re.compile(
    r'"?(record length|sample (interval|rate)|(horizontal|vertical) \w+|(model|serial)( number)?'
    r'|\w+ version|[^,;\t]*[:=] *)"?([,;\t]|$)',
    re.IGNORECASE,
)
#: LabVIEW ends its settings so.
_END_OF_SETTINGS = "***End_of_Header***"
#: Tektronix and Siglent may keep a name, a value and a unit to the left of each trace.
_MARGIN, _MARGIN_WIDTH = "Record Length", 3
#: Rigol puts settings after its headings: in one cell each, or with their values in the next row.
_IN_HEADINGS = re.compile(r"(t0|tInc) *=.*")
_OVER_VALUES = ("Start", "Increment")
#: In a row of units, over a column that counts samples. The last is PhysioNet's.
_COUNTS = re.compile(r"sequence|count(?:er)?|\(? *(\d[\d.e+-]*) sec\)?", re.IGNORECASE)
#: Headings that mean time if their unit is one: Keysight's, Rigol's and Siglent's.
_AXIS = re.compile(r"x|x-axis|x\(.*\)|source|", re.IGNORECASE)
#: Rows of headings that begin with a time in seconds, and do not say so.
_IN_SECONDS = {
    "Tektronix": r"TIME,(CH|MATH|REF)\d.*",
    "Rigol": r"X,CH ?\d.*",
    "Keysight": r"x-axis,.*",
    "LeCroy": r"Time,Ampl",
    "LabVIEW": r"X_Value,.*",
    "SPICE": r"(?i)(index,)?time,(.*,)?(v|i[a-z]?)\([^ ]+\).*",
}
_SPECTRUM = re.compile(r'"?(horizontal units|xunits:?|)"?[,;\t ]*"?(hz|hertz)\b', re.IGNORECASE)
#: First headings of tables that may begin and end with no signal: Keysight's and PhysioNet's.
_BLANK_ENDS = ("x-axis", "Elapsed time", "Time and date", "sample interval")


def is_axis_unit(cell: str) -> bool:
    """Whether a row that begins so is one of units, whatever those of its channels are."""
    is_word = re.fullmatch(r"[(\[]?[^\W\d_]+[)\]]?", cell) and ticks_a_second(cell)
    return bool(is_word or _COUNTS.fullmatch(cell) or cell.lstrip("(").startswith("hh:mm"))


def _quantity(text: str, names: str, marks: str) -> tuple[float, bool] | None:
    """The value of a setting in SI units, and whether the text gave its unit."""
    unit = f"([{''.join(_PREFIXES[names])}]?)(?i:{_SYMBOLS[names]})"
    found = re.search(
        rf"""(?:^|[,;\t])[ "]*(?i:{names}) *(?:[(\[]{unit}[)\]])?[\s":=,;]+(?:CH\d: *)?\+?"""
        # The number is matched ahead, so that it never gives back a digit or a mark.
        rf"""(?=(\d+(?:[{marks}]\d*)?(?:[eE][+-]?\d+)?))\2(?:[\s",;]*{unit})?"""
        r"""(?= *(?:$|[",;\t]|CH\d))""",
        text,
    )
    # 44,100 and 44.100 read two ways.
    if not found or re.match(r"[1-9]\d{0,2}[.,]\d{3}(?![\d.eE])|\d+,\d+$", text[found.start(2) :]):
        return None
    prefix = found[3] if found[1] is None else found[1]
    value = float(found[2].replace(",", ".")) * _PREFIXES[names][prefix or ""]
    return (value, prefix is not None) if 1e-30 < value < 1e30 else None


class Settings:
    """Takes an instrument's settings out of the first rows of a table.

    Attributes:
        rest: the rows, with empty cells in place of the settings.
        rate: in Hz, if they state it.
        margins: the first column of each block of settings that stands beside the samples.
    """

    def __init__(
        self, path: Path, texts: list[str], rows: list[list[str]], comments: list[str], between: str
    ) -> None:
        numbered = (i for i, row in enumerate(rows) if row and ungrouped(row[0]))
        texts = texts[: min(next(numbered, len(rows)), _MOST_LINES)]
        self.rest = [list(row) for row in rows]
        self.rate: float | None = None
        self._is_scope = any(map(_SCOPE.search, texts))
        is_instrument = self._is_scope or any(map(self.may_have_blank_ends, rows[:1]))
        if is_instrument and any(map(_SPECTRUM.match, texts)):
            raise ValueError(f"{path} is a spectrum, over frequency; save the waveform instead")
        for text in (*texts, *comments):
            self._read_rate(text, "." if between in (",", "") else ".,")
        top = self.rest[: len(texts)]
        self.margins = [i for row in top for i in range(len(row)) if self._is_margin(row[i:])]
        if self.margins:
            for row in self.rest:
                for i in self.margins:
                    row[i : i + _MARGIN_WIDTH] = [""] * len(row[i : i + _MARGIN_WIDTH])
            return
        ends = [i + 1 for i, text in enumerate(texts) if text.startswith(_END_OF_SETTINGS)]
        for row in top[: max(ends, default=0)]:
            row.clear()
        for text, row, below in zip(texts, top, [*top[1:], []], strict=False):
            if self._is_scope and _SETTING.match(text):
                row.clear()
            self._take_from_headings(row, below)

    @staticmethod
    def _is_margin(cells: list[str]) -> bool:
        trace = cells[_MARGIN_WIDTH : _MARGIN_WIDTH + 2]
        if cells[0] != _MARGIN or len(trace) < 2 or ungrouped(cells[2]):
            return False
        return bool(trace[0] == "Source" or ungrouped(trace[0]))

    def _read_rate(self, text: str, marks: str) -> None:
        if rate := _quantity(text, RATE, marks):
            self.rate = self.rate or rate[0]
        if (interval := _quantity(text, INTERVAL, marks)) and (interval[1] or self._is_scope):
            # LabVIEW writes six decimals, however few digits those leave.
            fixed = re.match(r"Delta_X\W0[.,]\d{6}(?![\dE])", text)
            self.rate = rate_of_interval(interval[0], 1e-6 if fixed else 0)

    def _take_from_headings(self, row: list[str], below: list[str]) -> None:
        row[:] = ["" if _IN_HEADINGS.fullmatch(cell) else cell for cell in row]
        counts = _COUNTS.fullmatch("".join(below[:1]))
        interval = counts and counts[1]
        at = [i for i, name in enumerate(row[: len(below)]) if name.title() in _OVER_VALUES]
        if len(at) == len(_OVER_VALUES) and ungrouped(below[at[1]]) and not ungrouped(below[1]):
            interval = below[at[1]]
            for i in at:
                row[i] = below[i] = ""
        elif not counts:
            return
        below[0] = COUNTER
        if interval:
            self._read_rate(f"sample interval: {interval} s", ".,")

    def label_times(self, names: list[str], units: list[str]) -> list[int]:
        """The columns that a convention makes times. Fills in the units that it implies."""
        timed = [i + _MARGIN_WIDTH for i in self.margins if i + _MARGIN_WIDTH < len(names)]
        headings = ",".join(names)
        is_known = any(re.fullmatch(row, headings) for row in _IN_SECONDS.values())
        if is_known and not units[0] and not any(map(is_time, names)):
            timed += [i for i, name in enumerate(names) if name == names[0]]
        for i, name in enumerate(names):
            if i in timed or ((self._is_scope or is_known) and (is_time(name) or not (i or name))):
                units[i] = units[i] or ("" if ticks_a_second(name) else "s")
            elif _AXIS.fullmatch(name) and ticks_a_second(units[i]):
                timed.append(i)
        return timed

    @staticmethod
    def may_have_blank_ends(names: list[str]) -> bool:
        return "".join(names[:1]) in _BLANK_ENDS
