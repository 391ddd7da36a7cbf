# SPDX-License-Identifier: GPL-3.0-or-later
"""What a heading says of its column's role and unit, and how a clock's reading is written."""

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
_POLARITY = {"polarity", "polarities", "pol", "sign", "signs"}
_NEURON = re.compile(
    r"(neuron|node|unit|cluster|cell|sender|source|electrode|channel|chan|ch|address|addr|g?id)s?"
    r"(_?(ids?|index|idx|n[or]|number))?|i"
)
_WIRE = re.compile(r"(channel|ch|d|dio|din|pin|gpio|wire|bit)[ _]?\d+|logic|level|state")
_SIGNAL = re.compile(
    r"ch(annel)?\d*|[iq]\d*|[mμuk]?(v|a|volts?|voltage)|re(al)?|im(ag)?|ampl\w*|signal|value"
)
#: The units in which a time may count from 1970.
TICKS = {1.0: "seconds", 1e3: "milliseconds", 1e6: "microseconds", 1e9: "nanoseconds"}
_CLOCK = re.compile(r"\[?(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)(?: (\d\d)/(\d\d)/(\d{4})\]|\])?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d.*")


def words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading.casefold())


def is_time(heading: str) -> bool:
    return any(_TIME.fullmatch(word) or word == "elapsed" for word in words(heading)[:1])


def is_counter(heading: str) -> bool:
    return _COUNTER.fullmatch([*words(heading), ""][0]) is not None


def is_polarity(heading: str) -> bool:
    return heading == "p" or not _POLARITY.isdisjoint(words(heading))


def is_wire(heading: str) -> bool:
    return _WIRE.fullmatch(heading.casefold()) is not None


def is_neuron(heading: str) -> bool:
    """Whether its cells tell which of several trains a pulse belongs to."""
    return _NEURON.fullmatch("_".join(words(heading))) is not None


def is_signal(heading: str) -> bool:
    return any(map(_SIGNAL.fullmatch, words(heading)))


def unit_name(ticks: float | None) -> str:
    return TICKS.get(ticks or 0) or (f"{1 / ticks:g} s" if ticks else "")


def unix_ticks(time: float) -> float | None:
    """The unit in which this is a date of our own times, if there is one."""
    return next((ticks for ticks in TICKS if 1e9 < time / ticks < 4e9), None)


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
