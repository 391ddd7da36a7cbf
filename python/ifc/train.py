# SPDX-License-Identifier: GPL-3.0-or-later
"""PulseTrain: a whole train in memory."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _slicing
from ._ifc import arrays as _native

__all__ = ["IQ", "Anchor", "Change", "PulseTrain"]

_EVENTS = {"start": _native.Event.start, "change": _native.Event.change, "gap": _native.Event.gap}


Operand: TypeAlias = "PulseTrain | float | np.floating[Any] | np.integer[Any]"


def is_number(value: object) -> TypeGuard[float]:
    """Whether this is a real number, of Python's or NumPy's."""
    return isinstance(value, numbers.Real)


def _event(name: str) -> _native.Event:
    if name not in _EVENTS:
        raise ValueError(f'an event must be "start", "change" or "gap", not "{name}"')
    return _EVENTS[name]


@dataclass(frozen=True)
class Change:
    """An event between two pulses, with the parameters in force from pulse `index` on.

    `kind` is "change" for new parameters alone, "gap" where input was lost and the
    integrator reset at `time`, or "start" for any other reset.
    """

    kind: str
    index: int
    time: float
    threshold: float
    leak: float = 0.0
    refractory: float = 0.0
    clock: float = 0.0
    max_interval: float = math.inf
    lead: float = 0.0

    def _to_native(self) -> _native.Mark:
        params = _native.Params(
            1.0, self.threshold, self.leak, self.refractory, self.clock, self.max_interval
        )
        return _native.Mark(_event(self.kind), self.index, self.time, params, self.lead)

    @classmethod
    def _from_native(cls, mark: _native.Mark) -> Change:
        p = mark.params
        values = (p.threshold, p.leak, p.refractory, p.clock, p.max_interval)
        return cls(mark.kind.name, mark.index, mark.time, *values, mark.lead)


class Anchor(NamedTuple):
    """Ties `time` in a train to a radio's clock, which read `seconds` + `fraction` then."""

    time: float
    seconds: int
    fraction: float


