# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on real and complex signals, as operations on their rails.

A rail is one real train, whole or streaming. A real signal has one, and a complex one two.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from ..backports import Self
from ..kernels import operations
from . import checks, units
from .tables import OPERATORS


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
    def steady_grid(self) -> float | None:
        """The period of the samples for a steady train of it, in seconds.

        It is 0 for a stream's own, and None if there are none.
        """
        return 0

    @abstractmethod
    def __neg__(self) -> Self: ...


Rails: TypeAlias = Sequence[Rail]
#: Either operand of a rule may be a number, but not both. Only I and Q take a complex one.
Value: TypeAlias = Rails | complex
Rule: TypeAlias = Callable[[Value, Value, Settings], Rails]


def fire(name: str, operands: Rails, how: Settings, **arguments: Any) -> Rails:
    """The results of the operator that has this name in the kernels' table."""
    how = how._replace(threshold=units.scalar("threshold", how.threshold))
    arguments |= {
        key: value for key, value in how._asdict().items() if key in OPERATORS[name].arguments
    }
    period = next((rail.sample_period for rail in operands if rail.sample_period), 0)
    operation = operations.make(name, arguments, period, operands[0].steady_grid)
    return operands[0].operate(operation, operands[1:], how)


def formula(text: str, operands: Mapping[str, "Rail | float"], how: Settings) -> Rails:
    """The operands are rails or numbers, by name."""
    rails = {name: x for name, x in operands.items() if isinstance(x, Rail)}
    constants = {name: x for name, x in operands.items() if name not in rails}
    return fire("formula", [*rails.values()], how, text=text, inputs=[*rails], constants=constants)


def absolute(a: Rails, how: Settings) -> Rails:
    return fire("magnitude" if len(a) == 2 else "absolute", a, how)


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
            "weighted_adder", [rails[i] for i in used], how, weights=[part[i] for i in used]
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
        return fire("complex_multiplier", [*a, *b], how)
    return [fire("multiplier", [x, y], how)[0] for x in a for y in b]


def divide(a: Value, b: Value, how: Settings) -> Rails:
    if not isinstance(b, Sequence):
        if b == 0:
            raise ZeroDivisionError("cannot divide a train by the number 0")
        return multiply(a, checks.number("1 / b", 1 / b), how)
    if len(b) == 2:
        power = fire("magnitude_squared", b, how)
        return divide(multiply(a, [b[0], -b[1]], how), power, how)
    if isinstance(a, Sequence):
        return [fire("divider", [x, b[0]], how)[0] for x in a]
    return formula("k / x", {"k": a.real, "x": b[0]}, how)


def _sum(a: Value, sign: int, b: Value, how: Settings) -> Rails:
    if not isinstance(a, Sequence):
        assert isinstance(b, Sequence)
        return _offset(b, sign, a, how)
    if not isinstance(b, Sequence):
        return _offset(a, 1, sign * b, how)
    return combine([a, b], [1, sign], how)


def _offset(a: Rails, gain: float, level: complex, how: Settings) -> Rails:
    levels = zip(a, (level.real, level.imag), strict=False)
    text = "k + x" if gain > 0 else "k - x"
    return [formula(text, {"k": k, "x": rail}, how)[0] for rail, k in levels]
