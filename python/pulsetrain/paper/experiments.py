# SPDX-License-Identifier: GPL-3.0-or-later
"""The products of Figs. 4 to 7 in Part II of Nallathambi and Principe."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..hardware import Design
from ..model.sparse import tolerating_sparse_pulses
from ..model.train import PulseTrain
from ..operations.algebra import multiply
from ..operations.conversion import encode, reconstruct
from ..operations.measures import snr

# The paper states these,
THRESHOLD = 1e-3
LEAK = 40.0
CLOCK = 1e-6
# and leaves these open.
RATE = 100e3
BANDWIDTH = 50.0
TIME = np.arange(RATE) / RATE
MEASURED = slice(int(0.1 * RATE), int(0.9 * RATE))
CLOCKS = [float(f"{m}e{e}") for e in range(-9, -2) for m in (1, 3)][:-1]
THRESHOLDS = [float(f"{m}e{e}") for e in range(-6, -1) for m in (1, 3)][:-1]
#: The word lengths at which Figs. 5 and 6 are drawn from the circuit's bit-true model.
BITS = (8, 12, 16, 24)


class Way(NamedTuple):
    """A method of multiplying, or None to encode the true product; and one of reconstructing."""

    product: str | None
    reading: str

    def __str__(self) -> str:
        return f"{self.product or 'true product'} + {self.reading}"


PLAIN = Way("paper", "hold")
OWN = Way("paper", "bandlimited")
BEST = Way("smooth", "bandlimited")
ENCODED = Way(None, "bandlimited")
WAYS = (PLAIN, OWN, BEST, ENCODED)


@dataclass(frozen=True, eq=False)
class Experiment:
    """Two operands, their converter, and the SNR that the paper states, if it does."""

    figure: int
    name: str
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    reported: float | None
    threshold: float = THRESHOLD
    clock: float = CLOCK

    @property
    def wanted(self) -> NDArray[np.float64]:
        return self.x * self.y

    def encode(self, signal: NDArray[np.float64]) -> PulseTrain:
        train: PulseTrain = encode(signal, RATE, self.threshold, LEAK, clock=self.clock)
        return train


class Outcome(NamedTuple):
    train: PulseTrain
    samples: NDArray[np.float64]
    snr: float


class Point(NamedTuple):
    """An experiment, and the SNR of each way."""

    experiment: Experiment
    snr: dict[Way, float]


_WAVE = np.sin(24 * np.pi * TIME)
FIG_4 = Experiment(4, "0.95 × 0.8", np.full_like(TIME, 0.95), np.full_like(TIME, 0.8), 74.82)
FIG_7 = Experiment(7, "2 sin 24πt × 3 sin 24πt", 2 * _WAVE, 3 * _WAVE, 41.12)
FIG_5 = [replace(FIG_4, figure=5, name=f"clock {c:.0e} s", reported=None, clock=c) for c in CLOCKS]
FIG_6 = [
    replace(FIG_4, figure=6, name=f"threshold {t:.0e}", reported=None, threshold=t)
    for t in THRESHOLDS
]


def run(experiment: Experiment) -> dict[Way, Outcome]:
    a, b, wanted = (
        experiment.encode(experiment.x),
        experiment.encode(experiment.y),
        experiment.wanted,
    )
    trains = {
        method: multiply(a, b, method) if method else experiment.encode(wanted)
        for method in {way.product for way in WAYS}
    }
    outcomes = {}
    for way in WAYS:
        train, bandwidth = trains[way.product], BANDWIDTH if way.reading == "bandlimited" else None
        with tolerating_sparse_pulses():  # the sweeps go too far on purpose
            samples = reconstruct(train, RATE, way.reading, bandwidth)
        outcomes[way] = Outcome(train, samples, snr(wanted[MEASURED], samples[MEASURED]))
    return outcomes


def circuit_snrs(experiment: Experiment) -> list[float]:
    """For each of BITS, the SNR of a circuit whose levels and product have that many."""
    a, b, snrs = experiment.encode(experiment.x), experiment.encode(experiment.y), []
    for bits in BITS:
        design = Design(
            "a*b",
            experiment.threshold,
            experiment.clock,
            0.95,
            LEAK,
            level_bits=bits,
            word_bits=bits,
        )
        with tolerating_sparse_pulses():
            samples = reconstruct(design.run(a=a, b=b), RATE, "bandlimited", BANDWIDTH)
        snrs.append(snr(experiment.wanted[MEASURED], samples[MEASURED]))
    return snrs


def point(experiment: Experiment, outcomes: dict[Way, Outcome]) -> Point:
    return Point(experiment, {way: outcome.snr for way, outcome in outcomes.items()})


def snr_as_printed(experiment: Experiment, outcome: Outcome) -> float:
    """The formula in the paper's text, 10 log10(Px / |Px - Py|), which compares powers only."""
    wanted, got = (float(np.mean(x[MEASURED] ** 2)) for x in (experiment.wanted, outcome.samples))
    return 10 * math.log10(wanted / abs(wanted - got))
