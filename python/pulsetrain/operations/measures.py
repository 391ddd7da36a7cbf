# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures of quality."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..model import units

__all__ = ["enob", "prd", "snr"]


def snr(x: ArrayLike, y: ArrayLike) -> float:
    """10 log10(sum |x|^2 / sum |x - y|^2), in dB: how well `y` matches the true signal `x`.

    It is infinite where they are equal. `x` may be a number, for a constant signal.
    """
    wanted, got = units.array("x", x), units.array("y", y)
    if wanted.ndim and wanted.shape != got.shape:
        raise ValueError(f"x and y must have the same shape, not {wanted.shape} and {got.shape}")
    if got.size == 0:
        raise ValueError("x and y must hold at least one sample")
    wanted = wanted.astype(np.result_type(wanted.dtype, np.float64), copy=False)
    signal = float(np.mean(np.abs(wanted) ** 2))
    noise = float(np.mean(np.abs(wanted - got) ** 2))
    if noise == 0:
        return math.inf
    return -math.inf if signal == 0 else 10 * (math.log10(signal) - math.log10(noise))


def prd(x: ArrayLike, y: ArrayLike) -> float:
    """The RMS of x - y over that of `x`, in percent. It counts an offset as signal."""
    return prd_at(snr(x, y))


def prd_at(snr: float) -> float:
    """In percent, for an SNR in dB."""
    return float(100 * 10 ** (-snr / 20))


def enob(x: ArrayLike, y: ArrayLike) -> float:
    """The bits of an ideal sampler that gives a full-scale sine this SNR: (snr - 1.76) / 6.02."""
    return (snr(x, y) - 10 * math.log10(1.5)) / (20 * math.log10(2))
