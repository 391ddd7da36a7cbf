# SPDX-License-Identifier: GPL-3.0-or-later
"""The bursts and pauses of a pulse file."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..formats.segments import Segment, Time, after
from ..kernels import streams
from ._parts import warn
from .files import PulseFile
from .segments import segments_of

_SAMPLES_AT_ONCE = 1 << 18


class Burst(NamedTuple):
    """The items from `first` to before `end`. `start` and `stop` are the same in seconds.

    Attributes:
        time: of its first sample, on the clock of the file's `start_time`.
    """

    first: int
    end: int
    start: float
    stop: float
    time: Time | None
    center_freq: float | None


def is_gated(source: PulseFile) -> bool:
    return any(rail.pauses for rail in source.summary.rails)


def bursts_of(source: PulseFile, channel: int) -> list[Burst]:
    """Where any rail of a channel fires."""
    rate, summary = source.layout.rate, source.summary
    edges = []  # an item, its seconds, and how many more rails fire from there
    for rail in source.layout.rails_of(channel):
        edges += [(0, 0.0, 1), (source.frames, summary.duration, -1)]
        for first, end, start, stop, _ in summary.rails[rail].pauses:
            edges += [(first, start, -1), (end, stop, 1)]
    edges.sort(key=lambda edge: (edge[0], -edge[2]))
    firing = list(accumulate(edge[2] for edge in edges))
    opening = (edge for edge, n in zip(edges, firing, strict=True) if (n, edge[2]) == (1, 1))
    closing = (edge for edge, n in zip(edges, firing, strict=True) if n == 0)

    states = [Segment(0, False, source.start_time, source.layout.center_freq)]
    for news in segments_of(source, channel) if rate else ():
        last = states[-1]
        time = news.time or (last.time and after(last.time, (news.start - last.start) / rate))
        states.append(Segment(news.start, False, time, news.center_freq or last.center_freq))
    found = []
    for (first, start, _), (end, stop, _) in zip(opening, closing, strict=True):
        state = states[bisect_right(states, first, key=lambda state: state.start) - 1]
        time = state.time and after(state.time, (first - state.start) / rate if rate else start)
        span = source.start + start, source.start + stop
        found += [Burst(first, end, *span, time, state.center_freq)] * (first < end)
    return found


def burst_samples(
    source: PulseFile, channel: int, bursts: Sequence[Burst]
) -> Iterator[tuple[int, NDArray[Any]]]:
    """Blocks of the bursts' samples, each with its burst's number. Pauses are not decoded."""
    rails = source.layout.rails_of(channel)
    decoders = [streams.Reconstructor("auto", None, warn) for _ in rails]
    number = item = 0
    for parts in source.parts():
        for decoder, rail in zip(decoders, rails, strict=True):
            decoder.feed([parts[rail]])
        known = item + min(decoder.ready() for decoder in decoders)
        while item < known and number < len(bursts):
            burst = bursts[number]
            if item < burst.first:
                n = min(burst.first, known) - item
                for decoder in decoders:
                    decoder.skip(n)
            else:
                n = min(burst.end, known, item + _SAMPLES_AT_ONCE) - item
                rows = np.column_stack([decoder.take(n) for decoder in decoders])
                yield number, rows.view(complex if len(rails) == 2 else float)
            item += n
            number += item == burst.end
        if number == len(bursts):
            return


def levels_of(source: PulseFile, channel: int, bursts: Sequence[Burst]) -> list[float]:
    """Each burst's RMS, in volts."""
    energies = [0.0] * len(bursts)
    for number, block in burst_samples(source, channel, bursts):
        energies[number] += np.vdot(block, block).real
    return [math.sqrt(e / (b.end - b.first)) for e, b in zip(energies, bursts, strict=True)]


def with_noise(
    source: PulseFile, channels: list[int], blocks: Iterable[NDArray[Any]]
) -> Iterator[NDArray[Any]]:
    """The blocks of these channels, with white noise at the recorded floor in their pauses."""
    rails = [rail for channel in channels for rail in source.layout.rails_of(channel)]
    pauses = [source.summary.rails[rail].pauses for rail in rails]
    if any(floor == 0 for own in pauses for *_, floor in own):
        warn(f"some pauses in {source.name} have no noise floor, and are filled with zeros")
    random, item = np.random.default_rng(0), 0
    for block in blocks:
        for column, own in zip(block.view(float).T, pauses, strict=True):
            at = bisect_right(own, item, key=lambda pause: pause[1])
            while at < len(own) and own[at][0] < item + len(block):
                first, end, *_, floor = own[at]
                part = column[max(first - item, 0) : end - item]
                part[:] = floor * random.standard_normal(len(part))
                at += 1
        item += len(block)
        yield block
