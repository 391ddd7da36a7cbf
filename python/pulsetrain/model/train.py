# SPDX-License-Identifier: GPL-3.0-or-later
"""PulseTrain and IQ: whole trains in memory, with Python's operators."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeGuard

import numpy as np

from ..backports import Self
from ..kernels import arrays, integrals, operations
from . import _numpy, _slicing, checks, rules
from .events import Anchor, Change
from .record import TrainRecord, common_origin
from .tables import DEFAULT_METHOD, PARAMETER_NAMES

__all__ = ["IQ", "Anchor", "Change", "PulseTrain"]

Operand: TypeAlias = "PulseTrain | IQ | complex | np.number[Any]"


def is_number(value: object) -> TypeGuard[float]:
    """Whether this is a real number, of Python's or NumPy's."""
    return isinstance(value, numbers.Real)


def rails_of(a: object) -> Sequence[rules.Rail]:
    """A train by itself, or I and Q."""
    items = a if isinstance(a, tuple) and len(a) == 2 else (a,)
    rails = [item for item in items if isinstance(item, rules.Rail)]
    if len(rails) < len(items):
        raise _not_a_train(a)
    return rails


def number_for(rails: rules.Rails, name: str, value: object) -> complex:
    """A finite number to go with these rails: only I and Q take a complex one."""
    if len(rails) == 1 and not is_number(value):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}")
    return checks.number(name, value)


def require_trains(*operands: object) -> list[PulseTrain]:
    trains = []
    for operand in operands:
        if not isinstance(operand, PulseTrain):
            raise _not_a_train(operand)
        trains.append(operand)
    return trains


def _not_a_train(a: object) -> TypeError:
    remedy = {
        "IQ": "give its .i and .q one at a time",
        "Part": "a streams.Operator takes the parts of a stream",
    }.get(type(a).__name__, "encode makes one from samples")
    return TypeError(f"expected a PulseTrain, not {type(a).__name__}; {remedy}")


def joined(rails: Sequence[Any]) -> Any:
    """One rail as itself, and two as an IQ."""
    return IQ(*rails) if len(rails) == 2 else rails[0]


def evaluate(rule: rules.Rule, a: object, b: object, how: rules.Settings) -> Any:
    """Apply a rule to two operands, of which one may be a number."""
    if isinstance(b, numbers.Complex):
        return joined(rule(rails_of(a), number_for(rails_of(a), "b", b), how))
    if isinstance(a, numbers.Complex):
        return joined(rule(number_for(rails_of(b), "a", a), rails_of(b), how))
    return joined(rule(rails_of(a), rails_of(b), how))


def _apply(rule: rules.Rule, a: object, b: object) -> Any:
    # A pair must not decline, or Python would go on to join or repeat it as a tuple.
    known = all(isinstance(x, rules.Rail | numbers.Real) for x in (a, b))
    if known or isinstance(a, IQ) or isinstance(b, IQ):
        return evaluate(rule, a, b, rules.Settings(DEFAULT_METHOD))
    return NotImplemented


def _absolute(a: object) -> Any:
    return joined(rules.absolute(rails_of(a), rules.Settings(DEFAULT_METHOD)))


def _pointwise(text: str, *operands: object) -> Any:
    """A formula of a, b and c, which are real trains or numbers."""
    named: dict[str, rules.Rail | float] = {}
    for name, x in zip("abc", operands, strict=False):
        if not (isinstance(x, rules.Rail) or is_number(x)):
            raise _not_a_train(x)
        named[name] = x
    if text == "a ** b" and isinstance(power := named["b"], int):
        text = f"a ** {power}"  # which the parser can turn into products
    result = rules.formula(text, named, rules.Settings(DEFAULT_METHOD))[0]
    if isinstance(result, PulseTrain):
        result._is_comparison = "<" in text or ">" in text
    return result


def _method(text: str, reflected: bool = False) -> Callable[[Any, Any], Any]:
    return lambda a, b: _pointwise(text, *((b, a) if reflected else (a, b)))


def _numpy_call(function: Any, *arguments: Any, **keywords: Any) -> Any:
    """One of NumPy's functions, if it has a meaning on trains."""
    name = function.__name__
    arguments = tuple(
        x.item() if isinstance(x, np.ndarray) and not x.ndim else x for x in arguments
    )
    if not keywords and name in _numpy.RULES:
        return evaluate(
            _numpy.RULES[name], arguments[0], arguments[1], rules.Settings(DEFAULT_METHOD)
        )
    if not keywords and name in _numpy.OPERATORS:
        return _numpy.OPERATORS[name](*arguments)
    if not keywords and name in _numpy.FORMULAS:
        return _pointwise(_numpy.FORMULAS[name], *arguments)
    raise TypeError(f"numpy.{name}{' with these arguments' * bool(keywords)}: {_numpy.REFUSAL}")


