# SPDX-License-Identifier: GPL-3.0-or-later
"""sigrok's and PulseView's .sr, whose logic samples have a bit a wire."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ...sessions import Session
from .capture import Capture, Levels


class SigrokCapture(Capture):
    def __init__(self, path: Path, clock: float, ticks: float | None) -> None:
        super().__init__(path)
        self._session = session = Session(path)
        if not {"capturefile", "unitsize"} <= set(session.device):
            remedy = "gr_ifc encode reads its analog ones"
            remedy = remedy if session.channels("analog") else "capture the pulses on those"
            raise ValueError(f"it has no logic channels; {remedy}")
        self._width = int(session.device["unitsize"])
        self.wires = [(name, number - 1) for number, name in session.channels("probe").items()]
        if rate := ticks or session.rate:
            self.resolution = self.period = 1 / rate
        else:
            self.count_samples(clock, "it has no sample rate")
        self._rate = rate or 1 / clock

    def levels(self, wires: Sequence[int]) -> Iterator[Levels]:
        if max(wires) >= 8 * self._width:
            raise ValueError("its samples have fewer bits than it has wires; save it again")
        done, rest, last = 0, b"", None
        for block in self._session.blocks(self._session.device["capturefile"]):
            block = rest + block
            count = len(block) // self._width
            samples = np.frombuffer(block, np.uint8, count * self._width).reshape(-1, self._width)
            rest = block[samples.size :]
            if count:
                bits = [samples[:, wire // 8] & np.uint8(1 << wire % 8) for wire in wires]
                changed = np.logical_or.reduce([bit[1:] != bit[:-1] for bit in bits])
                rows = np.concatenate([[0], np.flatnonzero(changed) + 1])
                last = np.column_stack([bit[rows] > 0 for bit in bits]).astype(np.uint8)
                yield (done + rows) / self._rate, last
                done += count
        if rest:
            raise ValueError("it ends in the middle of a sample; save the capture again")
        if last is not None:
            yield np.array([done / self._rate]), last[-1:]
