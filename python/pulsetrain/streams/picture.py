# SPDX-License-Identifier: GPL-3.0-or-later
"""A picture of a span of any length, gathered column by column."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..formats import option
from ..kernels.streams import Part
from .bursts import bursts_of, is_gated
from .files import Layout, PulseFile
from .progress import Progress

_COLUMNS = 2000
_MOST_STEMS = 1500
_RUN_UP = 4096  # samples decoded ahead of the span, so that its edge is as in the whole


class _Trace:
    """One rail: each column's extremes and pulses, and the pulses themselves while few."""

    def __init__(self, columns: int) -> None:
        self.low, self.high = np.full(columns, np.inf), np.full(columns, -np.inf)
        self.counts = np.zeros(columns)
        self.stems: NDArray[np.float64] = np.empty((2, 0))


class Picture:
    """Items `first` to before `last` of some channels. Item 0 is at `zero` seconds."""

    def __init__(
        self, layout: Layout, channels: list[int], zero: float, first: int, last: int
    ) -> None:
        self._layout, self._channels, self._zero = layout, channels, zero
        columns = min(last - first, _COLUMNS)
        self._edges = np.linspace(first, last, columns + 1).round()
        self._traces = {rail: _Trace(columns) for c in channels for rail in layout.rails_of(c)}
        self._done = 0
        #: For each channel that pauses, its bursts' starts and stops in seconds.
        self.bursts: dict[int, list[tuple[float, float]]] = {}

    @property
    def complete(self) -> bool:
        return bool(self._done >= self._edges[-1])

    def add_pulses(self, parts: list[Part]) -> None:
        for rail, trace in self._traces.items():
            times, polarities = parts[rail].pulses()
            cuts = np.searchsorted(times, self._edges - 0.5)
            trace.counts += np.diff(cuts)
            if trace.counts.sum() <= _MOST_STEMS:
                shown = slice(cuts[0], cuts[-1])
                trace.stems = np.hstack([trace.stems, np.array([times[shown], polarities[shown]])])

    def add_samples(self, block: NDArray[Any]) -> None:
        cuts = np.clip(self._edges - self._done, 0, len(block)).astype(int)
        self._done += len(block)
        if not (columns := np.flatnonzero(np.diff(cuts))).size:
            return
        for trace, x in zip(self._traces.values(), block.view(float)[: cuts[-1]].T, strict=True):
            for extremes, pick in ((trace.low, np.minimum), (trace.high, np.maximum)):
                extremes[columns] = pick(extremes[columns], pick.reduceat(x, cuts[columns]))

    def save(self, path: Path, title: str) -> None:
        count = len(self._channels)
        figure = Figure(figsize=(10, 0.8 + 2.8 * count), layout="constrained")
        # A file's name may have bytes that are no text, which no font or SVG can hold.
        shown = "".join(c if c.isprintable() else "\ufffd" for c in title)
        figure.suptitle(shown, parse_math=False)
        axes = figure.subplots(2 * count, sharex=True, height_ratios=[2, 1] * count)
        for channel, signal, pulses in zip(self._channels, axes[::2], axes[1::2], strict=True):
            self._draw(channel, signal, pulses)
        axes[-1].set(xlabel="time (s)", xlim=self._seconds(self._edges[[0, -1]] - 0.5))
        figure.savefig(path, dpi=120, format=path.suffix[1:] or "png")

    def _seconds(self, items: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self._zero + items / self._layout.rate)

    def _draw(self, channel: int, signal: Any, pulses: Any) -> None:
        traces = [self._traces[rail] for rail in self._layout.rails_of(channel)]
        few = all(trace.counts.sum() <= _MOST_STEMS for trace in traces)
        widths = np.diff(self._edges)
        times = self._seconds(self._edges[:-1] + (widths - 1) / 2)
        for trace, name in zip(traces, "IQ", strict=False):
            style = {"color": f"C{'IQ'.index(name)}", "alpha": 1 / len(traces) ** 0.5, "lw": 0.8}
            extremes = np.column_stack([trace.low, trace.high]).ravel()
            signal.plot(times.repeat(2), extremes, label=name, **style)
            if few:
                pulses.vlines(self._seconds(trace.stems[0]), 0, trace.stems[1], **style)
            else:
                pulses.plot(times, trace.counts / widths * self._layout.rate, **style)
        if spans := [(start, stop - start) for start, stop in self.bursts.get(channel, ())]:
            across = signal.get_xaxis_transform()
            signal.broken_barh(
                spans, (0, 1), transform=across, color="C2", alpha=0.2, label="bursts"
            )
        signal.set(ylabel=f"channel {channel}")
        if len(traces) == 2 or spans:
            signal.legend(loc="upper right")
        if few:
            pulses.set(ylabel="polarity", yticks=[-1, 0, 1], ylim=(-1.1, 1.1))
        else:
            pulses.set(ylabel="pulses/s", ylim=(0, None))


def gather(
    source: PulseFile,
    channels: list[int],
    span: tuple[float | None, float | None],
    method: str,
    bandwidth: float | None,
    progress: Progress,
) -> Picture:
    """The picture of some channels, between two times in seconds or from end to end."""
    layout = source.layout
    first, last = (
        usual if time is None else math.ceil((time - source.start) * layout.rate - 1e-6)
        for time, usual in zip(span, (0, source.frames), strict=True)
    )
    first, last = max(first, 0), min(last, source.frames)
    if first >= last:
        raise ValueError(
            f"there is nothing to draw: {source.name} lasts from {source.start:.13g} to "
            f"{source.start + source.summary.duration:.13g} s, "
            f"and {option('start')} must be before {option('stop')}"
        )

    skipped = max(first - _RUN_UP, 0)
    zero = source.start + skipped / layout.rate
    picture = Picture(layout, channels, zero, first - skipped, last - skipped)
    for channel in channels if is_gated(source) else ():
        picture.bursts[channel] = [(b.start, b.stop) for b in bursts_of(source, channel)]
    with progress("drawing", last - skipped) as bar:
        start = skipped and (skipped + 0.5) / layout.rate
        for parts, blocks in source.samples(channels, method, bandwidth, start):
            picture.add_pulses(parts)
            for block in blocks:
                picture.add_samples(block)
            bar.reach(parts[0].horizon)
            if picture.complete:
                break
    return picture