def _ufunc(self: object, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
    function = ufunc if method == "__call__" else getattr(ufunc, method)
    return _numpy_call(function, *inputs, **keywords)


class Algebraic(rules.Rail):
    """A rail that takes Python's operators."""

    __array_ufunc__ = _ufunc
    __pow__, __rpow__ = _method("a ** b"), _method("a ** b", reflected=True)
    __lt__, __le__ = _method("a < b"), _method("a <= b")
    __gt__, __ge__ = _method("a > b"), _method("a >= b")

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        return _numpy_call(function, *arguments, **keywords)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        raise TypeError(_numpy.REFUSAL)

    def __add__(self, other: Operand) -> Any:
        return _apply(rules.add, self, other)

    def __radd__(self, other: Operand) -> Any:
        return _apply(rules.add, other, self)

    def __sub__(self, other: Operand) -> Any:
        return _apply(rules.subtract, self, other)

    def __rsub__(self, other: Operand) -> Any:
        return _apply(rules.subtract, other, self)

    def __mul__(self, other: Operand) -> Any:
        return _apply(rules.multiply, self, other)

    def __rmul__(self, other: Operand) -> Any:
        return _apply(rules.multiply, other, self)

    def __truediv__(self, other: Operand) -> Any:
        return _apply(rules.divide, self, other)

    def __rtruediv__(self, other: Operand) -> Any:
        return _apply(rules.divide, other, self)

    def __abs__(self) -> Any:
        return _absolute(self)

    def __pos__(self) -> Self:
        return self


class PulseTrain(TrainRecord, Algebraic):
    """The pulses of an integrate-and-fire converter, and what they mean.

    Args:
        times: of the pulses, in seconds, sorted. A coarse clock may make some equal.
        polarities: +1 or -1 for each.
        threshold: the area that one pulse stands for, in volt-seconds.
        leak: the integrator's decay rate, in 1/s.
        refractory: how long the input was ignored after each pulse, in s.
        start: when the integrator began. None is 0 or, for times far from that, such as
            Unix times, one interval before the first pulse.
        stop: when the train ends. With None it has no end of its own: it reads as 0 after
            its last pulse for as long as the other operands last.
        clock: the period that the timestamps were rounded to, in s; 0 for exact.
        max_interval: the longest time that one pulse stands for, in s; None for no limit.
        samp_rate: the rate of the samples that it was made from, if any.
        changes: later changes of the parameters, and gaps.
        anchors: ties to a radio's clock.
        center_freq: the radio's tuning, in Hz.
        lead: for a train cut out of a longer one, how long before `start` its first
            interval began.
        bias: in volts, added to the signal before it was integrated.
        grid: the period of the held samples that made it, in s; 0 if none did.
        grid_phase: how long after `start` one of those samples lies, in s.
        negative_threshold, initial, model: as for `encode`.
        start_level: the level from which a delta train's pulses count, in volts.

    Trains take +, -, *, /, ** and <, <=, >, >=, with each other and with numbers, by the method
    "auto". So do those of NumPy's functions that `formula` has, such as np.sqrt and np.maximum.
    `a[0.1:0.2]` is the part between those times, in seconds.
    """

    _is_comparison = False

    def __bool__(self) -> bool:
        if self._is_comparison:  # or Python's own max(a, b) would pick one by its length
            raise ValueError(
                "a comparison of trains is a train of 0 and 1, and neither true nor false; "
                "take its .mean(), or use np.maximum and its like"
            )
        return len(self) > 0

    def mean(self, method: str = "auto") -> float:
        """The mean of the signal, in volts, from the start to the end."""
        near = self.since(self.origin)
        if not near.end > near.start:
            raise ValueError("this train lasts no time, so it has no mean")
        if self.steady and method in ("auto", "exact"):
            n = near.sample_count(1 / near.grid)
            return float(arrays.reconstruct([near.pack()], 1 / near.grid, n, method, None).mean())
        one = PulseTrain([], [], 1, start=near.start, stop=near.end, model="delta", start_level=1)
        return integrals.inner(near.pack(), one.pack(), method) / (near.end - near.start)

    def operate(
        self, operation: operations.Operation, others: Sequence[rules.Rail], how: rules.Settings
    ) -> list[PulseTrain]:
        trains = require_trains(self, *others)
        origin = common_origin(trains)
        trains = [a.since(origin) for a in trains]
        latest = max(a.end for a in trains)
        packed = [a.pack(latest) for a in trains]
        rate = next((a.samp_rate for a in trains if a.samp_rate), None)
        up, down = operation.ratio()
        return [
            PulseTrain.unpack(
                result,
                open_ended=all(a.stop is None for a in trains),
                samp_rate=rate and rate * up / down,
                anchors=next((a.anchors for a in trains if a.anchors), ()),
                center_freq=self.center_freq,
            ).placed(origin)
            for result in arrays.operate(operation, packed, how.method, how.threshold, rate or 0)
        ]

    @property
    def steady_grid(self) -> float | None:
        return self.grid or self.sample_period or None

    @property
    def sample_period(self) -> float:
        return 1 / self.samp_rate if self.samp_rate else 0

    def __getitem__(self, span: slice) -> PulseTrain:
        """The part from one time to another, in seconds, with its times unchanged.

        It has the pulses after the first time, up to and including the second. Its first
        interval keeps its amplitude; after its last pulse it reads as 0, like any train.
        """
        return _slicing.cut(self, span)

    def __repr__(self) -> str:
        negative = int(np.count_nonzero(self._polarities < 0))
        digits = ".16g" if self.origin else "g"
        parts = [
            f"{len(self)} pulse{'s' * (len(self) != 1)} (+{len(self) - negative}, -{negative}) "
            f"from {self.start:{digits}} to {self.end:{digits}} s",
        ]
        for name in (*PARAMETER_NAMES, "samp_rate", "center_freq"):
            if (value := getattr(self, name)) and value not in (math.inf, "ifc"):
                parts.append(f"{name}={value!r}" if name == "model" else f"{name}={value:g}")
        if self.changes:
            parts.append(f"{len(self.changes)} change{'s' * (len(self.changes) > 1)}")
        return f"<PulseTrain: {', '.join(parts)}>"

    def plot(self, ax: Any = None, method: str | None = "auto", **style: Any) -> Any:
        """Draw the pulses, and over them the signal that they stand for.

        Pulses too close to tell apart are drawn as one; slice the train to look closer.

        Args:
            ax: Matplotlib axes; None for a new figure.
            method: how the signal is read; None for the pulses alone.
            style: for the pulses, as Matplotlib's vlines takes it.

        Returns:
            The axes of the pulses.
        """
        from ._drawing import draw

        return draw(self, ax, method, style)

    def _repr_png_(self) -> bytes:
        from ._drawing import png

        return png([self])

    def __neg__(self) -> Self:
        if self.rounded:
            return (-self.since(self.origin)).placed(self.origin)
        events = tuple(event.negated() for event in self.events)
        return self.remade(self._times, -self._polarities, events, self._stop, self.anchors)


class IQ(NamedTuple):
    """The two trains of a complex signal.

    Pairs take +, -, *, / and abs as trains do: with each other, with trains and with numbers.
    """

    i: PulseTrain
    q: PulseTrain

    def __add__(self, other: Operand) -> Any:  # type: ignore[override]
        return _apply(rules.add, self, other)

    def __radd__(self, other: Operand) -> Any:
        return _apply(rules.add, other, self)

    def __sub__(self, other: Operand) -> Any:
        return _apply(rules.subtract, self, other)

    def __rsub__(self, other: Operand) -> Any:
        return _apply(rules.subtract, other, self)

    def __mul__(self, other: Operand) -> Any:  # type: ignore[override]
        return _apply(rules.multiply, self, other)

    def __rmul__(self, other: Operand) -> Any:  # type: ignore[override]
        return _apply(rules.multiply, other, self)

    def __truediv__(self, other: Operand) -> Any:
        return _apply(rules.divide, self, other)

    def __rtruediv__(self, other: Operand) -> Any:
        return _apply(rules.divide, other, self)

    def __abs__(self) -> Any:
        return _absolute(self)

    def __pos__(self) -> IQ:
        return self

    def __neg__(self) -> IQ:
        return IQ(-self.i, -self.q)

    def conjugate(self) -> IQ:
        """I and -Q, exactly."""
        return IQ(self.i, -self.q)

    @property
    def bursts(self) -> list[tuple[float, float]]:
        """Those of I, in seconds. A gate opens I and Q together."""
        return self.i.bursts

    def mean(self, method: str = "auto") -> complex:
        """The mean of the signal, in volts."""
        return complex(self.i.mean(method), self.q.mean(method))

    def _repr_png_(self) -> bytes:
        from ._drawing import png

        return png(self)


# A NamedTuple's body takes no attributes. As a plain tuple, it would compare I alone.
for _name in "array_ufunc", "array_function", "lt", "le", "gt", "ge", "pow":
    setattr(IQ, f"__{_name}__", getattr(Algebraic, f"__{_name}__"))
