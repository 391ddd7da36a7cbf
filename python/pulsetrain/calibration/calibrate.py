# SPDX-License-Identifier: GPL-3.0-or-later
"""From a train and its known input to the same pulses with fitted parameters."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model import channels, checks
from ..model.events import Change
from ..model.train import PulseTrain, require_trains
from ..model.words import counted
from ..operations.conversion import reconstruct
from ._fit import Fit, fitted
from ._input import DEGREES, Floats, KnownInput
from ._intervals import CURVED, LINEAR, TIMING, Intervals, Values
from ._search import MOST_CLOCK_ERROR
from .report import CalibratedTrain, Calibration

#: What each model has. Of those that the input cannot tell apart, the first is fitted.
FITTED = {
    "ifc": ("threshold", "negative_threshold", "bias", "refractory", "leak"),
    "asdm": ("threshold", "bias"),
    "delta": ("threshold", "negative_threshold"),
}

MOST_SAMPLES = 1 << 21
_MOST_COINCIDENT = 0.1  # of the pulses
_LIKELY_CLOCK_ERROR, _PARTS = MOST_CLOCK_ERROR / 4, 16
_OUTLIER = 0.25  # thresholds
_POOR = 0.1  # of the signal


def calibrate(
    train: PulseTrain,
    x: ArrayLike,
    samp_rate: float,
    fit: str | Sequence[str] | None = None,
    delay: float | None = None,
    interpolation: str | None = None,
) -> CalibratedTrain:
    """Fit a converter's thresholds, leak, refractory period and bias to its pulses.

    It also fits how much faster the input's clock ran than the train's, up to 0.2 %.

    It warns if the input cannot tell some of them apart. The later of those, in the order
    threshold, negative_threshold, bias, refractory, leak, then keep the train's own values.

    Args:
        train: the pulses, with the converter's model. Its other parameters may be far off.
        x: real samples of the input that made them, in volts. The first 2**21 are used.
        samp_rate: of `x`, in Hz.
        fit: the names of the parameters to fit; by default all that the model has.
        delay: how long after the train's start x[0] came, in seconds; None to find it.
        interpolation: the input between its samples: "bandlimited", "linear" or "hold". None
            takes whichever fits best.

    Returns:
        The train with the fitted parameters. Its `calibration` has those, the residual, and what
        could not be told apart.
    """
    require_trains(train)
    samp_rate = checks.positive("samp_rate", samp_rate)
    samples = _samples(x, samp_rate)
    if interpolation not in (None, *DEGREES):
        raise ValueError(
            f"interpolation must be one of {', '.join(DEGREES)}, not {interpolation!r}"
        )
    names = _names(train.model, fit)
    a = train.since(train.origin)
    first, *others = (
        KnownInput(samples, samp_rate, n) for n in DEGREES if interpolation in (None, n)
    )
    every = _intervals(a, first, "negative_threshold" not in names and not a.negative_threshold)

    nominal = {name: getattr(a, name, 0.0) for name in LINEAR + CURVED}
    nominal["negative_threshold"] = a.negative_threshold or a.threshold
    nominal["bias"] = abs(a.bias) if a.model == "asdm" else a.bias
    lag, drifting = _timings(a, samples, samp_rate)
    if delay is None:
        names, timings = [*names, "delay"], [{"delay": 0.0}, {"delay": lag}, drifting]
    else:
        given = {"delay": checks.finite("delay", delay)}
        timings = [given, drifting | given]
    timings = [{"clock_error": 0.0} | timing for timing in timings]
    found = fitted(every, others, nominal, [*names, "clock_error"], timings)

    report = _report(a, found, nominal)
    result = _with_parameters(a, found, report)
    for doubt in _doubts(report, len(a) - len(result)):
        warnings.warn(doubt, RuntimeWarning, stacklevel=2)
    return result.placed(train.origin)


def _samples(x: ArrayLike, samp_rate: float) -> Floats:
    samples = channels.one_channel(x, samp_rate, "calibrate one converter at a time")
    if np.iscomplexobj(samples) or len(samples) < 2:
        raise ValueError("x must be two or more real samples; calibrate I and Q one at a time")
    samples = samples[:MOST_SAMPLES].astype(np.float64)
    if (bad := np.flatnonzero(~np.isfinite(samples))).size:
        raise ValueError(f"x must be finite, but x[{bad[0]}] is {samples[bad[0]]}")
    return samples


def _names(model: str, fit: str | Sequence[str] | None) -> list[str]:
    asked = fit.split(",") if isinstance(fit, str) else FITTED[model] if fit is None else fit
    asked = [name.strip().replace("-", "_") for name in asked]
    if not asked or not set(asked) <= set(FITTED[model]):
        raise ValueError(
            f'for the model "{model}", fit must be some of {", ".join(FITTED[model])}, not {fit!r}'
        )
    return [name for name in FITTED[model] if name in asked]


def _intervals(a: PulseTrain, x: KnownInput, one_threshold: bool) -> Intervals:
    """Those that begin and end at a pulse with a time of its own."""
    is_whole = np.ones(len(a), bool)
    for event in a.events:
        if any(getattr(event, name) != getattr(a, name) for name in ("model", *FITTED[a.model])):
            raise ValueError(
                f"the train's parameters change at {event.time:g} s; calibrate a slice of it"
            )
        is_whole[event.index : event.index + 1] = False
    shared = np.flatnonzero(np.diff(a.times) == 0)
    if len(shared) > _MOST_COINCIDENT * len(a):
        raise ValueError(
            f"{len(shared):,} of {counted(len(a), 'pulse')} share a time with another; "
            "capture them with a finer clock, or use a smaller input"
        )
    is_whole[shared] = is_whole[shared + 1] = False
    rows, times = np.flatnonzero(is_whole), a.times - a.start
    return Intervals(
        x, a.model, one_threshold, times[rows - 1], times[rows], a.polarities[rows] > 0
    )


def _timings(a: PulseTrain, x: Floats, samp_rate: float) -> tuple[float, Values]:
    """The delay at which `x` is most like what the pulses roughly say, and a timing with drift."""
    from scipy import signal, stats

    if len(a) < 2:
        return 0.0, {"delay": 0.0}
    # Only the model is taken on trust. Neither its scale nor its offset moves the peak.
    keep = slice(np.searchsorted(a.times, a.times[0] + 2 * MOST_SAMPLES / samp_rate))
    model: dict[str, Any] = {"model": a.model, "bias": a.bias * (a.model == "asdm")}
    times = a.times[keep]
    if a.model == "asdm" and times[-1] > times[0]:
        threshold = abs(a.bias) * float(np.mean(np.diff(times)))
    else:
        threshold = 1.0
    is_alternating = a.model == "asdm"
    signs = (
        np.resize([1, -1], len(times)) * a.polarities[0] if is_alternating else a.polarities[keep]
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        rough = reconstruct(
            PulseTrain(times[1:], signs[1:], threshold, start=times[0], **model), samp_rate, "hold"
        )
    if not len(rough):
        return 0.0, {"delay": 0.0}
    if a.model == "delta":  # unequal thresholds make its level drift
        rough, x = np.gradient(np.append(rough, rough[-1])), np.gradient(x)
    rough, x, zero = rough - rough.mean(), x - x.mean(), times[0] - a.start
    lag = int(np.argmax(signal.correlate(rough, x))) - len(x) + 1

    # Each part of x has a lag of its own, near that of the whole.
    reach, size = int(_LIKELY_CLOCK_ERROR * len(x)) + 2, len(x) // _PARTS + 1
    places, lags = [], []
    for first in range(max(reach - lag, 0), min(len(x), len(rough) - lag - reach) - size, size):
        near = rough[first + lag - reach : first + lag + size + reach]
        places.append(first + size / 2)
        lags.append(
            lag - reach + np.argmax(signal.correlate(near, x[first : first + size], "valid"))
        )
    slope, first_lag = stats.siegelslopes(lags, places) if len(lags) > 2 else (0.0, lag)
    slope = float(np.clip(slope, -_LIKELY_CLOCK_ERROR, _LIKELY_CLOCK_ERROR))
    drifting = {"delay": float(zero + first_lag / samp_rate), "clock_error": -slope / (1 + slope)}
    return float(zero + lag / samp_rate), drifting


def _report(a: PulseTrain, found: Fit, nominal: Values) -> Calibration:
    intervals, values, drift = found.intervals, found.values, found.values["clock_error"]
    equations = intervals.equations(values)
    misses = equations.misses(values)
    before = intervals.equations(nominal | {name: values[name] for name in TIMING})

    def rms(volts: Floats) -> float:
        return math.sqrt(np.average(volts**2, weights=equations.gains))

    parameters: dict[str, Any] = {name: values[name] for name in FITTED[a.model]}
    if "negative_threshold" in parameters and "negative_threshold" not in found.errors:
        parameters["negative_threshold"] = a.negative_threshold
    if a.model == "asdm":
        parameters["bias"] = math.copysign(values["bias"], a.bias)
    groups = (
        tuple(name for name in group if name not in TIMING)
        for group in found.confusions
        if group[0] not in TIMING
    )
    return Calibration(
        parameters=parameters | ({} if a.model == "ifc" else {"model": a.model}),
        errors={name: error for name, error in found.errors.items() if name != "clock_error"},
        ambiguous=tuple(groups),
        residual=rms(misses / equations.gains),
        residual_before=rms(before.misses(nominal) / before.gains),
        signal=rms(equations.areas / equations.gains),
        delay=values["delay"],
        interpolation=intervals.x.interpolation,
        intervals=len(intervals),
        outliers=int(
            np.count_nonzero(abs(misses) > _OUTLIER * intervals.scales(values)["threshold"])
        ),
        clock_error=drift if abs(drift) > 4 * found.errors.get("clock_error", 0) + 1e-7 else 0.0,
    )


def _with_parameters(a: PulseTrain, found: Fit, report: Calibration) -> CalibratedTrain:
    """Without any pulse that comes too soon for the refractory period, as ringing does."""
    least = report.parameters.get("refractory", 0.0) - a.clock
    is_kept = np.diff(a.times, prepend=-np.inf) >= least
    is_kept[[event.index for event in a.changes if event.index < len(a)]] = True
    before = np.concatenate([[0], np.cumsum(is_kept)])
    events = [
        replace(event, index=int(before[event.index]), initial=0.0, **report.parameters)
        for event in a.events
    ]
    events[0] = _opening(a, events[0], found)
    result = CalibratedTrain(
        [], [], **events[0].parameters, samp_rate=a.samp_rate, center_freq=a.center_freq
    )
    result.calibration = report
    result = result.remade(
        a.times[is_kept], a.polarities[is_kept], tuple(events), a.stop, a.anchors
    )
    result.check()
    return result


def _opening(a: PulseTrain, start: Change, found: Fit) -> Change:
    """With the converter's state at the start, if the input shows that."""
    values, x = found.values, found.intervals.x
    length, delay = float(a.times[0] - a.start), values["delay"]
    if length <= 0 or delay + x.begin > 0.01 * length or length - delay > x.end:
        return start
    first = replace(
        found.intervals,
        begins=np.zeros(1),
        ends=np.array([length]),
        is_positive=a.polarities[:1] > 0,
    )
    miss = float(first.misses(values | {"refractory": 0.0})[0])
    if a.model == "delta":
        start = replace(start, start_level=float(x.at(np.array([-delay]))[0]) + miss)
    initial = -miss * math.exp(min(values["leak"] * length, 50))
    is_possible = -(start.negative_threshold or start.threshold) < initial < start.threshold
    return replace(start, initial=initial, lead=0.0) if is_possible else start


def _doubts(report: Calibration, dropped: int) -> Iterator[str]:
    if ambiguities := list(report.ambiguities()):
        yield (
            f"{'; '.join(ambiguities)}. The first of each keeps the train's value, and the others "
            "are right only if that is; use a longer input that changes faster, over more levels"
        )
    if report.residual > _POOR * report.signal:
        yield (
            f"the fit leaves {report.residual:.2g} V of a signal of {report.signal:.2g} V; "
            "check the known input, its sample rate, the wires and the model"
        )
    if dropped:
        yield (
            f"{counted(dropped, 'pulse')} came within the refractory period of another, "
            "and the result has them no more; check the wires for ringing"
        )
