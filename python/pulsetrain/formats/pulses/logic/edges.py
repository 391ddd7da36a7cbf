# SPDX-License-Identifier: GPL-3.0-or-later
"""From the levels of wires to pulses, with what suggests that the wires were mistaken."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ....model.words import counted
from ...options import option
from .capture import UNKNOWN, Capture
from .period import Period
from .wiring import Wiring

#: A wire that is high for more than this share of the time probably rests there.
_MOSTLY = 0.75


class Edges:
    """The pulses of a capture. Once `blocks` has ended:

    Attributes:
        starts: for each time at which all the wires became known, the pulses before it and that
            time. All but the first end gaps.
        end: of the capture, in seconds.
        lost: when the wires became unknown for good, if they did.
        period: what the edges show of the analyser's.
    """

    def __init__(self, capture: Capture, wiring: Wiring) -> None:
        self._capture, self._wiring = capture, wiring
        self.starts: list[tuple[int, float]] = []
        self.end = -np.inf
        self.lost: float | None = None
        self.period = Period(capture.resolution)
        self._count = self._clashes = 0
        self._time_high = np.zeros(len(wiring.wires))

    def blocks(self) -> Iterator[tuple[NDArray[np.float64], NDArray[np.int8]]]:
        last: NDArray[np.uint8] = np.full((1, len(self._wiring.wires)), UNKNOWN, np.uint8)
        for times, levels in self._capture.levels([wire.place for wire in self._wiring.wires]):
            steps = np.diff(times, prepend=times[0] if self.end == -np.inf else self.end)
            if (back := np.flatnonzero(steps < 0)).size:
                raise ValueError(f"its times go back to {times[back[0]]:.12g} s; export it again")
            before = np.concatenate([last, levels[:-1]])
            last, self.end = levels[-1:], float(times[-1])
            self._time_high += steps @ (before == 1)
            yield self._pulses(times, before, levels)
        if not self.starts:
            names = " and ".join(wire.name for wire in self._wiring.pulses)
            raise ValueError(f"it has no time at which {names} had a level of 0 or 1; check it")

    def _pulses(
        self, times: NDArray[np.float64], before: NDArray[np.uint8], after: NDArray[np.uint8]
    ) -> tuple[NDArray[np.float64], NDArray[np.int8]]:
        wires, sign = self._wiring
        n = len(wires)
        moved = before + after == 1
        self.period.add(times[moved.any(axis=1)])
        active = np.column_stack(
            [
                moved[:, i] if wire.active is None else after[:, i] == wire.active
                for i, wire in enumerate(wires)
            ]
        )
        rows, columns = np.nonzero(moved[:, :n] & active)
        if sign:
            if (unknown := rows[after[rows, n] == UNKNOWN]).size:
                raise ValueError(
                    f"{sign.name} is neither 0 nor 1 at the pulse at {times[unknown[0]]:.12g} s; "
                    "export only the time after that"
                )
            is_positive = after[rows, n] == sign.active
            self._clashes += int(np.count_nonzero(moved[:, n] & active[:, 0] & ~moved[:, 0]))
        else:
            is_positive = columns == 0
            self._clashes += int(np.count_nonzero(active[rows].all(axis=1))) * (n - 1)

        was_known, is_known = ((levels[:, :n] != UNKNOWN).all(axis=1) for levels in (before, after))
        for row in np.flatnonzero(is_known & ~was_known):
            self.starts.append((self._count + int(np.searchsorted(rows, row)), float(times[row])))
        if len(rows) and (not self.starts or self.starts[0][0] > 0):
            # One wire fires while the other is still unknown.
            self.starts[:1] = [(0, float(times[0]))]
        if is_known[-1]:
            self.lost = None
        elif len(ends := np.flatnonzero(was_known & ~is_known)):
            self.lost = float(times[ends[-1]])
        if self.lost is not None and len(rows):
            self.lost = max(self.lost, float(times[rows[-1]]))
        self._count += len(rows)
        return times[rows], np.where(is_positive, 1, -1).astype(np.int8)

    def doubts(self) -> Iterator[str]:
        wires, sign = self._wiring
        if not self._count:
            names = " or ".join(wire.name for wire in wires)
            yield f"there is no pulse on {names}; {self._capture.listing()}"
        if gaps := len(self.starts) - 1:
            yield (
                f"the wires are neither 0 nor 1 for {counted(gaps, 'span')}, the first of which "
                f"ends at {self.starts[1][1]:.12g} s; each is a gap in the train"
            )
        if self.lost is not None and self.lost < self.end:
            yield f"the wires are neither 0 nor 1 from {self.lost:.12g} s on; the train stops there"
        if (glitches := self._capture.glitches) and self._count:
            yield f"left out {counted(glitches, 'glitch', 'glitches')} of no width"
        yield from self._capture.doubts
        span = self.end - self.starts[0][1]
        is_one_wire = len(wires) == 2 and wires[0].place == wires[1].place
        resting_high = [
            wire.name
            for wire, high in zip(wires, self._time_high, strict=False)
            if wire.is_default and high > _MOSTLY * span and not is_one_wire
        ]
        for name in resting_high:
            yield (
                f"{name} is mostly high, and its rising edges were taken; "
                f"if its pulses go low, name it {name}:falling, and otherwise {name}:rising"
            )
        # Where the pulses are taken as they end, the sign may well change in the time after.
        time_active = self._time_high[0] if wires[0].active else span - self._time_high[0]
        if self._clashes and sign and time_active < span / 2:
            yield (
                f"{sign.name} changes in the middle of {counted(self._clashes, 'pulse')}, whose "
                f"sign was taken as they began; if it settles later, use the other edge of "
                f"{wires[0].name}, with :falling or :rising"
            )
        elif self._clashes and not sign:
            yield (
                f"{wires[0].name} and {wires[1].name} overlap in {counted(self._clashes, 'pulse')}"
                f"; if the second gives the sign, use {option('wires', wires[0].name)} and "
                f"{option('sign_wire', wires[1].name)}"
            )
