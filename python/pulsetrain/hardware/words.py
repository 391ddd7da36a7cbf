# SPDX-License-Identifier: GPL-3.0-or-later
"""A formula in fixed point. Each word is as wide as its range, so none can overflow."""

import enum
import math
import operator
import re
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, NamedTuple

from ..kernels.operations import steps


class Code(enum.IntEnum):
    """In the order of kernel::circuit_plan::code."""

    CONSTANT = 0
    ADD = 1
    SUBTRACT = 2
    MULTIPLY = 3
    MIN = 4
    MAX = 5
    LESS = 6
    LESS_OR_EQUAL = 7


_CODES = dict(zip(("+", "-", "*", "min", "max", "<", "<="), list(Code)[1:], strict=True))
_FUNCTIONS: list[Callable[[Any, Any], Any]] = [operator.add, operator.sub, operator.mul, min, max]
FUNCTIONS = dict(zip(_CODES.values(), [*_FUNCTIONS, operator.lt, operator.le], strict=True))


class Word(NamedTuple):
    """Whole numbers from `low` to `high`, in units of 2**exponent volts."""

    low: int
    high: int
    exponent: int
    #: The least and the most, in volts, while the inputs keep within their peaks.
    usual: tuple[float, float]
    #: The registers between the inputs' levels and this word.
    depth: int = 0

    @property
    def bits(self) -> int:
        """With the sign."""
        return max(~self.low, self.high, 0).bit_length() + 1


class Step(NamedTuple):
    """As kernel::circuit_plan::step."""

    code: Code
    operands: tuple[int, int] = (0, 0)
    shifts: tuple[int, int, int] = (0, 0, 0)
    value: int = 0


def shifted(word: Any, left: int) -> Any:
    return word << left if left >= 0 else word >> -left


def names_in(text: str) -> list[str]:
    found = re.findall(r"(?<![\w.])[A-Za-z_]\w*\b(?!\s*\()", text, re.ASCII)
    return sorted(set(found) - {"pi"})


class Program:
    """The words of a formula: its inputs' levels, and then one for each of `steps`."""

    def __init__(self, levels: Sequence[Word], bits: int) -> None:
        self.words, self.steps, self.bits = list(levels), list[Step](), bits

    def formula(self, text: str, names: Sequence[str]) -> int:
        """Add a formula of the inputs, and return the number of its word."""
        parsed, made = steps(text, list(names), {}), dict(enumerate(range(len(names))))

        def word(index: int) -> int:
            if index not in made:
                made[index] = make(*parsed[index])
            return made[index]

        def make(name: str, operands: Sequence[int], value: float) -> int:
            if name == "constant":
                return self.constant(value)
            if name == "scale_down" and (divisor := parsed[operands[1]][2]):
                return self.apply(Code.MULTIPLY, word(operands[0]), self.constant(1 / divisor))
            if name in ("negate", "abs"):
                x = word(operands[0])
                negated = self.apply(Code.SUBTRACT, self.constant(0), x)
                return negated if name == "negate" else self.apply(Code.MAX, x, negated)
            if name not in _CODES:
                raise ValueError(
                    f'a circuit has no "{name}": it has + - *, numbers, abs, min, max and '
                    "comparisons"
                )
            return self.apply(_CODES[name], *map(word, operands))

        needed = set(parsed[-1][1])
        for index in reversed(range(len(parsed) - 1)):
            needed.update(parsed[index][1] if index in needed else ())
        for index in sorted(needed):  # in order, so that a long formula does not recurse
            word(index)
        return made[parsed[-1][1][0]]

    def constant(self, volts: float) -> int:
        exponent = math.frexp(volts)[1] - (self.bits - 1)
        value = round(math.ldexp(volts, -exponent))
        zeros = (value & -value).bit_length() - 1 if value else 0
        value >>= zeros
        word = Word(value, value, exponent + zeros, (volts, volts))
        return self._add(Step(Code.CONSTANT, value=value), word)

    def apply(self, code: Code, i: int, j: int, exponent: int | None = None) -> int:
        """A word of `bits` at most, or else a sum in units of 2**exponent."""
        x, y, function = self.words[i], self.words[j], FUNCTIONS[code]
        if code == Code.MULTIPLY:
            common, lefts = x.exponent + y.exponent, (0, 0)
        else:
            # A zero has no scale of its own.
            scaled = [w for w in (x, y) if w.low or w.high] or [x]
            finest = max(w.exponent + w.bits for w in scaled) - self.bits - 1
            common = max(min(w.exponent for w in scaled), finest) if exponent is None else exponent
            a, b = (w.exponent - common if w in scaled else 0 for w in (x, y))
            lefts = a, b
        ends = [[shifted(v, left) for v in w[:2]] for w, left in zip((x, y), lefts, strict=True)]
        results = [int(function(*pair)) for pair in product(*ends)]
        usual = [float(function(*pair)) for pair in product(x.usual, y.usual)]
        if code in (Code.LESS, Code.LESS_OR_EQUAL):
            common = 0
        if not all(abs(volts) < 1e200 for volts in usual):
            raise ValueError("this formula's values pass 1e200; scale it down")
        depth = max(x.depth, y.depth) + (code != Code.ADD or y[:2] != (0, 0))
        exact = Word(min(results), max(results), common, (min(usual), max(usual)), depth)
        cut = max(exact.bits - self.bits, 0) if exponent is None else 0
        word = exact._replace(low=exact.low >> cut, high=exact.high >> cut, exponent=common + cut)
        return self._add(Step(code, (i, j), (*lefts, -cut)), word)

    def _add(self, step: Step, word: Word) -> int:
        self.steps.append(step)
        self.words.append(word)
        return len(self.words) - 1

    def evaluate(self, levels: Sequence[int]) -> list[int]:
        """Every word, for these levels."""
        values = list(levels)
        for code, (i, j), (left_i, left_j, left), value in self.steps:
            if code != Code.CONSTANT:
                value = FUNCTIONS[code](shifted(values[i], left_i), shifted(values[j], left_j))
            values.append(shifted(int(value), left))
        return values
