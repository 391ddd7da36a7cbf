#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Subtract mains hum from an ECG's pulse train, and find the beats from the pulses."""

import argparse
import itertools
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import ifc
from matplotlib.figure import Figure
from numpy.typing import NDArray
from pulsetrain.formats import open_recording, options_as_flags
from scipy import ndimage, signal

Array = NDArray[Any]

QRS_BAND = (8, 24)  # Hz
STEEP = 18  # Hz, which a QRS complex reaches and the P and T waves do not
BLUNT = 0.2  # a QRS complex nearly always has more of that frequency for each pulse
QRS_WIDTH = 0.14  # s
FILTER_DELAY = 0.1  # s
PR = 0.18  # s, from a P wave to its beat
REFRACTORY = 0.2  # s, in which no heart beats twice
TICK = 0.01  # s, between counts of the pulses
COUPLING = 0.25  # s; the amplifier takes off the mean over this long
QRS_RATE = 100  # pulses a second, which are enough for the faintest beat
SURE, FAINTEST = 0.45, 0.09  # shares of a tall beat


def own_signal() -> tuple[Array, float]:
    """30 s of uneven beats, made of bell-shaped P, Q, R, S and T waves, with drift and noise."""
    rng, t = np.random.default_rng(0), np.arange(30 * 360) / 360
    x = 0.2 * np.sin(1.5 * t) + rng.normal(0, 0.01, len(t))
    waves = [(-0.18, 0.03, 0.12), (-0.03, 0.01, -0.15), (0, 0.01, 1.2), (0.03, 0.01, -0.25)]
    for beat in 0.5 + 0.8 * np.arange(37) + rng.uniform(-0.08, 0.08, 37):
        for at, width, height in [*waves, (0.25, 0.05, 0.3)]:
            x += height * np.exp(-0.5 * ((t - beat - at) / width) ** 2)
    return x, 360


def within(
    most: float, threshold: float, fire: Callable[[float], ifc.PulseTrain]
) -> ifc.PulseTrain:
    """What `fire` gives at a threshold that makes nearly the `most` pulses, and no more."""
    result = fire(threshold)
    if not 0.8 * most <= len(result) <= most:
        result = fire(threshold * max(len(result) / max(most, 1), 0.02))
    while len(result) > most:
        result = fire(result.threshold * 1.02 * len(result) / max(most, 1))
    return result


def subtract_hum(a: ifc.PulseTrain, mains: float) -> ifc.PulseTrain:
    """Project each second on a cosine and a sine, which follows a drifting hum, and subtract."""
    sums, hum = [], []
    for begin, end in itertools.pairwise(np.linspace(0, a.end, max(round(a.end), 1) + 1)):
        part, tones = a[begin:end], ifc.oscillate(mains, 0.005 / mains, end - begin, start=begin)
        weights = [-ifc.inner(part, tone) / ifc.inner(tone, tone) for tone in tones]
        sums.append(([part, *tones], [1, *weights]))
        hum.append(np.hypot(*weights))
    if np.median(hum) < 0.3 * a.threshold * len(a) / a.end:
        return a  # firing again would cost more than so little hum does

    def fire(threshold: float) -> ifc.PulseTrain:
        parts = [ifc.weighted_sum(*each, threshold=threshold) for each in sums]
        times = np.concatenate([part.times for part in parts])
        polarities = np.concatenate([part.polarities for part in parts])
        return ifc.PulseTrain(times, polarities, threshold, stop=a.end)

    return within(len(a), a.threshold, fire)


def crowding(train: ifc.PulseTrain) -> Array:
    """For each tick, how many pulses lie in a QRS complex's width around it."""
    ticks = np.arange(0, train.end, TICK)
    before, after = train.times.searchsorted([ticks - QRS_WIDTH / 2, ticks + QRS_WIDTH / 2])
    counts: Array = ndimage.uniform_filter1d((after - before).astype(float), 5)
    return counts


def percentiles(x: Array, percent: float, size: int) -> Array:
    """Of the values around each one, with the ends mirrored."""
    padded = np.pad(x, size, "reflect")  # SciPy's own mirror corrupts memory in 1.15.0 to 1.15.2
    levels: Array = ndimage.percentile_filter(padded, percent, size)[size:-size]
    return levels


def running(counts: Array, percent: float, seconds: float) -> Array:
    """For each tick, a percentile of the counts around it. Every fifth is enough to tell."""
    size = round(seconds / (5 * TICK)) + 1
    return percentiles(counts[::5], percent, size).repeat(5)[: len(counts)]


def tall_beats(counts: Array) -> Array:
    """For each tick, the crowding of the tall beats near it. Nearly any 2 s hold a beat."""
    level = running(ndimage.maximum_filter1d(counts, round(2 / TICK)), 50, 10)
    return np.maximum(level, 0.4 * np.median(level))  # or a pause would make beats of noise


