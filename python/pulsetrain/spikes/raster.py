# SPDX-License-Identifier: GPL-3.0-or-later
"""Rasters: how many pulses fall in each bin of time."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model import checks, units
from ..model.record import common_origin
from ..model.train import PulseTrain
from ._rails import Trains, bare_rails, each_threshold

#: In bins. A pulse that is this near the beginning of one lies there, but for rounding.
_SLACK = 1e-7


def to_raster(trains: Trains, samp_rate: float, split: bool = False) -> NDArray[np.int32]:
    """The positive pulses less the negative ones, in bins of 1 / samp_rate from the first start.

    The last axis is time. An IQ or a list gives a first axis of trains, with I before Q.

    Args:
        split: count the two apart, on an axis before time: first negative, then positive.
    """
    samp_rate = checks.positive("samp_rate", samp_rate)
    rails = bare_rails(trains)
    origin = common_origin(rails)
    rails = [a.since(origin) for a in rails]
    zero = min(a.start for a in rails)
    bins = max(max(a.sample_count(samp_rate, zero), min(len(a), 1)) for a in rails)
    counts = np.zeros((len(rails), 2, bins), np.int32)
    for own, a in zip(counts, rails, strict=True):
        places = np.minimum(((a.times - zero) * samp_rate + _SLACK).astype(np.int64), bins - 1)
        own[:] = [np.bincount(places[a.polarities == sign], minlength=bins) for sign in (-1, 1)]
    raster = counts if split else counts[:, 1] - counts[:, 0]
    return np.asarray(raster[0] if isinstance(trains, PulseTrain) else raster)


def from_raster(
    raster: ArrayLike,
    samp_rate: float,
    threshold: ArrayLike,
    split: bool = False,
    start: float = 0.0,
    axis: int | None = None,
    **settings: Any,
) -> Any:
    """The reverse of `to_raster`: a train, or a list of them. A bin's pulses are spread over it.

    Args:
        threshold: in volt-seconds; one for all the trains, or one for each.
        start: of the first bin, in seconds.
        axis: that of time. None is the last, with a warning if there are more trains than bins.
            snnTorch and Norse have 0.
        settings: PulseTrain's other keywords. The clock is one bin by default.
    """
    samp_rate, start = checks.positive("samp_rate", samp_rate), checks.finite("start", start)
    counts = units.array("raster", raster)
    if axis is not None:
        counts = np.moveaxis(counts, axis, -1)
    elif counts.ndim - split == 2 and counts.shape[0] > counts.shape[-1]:
        warnings.warn(
            f"this raster gives {counts.shape[0]:,} trains of {counts.shape[-1]:,} bins; if time "
            "runs along its first axis give axis=0, and otherwise axis=-1",
            RuntimeWarning,
            stacklevel=2,
        )
    if counts.ndim - split not in (1, 2) or (split and counts.shape[-2] != 2):
        axes = "2, bins" if split else "bins"
        raise ValueError(f"raster must be ({axes}) or (trains, {axes}), not {counts.shape}")
    if counts.dtype.kind not in "biuf" or not (np.isfinite(counts) & (counts % 1 == 0)).all():
        raise ValueError("raster must hold whole numbers of pulses; for samples, use encode")
    counts = counts.astype(np.int64)
    if split and (counts < 0).any():
        raise ValueError("with split, raster must hold no count below 0")
    if not split:
        counts = np.stack([np.maximum(-counts, 0), np.maximum(counts, 0)], axis=-2)
    bins = counts.shape[-1]
    usual: dict[str, Any] = {
        "stop": start + bins / samp_rate,
        "clock": 1 / samp_rate,
        "samp_rate": samp_rate,
    }

    def train(own: NDArray[np.int64], threshold: float) -> PulseTrain:
        each = own.sum(axis=0)
        places = np.repeat(np.arange(bins), each)
        ranks = np.arange(len(places)) - (np.cumsum(each) - each)[places]
        times = start + (places + (ranks + 0.5) / each[places]) / samp_rate
        polarities = np.where(ranks < own[0, places], -1, 1)
        return PulseTrain(times, polarities, threshold, start=start, **usual | settings)

    rows = counts if counts.ndim == 3 else counts[None]
    trains = list(map(train, rows, each_threshold(threshold, len(rows))))
    return trains if counts.ndim == 3 else trains[0]
