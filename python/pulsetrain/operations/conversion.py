# SPDX-License-Identifier: GPL-3.0-or-later
"""From samples to trains and back."""

import math
import os
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..kernels import arrays as _native
from ..model import channels, checks, units
from ..model.tables import Params, converter, flaws_among, gate_among, reseeded
from ..model.train import IQ, PulseTrain, joined, rails_of, require_trains

__all__ = ["encode", "reconstruct", "reconstruct_jointly"]

T = TypeVar("T")

#: The most that a steady train's samples err by, in its range, for each period that has passed.
_ERROR_A_SAMPLE = 2.0**-46.5


def encode(
    x: ArrayLike,
    samp_rate: float,
    threshold: float | None = None,
    leak: float = 0.0,
    refractory: float = 0.0,
    clock: float = 0.0,
    max_interval: float | None = None,
    interpolation: str | None = None,
    pulses_per_tag: int = 1,
    axis: int | None = None,
    **more: Any,
) -> Any:
    """Run samples through an integrate-and-fire converter.

    Args:
        x: finite samples; sample n stands at n / samp_rate.
        samp_rate: Hz.
        threshold: the area that makes one pulse, in volt-seconds. A level x makes
            x / threshold pulses a second. None makes a steady train, which keeps every sample
            at any level, and takes no leak, refractory period or bias.
        leak: the integrator's decay rate, in 1/s.
        refractory: how long the input is ignored after a pulse, in s.
        clock: the period that timestamps are rounded to, in s; 0 for exact.
        max_interval: the longest time that a pulse stands for, in s; None for no limit.
        interpolation: the input between samples, "linear", "hold", or "bandlimited" for the
            analog signal that they were taken from. As in the blocks, None is "hold" for
            complex samples and steady trains, and otherwise "linear".
        pulses_per_tag: has no effect on arrays. It lets one set of keywords serve both
            this function and the blocks.
        axis: of a 2-D array, the one along which time runs. None is 0 for a long table of a
            few columns, as soundfile and pandas give, and otherwise 1, with a warning if there
            are then more channels than samples. Channels are encoded in parallel.
        bias: by name only. A level added to the signal, in volts, that readers take off again.
        negative_threshold: by name only. The size of the area that makes a negative pulse,
            where that differs from `threshold`.
        initial: by name only. The integrator's value at the start, in volt-seconds.
        model: by name only. "ifc"; "asdm", whose bias changes sign at each pulse; or "delta",
            which fires when the signal has moved by a threshold, in volts.
        gate: by name only. Makes a steady train that pauses while the signal is within so many
            dB of its noise floor; 6, or True, suits most bands.
        gate_level: by name only. An RMS level at which the gate opens instead, in volts.
        pre_roll, hang: by name only. The seconds kept before and after each burst, by default
            0.001 and 0.01.
        jitter: by name only. The error of each pulse's time, in seconds RMS.
        threshold_noise: by name only. That of each pulse's threshold, as a share of it, RMS.
        loss: by name only. The chance that a pulse is lost.
        seed: by name only. A whole number that makes those three repeat.

    Returns:
        A PulseTrain, or an IQ pair of them for complex samples. For a 2-D array, a list with
        one for each channel.
    """
    checks.batch_size(pulses_per_tag)
    gate, flaws = gate_among(more), flaws_among(more)
    if gate and any(flaws.values()):
        raise ValueError("a gate makes a steady train, which has no flaws; leave one of them out")
    params = converter(
        samp_rate,
        threshold=threshold,
        leak=leak,
        refractory=refractory,
        clock=clock,
        max_interval=max_interval,
        **more,
    )
    samples = channels.time_last(x, params["samp_rate"], axis)
    is_complex = np.iscomplexobj(samples)
    between = checks.interpolation(interpolation, is_complex or threshold is None)
    if gate and threshold is None and between != "hold":
        raise ValueError(
            "a gate makes a steady train, which holds its samples; leave interpolation out"
        )

    def encode_channel(number: int, channel: NDArray[Any]) -> Any:
        if gate:
            single = channel.dtype in (np.float32, np.complex64)
            rows = np.ascontiguousarray(
                channel, None if single else complex if is_complex else float
            )
            made = _native.encode_gated(rows[:, None].view(rows.real.dtype), params, gate)
            return joined([PulseTrain.unpack(a, samp_rate=params["samp_rate"]) for a in made])
        rails = enumerate((channel.real, channel.imag) if is_complex else (channel,))
        return joined(
            [_encode_real(x, params, between, reseeded(flaws, number, k)) for k, x in rails]
        )

    if samples.ndim == 1:
        return encode_channel(0, samples)
    return _each_channel(lambda row: encode_channel(*row), enumerate(samples))


