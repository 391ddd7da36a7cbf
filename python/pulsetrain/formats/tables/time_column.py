# SPDX-License-Identifier: GPL-3.0-or-later
"""How a table heads a column of times, and how it writes a clock's reading."""

import re

from ...backports import iso_datetime

_TIME = re.compile(r"(elapsed[ _]?)?(t|times?|time_?stamps?|s|ms|secs?|seconds?|zeit|date(time)?)")
_COUNTER = re.compile(r"|n[or]?|index|idx|samples?|row|frame|unnamed")
_UNITS = {
    1.0: "s|secs?|seconds?",
    1e3: "ms|msecs?|milliseconds?",
    1e6: "[uμ]s|[uμ]secs?|microseconds?",
    1e9: "ns|nsecs?|nanoseconds?",
    1e12: "ps|picoseconds?",
    1 / 60: "mins?|minutes?",
    1 / 3600: "hrs?|hours?",
}
_CLOCK = re.compile(r"\[?(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)(?: (\d\d)/(\d\d)/(\d{4})\]|\])?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d.*")


def words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading.casefold())


def is_time(heading: str) -> bool:
    return any(_TIME.fullmatch(word) or word == "elapsed" for word in words(heading)[:1])


def is_counter(heading: str) -> bool:
    return _COUNTER.fullmatch([*words(heading), ""][0]) is not None


def ticks_a_second(heading: str) -> float | None:
    """1000 for a heading like "time (ms)"; None if it names no unit."""
    for word in reversed(words(heading)):
        for ticks, spellings in _UNITS.items():
            if re.fullmatch(spellings, word):
                return ticks
    return None


def clock_seconds(cell: str) -> float | None:
    """The seconds in 1:02.5 or 0:01:02, or since 1970 if there is a date; None for other text.

    A date is ISO 8601's, or PhysioNet's: [10:00:00.000 31/01/2024].
    """
    try:
        if _ISO.fullmatch(cell):
            return iso_datetime(cell).timestamp()
        found = _CLOCK.fullmatch(cell)
        if not found or (found[1] is None and found[3].isdecimal()):  # 1:02 reads two ways
            return None
        hours, minutes, seconds, day, month, year = found.groups()
        date = iso_datetime(f"{year}-{month}-{day}").timestamp() if day else 0
    except ValueError:
        return None
    return round(
        date + 3600 * int(hours or 0) + 60 * int(minutes) + float(seconds.replace(",", ".")), 9
    )
