#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Subtract mains hum from an ECG's pulse train, and find the beats from the pulses."""

import argparse
import itertools
import warnings
from typing import Any

import numpy as np
from gnuradio import ifc
from matplotlib.figure import Figure
from numpy.typing import NDArray
from pulsetrain.formats import open_recording, options_as_flags
from scipy import ndimage, signal

Array = NDArray[Any]

QRS_BAND = (6, 20)  # Hz
QRS_WIDTH = 0.14  # s
FILTER_DELAY = 0.1  # s
PULSES_A_BEAT = 14


def own_signal() -> tuple[Array, float]:
    """30 s of uneven beats, made of bell-shaped P, Q, R, S and T waves, with drift and noise."""
    rng, t = np.random.default_rng(0), np.arange(30 * 360) / 360
    x = 0.2 * np.sin(1.5 * t) + rng.normal(0, 0.01, len(t))
    waves = [(-0.18, 0.03, 0.12), (-0.03, 0.01, -0.15), (0, 0.01, 1.2), (0.03, 0.01, -0.25)]
    for beat in 0.5 + 0.8 * np.arange(37) + rng.uniform(-0.08, 0.08, 37):
        for at, width, height in [*waves, (0.25, 0.05, 0.3)]:
            x += height * np.exp(-0.5 * ((t - beat - at) / width) ** 2)
    return x, 360


def subtract_hum(a: ifc.PulseTrain, mains: float) -> ifc.PulseTrain:
    """Project each second on a cosine and a sine, which follows a drifting hum, and subtract."""
    parts = []
    for begin, end in itertools.pairwise(np.linspace(0, a.end, max(round(a.end), 1) + 1)):
        part, tones = a[begin:end], ifc.oscillate(mains, 0.005 / mains, end - begin, start=begin)
        weights = [-ifc.inner(part, tone) / ifc.inner(tone, tone) for tone in tones]
        parts.append(ifc.weighted_sum([part, *tones], [1, *weights]))
    times = np.concatenate([part.times for part in parts])
    polarities = np.concatenate([part.polarities for part in parts])
    return ifc.PulseTrain(times, polarities, a.threshold, stop=a.end + FILTER_DELAY)


def crowding(times: Array) -> Array:
    """For each pulse, how many lie in a QRS complex's width around it."""
    before, after = np.searchsorted(times, [times - QRS_WIDTH / 2, times + QRS_WIDTH / 2])
    counts: Array = after - before
    return counts


def fullest(times: Array) -> Array:
    """The highest crowding in each 2 s, which nearly always hold a beat."""
    highest = np.zeros(int(times.max(initial=0) / 2) + 1)
    np.maximum.at(highest, (times / 2).astype(int), crowding(times))
    return highest


def qrs_train(clean: ifc.PulseTrain, mains: float) -> ifc.PulseTrain:
    """The QRS band, at a threshold so coarse that little but the beats fires."""
    rate, half = 4 * mains, round(4 * mains * FILTER_DELAY)
    taps = signal.firwin(2 * half + 1, QRS_BAND, pass_zero=False, fs=rate)
    band = ifc.delay(ifc.fir_filter(clean, taps - taps.mean(), 1 / rate), -half / rate)
    usual = np.median(fullest(band.times))
    return ifc.convert(band, band.threshold * max(usual / PULSES_A_BEAT, 1))


def find_beats(qrs: ifc.PulseTrain) -> Array:
    """The middles of the crowds of pulses, taking the fullest first."""
    times, counts = qrs.times, crowding(qrs.times)
    usual = ndimage.median_filter(fullest(times), 7, mode="mirror")
    needed = np.maximum(0.35 * usual[(times / 2).astype(int)], 3)
    beats = []
    for i in np.argsort(-counts, kind="stable"):
        if counts[i] >= needed[i]:
            beat = times[slice(*times.searchsorted(times[i] + QRS_WIDTH * np.r_[-0.5, 0.5]))].mean()
            beats.append(beat)
            # No heart beats twice in 0.22 s, and a far smaller crowd just after is a T wave.
            first, last, late = times.searchsorted(beat + np.r_[-0.22, 0.22, 0.4])
            needed[first:last] = np.inf
            needed[last:late] = np.maximum(needed[last:late], 0.55 * counts[i])
    return np.sort(beats)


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
    x = x - ndimage.uniform_filter1d(x, round(rate))  # an ECG amplifier's AC coupling
    a = ifc.encode(x, rate, (np.abs(x).mean() or 1) / pulse_rate)
    clean = subtract_hum(a, mains)
    qrs = qrs_train(clean, mains)
    return {"input with hum": a, "hum subtracted": clean, "QRS band": qrs}, find_beats(qrs)


@options_as_flags()
def main() -> None:
    warnings.filterwarnings("ignore", ".*too coarse")  # it keeps little but the beats, on purpose
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("recording", nargs="?", help="an ECG in any unit; without one, it makes a signal")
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
