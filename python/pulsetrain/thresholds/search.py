# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing a threshold."""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model import channels, checks, units
from ..model.sparse import tolerating_sparse_pulses
from ..model.train import PulseTrain
from ..operations.conversion import encode, reconstruct
from .excerpts import SHORTEST, Digest, Excerpt, Survey, real_parts
from .moments import Moments

__all__ = ["suggest_threshold"]

_MOST_PULSES_A_SAMPLE = 1024
_STEP = 3.0  # between thresholds, until the wish lies between two
_MOST_IN_A_TRIAL = 2**24  # pulses, where excerpts are long or not used; it bounds the memory
_SETTLING = 12  # cycles of the bandwidth, in which a fit forgets the edge of an excerpt
_PRECISION = 1.005  # the ratio of thresholds at which the search ends
_BAND_LIMITS = (
    '. "bandlimited" drops what lies above the bandwidth and keeps the droop of "hold" or "linear" '
    'interpolation, so "smooth" suits samples that fill their band, as does '
    'interpolation="bandlimited" with a bias'
)
_OFFSET_LIMITS = (
    ". The signal is small beside its offset, which the SNR leaves out: "
    "subtract the offset, or make a steady train, which keeps every sample"
)

#: Moves a threshold so that the train of a signal with these moments ends on a pulse. A search
#: that has one takes the SNR about the mean.
_Fit: TypeAlias = Callable[[Moments, float], float]


def suggest_threshold(
    x: ArrayLike,
    samp_rate: float,
    *,
    pulse_rate: float | None = None,
    snr: float | None = None,
    leak: float = 0.0,
    refractory: float = 0.0,
    clock: float = 0.0,
    max_interval: float | None = None,
    interpolation: str | None = None,
    pulses_per_tag: int = 1,
    method: str = "auto",
    bandwidth: float | None = None,
    about_mean: bool | None = None,
    **more: Any,
) -> float:
    """The threshold that gives a signal a wanted pulse rate or SNR.

    It searches with `encode` and `reconstruct`. Where the samples or the pulses are many, it
    judges by weighted excerpts that include the bursts, so the result is then an estimate.
    For the methods that fit curves, an SNR is then checked on all of x, up to 16 M pulses.

    Args:
        x: real or complex samples that are typical of the signal.
        samp_rate: Hz.
        pulse_rate: pulses a second, averaged over all of x. For complex samples it is the
            mean of the I and Q trains' rates.
        snr: dB, of the reconstruction against all of x, its ends included. Give this or
            pulse_rate.
        leak, refractory, clock, max_interval, interpolation, pulses_per_tag, more: as for `encode`.
        method, bandwidth: as for `reconstruct`.
        about_mean: True leaves x's offset out of the signal that `snr` counts. With an offset
            and interpolation="hold", it also makes x's train end on a pulse, so that its last
            samples do not read as 0. False counts the offset, as the function `snr` does. So
            does None, which warns if that is most of x.

    Returns:
        The threshold in volt-seconds: one that just meets the wish.

    Raises:
        ValueError: if no threshold meets it. The message gives the cause and the best there is.
    """
    if (pulse_rate is None) == (snr is None):
        raise ValueError("give either pulse_rate or snr, and not both")
    samp_rate = checks.positive("samp_rate", samp_rate)
    rails = real_parts(channels.one_channel(x, samp_rate, "give one channel at a time"))
    leak, refractory = units.scalar("leak", leak), units.scalar("refractory", refractory)
    bandwidth = units.scalar("bandwidth", bandwidth)
    interpolation = checks.interpolation(interpolation, len(rails) == 2)
    encoder: Callable[..., PulseTrain] = partial(
        encode,
        samp_rate=samp_rate,
        leak=leak,
        refractory=refractory,
        clock=clock,
        max_interval=max_interval,
        interpolation=interpolation,
        pulses_per_tag=pulses_per_tag,
        **{"seed": 0} | more,  # or no two trials could be compared
    )
    decoder = partial(reconstruct, samp_rate=samp_rate, method=method, bandwidth=bandwidth)
    with tolerating_sparse_pulses():  # this checks the keywords
        decoder(encoder(np.zeros(2), threshold=1e-3 / max(leak, 1), initial=0))
    band = bandwidth if method == "bandlimited" and snr is not None else None
    limits = {"refractory": refractory, "leak": leak}
    bias = units.scalar("bias", more.get("bias")) or 0.0
    fit = _fit(samp_rate, interpolation, {**more, **limits, "bias": bias}) if about_mean else None
    trials = _SurveyTrials(
        rails, samp_rate, encoder, decoder, _SETTLING * samp_rate / band if band else 0, fit
    )

    if pulse_rate is not None:
        return _for_pulse_rate(trials, checks.positive("pulse_rate", pulse_rate), limits)
    assert snr is not None
    snr = checks.positive("snr", snr)
    if about_mean is None and trials.moments.energy > 2 * trials.moments.signal:
        hidden = 10 * math.log10(trials.moments.energy / trials.moments.signal)
        warnings.warn(
            f"x is mostly an offset, so about its mean it gets {snr - hidden:.1f} dB and not "
            f'{snr:g}; give about_mean=True and interpolation="hold", or about_mean=False',
            RuntimeWarning,
            stacklevel=2,
        )
    # "bandlimited" takes no mean over each period, so it can pass this ceiling.
    if interpolation == "linear" and not band and snr >= (ceiling := trials.linear_ceiling()):
        raise ValueError(
            f'snr {snr:g} dB is out of reach: interpolation="linear" smooths these samples and '
            f"halves the last, which allows {ceiling:.1f} dB at any threshold; "
            'use interpolation="hold" or ask for less'
        )
    limits.update(clock=clock, max_interval=max_interval or 0, bandwidth=band or 0)
    # The paper's method has no reading for a threshold of 1 / leak or more.
    highest = 0.999 / leak if method == "paper" and leak > 0 else math.inf
    whole = trials.whole_snr if method in ("smooth", "bandlimited", "consistent") else None
    return _for_snr(trials, snr, limits, highest, whole)


