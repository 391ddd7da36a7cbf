# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on real and complex signals, as operations on their rails.

A rail is one real train, whole or streaming. A real signal has one, and a complex one two.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ..backports import Self
from ..kernels import operations
from . import checks, units


class Settings(NamedTuple):
    """How operands are read, the threshold of results, and where a quotient saturates."""

    method: str
    threshold: float | None = None
    limit: float = operations.DEFAULT_LIMIT


class Rail(ABC):
    @abstractmethod
    def operate(self, operation: operations.Operation, others: "Rails", how: Settings) -> "Rails":
        """The results of an operation on this rail and then the others."""

    @property
    @abstractmethod
    def sample_period(self) -> float:
        """In the rail's own unit of time; 0 if it has no samples."""

    @property
    def steady_grid(self) -> float:
        """The period of the samples for a steady train of it, in seconds; 0 for a stream's own."""
        return 0

    @abstractmethod
    def __neg__(self) -> Self: ...


Rails: TypeAlias = Sequence[Rail]
#: Either operand of a rule may be a number, but not both. Only I and Q take a complex one.
Value: TypeAlias = Rails | complex
Rule: TypeAlias = Callable[[Value, Value, Settings], Rails]


def fire(operation: operations.Operation, operands: Rails, how: Settings) -> Rails:
    how = how._replace(threshold=units.scalar("threshold", how.threshold))
    return operands[0].operate(operation, operands[1:], how)


def each(operation: operations.Operation, a: Rails, how: Settings) -> Rails:
    """An operation with one input, on each rail by itself."""
    return [fire(operation, [rail], how)[0] for rail in a]


def unary(name: str, a: Rails, how: Settings) -> Rails:
    return fire(operations.unary(name, len(a) == 2), a, how)


def combine(terms: Sequence[Rails], weights: Sequence[complex], how: Settings) -> Rails:
    """The sum of real and complex signals, each times its weight, fired once."""
    rails = [rail for term in terms for rail in term]
    factors = [
        w * unit for term, w in zip(terms, weights, strict=True) for unit in (1, 1j)[: len(term)]
    ]
    parts = [[k.real for k in factors]]
    if len(rails) > len(terms) or any(k.imag for k in factors):
        parts.append([k.imag for k in factors])
    results: list[Rail] = []
    for side, part in enumerate(parts):
        # Every term takes part through one rail at least, so that I and Q end together.
        own = [min(side, len(term) - 1) == i for term in terms for i in range(len(term))]
        used = [i for i, k in enumerate(part) if k or own[i]]
        results += fire(
            operations.weighted_sum([part[i] for i in used]), [rails[i] for i in used], how
        )
    return results


def add(a: Value, b: Value, how: Settings) -> Rails:
    return _sum(a, 1, b, how)


def subtract(a: Value, b: Value, how: Settings) -> Rails:
    return _sum(a, -1, b, how)


def multiply(a: Value, b: Value, how: Settings) -> Rails:
    if not isinstance(a, Sequence):
        return multiply(b, a, how)
    if not isinstance(b, Sequence):
        return combine([a], [b], how)
    if len(a) == len(b) == 2:
        return fire(operations.complex_product(False), [*a, *b], how)
    return [fire(operations.product(), [x, y], how)[0] for x in a for y in b]


def divide(a: Value, b: Value, how: Settings) -> Rails:
    if not isinstance(b, Sequence):
        if b == 0:
            raise ZeroDivisionError("cannot divide a train by the number 0")
        return multiply(a, checks.number("1 / b", 1 / b), how)
    if len(b) == 2:
        power = fire(operations.magnitude_squared(), b, how)
        return divide(multiply(a, [b[0], -b[1]], how), power, how)
    period = b[0].sample_period
    if isinstance(a, Sequence):
        return [fire(operations.quotient(how.limit, period), [x, b[0]], how)[0] for x in a]
    return fire(operations.inverse(a.real, how.limit, period), b, how)


def _sum(a: Value, sign: int, b: Value, how: Settings) -> Rails:
    if not isinstance(a, Sequence):
        assert isinstance(b, Sequence)
        return _offset(b, sign, a, how)
    if not isinstance(b, Sequence):
        return _offset(a, 1, sign * b, how)
    return combine([a, b], [1, sign], how)


def _offset(a: Rails, gain: float, level: complex, how: Settings) -> Rails:
    levels = zip(a, (level.real, level.imag), strict=False)
    return [fire(operations.affine(gain, offset), [rail], how)[0] for rail, offset in levels]