def qrs_train(clean: ifc.PulseTrain, mains: float) -> ifc.PulseTrain:
    """The QRS band, in which little but the beats fires."""
    rate, half = 4 * mains, round(4 * mains * FILTER_DELAY)
    taps = signal.firwin(2 * half + 1, QRS_BAND, pass_zero=False, fs=rate)
    longer = ifc.PulseTrain(
        clean.times, clean.polarities, clean.threshold, stop=clean.end + FILTER_DELAY
    )
    # Where pulses are few, the better reader keeps small beats. Elsewhere it only costs time.
    method = "consistent" if len(clean) < 200 * clean.end else "hold"
    band = within(
        min(len(clean), QRS_RATE * clean.end),
        clean.threshold,
        lambda t: ifc.fir_filter(longer, taps - taps.mean(), 1 / rate, method, t),
    )
    return ifc.delay(band, -half / rate)


def crowds(qrs: ifc.PulseTrain, middles: Array) -> tuple[Array, Array]:
    """Each crowd's mean time, and its steepness: how much it holds of the top of the band."""
    times, steepness = [], []
    for middle in middles:
        near = slice(*qrs.times.searchsorted(middle + QRS_WIDTH * np.r_[-0.7, 0.7]))
        t = qrs.times[near] - middle
        window = np.cos(np.pi * t / (1.4 * QRS_WIDTH)) ** 2
        times.append(middle + np.average(t, weights=window))
        steepness.append(abs(qrs.polarities[near] * window @ np.exp(2j * np.pi * STEEP * t)))
    return np.array(times), np.array(steepness)


def usual_interval(times: Array) -> Array:
    """For each time, the median of the intervals around it. An early beat and its pause cancel."""
    return percentiles(np.gradient(times), 50, 21)


def not_a_wave(times: Array, sizes: Array, steepness: Array) -> Array:
    """Which crowds are not the P wave before a far fuller one, or the T wave after it."""
    before, after = np.diff(times, prepend=-np.inf), np.diff(times, append=np.inf)
    last = np.roll(sizes, 1)
    following = sizes / np.roll(sizes, -1)
    p_wave = (after < 0.3) & (following < 0.4)
    p_wave |= (after < 0.28) & (following < 1.5) & (before > 1.8 * after)  # too soon for a beat
    blunt = (sizes < last) & (steepness < 0.4 * np.roll(steepness, 1))
    t_wave = (before < 0.36) & (blunt | (sizes < 0.5 * last))
    # A slow heart's T wave is later, but still well before the middle of the interval.
    late = (before < np.minimum(0.5, 0.7 * after)) & (sizes < 0.3 * last)
    late |= (before < 0.5) & blunt & (steepness < 0.6 * BLUNT * sizes)  # even for a wide beat
    kept: Array = ~(p_wave | t_wave | late)
    if kept.sum() > 2:
        # Search back: a wide, early beat looks like a T wave, but a pause follows it.
        usual = np.interp(times, times[kept], usual_interval(times[kept]))
        missing = (before + after > 1.5 * usual) & np.isfinite(after)
        kept |= missing & (before > 0.3) & (sizes > 0.5 * last) & ~p_wave
    return kept


def in_rhythm(times: Array, shares: Array) -> Array:
    """Which crowds to keep: a doubtful one only if a beat would be missing without it."""
    kept = np.ones(len(times), bool)
    if len(times) > 2:
        usual = usual_interval(times)
        for i in np.argsort(shares)[: np.count_nonzero(shares < 0.65)]:
            before, after = times[:i][kept[:i]], times[i + 1 :][kept[i + 1 :]]
            kept[i] = not (len(before) and len(after)) or after[0] - before[-1] > 1.4 * usual[i]
    return kept


def search_back(beats: Array, counts: Array, noise: Array) -> Array:
    """With the fullest crowd where the rhythm misses a beat, if it stands out there."""
    if len(beats) < 3:
        return beats
    usual, more = usual_interval(beats), []
    for i in np.flatnonzero(np.diff(beats) > 1.6 * usual[:-1]):
        margin = max(usual[i] / 2, 0.3)
        first, last = round((beats[i] + margin) / TICK), round((beats[i + 1] - margin) / TICK)
        if last - first > 2 and first < (at := first + counts[first:last].argmax()) < last - 1:
            sides = counts[np.round(beats[i : i + 2] / TICK).astype(int).clip(0, len(counts) - 1)]
            if counts[at] >= max(2, 2 * noise[at], 0.15 * sides.min()):
                more.append(at * TICK)
    return np.sort(np.r_[beats, more])


