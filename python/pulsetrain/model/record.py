# SPDX-License-Identifier: GPL-3.0-or-later
"""The pulses and events of a whole train, checked, and their way to the kernels and back."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..backports import Self
from ..kernels.tables import check_event
from . import checks, units
from .events import Anchor, Change
from .origins import default_start, origin_near, rounding_doubt
from .tables import Params, train_parameters, without_rate

#: A train as the kernels take and give it: times, polarities, marks and stop. A mark is a
#: kind, an index, a time, parameters and a lead.
Packed: TypeAlias = tuple[
    NDArray[np.float64], NDArray[np.int8], list[tuple[str, int, float, Params, float]], float
]

_CHECKED_AT_ONCE = 1 << 16


def _is_paused(event: Change) -> bool:
    return event.paused != 0


class TrainRecord:
    """What a PulseTrain holds. See that class for the arguments."""

    #: If its times are rounded for being far from 0: an origin, and the train counted from that.
    _precise: tuple[float, Self] | None = None

    def __init__(
        self,
        times: ArrayLike,
        polarities: ArrayLike,
        threshold: float,
        leak: float = 0.0,
        refractory: float = 0.0,
        start: float | None = None,
        stop: float | None = None,
        *,
        clock: float = 0.0,
        max_interval: float | None = None,
        samp_rate: float | None = None,
        changes: Iterable[Change] = (),
        anchors: Iterable[Anchor] = (),
        center_freq: float | None = None,
        lead: float = 0.0,
        **more: Any,
    ) -> None:
        params = train_parameters(
            threshold=threshold,
            leak=leak,
            refractory=refractory,
            clock=clock,
            max_interval=max_interval,
            **more,
        )
        lead = units.scalar("lead", lead)
        times, polarities = checks.pulses(times, polarities)
        changes = tuple(changes)
        if start is None:
            start = min([default_start(times), *(max(change.time, 0.0) for change in changes)])
        first = Change("start", 0, checks.finite("start", start), lead=lead, **params)
        self._fill(
            times,
            polarities,
            (first, *changes),
            None if stop is None else checks.finite("stop", stop),
            None if samp_rate is None else checks.positive("samp_rate", samp_rate),
            anchors,
            units.scalar("center_freq", center_freq),
        )
        self.check()
        if doubt := rounding_doubt(times, self.steady):
            remedy = (
                "subtract the same whole seconds from all of them, and give the date in anchors"
            )
            warnings.warn(f"{doubt}; {remedy}", RuntimeWarning, stacklevel=2)

    def _fill(
        self,
        times: NDArray[np.float64],
        polarities: NDArray[np.int8],
        events: tuple[Change, ...],
        stop: float | None,
        samp_rate: float | None,
        anchors: Iterable[tuple[float, int, float]],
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

    def check(self) -> None:
        """Raise ValueError unless the pulses, the events and the stop agree."""
        self._check_events()
        self._check_refractory()
        self._check_alternation()

    def _check_events(self) -> None:
        t = self._times
        if len(t) and t[0] < self.start:
            raise ValueError(
                f"start must not be after the first of times, {t[0]}, but is {self.start}"
            )
        last = max([self.events[-1].time, *t[-1:]])
        if self._stop is not None and self._stop < last:
            raise ValueError(
                f"stop must not be before start or the last of times, {last}, but is {self._stop}"
            )
        before = self.events[0]
        for event in self.events:
            check_event(event.kind)
            train_parameters(**event.parameters)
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
        for event, end in events_with_ends(self):
            for first in range(event.index, end if event.refractory > 0 else 0, _CHECKED_AT_ONCE):
                t = self._times[first : min(first + _CHECKED_AT_ONCE + 1, end)]
                least = event.refractory * (1 - 1e-6) - event.clock - 4 * np.spacing(np.abs(t[1:]))
                if (bad := np.flatnonzero(np.diff(t) < least)).size:
                    raise ValueError(
                        f"times must be at least refractory = {event.refractory} s apart, but "
                        f"times[{first + bad[0] + 1}] is closer to the one before; "
                        "if they were rounded, give their clock"
                    )

    def _check_alternation(self) -> None:
        for event, end in events_with_ends(self):
            signs = self._polarities[event.index : end]
            if event.model == "asdm" and (bad := np.flatnonzero(signs[1:] == signs[:-1])).size:
                raise ValueError(
                    "an ASDM's polarities alternate, but "
                    f"polarities[{event.index + bad[0] + 1}] repeats the one before; give +1 "
                    "where it switches to a negative bias, and -1 where it switches back"
                )

    @classmethod
    def unpack(
        cls,
        train: Packed,
        *,
        open_ended: bool = False,
        samp_rate: float | None = None,
        anchors: Iterable[tuple[float, int, float]] = (),
        center_freq: float | None = None,
    ) -> Self:
        """A train from the kernels, which needs neither checks nor a copy."""
        times, polarities, marks, stop = train
        events = tuple(
            Change(kind, index, time, lead=lead, **without_rate(params))
            for kind, index, time, params, lead in marks
        )
        self = cls.__new__(cls)
        self._fill(
            times, polarities, events, None if open_ended else stop, samp_rate, anchors, center_freq
        )
        return self

    @classmethod
    def unpack_stream(
        cls,
        train: Packed,
        anchors: Iterable[tuple[float, int, float]],
        center_freq: float | None = None,
    ) -> Self:
        """`unpack` for what was a stream, and so has its rate in its first mark."""
        rate = train[2][0][3]["samp_rate"]
        return cls.unpack(train, samp_rate=rate, anchors=anchors, center_freq=center_freq)

    def pack(self, open_until: float = -math.inf) -> Packed:
        """For the kernels. A train with no stop lasts at least until `open_until`."""
        stop = max(self.end, open_until) if self._stop is None else self._stop
        marks = [(e.kind, e.index, e.time, e.parameters, e.lead) for e in self.events]
        if stop > self.end and (last := self.events[-1]).bias and not (after := last.silent()).bias:
            # Behind its bias, the lack of pulses would not read as 0.
            marks.append(("change", len(self), self.end, after.parameters, 0.0))
        return self._times, self._polarities, marks, stop

    def remade(
        self,
        times: NDArray[np.float64],
        polarities: NDArray[np.int8],
        events: tuple[Change, ...],
        stop: float | None,
        anchors: Iterable[Anchor],
    ) -> Self:
        """A train from the same source, of parts that need no checks."""
        made = type(self).__new__(type(self))
        made._fill(times, polarities, events, stop, self.samp_rate, anchors, self.center_freq)
        return made

    @property
    def origin(self) -> float:
        """What work on the train counts from: 0, or a whole second near times far from that."""
        if self._precise:
            return self._precise[0]
        return origin_near(self._times[0] if len(self) else self.start)

    @property
    def rounded(self) -> bool:
        """Whether `since` knows the times better than `times` can show them."""
        return self._precise is not None

    def since(self, origin: float) -> Self:
        """The train with its times counted from `origin`, as precisely as they are known."""
        own, source = self._precise or (0.0, self)
        return self._from(source, own - origin, -origin) if origin else self

    def placed(self, origin: float) -> Self:
        """The reverse of `since`. The result remembers the times that it has to round."""
        if not origin:
            return self
        made = self._from(self, origin, origin)
        made._precise = origin, self
        return made

    def _from(self, source: Self, seconds: float, own_seconds: float) -> Self:
        """With the times of `source` plus `seconds`, and its own anchors' plus `own_seconds`."""
        return self.remade(
            source.times + seconds if seconds else source.times,
            source.polarities,
            tuple(replace(event, time=event.time + seconds) for event in source.events),
            None if source.stop is None else source.stop + seconds,
            (anchor._replace(time=anchor.time + own_seconds) for anchor in self.anchors),
        )

    @property
    def events(self) -> tuple[Change, ...]:
        """The start, and then the changes."""
        return self._events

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
        return self.events[0].threshold

    @property
    def leak(self) -> float:
        """In 1/s, at the start."""
        return self.events[0].leak

    @property
    def refractory(self) -> float:
        """In seconds, at the start."""
        return self.events[0].refractory

    @property
    def clock(self) -> float:
        """The timestamps' resolution, in seconds; 0 for exact."""
        return self.events[0].clock

    @property
    def max_interval(self) -> float:
        """The longest time that one pulse stands for, in seconds; may be infinite."""
        return self.events[0].max_interval

    @property
    def bias(self) -> float:
        """In volts, at the start."""
        return self.events[0].bias

    @property
    def negative_threshold(self) -> float:
        """The size of the threshold for negative pulses, at the start; 0 if it is `threshold`."""
        return self.events[0].negative_threshold

    @property
    def initial(self) -> float:
        """The integrator's value at the start, in volt-seconds."""
        return self.events[0].initial

    @property
    def model(self) -> str:
        """The kind of converter: "ifc", "asdm" or "delta"."""
        return self.events[0].model

    @property
    def start_level(self) -> float:
        """The level from which a delta train's pulses count, in volts."""
        return self.events[0].start_level

    @property
    def paused(self) -> float:
        """1 if it starts in a pause, and otherwise 0."""
        return self.events[0].paused

    @property
    def noise_floor(self) -> float:
        """The RMS of the noise that such a pause leaves out, in volts."""
        return self.events[0].noise_floor

    @property
    def bursts(self) -> list[tuple[float, float]]:
        """The start and stop of each stretch between pauses, in seconds."""
        edges = [(next(run).time, paused) for paused, run in groupby(self.events, _is_paused)]
        spans = pairwise([*edges, (self.end, True)])
        return [
            (start, stop) for (start, paused), (stop, _) in spans if not paused and start < stop
        ]

    @property
    def grid(self) -> float:
        """The period of the held samples that made the train, in seconds; 0 if none did."""
        return self.events[0].grid

    @property
    def grid_phase(self) -> float:
        """How long after the start one of those samples lies, in seconds."""
        return self.events[0].grid_phase

    @property
    def steady(self) -> bool:
        """Whether it starts as a steady train, which the method "auto" reads exactly."""
        return self.events[0].steady

    @property
    def lead(self) -> float:
        """How long before the start the first interval began."""
        return self.events[0].lead

    @property
    def start(self) -> float:
        """When the train begins, in seconds."""
        return self.events[0].time

    @property
    def stop(self) -> float | None:
        """When the train ends, in seconds, or None if it has no end of its own."""
        return self._stop

    @property
    def end(self) -> float:
        """The stop or, without one, the time of the last pulse."""
        if self._stop is not None:
            return self._stop
        return float(max([self.events[-1].time, *self._times[-1:]]))

    @property
    def changes(self) -> tuple[Change, ...]:
        """Changes of the parameters, and gaps, after the start."""
        return self.events[1:]

    def sample_count(self, samp_rate: float, zero: float | None = None) -> int:
        """How many samples at this rate lie from `zero` (the start) to before the end."""
        zero = self.start if zero is None else zero
        whole = self._precise[1] if self._precise else self
        samp_rate = checks.positive("samp_rate", samp_rate)
        periods = (whole.end - whole.start + (self.start - zero)) * samp_rate
        rounding = 4 * math.ulp(max(abs(zero), abs(self.end))) * samp_rate
        return max(math.ceil(periods - min(1e-9 + rounding, 0.5)), 0)

    def absolute_times(self) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Each pulse's time on the radio's clock, as whole seconds and a fraction."""
        if not self.anchors:
            raise ValueError("this train has no anchors: its source sent no rx_time tags")
        at, seconds, fractions = (np.array(column) for column in zip(*self.anchors, strict=True))
        which = np.maximum(np.searchsorted(at, self._times, side="right") - 1, 0)
        elapsed = self.since(self.origin).times - (at[which] - self.origin)
        whole, fraction = np.divmod(fractions[which] + elapsed, 1.0)
        return seconds[which].astype(np.int64) + whole.astype(np.int64), fraction

    def __len__(self) -> int:
        return len(self._times)


def events_with_ends(a: TrainRecord) -> Iterable[tuple[Change, int]]:
    """Each event, and the index before which its pulses end."""
    return zip(a.events, [*(change.index for change in a.changes), len(a)], strict=True)


def common_origin(trains: Iterable[TrainRecord]) -> float:
    """The origin for work on these trains together."""
    return min((train.origin for train in trains), key=abs)
