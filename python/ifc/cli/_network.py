# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on real and complex channels, built from processors of real trains."""

from dataclasses import dataclass
from typing import TypeAlias

from .._ifc import arithmetic, arrays
from .._ifc.streams import Part, Processor
from .._operate import operate
from ..train import PulseTrain
from ._console import note

#: A number, or the places of a channel's one or two rails among a network's trains.
Value: TypeAlias = float | list[int]


@dataclass(frozen=True)
class Settings:
    method: str
    threshold: float | None
    limit: float
    period: float  # a sample's, in the trains' unit of time


class Network:
    """Trains 0 to `inputs` - 1 come from outside, and each operation adds one more."""

    def __init__(self, inputs: int, settings: Settings) -> None:
        self._inputs, self._settings = inputs, settings
        self._steps: list[tuple[arrays.Operation, tuple[int, ...]]] = []
        self._processors: list[Processor] = []
        self._said: set[str] = set()

    def process(self, inputs: list[Part]) -> list[Part]:
        """The next part of every train."""
        parts = list(inputs)
        for processor, (_, operands) in zip(self._processors, self._steps, strict=True):
            parts.append(processor.process([parts[i] for i in operands]))
        return parts

    def apply(self, inputs: list[PulseTrain]) -> list[PulseTrain]:
        """Every train, whole."""
        trains, how = list(inputs), self._settings
        for operation, operands in self._steps:
            trains += operate(operation, [trains[i] for i in operands], how.method, how.threshold)
        return trains

    def add(self, a: Value, b: Value) -> list[int]:
        return self._sum(a, b, 1)

    def subtract(self, a: Value, b: Value) -> list[int]:
        return self._sum(a, b, -1)

    def multiply(self, a: Value, b: Value) -> list[int]:
        if isinstance(a, float):
            return self.multiply(b, a)
        if isinstance(b, float):
            return [self._step(arithmetic.affine(b, 0), x) for x in a]
        products = [self._step(arrays.product(), x, y) for x in a for y in b]
        if len(products) < 4:
            return products
        ii, iq, qi, qq = products
        return [self._step(arithmetic.difference(), ii, qq), self._step(arrays.sum_of(2), iq, qi)]

    def divide(self, a: Value, b: Value) -> list[int]:
        limit, period = self._settings.limit, self._settings.period
        if isinstance(b, float):
            if b == 0:
                raise ValueError("cannot divide by the number 0")
            return self.multiply(a, 1 / b)
        if len(b) == 2:
            conjugate = [b[0], self._step(arithmetic.affine(-1, 0), b[1])]
            squares = [self._step(arrays.product(), y, y) for y in b]
            power = self._step(arrays.sum_of(2), *squares)
            return self.divide(self.multiply(a, conjugate), [power])
        if isinstance(a, float):
            return [self._step(arithmetic.inverse(a, limit, period), b[0])]
        return [self._step(arithmetic.quotient(limit, period), x, b[0]) for x in a]

    def _sum(self, a: Value, b: Value, sign: int) -> list[int]:
        if isinstance(a, float):
            assert not isinstance(b, float)
            return self._offset(b, sign, a)
        if isinstance(b, float):
            return self._offset(a, 1, sign * b)
        if len(a) != len(b):
            a, b = (x if len(x) == 2 else x + self.multiply(x, 0.0) for x in (a, b))
        operation = arrays.sum_of(2) if sign > 0 else arithmetic.difference()
        return [self._step(operation, x, y) for x, y in zip(a, b, strict=True)]

    def _offset(self, rails: list[int], gain: float, level: float) -> list[int]:
        levels = zip(rails, (level, 0), strict=False)
        return [self._step(arithmetic.affine(gain, offset), x) for x, offset in levels]

    def _step(self, operation: arrays.Operation, *operands: int) -> int:
        how = self._settings
        self._steps.append((operation, operands))
        self._processors.append(Processor(operation, how.method, how.threshold, self._warn))
        return self._inputs + len(self._steps) - 1

    def _warn(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            note(text)
