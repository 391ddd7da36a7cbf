# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording that may come from a radio, whose name and stamps then say more than its samples."""

import math
from itertools import pairwise

from ...model.words import counted
from ..options import option
from ..segments import Stamp, follow
from .base import Columns, Recording
from .names import Named

_BEYOND_AUDIO = 400e3  # Hz: no sound file has such a rate, or such a tone


class RadioRecording(Recording):
    """A reader sets `_named` and `_stamps`. What its header says goes before the name."""

    def __init__(self, name: object) -> None:
        super().__init__(name)
        self._named = Named()
        self._stamps: list[Stamp] = []
        self._time_resolution = 0.0
        #: Rates that the file states, each from a sample on. The first is from sample 0.
        self._rates: list[tuple[int, float]] = []
        self._other_way = ""  # to read a recording whose rate changes

    def _settle(
        self, rate: float | None, center_freq: float | None, iq: bool, columns: Columns | None
    ) -> None:
        if doubt := self._named.doubts.get("rate"):
            self._how_to_give_rate = f"{doubt} can be read two ways, so add {option('rate')}"
        self._heed_rates(rate)
        own_rate = self.rate
        super()._settle(rate, center_freq, iq, columns)
        self._follow_stamps(own_rate if 0 < own_rate < math.inf else self.rate)
        self._follow_name(may_be_iq=not columns and not self.is_complex and self.channels == 2)

    def _heed_rates(self, given: float | None) -> None:
        for (_, stated), (start, rate) in pairwise(self._rates):
            if rate != stated:
                change = f"its rate from {stated:.10g} to {rate:.10g} S/s at sample {start:,}"
                if given is None:
                    raise ValueError(
                        f"{self.name} changes {change}; {self._other_way}add {option('rate')} "
                        "to read all at one rate"
                    )
                self._note(f"{self.name} changes {change}; read all at {given:.10g}")
                self._stamps = [s._replace(time=None) if s.start else s for s in self._stamps]
                break

    def _follow_stamps(self, rate: float) -> None:
        within = {s.start: s for s in self._stamps if not s.start or s.start < (self.frames or 0)}
        line = follow([within[start] for start in sorted(within)], rate, self._time_resolution)
        if self.center_freq is None:
            self.center_freq = line.center_freq
        shift = (self.center_freq or 0) - (line.center_freq or 0)  # by the user's frequency
        self.start_time = line.start_time
        self.segments = [
            s if s.center_freq is None else s._replace(center_freq=s.center_freq + shift)
            for s in line.segments
        ]
        gaps = sum(s.gap for s in self.segments)
        retunes = sum(s.center_freq is not None for s in self.segments)
        if kinds := [counted(n, kind) for n, kind in ((gaps, "gap"), (retunes, "retune")) if n]:
            self._note(f"{self.name} has {' and '.join(kinds)}")
        if line.rounding:
            self._note(
                f"the times in {self.name} differ from its count of samples by up to "
                f"{line.rounding:.3g} s, which is less than their last digit; took the count"
            )

    def _follow_name(self, may_be_iq: bool) -> None:
        named = self._named
        freq = named.center_freq
        if named.program is None and freq and (freq <= self.rate / 2 or freq == self.rate):
            freq = None  # as likely a tone's, or the rate
        if self.center_freq is None and named.program and named.is_iq is not False:
            self.center_freq = freq
        elif self.center_freq is None and self.is_complex:
            self.center_freq = freq
            if not freq and (named.center_freq or "center_freq" in named.doubts):
                words = named.doubts.get("center_freq") or f"{named.center_freq:.10g} Hz"
                self._note(
                    f"took no centre frequency from {words} in the name of {self.name}, "
                    f"which can be read two ways; {option('center_freq')} gives one"
                )
        if self.start_time is None and named.seconds is not None:
            self.start_time = named.seconds, 0.0
        likely = named.is_iq is None and max(self.rate, freq or 0) > _BEYOND_AUDIO
        if may_be_iq and (named.is_iq or likely):
            self._note(
                f"{self.name} looks like a radio's I and Q, but was read as two real channels; "
                f"add {option('iq', True)} to read it as one complex channel"
            )