def _each_channel(work: Callable[[Any], T], rows: Iterable[Any]) -> list[T]:
    """Work on all the channels at once; the kernels release the GIL."""

    def named(number: int, channel: Any) -> T:
        try:
            return work(channel)
        except ValueError as fault:
            raise ValueError(f"channel {number}: {fault}") from None

    stop = _native.StopFlag()
    pool = ThreadPoolExecutor(os.cpu_count(), initializer=stop.watch)
    try:
        return [_outcome(job) for job in [pool.submit(named, *row) for row in enumerate(rows)]]
    finally:  # after Ctrl-C, or an error in one channel, the others need not finish
        stop.set()
        pool.shutdown(cancel_futures=True)


def _outcome(job: Future[T]) -> T:
    while not job.done():
        wait([job], 0.1)  # a signal that the system hands to a worker does not end a wait
    return job.result()


def _encode_real(
    x: NDArray[Any], params: Params, interpolation: str, flaws: dict[str, Any]
) -> PulseTrain:
    if x.dtype == np.float32:
        train = _native.encode_float32(
            np.require(x, requirements="A"), params, interpolation, flaws
        )
    else:
        train = _native.encode_float64(np.require(x, np.float64, "A"), params, interpolation, flaws)
    a = PulseTrain.unpack(train, samp_rate=params["samp_rate"])
    if not params["threshold"] and max(e.bias for e in a.events) < 1e-90 and x.any():
        warnings.warn(
            "a steady train loses samples below about 1e-100; scale x up", RuntimeWarning, 4
        )
    return a


def reconstruct(
    a: PulseTrain | IQ | list[PulseTrain] | list[IQ],
    samp_rate: float,
    method: str = "auto",
    bandwidth: float | None = None,
) -> NDArray[Any]:
    """The signal that a train stands for.

    Args:
        a: a train, an (I, Q) pair of them, or a list of channels, each of which gives a row.
        samp_rate: Hz. It need not be the rate that was encoded.
        method: how the train is read, as for `add`; or "bandlimited", the signal with
            nothing above `bandwidth` that fits the pulses best. That warns where the
            pulses are too sparse for it.
        bandwidth: in Hz. Only "bandlimited" uses it.

    Returns:
        Samples from the train's start to before its end: at the encoder's rate, as many as
        were encoded. They are float64, or complex128 for a pair.
    """
    samp_rate = units.scalar("samp_rate", samp_rate)
    bandwidth = units.scalar("bandwidth", bandwidth)
    if isinstance(a, list):
        return np.stack(_each_channel(lambda b: reconstruct(b, samp_rate, method, bandwidth), a))
    if isinstance(a, tuple) and len(a) == 2:
        require_trains(*a)
        if a[0].start != a[1].start:
            raise ValueError(f"I and Q must start together, not at {a[0].start} and {a[1].start}")
        stopped = [rail.sample_count(samp_rate) for rail in a if rail.stop is not None]
        n = min(stopped, default=max(rail.sample_count(samp_rate) for rail in a))
        z = np.empty(n, np.complex128)
        z.real, z.imag = (_samples(rail, samp_rate, n, method, bandwidth) for rail in a)
        return z
    require_trains(a)
    assert isinstance(a, PulseTrain)
    return _samples(a, samp_rate, a.sample_count(samp_rate), method, bandwidth)