def threshold_for_digest(
    digest: Digest,
    samp_rate: float,
    pulse_rate: float | None,
    snr: float | None,
    interpolation: str,
    method: str = "auto",
    bandwidth: float | None = None,
    **limits: float,
) -> float:
    """`suggest_threshold` for a signal too long for memory, about the mean."""
    encoder: Callable[..., PulseTrain] = partial(encode, samp_rate=samp_rate)
    encoder = partial(encoder, interpolation=interpolation, **{"seed": 0} | limits)
    decoder = partial(reconstruct, samp_rate=samp_rate, method=method, bandwidth=bandwidth)
    fit = _fit(samp_rate, interpolation, limits)
    trials = _DigestTrials(digest, samp_rate, encoder, decoder, fit)
    if pulse_rate is not None:
        return _for_pulse_rate(trials, pulse_rate, limits)
    assert snr is not None
    return _for_snr(trials, snr, limits, math.inf, None)


def _fit(samp_rate: float, interpolation: str, limits: dict[str, float]) -> _Fit:
    return partial(Moments.fitted, samp_rate=samp_rate, interpolation=interpolation, limits=limits)


class _Trials(ABC):
    """What a threshold does to a signal. The decoder needs `settling` samples of context."""

    def __init__(
        self,
        rails: list[NDArray[Any]],
        samp_rate: float,
        encoder: Callable[..., PulseTrain],
        decoder: Callable[[PulseTrain], NDArray[Any]],
        settling: float,
        survey: Survey | Digest,
        fit: _Fit | None,
    ) -> None:
        self._rails, self._samp_rate, self._settling = rails, samp_rate, settling
        self._encoder, self._decoder = encoder, decoder
        self.moments, self._fit = survey.moments, fit
        self._energy = self.moments.signal if fit else self.moments.energy
        if self._energy == 0:
            raise ValueError(
                "x is empty or silent, so no threshold makes a pulse; give samples of the signal"
            )
        self.duration = survey.size / samp_rate
        #: About the pulse rate times the threshold.
        self.level, peak = survey.area / (survey.size * len(rails)), survey.peak
        probe = encoder(np.zeros(1), threshold=1e100)
        if probe.negative_threshold or probe.initial:
            raise ValueError(
                "negative_threshold and initial belong to one threshold, so none can be chosen "
                "for them; give the threshold"
            )
        if probe.model == "asdm":
            self.level = peak = abs(probe.bias)
        elif probe.model == "delta":
            self.level, peak = self.level * samp_rate, 2 * peak * samp_rate
        self.lowest = peak / (samp_rate * _MOST_PULSES_A_SAMPLE) * (1 + 1e-9)
        self.limit = f"{_MOST_PULSES_A_SAMPLE:,} pulses a sample"
        # A narrow band makes excerpts so long that up to this many samples are tried whole.
        tried = min(survey.size, 512 * settling)
        if (lowest := self.level * tried / (samp_rate * _MOST_IN_A_TRIAL)) > self.lowest:
            self.lowest, self.limit = lowest, f"{_MOST_IN_A_TRIAL:,} pulses in a trial"
        self.one_pulse_a_sample = self.level / samp_rate
        # A constant reads right at any threshold, but what follows it would be late.
        self.highest = self.one_pulse_a_sample if fit and self.moments.is_constant else math.inf
        self.on_an_offset = fit is not None and self.moments.mostly_offset

    def fitted(self, threshold: float) -> float:
        fitted = self._fit(self.moments, threshold) if self._fit else threshold
        return fitted if fitted >= self.lowest else threshold

    def pulse_rate(self, threshold: float) -> float:
        pulses, _ = self._measure(threshold, with_noise=False)
        return pulses / (self.duration * len(self._rails))

    def snr(self, threshold: float) -> float:
        _, noise = self._measure(threshold, with_noise=True)
        return self._decibels(noise)

    def _decibels(self, noise: float) -> float:
        return 10 * math.log10(self._energy / noise) if noise > 0 else math.inf

    @abstractmethod
    def _measure(self, threshold: float, with_noise: bool) -> tuple[float, float]:
        """The pulses, and the energy of the error, over all the rails."""

    def _run(
        self, threshold: float, excerpts: list[Excerpt], margin: int, with_noise: bool
    ) -> tuple[float, float]:
        pulses = noise = 0.0
        for begin, end, weight in excerpts:
            lead = min(margin, begin)
            core = slice(lead, lead + end - begin)
            for rail in self._rails:
                x = rail[begin - lead : end + margin]
                train = self._encoder(x, threshold=self._fitted_to(x, threshold))
                edges = np.array([core.start, core.stop]) / self._samp_rate
                pulses += weight * int(np.ptp(np.searchsorted(train.times, edges)))
                if with_noise:
                    noise += weight * float(np.sum((self._decoder(train)[core] - x[core]) ** 2))
        return pulses, noise

    def _fitted_to(self, x: NDArray[Any], threshold: float) -> float:
        """An excerpt must end on a pulse if the whole will."""
        if self._fit is None or self.fitted(threshold) == threshold:
            return threshold
        fitted = self._fit(Moments.of([x]), threshold)
        return fitted if fitted >= self.lowest else threshold


