# SPDX-License-Identifier: GPL-3.0-or-later
"""What the formats of captures share: wires with names, and their levels in time."""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...options import option

LOW, HIGH, UNKNOWN = 0, 1, 2
#: Times in seconds, and for each a row with the level of every wire from then on.
Levels: TypeAlias = tuple[NDArray[np.float64], NDArray[np.uint8]]

_MOST_LISTED = 24


class Capture(ABC):
    """A file whose head has been read. Its faults are ValueErrors that do not name it.

    Attributes:
        wires: each name, and where the format finds that wire. One wire may have several names.
        resolution: the step of the file's times, in seconds.
        period: the analyser's, in seconds, if the file states it; or 0.
        stored: the settings of a train, as text, if gr-ifc wrote the file.
        date: of time 0, as whole seconds since 1970 and a fraction, if the file has one.
        origin: in seconds, to be added to all times.
        glitches: how many changes of no width the last reading left out.
        keeps_glitches: set it to have those too.
        doubts: lines to tell the user.
    """

    resolution: float

    def __init__(self, path: Path) -> None:
        self.path = path
        self.wires: list[tuple[str, Hashable]] = []
        self.period = self.origin = 0.0
        self.stored: dict[str, str] = {}
        self.glitches, self.keeps_glitches = 0, False
        self.doubts: list[str] = []
        self.date: tuple[int, float] | None = None

    @abstractmethod
    def levels(self, wires: Sequence[Any]) -> Iterator[Levels]:
        """Those of these wires, in blocks. The first row is the start, and the last the end."""

    def count_samples(self, clock: float, lack: str) -> None:
        """For a file whose times are sample numbers, at a period that the user must give."""
        if not clock > 0:
            raise ValueError(
                f"{lack}; give the analyser's period in seconds, as in {option('clock', 1e-8)}"
            )
        self.resolution = self.period = clock

    def listing(self) -> str:
        more = len(self.wires) - _MOST_LISTED
        names = ", ".join(name for name, _ in self.wires[:_MOST_LISTED])
        return f"its wires are {names}" + f" and {more:,} more" * (more > 0)

    def find(self, name: str) -> Hashable:
        """The wire with this name, with or without its scopes, or with this number in its name."""
        wanted = re.escape(name)
        patterns = [wanted, rf"(.*[./])?{wanted}", rf"(?i)(.*[./])?{wanted}"]
        patterns += [rf"(.*\D)?{wanted}\]?"] * name.isdecimal()
        for pattern in patterns:
            found = {wire: known for known, wire in self.wires if re.fullmatch(pattern, known)}
            if len(found) == 1:
                return next(iter(found))
            if found:
                names = ", ".join(list(found.values())[:_MOST_LISTED])
                raise ValueError(f'"{name}" may be any of the wires {names}; name one in full')
        raise ValueError(f'it has no wire "{name}"; {self.listing()}')