def reconstruct_jointly(
    trains: Iterable[PulseTrain] | Iterable[IQ], samp_rate: float, bandwidth: float
) -> NDArray[Any]:
    """The one signal that several converters saw, though each may be too slow for it.

    It is the signal with nothing above `bandwidth` that fits all their pulses best. Together
    they must fire faster than twice the bandwidth, and at different moments, or it warns.

    Args:
        trains: one for each converter, or an IQ pair for each, with their times on one
            clock. They may differ in every parameter.
        samp_rate: Hz. It need not be the rate that was encoded.
        bandwidth: Hz.

    Returns:
        Samples from the earliest start to before the earliest stop or, if no train has one,
        the last pulse. They are float64, or complex128 for pairs.
    """
    samp_rate = checks.positive("samp_rate", samp_rate)
    bandwidth = checks.positive("bandwidth", bandwidth)
    if isinstance(trains, PulseTrain | IQ):
        raise TypeError("trains must be a list, with a train or an IQ pair for each converter")
    converters = [require_trains(*rails_of(a)) for a in trains]
    if len({len(rails) for rails in converters}) != 1:
        raise ValueError("trains must hold one train or more, all of them real or all IQ pairs")
    every = [rail for rails in converters for rail in rails]
    first = min(every, key=lambda a: a.start)
    stopped = [a.sample_count(samp_rate, first.start) for a in every if a.stop is not None]
    n = min(stopped, default=max(a.sample_count(samp_rate, first.start) for a in every))
    end = max(a.since(first.origin).end for a in every)

    def samples(rail: tuple[PulseTrain, ...]) -> NDArray[np.float64]:
        if (start := min(a.start for a in rail)) != first.start:
            raise ValueError(f"I and Q must start together, not at {first.start} and {start}")
        packed = [a.since(first.origin).pack(end) for a in rail]
        return _native.reconstruct(packed, samp_rate, n, "bandlimited", bandwidth)

    real, *imaginary = map(samples, zip(*converters, strict=True))
    return real + 1j * imaginary[0] if imaginary else real


def _samples(
    a: PulseTrain, samp_rate: float, n: int, method: str, bandwidth: float | None
) -> NDArray[np.float64]:
    near = a.since(a.origin)
    y = _native.reconstruct([near.pack()], samp_rate, n, method, bandwidth)
    if (last := near.events[-1]).steady and method in ("auto", "exact") and len(near):
        far = max(abs(near.start), abs(near.end), near.end - near.start)
        _doubt_precision(y, far / last.grid * _ERROR_A_SAMPLE)
    return y


def _doubt_precision(y: NDArray[np.float64], error: float) -> None:
    """Warn if an `error`, as a share of the range, is too much for 24 bits and may matter here."""
    if error < 2**-24 or not (
        peak := abs(tail := y[-(1 << 16) :]).max(initial=0) or abs(y).max(initial=0)
    ):
        return
    full = 2.0 ** math.ceil(math.log2(peak) - 1e-6)
    # Samples of 16 bits or fewer, and an RTL-SDR's, can still be rounded back.
    for steps, offset in ((2**16 / full, 0), (127.5, 0.5)):
        off = abs((tail * steps + offset + 0.5) % 1 - 0.5)[tail != 0]
        if len(off) and off.max() < 4 * error * full * steps < 0.25 and full * steps > 2:
            return
    warnings.warn(
        f"this far along a steady train, its float64 times keep only about "
        f"{-math.log2(error):.0f} bits of each sample; pulsetrain.streams and gr_ifc keep them all",
        RuntimeWarning,
        stacklevel=4,
    )
