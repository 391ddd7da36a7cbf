# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples as users hold them: along which axis time runs, and at what rate."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import units

#: The most columns that are taken for channels unasked, and the rows that each then needs.
_FEW_COLUMNS, _ROWS_A_COLUMN = 16, 4


def one_channel(x: ArrayLike, samp_rate: float, remedy: str) -> NDArray[Any]:
    """1-D samples. `remedy` says what to do with several channels."""
    samples = units.array("x", x)
    if samples.ndim != 1 or samples.dtype.kind not in "biufc":
        raise ValueError(
            f"x must be a 1-D array of numbers, not {samples.ndim}-D of {samples.dtype}; {remedy}"
        )
    _check_index(x, samp_rate)
    return samples


def time_last(x: ArrayLike, samp_rate: float, axis: int | None) -> NDArray[Any]:
    """1-D samples, or a row of them for each channel."""
    samples = units.array("x", x)
    if samples.ndim not in (1, 2) or samples.dtype.kind not in "biufc":
        raise ValueError(
            f"x must be a 1-D or 2-D array of numbers, not {samples.ndim}-D of {samples.dtype}"
        )
    _check_index(x, samp_rate)
    if samples.ndim == 1:
        return samples
    return np.moveaxis(samples, _time_axis(x, *samples.shape) if axis is None else axis, -1)


def _time_axis(x: Any, rows: int, columns: int) -> int:
    if hasattr(type(x), "dims") and "time" in x.dims:  # xarray
        return int(x.dims.index("time"))
    if _index_times(x) is not None:
        return 0
    if rows <= columns:
        return 1
    is_table = hasattr(type(x), "iloc")
    if is_table or (0 < columns <= _FEW_COLUMNS and rows >= _ROWS_A_COLUMN * columns):
        return 0
    warnings.warn(
        f"x is taken as {rows:,} channels of {columns:,} samples; give axis=0 if it is "
        "(samples, channels), or axis=1 to confirm",
        RuntimeWarning,
        stacklevel=4,
    )
    return 1


def _index_times(x: Any) -> NDArray[Any] | None:
    """The dates or durations that label the rows of a pandas object."""
    if hasattr(type(x), "iloc") and (times := np.asarray(x.index.values)).dtype.kind in "mM":
        return times
    return None


def _check_index(x: Any, samp_rate: float) -> None:
    if (times := _index_times(x)) is None or len(times) < 2:
        return
    seconds = (times - times[0]) / np.timedelta64(1, "s")
    if (bad := np.flatnonzero(~(abs(seconds * samp_rate - np.arange(len(times))) < 1))).size:
        warnings.warn(
            f"the index of x puts row {bad[0]} at {seconds[bad[0]]:g} s, and samp_rate at "
            f"{bad[0] / samp_rate:g} s, which is used; correct samp_rate, or resample x evenly",
            RuntimeWarning,
            stacklevel=4,
        )
