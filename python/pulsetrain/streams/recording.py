# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording to an .ifc file, at thresholds that are chosen and then checked."""

import math
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..formats import Recording
from ..kernels.tables import DEFAULT_MAX_INTERVAL
from ..model.tables import reseeded
from ..thresholds import following
from ..thresholds.excerpts import real_parts
from ..thresholds.following import Block, Span, Wish
from ..thresholds.moments import Moments
from ._metering import Channel, encode_span
from ._parts import warn
from ._screening import Screen
from .files import Layout, writing
from .progress import Progress, unseen
from .segments import storable

__all__ = ["TOLERANCE", "Channel", "RecordingEncoder"]

#: dB short of the wish, beyond which a file is encoded again.
TOLERANCE = 1.0

_DEFAULT_SNR = 30.0
_WINDOW = 1 << 19  # values of a pipe that get one choice
_RETRIES = 3
_BYTES_A_PULSE = 4.3  # with no clock
# A steady train errs by up to 20 ticks' worth of its range, and may by half a step of the datatype.
_CLOCK_MARGIN = 5  # bits


class RecordingEncoder:
    """Encodes some channels of a recording, each at its own threshold.

    Args:
        kept: the numbers of those channels.
        threshold, snr, pulse_rate, exact: one of them, or none for 30 dB. `exact` makes steady
            trains, whose clock is by default just fine enough for the recording's datatype.
        gate: with `exact`, the keywords of a gate.
        method, bandwidth: how the pulses are read for their SNR.
        limits: the converter's other parameters.

    Attributes:
        screen: counts the samples of a pipe that were not finite.
    """

    def __init__(
        self,
        recording: Recording,
        kept: list[int],
        *,
        threshold: float | None = None,
        snr: float | None = None,
        pulse_rate: float | None = None,
        exact: bool = False,
        interpolation: str = "hold",
        progress: Progress = unseen,
        gate: dict[str, Any] | None = None,
        method: str = "auto",
        bandwidth: float | None = None,
        **limits: float,
    ) -> None:
        self._recording, self._kept, self._progress = recording, kept, progress
        self._given = 0.0 if exact else threshold
        rate = recording.rate
        stored = recording.datatype
        #: The datatype to which the trains round back, if that is asked for and can be.
        self.datatype = (
            stored if exact and stored and stored.kind != "f" and stored.bits <= 24 else None
        )
        if self.datatype:
            limits.setdefault("clock", 2.0 ** -(self.datatype.bits + _CLOCK_MARGIN) / rate)
        name = self.datatype.name if self.datatype else ""
        self.layout = Layout(len(kept), recording.is_complex, rate, recording.center_freq, name)
        self.screen = Screen(recording, kept)
        self.gate = gate or {}
        self.frames = 0
        self._times = storable(recording)
        self._seen: list[Moments] = []  # of each channel, once it has to be encoded again

        longest = max(DEFAULT_MAX_INTERVAL / rate, 16 / (pulse_rate or math.inf))
        self._by_default = not (threshold or pulse_rate or exact or snr)
        snr = None if threshold or pulse_rate or exact else snr or _DEFAULT_SNR
        limits = {"refractory": 0.0, "max_interval": longest, **limits}
        self._wish = Wish(rate, snr, pulse_rate, interpolation, limits, method, bandwidth)

    def run(self, path: Path) -> list[Channel]:
        """Write a draft, and again with lower thresholds if the choice was too hopeful."""
        fixed = self._fixed_thresholds()
        scales = np.ones(len(self._kept))
        channels = self._write(path, fixed, scales)
        for _ in range(_RETRIES if self._recording.seekable else 0):
            short = np.array([self.shortfall(channel) for channel in channels])
            if short.max() <= TOLERANCE:
                break
            lower = scales * np.where(short > TOLERANCE, 10 ** (-np.clip(short, 0, 20) / 20), 1)
            self._seen = [channel.moments for channel in channels]
            channels = self._write(path, fixed, lower)
            worse = np.array([self.shortfall(channel) for channel in channels]) > short
            if worse.any():  # as with a clock or a refractory period
                return self._write(path, fixed, np.where(worse, scales, lower))
            scales = lower
        return channels

    def shortfall(self, channel: Channel) -> float:
        return 0 if self._wish.snr is None else self._wish.snr - channel.snr

    def is_bit_exact(self, channel: Channel) -> bool:
        """Whether every sample was seen to round back to the recording's own."""
        return self.datatype is not None and channel.worst_error < self.datatype.step / 2

    def _is_long(self) -> bool:
        frames = self._recording.frames
        return frames is None or frames * self.layout.rails > following.IN_MEMORY

    def _fixed_thresholds(self) -> list[float] | None:
        if self._given is not None:
            return [self._given] * len(self._kept)
        if self._recording.seekable and self._is_long():
            return following.survey(self._blocks("choosing"), len(self._kept), self._wish)
        return None

    def _blocks(self, label: str) -> Iterator[Block]:
        with self._progress(label, self._recording.frames) as bar:
            for block in self._recording.blocks():
                kept = block if len(self._kept) == block.shape[1] else block[:, self._kept]
                yield self.screen.finite(kept, bar.done)
                bar.advance(len(kept))

    def _write(self, path: Path, fixed: list[float] | None, scales: Block) -> list[Channel]:
        blocks = self._blocks("encoding")
        window = _WINDOW // self.layout.rails if self._is_long() else following.IN_MEMORY
        spans = (
            following.follow(blocks, window, self._wish)
            if fixed is None
            else (Span(block, fixed) for block in blocks)
        )
        channels: list[Channel] = []
        self.frames = 0
        if path.is_file():
            os.truncate(path, 0)  # an earlier try is not worth sparing
        with writing(path, self.layout, at_once=not self._recording.seekable) as write:
            for samples, chosen in spans:
                thresholds = [float(threshold) for threshold in scales * chosen]
                if self._seen:
                    thresholds = list(map(self._wish.fitted, thresholds, self._seen))
                if not channels and not self._seen:
                    self._warn_of_size(Span(samples, thresholds))
                channels = channels or self._channels(thresholds)
                for parts in encode_span(channels, Span(samples, thresholds), self.layout.rate):
                    write(parts)
                self.frames += len(samples)
            channels = channels or self._channels(fixed or [self._wish.idle] * len(self._kept))
            write([part for channel in channels for part in channel.close()])
        return channels

    def _warn_of_size(self, span: Span) -> None:
        """If the defaults, to judge by these samples, make more bytes than the recording has."""
        stored, limits = self._recording.datatype, self._wish.limits
        if not (self._by_default and stored and all(span.thresholds) and len(span.samples)):
            return
        sizes = sum(abs(part).mean(axis=0) for part in real_parts(span.samples))
        pulses = (
            float(np.sum(np.divide(sizes, span.thresholds))) / self.layout.rate / self.layout.rails
        )
        times = pulses * (1 if limits.get("clock") else _BYTES_A_PULSE) / stored.size
        if times > 1:
            warn(
                f"at {_DEFAULT_SNR:g} dB this file will be about {times:.1f} times the size of its "
                f"input; --exact keeps every sample in less, and --gate only the bursts"
            )

    def _channels(self, thresholds: list[float]) -> list[Channel]:
        return [
            Channel(
                replace(self._wish, limits=reseeded(self._wish.limits, number)),
                t,
                self.layout.is_complex,
                *self._times,
                self.gate,
                not self._recording.seekable,
            )
            for number, t in enumerate(thresholds)
        ]
