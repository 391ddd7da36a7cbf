# SPDX-License-Identifier: GPL-3.0-or-later
"""The array functions on parts: each is run once on stand-ins, to learn its operations."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..backports import Self
from ..kernels import operations
from ..kernels.streams import Part, Processor
from ..model import rules
from ..model.tables import DEFAULT_METHOD
from ..model.train import Algebraic, joined, rails_of
from ._parts import parts_of, warn


class _Plan:
    """Processors in order, each with the places of its inputs among all the rails."""

    def __init__(self) -> None:
        self.rails = 0
        self.steps: list[tuple[Processor, list[int]]] = []


class _Streaming(Algebraic):
    """Stands for one rail of a stream."""

    def __init__(self, plan: _Plan, rate: Fraction = Fraction(1)) -> None:
        self._plan, self.place, self.rate = plan, plan.rails, rate
        plan.rails += 1

    def operate(
        self, operation: operations.Operation, others: rules.Rails, how: rules.Settings
    ) -> list[Self]:
        processor = Processor(operation, how.method, how.threshold, warn)
        self._plan.steps.append((processor, _places([self, *others])))
        if any(isinstance(x, _Streaming) and x.rate != self.rate for x in others):
            raise ValueError("streams of different rates cannot be combined; decimate both alike")
        rate = self.rate * Fraction(*operation.ratio())
        return [type(self)(self._plan, rate) for _ in range(operation.outputs())]

    @property
    def sample_period(self) -> float:
        return 1

    def __neg__(self) -> Any:
        return rules.fire("multiply_const", [self], rules.Settings(DEFAULT_METHOD), k=-1)[0]


def _places(rails: rules.Rails) -> list[int]:
    places = [rail.place for rail in rails if isinstance(rail, _Streaming)]
    if len(places) < len(rails):
        raise TypeError(
            "a whole train cannot join a stream; save it, and take its PulseFile's parts"
        )
    return places


class Operator:
    """An array function, a part at a time.

    Args:
        function: one that fires, such as `multiply` or `fir_filter`, or any expression of
            them, such as `lambda a, b: a * b + 1`. It is called only once.
        keywords: for that function.
    """

    def __init__(self, function: Callable[..., Any], **keywords: Any) -> None:
        self._function, self._keywords = function, keywords
        self._plan = _Plan()
        self._shape: list[object] | None = None
        self._outputs: list[int] = []
        self._names: list[str] = []

    def process(self, *operands: Any, **named: Any) -> Any:
        """The next part of the result, from the next of each operand.

        An operand is a Part, an IQ of them, or a number that stays the same in every call.
        Those that are `named` reach the function by name, as `formula` takes them.
        What one operand is ahead of another waits in memory, so keep them about in step.
        """
        names = self._names = self._names if self._shape else [*named]
        if named.keys() != set(names):
            raise ValueError(f"each call takes operands of the same names, here {names}")
        operands += tuple(named[name] for name in names)
        found = [parts_of(operand) for operand in operands]
        shape = [("rails", len(own)) if own else x for own, x in zip(found, operands, strict=True)]
        if self._shape is None:
            self._trace(operands, found)
            self._shape = shape
        if shape != self._shape:
            raise ValueError("each call takes operands of the same kinds, and the same numbers")
        parts = [part for own in found for part in own or ()]
        for processor, places in self._plan.steps:
            parts += processor.process([parts[place] for place in places])
        return joined([parts[place] for place in self._outputs])

    def _trace(self, operands: tuple[Any, ...], found: list[list[Part] | None]) -> None:
        plan = _Plan()
        stand_ins = [
            joined([_Streaming(plan) for _ in own]) if own else operand
            for own, operand in zip(found, operands, strict=True)
        ]
        plain = len(stand_ins) - len(self._names)
        named = dict(zip(self._names, stand_ins[plain:], strict=True)) | self._keywords
        self._outputs = _places(rails_of(self._function(*stand_ins[:plain], **named)))
        self._plan = plan
