# SPDX-License-Identifier: GPL-3.0-or-later
"""A signal's offset, and the signal itself: what varies about that offset."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..backports import Self

_PART = 1 << 16  # samples at a time, so that no copy is large
_CONSTANT = 1e-15  # a variation below this share of the energy is rounding
_FEWEST_PULSES = 32  # so that fitting moves a threshold by 3% at most


class Moments:
    """The mean and the energy of samples that pass a block at a time."""

    def __init__(self) -> None:
        self.size = 0
        self.mean: NDArray[np.float64] = np.zeros(1)  # of each rail
        self._variation = self._first = self._last = 0.0

    @classmethod
    def of(cls, rails: Sequence[NDArray[Any]]) -> Self:
        moments = cls()
        for begin in range(0, len(rails[0]), _PART):
            moments.add([rail[begin : begin + _PART] for rail in rails])
        return moments

    def add(self, rails: Sequence[NDArray[Any]]) -> None:
        """Take the next samples of a real signal, or of I and Q."""
        if not (count := len(rails[0])):
            return
        means = np.array([rail.mean(dtype=np.float64) for rail in rails])
        # Each block is taken about its own mean, so that a large offset cancels no digits.
        for rail, mean in zip(rails, means, strict=True):
            centred = np.subtract(rail, mean, dtype=np.float64)
            self._variation += float(np.einsum("i,i", centred, centred))
        step, share = means - self.mean, count / (self.size + count)
        self._variation += float(step @ step) * self.size * share
        self.mean = self.mean + step * share
        self._first = self._first if self.size else float(rails[0][0])
        self._last = float(rails[0][-1])
        self.size += count

    @property
    def energy(self) -> float:
        """The sum of the squares."""
        return self._variation + self.size * float(self.mean @ self.mean)

    @property
    def is_constant(self) -> bool:
        return self._variation <= _CONSTANT * self.energy

    @property
    def signal(self) -> float:
        """The energy about the mean. A constant has none, and is its own signal."""
        return self.energy if self.is_constant else self._variation

    @property
    def mostly_offset(self) -> bool:
        return self.energy > 2 * self._variation

    def fitted(
        self, threshold: float, samp_rate: float, interpolation: str, limits: Mapping[str, Any]
    ) -> float:
        """The next lower threshold at which the last pulse falls on the end of the samples.

        What follows a train's last pulse reads as 0, which on an offset is an error far larger
        than the signal. The threshold stays as it is where the offset is small, or where the
        signal's area does not fix the pulses. `limits` are the converter's other parameters.
        """
        lossy = interpolation != "hold" or limits.get("leak") or limits.get("refractory")
        if (
            lossy
            or limits.get("model") not in (None, "ifc")
            or len(self.mean) > 1
            or not self.mostly_offset
        ):
            return threshold
        bias = limits.get("bias", 0.0)
        last = self._last + bias
        # The converter starts in the middle of the first sample.
        area = (float(self.mean[0]) + bias) * self.size - (self._first + bias) / 2
        pulses = abs(area) / (threshold * samp_rate)
        if area * last <= 0 or pulses < _FEWEST_PULSES:
            return threshold
        spare = 1e-13 * abs(area) + 1e-9 * abs(last)  # or rounding could lose that pulse
        return float((abs(area) - spare) / (math.ceil(pulses * (1 - 1e-9)) * samp_rate))
