# SPDX-License-Identifier: GPL-3.0-or-later
"""What the benchmarks share: signals, timing with a spread, and Markdown tables."""

import os
import platform
import re
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from pulsetrain.formats import open_recording
from scipy import fft

K = TypeVar("K")

#: Pulses a sample.
DENSITIES = (0.01, 0.25, 2)
#: leak * threshold, as in the paper.
LEAK = 0.04


@dataclass(frozen=True)
class Figure:
    """Several measurements of one thing."""

    values: tuple[float, ...]

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def __truediv__(self, other: "Figure") -> "Figure":
        """Ratios within each round, so that a slow spell of the machine cancels."""
        return Figure(tuple(a / b for a, b in zip(self.values, other.values, strict=True)))

    def __sub__(self, other: "Figure") -> "Figure":
        return Figure(tuple(a - b for a, b in zip(self.values, other.values, strict=True)))

    def __str__(self) -> str:
        """The median, and half the distance between the quartiles."""
        low, _, high = statistics.quantiles(self.values, n=4, method="inclusive")
        digits = 0 if self.median >= 100 else 1 if self.median >= 10 else 2
        return f"{self.median:.{digits}f} ± {(high - low) / 2:.{digits}f}"


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def measure(cases: Mapping[K, Callable[[], float]], rounds: int = 5) -> dict[K, Figure]:
    """Call every case once in each round, in turn, and keep what they return."""
    results = [{name: case() for name, case in cases.items()} for _ in range(rounds)]
    return {name: Figure(tuple(result[name] for result in results)) for name in cases}


def noise(n: int = 1 << 18, seed: int = 0, cutoff: float = 0.01) -> NDArray[np.float32]:
    """Noise below `cutoff` cycles a sample, with a mean |x| of 1, that repeats seamlessly."""
    spectrum = fft.rfft(np.random.default_rng(seed).standard_normal(n))
    spectrum[int(cutoff * n) :] = 0
    x = fft.irfft(spectrum, n)
    return np.asarray(x / np.abs(x).mean(), np.float32)


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (heads, ["---"] * len(heads), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def capture(name: str = "rtl433/nexus_th_433.92M_250k.cu8") -> NDArray[np.complex64] | None:
    """A recording from a radio, with a mean |I| of 1, if IFC_TEST_DATA has it."""
    path = Path(os.environ.get("IFC_TEST_DATA", ""), "data", name)
    if not path.exists():
        return None
    with open_recording(path) as recording:
        z = np.concatenate(list(recording.blocks()))[:, 0]
    return np.asarray(z / np.abs(z.real).mean(), np.complex64)


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else platform.machine()