class _SurveyTrials(_Trials):
    """Trials on excerpts of a signal that is all in memory."""

    def __init__(
        self,
        rails: list[NDArray[Any]],
        samp_rate: float,
        encoder: Callable[..., PulseTrain],
        decoder: Callable[[PulseTrain], NDArray[Any]],
        settling: float,
        fit: _Fit | None,
    ) -> None:
        self._survey = Survey(rails)
        super().__init__(rails, samp_rate, encoder, decoder, settling, self._survey, fit)

    def linear_ceiling(self) -> float:
        """The SNR of straight lines between the samples, averaged over each period."""
        noise = self._survey.bending / 64
        for rail in self._rails:
            # The lines end at the last sample, so half of its period is empty.
            last, bend = float(rail[-1]), float(rail[-2:][0]) - float(rail[-1])
            noise += (bend / 8 - last / 2) ** 2 - (bend / 8) ** 2
        return self._decibels(noise)

    def whole_snr(self, threshold: float) -> float:
        _, noise = self._run(threshold, [Excerpt(0, self._survey.size, 1)], 0, with_noise=True)
        return self._decibels(noise)

    def _measure(self, threshold: float, with_noise: bool) -> tuple[float, float]:
        size = self._survey.size
        dense = self.one_pulse_a_sample / threshold > 8
        length, count = (SHORTEST, 64) if dense else (8 * SHORTEST, 128)
        while length < min(4 * self._settling, size):
            length, count = 2 * length, max(count // 2, 32)
        while 2 * length * count < size:
            excerpts = self._survey.excerpts(length, count)
            pulses, noise = self._run(threshold, excerpts, length // 4, with_noise)
            # An excerpt misses the integrator's past, which is worth up to a pulse.
            if pulses >= 100 * len(self._rails) * size / length:
                return pulses, noise
            length *= 4
        return self._run(threshold, [Excerpt(0, size, 1)], 0, with_noise)


class _DigestTrials(_Trials):
    """Trials on the few stretches that a digest has kept."""

    def __init__(
        self,
        digest: Digest,
        samp_rate: float,
        encoder: Callable[..., PulseTrain],
        decoder: Callable[[PulseTrain], NDArray[Any]],
        fit: _Fit,
    ) -> None:
        rails, self._excerpts = digest.sample()
        super().__init__(rails, samp_rate, encoder, decoder, 0, digest, fit)

    def _measure(self, threshold: float, with_noise: bool) -> tuple[float, float]:
        return self._run(threshold, self._excerpts, Digest.MARGIN, with_noise)


@tolerating_sparse_pulses()
def _for_pulse_rate(trials: _Trials, wish: float, limits: dict[str, float]) -> float:
    if wish * trials.duration < 1:
        raise ValueError(
            f"pulse_rate {wish:g} is less than one pulse in the {trials.duration:g} s of x; "
            "give a longer signal or ask for more"
        )
    if wish * limits["refractory"] >= 1:
        raise ValueError(
            f"pulse_rate {wish:g} is out of reach: the refractory period holds the rate below "
            f"{1 / limits['refractory']:g}; shorten it or ask for less"
        )
    threshold, best = _search(trials.pulse_rate, wish, trials.level / wish, trials.lowest, math.inf)
    if best < wish:
        raise ValueError(
            f"pulse_rate {wish:g} is out of reach: the most is {best:.4g}, "
            + _obstacles(threshold, trials, limits)
        )
    return trials.fitted(threshold)


@tolerating_sparse_pulses()
def _for_snr(
    trials: _Trials,
    wish: float,
    limits: dict[str, float],
    highest: float,
    whole: Callable[[float], float] | None,
) -> float:
    guess, highest = trials.one_pulse_a_sample, min(highest, trials.highest)
    if limits.get("bandwidth"):
        # A few pulses a cycle may do, and a clock makes false peaks among far denser ones.
        guess = max(guess, trials.level / (8 * limits["bandwidth"]))
    threshold, best = _search(trials.snr, wish, guess, trials.lowest, highest)
    if whole and best >= wish and trials.level * trials.duration / threshold < _MOST_IN_A_TRIAL:
        # Most of these methods' error is in a few long intervals, which excerpts can miss.
        near = max(threshold / _STEP, trials.lowest), threshold * _STEP
        threshold, best = _search(whole, wish, threshold, *near, 1.15, 1.04)
    if best < wish:
        raise ValueError(
            f"snr {wish:g} dB is out of reach: the best found is {best:.1f} dB, "
            + _obstacles(threshold, trials, limits)
            + (_BAND_LIMITS if limits.get("bandwidth") else "")
            + (_OFFSET_LIMITS if trials.on_an_offset else "")
        )
    return trials.fitted(threshold)


def _obstacles(threshold: float, trials: _Trials, limits: dict[str, float]) -> str:
    given = " or ".join(name for name, value in limits.items() if value and name != "seed")
    return (
        f"at threshold {threshold:.4g}, and one below {trials.lowest:.4g} would pass the limit of "
        f"{trials.limit}; ask for less" + (f", or change {given}" if given else "")
    )


def _search(
    measure: Callable[[float], float],
    wish: float,
    guess: float,
    lowest: float,
    highest: float,
    step: float = _STEP,
    precision: float = _PRECISION,
) -> tuple[float, float]:
    """A threshold whose measure just reaches `wish`, or else the best found; and its measure."""
    measure = cache(measure)
    good = max(min(guess, highest), lowest)
    tried = [good]
    while measure(good) < wish and good > lowest:
        good = max(good / step, lowest)
        tried.append(good)
    if measure(good) < wish:
        # With a clock or a refractory period, a larger threshold can be the better one.
        good = max(tried, key=measure)
        while measure(good) < wish:
            larger = min(good * step, highest)
            if measure(larger) > measure(good):
                good = larger
                continue
            # The peak may lie between two steps.
            near = [min(max(good * step ** (k / 6), lowest), highest) for k in range(5, -6, -1)]
            good = next((t for t in near if measure(t) >= wish), None) or max(near, key=measure)
            if measure(good) < wish:
                return good, measure(good)

    bad = tried[-2] if len(tried) > 1 and good == tried[-1] else min(good * step, highest)
    while bad > good and measure(bad) >= wish:
        good, bad = bad, min(bad * step, highest)
    while bad > good * precision:
        middle = good * math.sqrt(bad / good)
        good, bad = (middle, bad) if measure(middle) >= wish else (good, middle)
    return good, measure(good)