class PulseTrain:
    """The pulses of an integrate-and-fire converter, and what they mean.

    Args:
        times: of the pulses, in seconds, sorted. A coarse clock may make some equal.
        polarities: +1 or -1 for each.
        threshold: the area that one pulse stands for, in volt-seconds.
        leak: the integrator's decay rate, in 1/s.
        refractory: how long the input was ignored after each pulse, in s.
        start: when the integrator began from 0.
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

    Trains take +, -, * and /, with each other and with numbers, by the method "hold".
    `a[0.1:0.2]` is the part between those times, in seconds.
    """

    __array_ufunc__ = None  # NumPy's scalars then leave arithmetic to the methods below

    def __init__(
        self,
        times: ArrayLike,
        polarities: ArrayLike,
        threshold: float,
        leak: float = 0.0,
        refractory: float = 0.0,
        start: float = 0.0,
        stop: float | None = None,
        *,
        clock: float = 0.0,
        max_interval: float | None = None,
        samp_rate: float | None = None,
        changes: Iterable[Change] = (),
        anchors: Iterable[Anchor] = (),
        center_freq: float | None = None,
        lead: float = 0.0,
    ) -> None:
        longest = math.inf if max_interval is None else max_interval
        first = Change(
            "start",
            0,
            _checks.finite("start", start),
            threshold,
            leak,
            refractory,
            clock,
            longest,
            lead,
        )
        self._fill(
            *_checks.pulses(times, polarities),
            (first, *changes),
            None if stop is None else _checks.finite("stop", stop),
            None if samp_rate is None else _checks.positive("samp_rate", samp_rate),
            anchors,
            center_freq,
        )
        self._check_events()
        self._check_refractory()

    def _fill(
        self,
        times: NDArray[np.float64],
        polarities: NDArray[np.int8],
        events: tuple[Change, ...],
        stop: float | None,
        samp_rate: float | None,
        anchors: Iterable[Anchor],
        center_freq: float | None,
    ) -> None:
        times.flags.writeable = polarities.flags.writeable = False
        self._times = times
        self._polarities = polarities
        self._events = events
        self._stop = stop
        self.samp_rate = samp_rate
        self.anchors = tuple(sorted(Anchor(*anchor) for anchor in anchors))
        self.center_freq = center_freq

    def _check_events(self) -> None:
        t = self._times
        if len(t) and t[0] < self.start:
            raise ValueError(
                f"start must not be after the first of times, {t[0]}, but is {self.start}"
            )
        last = max([self._events[-1].time, *t[-1:]])
        if self._stop is not None and self._stop < last:
            raise ValueError(
                f"stop must not be before start or the last of times, {last}, but is {self._stop}"
            )
        before = self._events[0]
        for event in self._events:
            event._to_native()
            if not 0 <= event.lead < math.inf:
                raise ValueError(f"lead must be finite and 0 or greater, not {event.lead}")
            i = event.index
            if not (
                before.index <= i <= len(t)
                and before.time <= event.time < math.inf
                and np.all(t[:i][-1:] <= event.time)
                and np.all(t[i:][:1] >= event.time)
            ):
                raise ValueError(
                    f"changes must be in order, each between its two pulses, but {event} is not"
                )
            before = event

    def _check_refractory(self) -> None:
        ends = [*(change.index for change in self.changes), len(self)]
        for event, end in zip(self._events, ends, strict=True):
            if event.refractory > 0:
                t = self._times[event.index : end]
                least = event.refractory * (1 - 1e-6) - event.clock - 4 * np.spacing(np.abs(t[1:]))
                if (bad := np.flatnonzero(np.diff(t) < least)).size:
                    raise ValueError(
                        f"times must be at least refractory = {event.refractory} s apart, but "
                        f"times[{event.index + bad[0] + 1}] is closer to the one before; "
                        "if they were rounded, give their clock"
                    )

    @classmethod
    def _from_native(
        cls,
        train: _native.Train,
        *,
        open_ended: bool = False,
        samp_rate: float | None = None,
        anchors: Iterable[Anchor] = (),
        center_freq: float | None = None,
    ) -> PulseTrain:
        """A train from the kernels, which needs neither checks nor a copy."""
        self = cls.__new__(cls)
        events = tuple(Change._from_native(mark) for mark in train.marks)
        stop = None if open_ended else train.stop
        self._fill(train.times, train.polarities, events, stop, samp_rate, anchors, center_freq)
        return self

    def _with(
        self,
        times: NDArray[np.float64],
        polarities: NDArray[np.int8],
        events: tuple[Change, ...],
        stop: float | None,
        anchors: Iterable[Anchor],
    ) -> PulseTrain:
        """A train from the same source, of parts that need no checks."""
        made = PulseTrain.__new__(PulseTrain)
        made._fill(times, polarities, events, stop, self.samp_rate, anchors, self.center_freq)
        return made

    def _to_native(self, open_until: float = -math.inf) -> _native.Train:
        """For the kernels. A train with no stop lasts at least until `open_until`."""
        stop = max(self.end, open_until) if self._stop is None else self._stop
        marks = [event._to_native() for event in self._events]
        return _native.Train(self._times, self._polarities, marks, stop)

    @property
    def times(self) -> NDArray[np.float64]:
        """The pulse times, in seconds. Read-only."""
        return self._times

    @property
    def polarities(self) -> NDArray[np.int8]:
        """+1 or -1 for each pulse. Read-only."""
        return self._polarities

    @property
    def threshold(self) -> float:
        """In volt-seconds, at the start."""
        return self._events[0].threshold

    @property
    def leak(self) -> float:
        """In 1/s, at the start."""
        return self._events[0].leak

    @property
    def refractory(self) -> float:
        """In seconds, at the start."""
        return self._events[0].refractory

    @property
    def clock(self) -> float:
        """The timestamps' resolution, in seconds; 0 for exact."""
        return self._events[0].clock

    @property
    def max_interval(self) -> float:
        """The longest time that one pulse stands for, in seconds; may be infinite."""
        return self._events[0].max_interval

    @property
    def lead(self) -> float:
        """How long before the start the first interval began."""
        return self._events[0].lead

    @property
    def start(self) -> float:
        """When the train begins, in seconds."""
        return self._events[0].time

    @property
    def stop(self) -> float | None:
        """When the train ends, in seconds, or None if it has no end of its own."""
        return self._stop

    @property
    def end(self) -> float:
        """The stop or, without one, the time of the last pulse."""
        if self._stop is not None:
            return self._stop
        return float(max([self._events[-1].time, *self._times[-1:]]))

    @property
    def changes(self) -> tuple[Change, ...]:
        """Changes of the parameters, and gaps, after the start."""
        return self._events[1:]

    def sample_count(self, samp_rate: float, zero: float | None = None) -> int:
        """How many samples at this rate lie from `zero` (the start) to before the end."""
        zero = self.start if zero is None else zero
        periods = (self.end - zero) * _checks.positive("samp_rate", samp_rate)
        rounding = 4 * math.ulp(max(abs(zero), abs(self.end))) * samp_rate
        return max(math.ceil(periods - min(1e-9 + rounding, 0.5)), 0)

    def absolute_times(self) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Each pulse's time on the radio's clock, as whole seconds and a fraction."""
        if not self.anchors:
            raise ValueError("this train has no anchors: its source sent no rx_time tags")
        at, seconds, fractions = (np.array(column) for column in zip(*self.anchors, strict=True))
        which = np.maximum(np.searchsorted(at, self._times, side="right") - 1, 0)
        whole, fraction = np.divmod(fractions[which] + (self._times - at[which]), 1.0)
        return seconds[which].astype(np.int64) + whole.astype(np.int64), fraction

    def __len__(self) -> int:
        return len(self._times)

    def __getitem__(self, span: slice) -> PulseTrain:
        """The part from one time to another, in seconds, with its times unchanged.

        It has the pulses after the first time, up to and including the second. Its first
        interval keeps its amplitude; after its last pulse it reads as 0, like any train.
        """
        return _slicing.cut(self, span)

    def __repr__(self) -> str:
        negative = int(np.count_nonzero(self._polarities < 0))
        parts = [
            f"{len(self)} pulse{'s' * (len(self) != 1)} (+{len(self) - negative}, -{negative}) "
            f"from {self.start:g} to {self.end:g} s",
            f"threshold={self.threshold:g}",
        ]
        for name in ("leak", "refractory", "clock", "max_interval", "samp_rate", "center_freq"):
            if (value := getattr(self, name)) and value != math.inf:
                parts.append(f"{name}={value:g}")
        if self.changes:
            parts.append(f"{len(self.changes)} change{'s' * (len(self.changes) > 1)}")
        return f"<PulseTrain: {', '.join(parts)}>"

    def plot(self, ax: Any = None, method: str | None = "hold", **style: Any) -> Any:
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

    def __pos__(self) -> PulseTrain:
        return self

    def __neg__(self) -> PulseTrain:
        return self._with(self._times, -self._polarities, self._events, self._stop, self.anchors)

    def __add__(self, other: Operand) -> PulseTrain:
        return _arithmetic("add", self, other)

    def __radd__(self, other: float) -> PulseTrain:
        return _arithmetic("add", other, self)

    def __sub__(self, other: Operand) -> PulseTrain:
        return _arithmetic("subtract", self, other)

    def __rsub__(self, other: float) -> PulseTrain:
        return _arithmetic("subtract", other, self)

    def __mul__(self, other: Operand) -> PulseTrain:
        return _arithmetic("multiply", self, other)

    def __rmul__(self, other: float) -> PulseTrain:
        return _arithmetic("multiply", other, self)

    def __truediv__(self, other: Operand) -> PulseTrain:
        return _arithmetic("divide", self, other)

    def __rtruediv__(self, other: float) -> PulseTrain:
        return _arithmetic("divide", other, self)


def _arithmetic(name: str, a: object, b: object) -> PulseTrain:
    from . import algebra

    known = all(isinstance(x, PulseTrain) or is_number(x) for x in (a, b))
    result: PulseTrain = getattr(algebra, name)(a, b) if known else NotImplemented
    return result


class IQ(NamedTuple):
    """The two trains of a complex signal."""

    i: PulseTrain
    q: PulseTrain
