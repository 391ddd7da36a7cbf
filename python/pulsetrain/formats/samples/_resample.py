# SPDX-License-Identifier: GPL-3.0-or-later
"""Even samples of the straight lines that join unevenly timed rows."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _on_lines(
    times: NDArray[Any], values: NDArray[Any], at: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The row before each instant, and the value at that instant."""
    row = np.clip(np.searchsorted(times, at, side="right") - 1, 0, len(times) - 2)
    step = times[row + 1] - times[row]
    part = np.divide(at - times[row], step, out=np.ones(len(at)), where=step > 0)[:, None]
    return row, values[row] * (1 - part) + values[row + 1] * part


def _means(
    times: NDArray[Any], values: NDArray[Any], starts: NDArray[Any], stops: NDArray[Any]
) -> NDArray[Any]:
    strips = np.diff(times)[:, None] * (values[1:] + values[:-1]) / 2
    before = np.cumsum(strips, axis=0) - strips

    def area(at: NDArray[Any]) -> NDArray[Any]:
        row, value = _on_lines(times, values, at)
        return np.asarray(before[row] + (at - times[row])[:, None] * (values[row] + value) / 2)

    return np.asarray((area(stops) - area(starts)) / (stops - starts)[:, None])


def frames_spanning(periods: float) -> int:
    """The samples from time 0 to this one, which may have been rounded down."""
    return int(periods + 0.49) + 1


def resampled(
    blocks: Iterable[tuple[NDArray[Any], NDArray[Any]]], end: float, average: bool, frames: int
) -> Iterator[NDArray[Any]]:
    """Samples at times 0, 1, 2..., up to `frames` at a time.

    Args:
        blocks: times, in sample periods from 0 to `end`, and the rows at those times.
        average: take the mean over the period around each time, so that nothing narrower is lost.
    """
    done, total = 0, frames_spanning(end)
    times: NDArray[Any] = np.empty(0)
    values: NDArray[Any] = np.empty(0)
    for new_times, new_values in blocks:
        values = np.concatenate([values, new_values]) if len(times) else new_values
        times = np.concatenate([times, new_times])
        ready = total if times[-1] >= end else min(int(times[-1] + 0.5), total - 1)
        for first in range(done, ready, frames):
            at = np.arange(first, min(first + frames, ready), dtype=float)
            if average:
                yield _means(times, values, np.maximum(at - 0.5, 0), np.minimum(at + 0.5, end))
            else:
                yield _on_lines(times, values, np.minimum(at, end))[1]
        done = max(done, ready)
        keep = max(int(np.searchsorted(times, done - 0.5)) - 1, 0)
        times, values = times[keep:], values[keep:]
