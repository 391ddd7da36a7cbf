# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a value change dump (VCD), as analysers and simulators write it."""

import itertools
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...sessions import hertz
from .capture import HIGH, LOW, UNKNOWN, Capture, Levels

#: A timescale's units, from the second down by thousands.
UNITS = ("s", "ms", "us", "ns", "ps", "fs")
#: What begins a comment that holds a setting.
OURS = "gr-ifc"

#: Verilog's levels, and VHDL's.
_LEVELS = (
    dict.fromkeys("0lL", LOW) | dict.fromkeys("1hH", HIGH) | dict.fromkeys("xXzZuUwW-", UNKNOWN)
)
_NO_WIRES = ("event", "real", "realtime", "shortreal", "string", "parameter", "real_parameter")
_WIDEST_BUS = 128
_CHARACTERS_AT_ONCE, _ROWS_AT_ONCE = 1 << 18, 1 << 15


def seconds(ticks: NDArray[np.int64], tick: Fraction, snap: float) -> NDArray[np.float64]:
    """The times of these ticks, rounded to multiples of `snap` unless that is 0."""
    times = ticks * float(tick.numerator) / float(tick.denominator)
    return np.rint(times / snap) * snap if snap else times


def _words(path: Path) -> Iterator[str]:
    def blocks() -> Iterator[list[str]]:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            rest = ""
            while text := file.read(_CHARACTERS_AT_ONCE):
                words = (rest + text).split()
                rest = "" if text[-1].isspace() else words.pop()
                if len(rest) > _CHARACTERS_AT_ONCE:
                    raise ValueError("it is not VCD text; export it as VCD")
                yield words
            yield rest.split()

    return itertools.chain.from_iterable(blocks())


def _section(words: Iterator[str]) -> list[str]:
    return list(itertools.takewhile("$end".__ne__, words))


def _parts(path: Path) -> tuple[list[tuple[str, list[str]]], Iterator[str]]:
    """Each keyword of the head with its words, and then the words of the changes."""
    words, head = _words(path), list[tuple[str, list[str]]]()
    for word in words:
        if head and re.fullmatch(r"\$dumpvars|#\d+(\.0*)?", word):  # Migen does not end the head
            return head, itertools.chain([word], words)
        if word.startswith("$"):  # some programs put a line of their own first
            head.append((word, _section(words)))
        if word == "$enddefinitions":
            return head, words
    raise ValueError("it has no $enddefinitions, so it is not a whole VCD file; export it again")


