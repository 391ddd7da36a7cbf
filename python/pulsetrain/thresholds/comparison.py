# SPDX-License-Identifier: GPL-3.0-or-later
"""Converters and readers side by side on one signal, and beside uniform samples."""

import json
import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import product
from os import PathLike, cpu_count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model import channels, checks
from ..model.tables import flaws_among
from ..operations import measures
from .trials import CONVERTERS, SAMPLES, Point, Trials

__all__ = ["compare"]

_DENSITIES = 2.0 ** np.arange(-6, 3)  # events a sample
_TICKS = (4, 32, 256)  # in a usual interval
_MOST_PULSES = 1 << 23  # in a trial
_SHOWN = (14, 20, 26, 40)  # dB, which are 20, 10, 5 and 1 % PRD


@dataclass(frozen=True)
class Comparison:
    """Printing it gives a table.

    Attributes:
        points: all that were tried.
        snr: the wish, in dB, if there was one.
        recommended: the pulses that meet it with the fewest events, or bits; None if none do.
    """

    points: list[Point]
    snr: float | None = None
    recommended: Point | None = None
    bandwidth: float | None = None

    def front(self, converter: str, cost: str) -> list[Point]:
        """Those of a converter, or of "samples", that no cheaper one beats, by rising SNR."""
        own = (point for point in self.points if point.converter == converter)
        best: list[Point] = []
        for point in sorted(own, key=lambda point: (getattr(point, cost), -point.snr)):
            best += [point] * (not best or point.snr > best[-1].snr)
        return best

    def cost(self, converter: str, snr: float, cost: str) -> float:
        """The "events" or "bits" a second at an SNR, between the points; NaN if beyond them."""
        front = [point for point in self.front(converter, cost) if point.events]
        logs = np.log([getattr(point, cost) for point in front])
        snrs = [point.snr for point in front]
        after = int(np.searchsorted(snrs, snr))
        if after == len(front):
            return math.nan
        if after and snrs[after] - snrs[after - 1] > 20:  # a cliff, as at the Nyquist rate
            return float(getattr(front[after], cost))
        return float(np.exp(np.interp(snr, snrs, logs)))

    @property
    def flags(self) -> str:
        """Those of gr_ifc encode for the recommended converter."""
        if not (best := self.recommended):
            return ""
        named = {name: value for name, value in best.settings.items() if value or name == "seed"}
        del named["max_interval"]  # the command's default
        named["method"] = best.method
        named |= {"bandwidth": self.bandwidth} if best.method == "bandlimited" else {}
        return " ".join(f"--{name.replace('_', '-')}={value}" for name, value in named.items())

    def __str__(self) -> str:
        snrs = _SHOWN if self.snr is None else (self.snr,)
        lines = [
            f"{'SNR, PRD':12}"
            + "".join(f"{f'{s:.3g} dB, {measures.prd_at(s):.2g} %':>24}" for s in snrs),
            " " * 12 + f"{'events/s':>12}{'bits/s':>12}" * len(snrs),
        ]
        for name in (*CONVERTERS, SAMPLES):
            costs = [(self.cost(name, s, "events"), self.cost(name, s, "bits")) for s in snrs]
            cells = "".join(
                f"{events:12,.{events < 100:d}f}{bits:12,.0f}" for events, bits in costs
            )
            lines.append(f"{name:12}{cells.replace('nan', '  -')}")
        lines.append("Each figure is that of the best clock and reader, or rate and step, for it.")
        if best := self.recommended:
            lines.append(
                f'Recommended: {best.converter}, read by "{best.method}", gives {best.snr:.1f} dB '
                f"for {best.events:,.1f} events and {best.bits:,.0f} bits a second.\n  {self.flags}"
            )
        elif self.snr is not None:
            lines.append(
                f"No converter reached {self.snr:.3g} dB; a steady train keeps every sample."
            )
        return "\n".join(lines)

    def json(self) -> str:
        def entry(point: Point) -> dict[str, Any]:
            return point._asdict() | {"prd": point.prd}

        best = self.recommended and entry(self.recommended) | {"flags": self.flags}
        return json.dumps({"recommended": best, "points": list(map(entry, self.points))})

    def draw(self, path: str | PathLike[str], format: str | None = None) -> None:
        """Save a picture of the error against the events, and against the bits."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(10, 4.2), layout="constrained")
        panels = figure.subplots(1, 2, sharey=True)
        for axes, cost in zip(panels, ("events", "bits"), strict=True):
            for name in (*CONVERTERS, SAMPLES):
                front = [p for p in self.front(name, cost) if p.events and p.snr > 0]
                xy = [getattr(p, cost) for p in front], [p.prd for p in front]
                axes.loglog(*xy, "k--" if name == SAMPLES else "-", label=name)
            if best := self.recommended:
                axes.plot(getattr(best, cost), best.prd, "k*", markersize=11, label="recommended")
            axes.set_xlabel(f"{cost} a second")
            axes.grid(alpha=0.3, which="both")
        least = min(point.prd for point in self.points if point.converter != SAMPLES)
        panels[0].set(ylabel="error (PRD, %)", ylim=(min(least, 10) / 2, 120))
        panels[0].legend()
        figure.savefig(path, dpi=90, format=format)


def compare(
    x: ArrayLike,
    samp_rate: float,
    *,
    snr: float | None = None,
    prd: float | None = None,
    fewest: str = "events",
    bandwidth: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    **flaws: Any,
) -> Comparison:
    """Sweep the converters, their thresholds and clocks, and the readers, on a signal.

    Beside them stand uniform samples at each rate and step. Bits are those of the .ifc file's
    coder, for both. Errors are measured about the signal's mean.

    Args:
        x: real or complex samples. The time taken goes by their number; 30,000 take seconds.
        samp_rate: Hz.
        snr, prd: in dB, or in percent. With one of them it recommends a converter.
        fewest: what the recommendation spares, "events" or "bits".
        bandwidth: in Hz, to try the method "bandlimited" too.
        executor: any of concurrent.futures, or Dask's client.get_executor(); by default threads.
        progress: is called with the number of trials that are done, and their total.
        flaws: jitter, threshold_noise and seed, as for `encode`.
    """
    samp_rate = checks.positive("samp_rate", samp_rate)
    samples = channels.one_channel(x, samp_rate, "compare one channel at a time")
    samples = samples.astype(complex if np.iscomplexobj(samples) else float)
    if len(samples) < 64 or not np.isfinite(samples).all() or (samples == samples[0]).all():
        raise ValueError("x must be 64 or more finite samples of a signal that varies")
    if (snr, prd).count(None) == 0 or fewest not in ("events", "bits"):
        raise ValueError('give snr or prd, and not both; fewest must be "events" or "bits"')
    if prd is not None:
        snr = 40 - 20 * math.log10(checks.positive("prd", prd))
    wish = None if snr is None else checks.finite("snr", snr)
    more = flaws_among(flaws)
    if flaws or more.get("loss"):
        raise TypeError(f"compare takes no {', '.join(flaws or ['loss'])}")

    # Straight lines are nearer to an analog signal, unless they smooth too much away.
    smoothed = samples[1:-1] + np.diff(samples, 2) / 8 - samples.mean()
    ceiling = measures.snr(samples[1:-1] - samples.mean(), smoothed)
    between = "linear" if ceiling > max(wish or 0, 26) + 4 else "hold"
    trials = Trials(samples, samp_rate, between, bandwidth, {"seed": 0} | more if more else {})
    settings = list(product(CONVERTERS, _DENSITIES.tolist(), _TICKS))
    jobs: list[tuple[Any, ...]] = [(trials.pulses, *each, trials.methods) for each in settings]
    jobs += [(trials.samples, 2 ** (-k / 3)) for k in range(22)]
    total, done = len(jobs) + len(CONVERTERS) * (wish is not None), 0

    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())  # threads share the filters
        warnings.simplefilter("ignore", RuntimeWarning)
        pool = executor or stack.enter_context(ThreadPoolExecutor(cpu_count()))

        def results(work: Iterable[tuple[Any, ...]]) -> Iterator[list[Point]]:
            nonlocal done
            futures = [pool.submit(*job) for job in work]
            stack.callback(lambda: [future.cancel() for future in futures if not future.done()])
            for future in futures:
                yield future.result()
                done += 1
                if progress:
                    progress(done, total)

        swept = list(results(jobs))
        points = [point for each in swept for point in each]
        if wish is None:
            return Comparison(points)
        tried = [(s, point) for s, each in zip(settings, swept, strict=False) for point in each]
        starts = (_nearest(tried, name, wish, fewest) for name in CONVERTERS)
        for each in results((_narrowed, trials, *start, wish) for start in starts):
            points += each
    enough = (p for p in points if p.converter != SAMPLES and p.snr >= wish)
    return Comparison(
        points, wish, min(enough, key=lambda p: getattr(p, fewest), default=None), bandwidth
    )


def _nearest(
    tried: list[tuple[tuple[str, float, int], Point]], converter: str, wish: float, cost: str
) -> tuple[str, float, int, str]:
    """The trial that promises most, if doubling its cost gives 6 dB and halving it takes 12."""

    def promise(point: Point) -> float:
        lack = wish - point.snr
        return math.log2(getattr(point, cost) + 1e-300) + lack / (6 if lack > 0 else 12)

    own = [each for each in tried if each[1].converter == converter]
    best = max(point.snr for _, point in own)
    near = (each for each in own if each[1].snr >= min(wish, best) - 3)
    settings, point = min(near, key=lambda each: promise(each[1]))
    return (*settings, point.method)


def _narrowed(
    trials: Trials, converter: str, density: float, ticks: int, method: str, wish: float
) -> list[Point]:
    """Trials that close in on the density that just meets the wish."""
    low, high, points = 0.0, math.inf, list[Point]()
    while (
        len(points) < 12 and high > 1.03 * low and density <= min(_MOST_PULSES / len(trials.x), 256)
    ):
        points += trials.pulses(converter, density, ticks, [method])
        low, high = (low, density) if points[-1].snr >= wish else (density, high)
        density = 2 * low if high == math.inf else math.sqrt(low * high) or high / 2
    return points