def find_beats(qrs: ifc.PulseTrain) -> Array:
    """The middles of the crowds of pulses that are beats.

    One height cannot part small beats from noise where others are far taller. So a crowd near
    the tall beats' size is sure, and a smaller one has to pass each of the tests below.
    """
    counts = crowding(qrs)
    tall, noise = tall_beats(counts), running(counts, 30, 3)
    least = np.maximum(np.clip(3 * noise, FAINTEST * tall, SURE * tall), 3)
    at = signal.find_peaks(np.pad(counts, 1), np.pad(least, 1), distance=REFRACTORY / TICK)[0] - 1
    (times, steepness), sizes, shares = crowds(qrs, at * TICK), counts[at], counts[at] / tall[at]
    kept = not_a_wave(times, sizes, steepness)
    if kept.any():
        # A P wave that no beat follows is faint, blunt, and much like those that one does.
        p_wave = np.median(counts[np.maximum(at[kept] - round(PR / TICK), 0)])
        kept &= (shares > 0.25) | (steepness > BLUNT * sizes) | (sizes > 2 * p_wave)
    if kept.any():
        # Small beats come in numbers, and so set this level, as a stray crowd cannot.
        small = percentiles(sizes[kept], 25, 31)
        kept[kept] = (shares[kept] >= SURE) | (sizes[kept] >= 0.45 * small)
    return search_back(times[kept][in_rhythm(times[kept], shares[kept])], counts, noise)


def draw(trains: dict[str, ifc.PulseTrain], beats: Array, path: str) -> None:
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    rows = figure.subplots(3, sharex=True)
    *signals, qrs = (train[0 : min(6, train.end)] for train in trains.values())
    for axes, train in zip(rows, signals, strict=False):
        y = ifc.reconstruct(train, 500)
        axes.plot(np.arange(len(y)) / 500, y, linewidth=0.6)
    rows[2].vlines(qrs.times, 0, qrs.polarities, linewidth=0.6)
    rows[2].plot(beats, np.full(len(beats), 1.25), "v", color="C3")
    rows[2].set(xlabel="time (s)", xlim=(0, qrs.end), ylim=(-1.1, 1.5), yticks=[-1, 1])
    for axes, (name, train) in zip(rows, trains.items(), strict=True):
        axes.set_title(f"{name}: {len(train) / train.end:,.0f} pulses/s", loc="left")
    figure.savefig(path)


def process(
    x: Array, rate: float, mains: float, pulse_rate: float
) -> tuple[dict[str, ifc.PulseTrain], Array]:
    """The train of each stage, and the times of the beats."""
    x = x - ndimage.uniform_filter1d(x, round(COUPLING * rate) | 1)  # an amplifier's AC coupling
    a = ifc.encode(x, rate, (np.abs(x).mean() or 1) / pulse_rate)
    if 0 < len(a) < 0.9 * pulse_rate * a.end:  # area that cancels before it fires makes no pulse
        a = ifc.encode(x, rate, ifc.suggest_threshold(x, rate, pulse_rate=0.98 * pulse_rate))
    clean = subtract_hum(a, mains)
    qrs = qrs_train(clean, mains)
    return {"input with hum": a, "hum subtracted": clean, "QRS band": qrs}, find_beats(qrs)


@options_as_flags()
def main() -> None:
    warnings.filterwarnings("ignore", ".*too coarse")  # it keeps little but the beats, on purpose
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "recording",
        nargs="?",
        help="an ECG in any unit, such as a WFDB .hea; without one, it makes a signal",
    )
    add("--column", default="0", help="the lead, by number or heading (the first)")
    add("--rate", type=float, help="samples a second, if the recording does not say")
    add("--mains", type=int, choices=(50, 60), default=60, help="in Hz (%(default)s)")
    add("--hum", type=float, default=0.25, help="to add, over the ECG's range (%(default)s)")
    add(
        "--pulse-rate",
        type=float,
        default=1000,
        help="the most that the encoder makes a second (%(default)s)",
    )
    add("--beats", help="a CSV file to write the beats' times to, in place of printing them")
    add("--picture", default="ecg_beats.png", help="to write (%(default)s)")
    args = parser.parse_args()
    try:
        if args.recording:
            columns = None if args.column == "0" else args.column
            recording = open_recording(args.recording, rate=args.rate, columns=columns)
            x, rate = recording.read()[:, 0].real.astype(float), recording.rate
        else:
            x, rate = own_signal()
        if len(x) < rate or rate <= 2 * args.mains or not np.ptp(x) > 0:
            raise ValueError(
                f"give a finite, varying ECG of 1 s or more, at over {2 * args.mains} samples/s"
            )
        if not args.pulse_rate > 0:
            raise ValueError(f"--pulse-rate must be greater than 0, not {args.pulse_rate:g}")
        hum = args.hum * np.ptp(x) * np.sin(2 * np.pi * args.mains * np.arange(len(x)) / rate + 1)
        trains, beats = process(x + hum, rate, args.mains, args.pulse_rate)
        draw(trains, beats, args.picture)
        if args.beats:
            np.savetxt(args.beats, beats, "%.3f", header="time_s", comments="")
        else:
            print("beats at (s):", *(f"{beat:.3f}" for beat in beats))
    except (OSError, ValueError) as error:
        parser.exit(1, f"{parser.prog}: {error}\n")
    print(f"{len(beats)} beats in {len(x) / rate:g} s")
    for name, train in trains.items():
        print(f"{name}: {len(train) * rate / len(x):.1f} pulses/s")
    print(f"wrote {args.picture}")


if __name__ == "__main__":
    main()
