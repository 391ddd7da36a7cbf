# SPDX-License-Identifier: GPL-3.0-or-later
"""One converter, or uniform sampling, on one signal: its error, its events and its bits."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..files import save, silence_like
from ..kernels.tables import DEFAULT_MAX_INTERVAL
from ..model.train import PulseTrain, rails_of
from ..operations.conversion import encode, reconstruct
from ..operations.measures import prd_at, snr
from .excerpts import real_parts

CONVERTERS = ("ifc", "biased ifc", "asdm", "delta")
SAMPLES = "samples"
_BIAS = 1.5  # of the peak


class Point(NamedTuple):
    """One way to code a signal. `events` and `bits` are counted in a second."""

    converter: str
    #: The method that reads the pulses; "" for samples.
    method: str
    events: float
    bits: float
    #: In dB, about the signal's mean.
    snr: float
    #: The keywords of `encode`; for samples, their "rate" and "step".
    settings: dict[str, Any]

    @property
    def prd(self) -> float:
        """In percent, about the signal's mean."""
        return prd_at(self.snr)


def _bits(trains: Sequence[PulseTrain]) -> int:
    """What the pulses add to an .ifc file."""
    empty = list(map(silence_like, trains))
    with TemporaryDirectory() as folder:
        sizes = []
        for each in (trains, empty):
            save(path := Path(folder, "trial.ifc"), list(each))
            sizes.append(path.stat().st_size)
    return 8 * max(sizes[0] - sizes[1], 1)


def _as_train(whole: NDArray[np.int64]) -> PulseTrain:
    """Whole numbers as intervals and polarities, which is what the file's coder takes."""
    last_signed = np.maximum.accumulate(np.arange(len(whole)) * (whole != 0))
    signs = np.where(whole[last_signed] < 0, -1, 1)
    return PulseTrain(np.cumsum(abs(whole) + 1.0), signs, 1.0, start=0, clock=1.0)


@dataclass(frozen=True)
class Trials:
    """A signal, and how it is to be encoded and read. Its methods can be sent to other machines."""

    x: NDArray[Any]
    rate: float
    interpolation: str
    bandwidth: float | None
    #: More keywords of `encode`.
    more: dict[str, Any]

    @property
    def methods(self) -> list[str]:
        return ["hold", "smooth", "consistent", *["bandlimited"] * bool(self.bandwidth)]

    def _point(
        self,
        name: str,
        method: str,
        y: NDArray[Any],
        size: tuple[int, int],
        settings: dict[str, Any],
    ) -> Point:
        mean, (events, bits) = self.x.mean(), np.array(size) * self.rate / len(self.x)
        return Point(
            name,
            method,
            float(events),
            float(bits),
            min(snr(self.x - mean, y - mean), 300),
            settings,
        )

    def _settings(self, converter: str, density: float, ticks: int) -> dict[str, Any]:
        rails = np.array(real_parts(self.x))
        offset, bias = float(rails.mean()), 0.0
        if converter == "asdm":
            bias = level = _BIAS * float(abs(rails).max())
        elif converter == "delta":
            level = float(abs(np.diff(rails)).mean()) * self.rate
        else:
            if converter == "biased ifc":
                bias = _BIAS * float(abs(rails - offset).max()) - offset
            elif abs(offset) > 0.2 * rails.std():  # which would cost most of the pulses
                bias = -offset
            level = float(abs(rails + bias).mean())
        # A clock that is the sample period times a power of two is stored in the fewest bits.
        clock = 2.0 ** round(math.log2(1 / (density * ticks))) / self.rate
        settings = {
            "model": converter.removeprefix("biased "),
            "threshold": float(f"{level / (density * self.rate):.4g}"),
            "bias": round(bias, 4 - math.floor(math.log10(rails.std()))),
            "clock": clock,
            "max_interval": DEFAULT_MAX_INTERVAL / self.rate,
            # Straight lines would limit the SNR of dense pulses.
            "interpolation": self.interpolation if density < 1 else "hold",
        }
        return settings | self.more

    def pulses(
        self, converter: str, density: float, ticks: int, methods: Sequence[str]
    ) -> list[Point]:
        """At about `density` pulses a sample on each rail, and `ticks` in a usual interval."""
        settings = self._settings(converter, density, ticks)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # a sweep goes too far on purpose
            a = encode(self.x, self.rate, **settings)
            rails: Any = rails_of(a)
            size = sum(map(len, rails)), _bits(rails)
            bands = {
                method: self.bandwidth if method == "bandlimited" else None for method in methods
            }
            return [
                self._point(converter, m, reconstruct(a, self.rate, m, band), size, settings)
                for m, band in bands.items()
            ]

    def samples(self, density: float) -> list[Point]:
        """At many steps, each coded as the best of its differences of order 0 to 2."""
        from scipy.fft import dct, idct

        x, points = self.x - self.x.mean(), []
        count = max(round(density * len(x)), 2)
        slower, rate = (
            idct(dct(x, norm="forward")[:count], norm="forward"),
            count / len(x) * self.rate,
        )
        for step in float(x.std()) * 2.0 ** np.arange(2, -17, -0.5):
            whole = np.round(slower / step)
            y = idct(dct(whole * step, norm="forward"), n=len(x), norm="forward") + self.x.mean()
            rails = [rail.astype(np.int64) for rail in real_parts(whole)]
            bits = min(_bits([_as_train(np.diff(r, n)) for r in rails]) for n in range(3))
            settings = {"rate": rate, "step": float(step)}
            points.append(self._point(SAMPLES, "", y, (count * len(rails), bits), settings))
            if len(points) > 6 and points[-1].snr < points[-2].snr + 0.05:
                break  # the rate limits it now
        return points