class VcdCapture(Capture):
    """A wire is known by its variable's code, and by its bit, from the right."""

    def __init__(self, path: Path, clock: float, ticks: float | None) -> None:
        super().__init__(path)
        self._codes: set[str] = set()
        self._tick = Fraction(0)
        scopes: list[str] = []
        for keyword, words in _parts(path)[0]:
            if keyword == "$scope":
                scopes.append(" ".join(words[1:]))
            elif keyword == "$upscope":
                del scopes[-1:]
            elif keyword == "$var":
                self._declare(scopes, words)
            elif keyword == "$timescale":
                self._tick = _timescale("".join(words))
            elif keyword == "$timezero":
                self.stored["first_tick"] = "".join(words)
            elif keyword == "$comment":
                self._remark(" ".join(words))
        self.keeps_glitches = "threshold" in self.stored  # gr-ifc's pulses may share a tick
        if ticks:
            self._tick = Fraction(f"{1 / ticks:.15g}")
            self.resolution = float(self._tick)
        elif {"_TRIGGER", "_WINDOW"} <= {name.rpartition(".")[2] for name, _ in self.wires}:
            self.count_samples(clock, "an on-chip analyser's times are sample numbers")
            self._tick = Fraction(str(clock))
        elif self._tick:
            self.resolution = float(self._tick)
        else:
            self.count_samples(clock, "it has no $timescale")
            self._tick = Fraction(str(clock))
        self._first_tick = int(self.stored.get("first_tick", 0))
        self._snap = float(self.stored.get("snap", 0))
        self.origin = float(self.stored.get("origin", 0))
        self._drop_common_scopes()

    def _remark(self, text: str) -> None:
        if found := re.fullmatch(rf"{OURS} (\w+) = (.*)", text):
            self.stored[found[1]] = found[2]
        elif (found := re.fullmatch(r"Acquisition with .* at (.*)", text)) and hertz(found[1]):
            self.period = 1 / hertz(found[1])

    def _declare(self, scopes: list[str], words: list[str]) -> None:
        if len(words) < 4 or not words[1].isdecimal():
            raise ValueError(f'"$var {" ".join(words)[:60]}" declares no variable; correct it')
        kind, width, code = words[0], int(words[1]), words[2]
        self._codes.add(code)
        if kind in _NO_WIRES or width > _WIDEST_BUS:
            return
        name = ".".join([*scopes, " ".join(words[3:]).replace(" [", "[")])
        if found := re.fullmatch(r"(.*)\[(-?\d+):(-?\d+)\]", name):
            name, left, right = found[1], int(found[2]), int(found[3])
        else:
            left, right = width - 1, 0
        step = 1 if left >= right else -1
        for bit in range(width):
            self.wires.append((name + f"[{right + step * bit}]" * (width > 1), (code, bit)))

    def _drop_common_scopes(self) -> None:
        """List the wires without the scopes that all share. `find` still takes those."""
        self._scopes = ""
        while len(tops := {name.partition(".")[:2] for name, _ in self.wires}) == 1:
            top, dot = tops.pop()
            if not dot:
                return
            self._scopes += top + dot
            self.wires = [(name.partition(".")[2], wire) for name, wire in self.wires]

    def find(self, name: str) -> object:
        if all(name != known for known, _ in self.wires):
            scopes = self._scopes
            while scopes and not name.startswith(scopes):
                scopes = scopes.partition(".")[2]
            name = name.removeprefix(scopes)
        return super().find(name)

    def levels(self, wires: Sequence[tuple[str, int]]) -> Iterator[Levels]:
        rows = self._rows(wires)
        while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
            if batch[-1][0] >= 2**63:
                raise ValueError("its times pass 2⁶³ ticks; export it with a coarser timescale")
            table = np.array(batch, np.int64)
            times = seconds(table[:, 0] + self._first_tick, self._tick, self._snap)
            yield times, table[:, 1:].astype(np.uint8)

    def _rows(self, wires: Sequence[tuple[str, int]]) -> Iterator[tuple[int, ...]]:
        """A tick and the levels at its end. A glitch that is kept gets a row of its own."""
        columns: dict[str, list[tuple[int, int]]] = {code: [] for code in self._codes}
        for column, (code, bit) in enumerate(wires):
            columns[code].append((column, bit))
        words, self.glitches = _parts(self.path)[1], 0
        now, levels, changed = 0, [UNKNOWN] * len(wires), 0
        word = ""
        try:
            for word in words:
                first = word[0]
                if first == "#":
                    if (tick := int(word[1:].removesuffix(".0"))) < now:
                        raise ValueError
                    if changed and tick > now:
                        yield now, *levels
                        changed = 0
                    now = tick
                    continue
                if first in _LEVELS:
                    value, code = first, word[1:]
                elif first in "bBrRsS":
                    value, code = word[1:], next(words, "")
                elif first == "$":
                    if not word.startswith(("$dump", "$end")):
                        _section(words)
                    continue
                else:
                    raise ValueError
                for column, bit in columns[code]:
                    # A short value is filled on the left with its own x or z, or else with 0.
                    digit = value[-1 - bit] if bit < len(value) else value[0].replace("1", "0")
                    if (level := _LEVELS[digit]) != levels[column]:
                        if changed >> column & 1 and not self.keeps_glitches:
                            self.glitches += level + levels[column] == 1
                        elif changed >> column & 1:
                            yield now, *levels
                            changed = 0
                        levels[column] = level
                        changed |= 1 << column
        except (ValueError, KeyError, IndexError):
            raise ValueError(
                f'"{word[:40]}", after #{now}, is neither a later time nor a value of a declared '
                "variable; correct it or, if the file was cut off there, delete it"
            ) from None
        yield now, *levels


def _timescale(text: str) -> Fraction:
    found = re.fullmatch(rf"(\d+(?:\.\d+)?)({'|'.join(UNITS)})", text.lower())
    if not found or not float(found[1]):
        raise ValueError(f'its $timescale, "{text[:20]}", is not one like "10 ns"; correct it')
    return Fraction(found[1]) / int(1000 ** UNITS.index(found[2]))
