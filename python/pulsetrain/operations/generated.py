# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
# ruff: noqa: E501
# fmt: off
"""The array functions that the table of operators declares."""

from typing import Any

from numpy.typing import ArrayLike

from ._applying import Signal, apply, over_channels

__all__ = ["abs_squared", "agc", "angle", "complex_multiply", "convert", "dc_blocker", "fir_filter", "fm_demodulator", "iir_filter", "lowpass", "resampler", "select_channel", "squelch"]


@over_channels
def convert(a: Signal, threshold: float | None = None, method: str = "auto") -> Any:
    """The same signal at another threshold, or as a steady train.

    A larger threshold makes fewer pulses. A smaller one cannot bring back lost detail.

    Args:
        a: a train or an IQ pair, or a list of them, one for each channel.
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
    """
    return apply("converter", {"a": a}, threshold=threshold, method=method)


@over_channels
def complex_multiply(a: Signal, b: Signal, conjugate: bool = False, method: str = "auto", threshold: float | None = None) -> Any:
    """The product of two complex signals.

    Args:
        a, b: an IQ pair, or a list of them, one for each channel.
        conjugate: multiplies by the conjugate of b. With an oscillator as b, that moves its
            frequency to 0 Hz.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """
    return apply("complex_multiplier", {"a": a, "b": b}, conjugate=conjugate, method=method, threshold=threshold)


@over_channels
def abs_squared(a: Signal, method: str = "auto", threshold: float | None = None) -> Any:
    """I² + Q²: the power of a complex signal.

    Args:
        a: an IQ pair, or a list of them, one for each channel.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """
    return apply("magnitude_squared", {"a": a}, method=method, threshold=threshold)


@over_channels
def angle(a: Signal, method: str = "auto", threshold: float | None = None) -> Any:
    """The phase of a complex signal, atan2(Q, I), from −π to π.

    Silence has the phase 0. A threshold is in radian-seconds here.

    Args:
        a: an IQ pair, or a list of them, one for each channel.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
    """
    return apply("phase", {"a": a}, method=method, threshold=threshold)


@over_channels
def fir_filter(a: Signal, taps: ArrayLike, spacing: float | None = None, method: str = "auto", threshold: float | None = None, decimation: int = 1) -> Any:
    """An FIR filter: the sum of taps[k] * x(t - k * spacing).

    Like scipy.signal.lfilter, it begins from rest and ends with its input.

    Args:
        a: a train or an IQ pair, or a list of them, one for each channel.
        taps: real, as from firdes or SciPy, for a sample rate of 1 / spacing.
        spacing: the time between taps, which need not be whole samples (s). With none, it is one
            sample of the input.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
        decimation: keeps one sample in so many, and divides the sample rate.
    """
    return apply("fir", {"a": a}, taps=taps, spacing=spacing, method=method, threshold=threshold, decimation=decimation)


@over_channels
def lowpass(a: Signal, cutoff: float, method: str = "auto", threshold: float | None = None) -> Any:
    """A one-pole low-pass, like an RC circuit.

    Its gain is 1 at DC, and falls by 20 dB a decade above the cutoff.

    Args:
        a: a train or an IQ pair, or a list of them, one for each channel.
        cutoff: where the response is 3 dB down (Hz).
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """
    return apply("one_pole", {"a": a}, cutoff=cutoff, method=method, threshold=threshold)


@over_channels
def iir_filter(a: Signal, sos: ArrayLike, method: str = "auto", threshold: float | None = None) -> Any:
    """An IIR filter of second-order sections, as scipy.signal.sosfilt.

    An unstable filter is refused.

    Args:
        a: a train or an IQ pair, or a list of them, one for each channel.
        sos: a row of b0, b1, b2, a0, a1, a2 for each section, as SciPy's output="sos" gives, for
            the input's sample rate.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """
    return apply("iir", {"a": a}, sos=sos, method=method, threshold=threshold)


@over_channels
def select_channel(a: Signal, taps: ArrayLike, frequency: float, decimation: int = 1, method: str = "auto", threshold: float | None = None) -> Any:
    """One channel of a complex signal: moved to 0 Hz, filtered and decimated.

    The samples are those of GNU Radio's freq_xlating_fir_filter.

    Args:
        a: an IQ pair, or a list of them, one for each channel.
        taps: for the input's sample rate: a real low-pass, or a complex band-pass that picks one
            sideband.
        frequency: of the channel, from the centre of the input's band (Hz). At a change, the phase
            runs on.
        decimation: keeps one sample in so many, and divides the sample rate.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """
    return apply("channel_filter", {"a": a}, taps=taps, frequency=frequency, decimation=decimation, method=method, threshold=threshold)


@over_channels
def resampler(a: Signal, interpolation: int, decimation: int, taps: ArrayLike | None = None, fractional_bw: float = 0.4, method: str = "auto", threshold: float | None = None) -> Any:
    """Changes the sample rate through a low-pass filter, as GNU Radio's rational_resampler.

    Like scipy.signal.upfirdn it begins from rest, so the signal comes out later by half the length
    of the taps.

    Args:
        a: a train or an IQ pair, or a list of them, one for each channel.
        interpolation: multiplies the sample rate.
        decimation: divides the sample rate.
        taps: a low-pass for interpolation times the input's rate, with a gain of interpolation.
            With none, it is designed.
        fractional_bw: the band that designed taps keep, as a share of the lower sample rate.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """
    return apply("resampler", {"a": a}, interpolation=interpolation, decimation=decimation, taps=taps, fractional_bw=fractional_bw, method=method, threshold=threshold)


@over_channels
def dc_blocker(a: Signal, length: int = 32, long_form: bool = True, method: str = "auto", threshold: float | None = None) -> Any:
    """Takes DC out of a signal, as GNU Radio's dc_blocker.

    The signal comes out later by length - 1 samples, or by twice that in the long form.

    Args:
        a: a train or an IQ pair, or a list of them, one for each channel.
        length: of the moving averages (samples). A longer one makes a narrower notch.
        long_form: takes four averages for a flatter response, not two.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """
    return apply("dc_blocker", {"a": a}, length=length, long_form=long_form, method=method, threshold=threshold)


@over_channels
def fm_demodulator(a: Signal, gain: float = 1.0, method: str = "auto", threshold: float | None = None) -> Any:
    """The angle by which a complex signal turns in each sample, as GNU Radio's quadrature_demod.

    Args:
        a: an IQ pair, or a list of them, one for each channel.
        gain: multiplies the radians. With samp_rate / (2π deviation), full deviation gives 1.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
    """
    return apply("fm_demodulator", {"a": a}, gain=gain, method=method, threshold=threshold)


@over_channels
def agc(a: Signal, rate: float = 0.0001, reference: float = 1.0, gain: float = 1.0, max_gain: float = 65536.0, method: str = "auto", threshold: float | None = None) -> Any:
    """Automatic gain control, as GNU Radio's agc.

    I and Q share one gain, which stands still in a pause.

    Args:
        a: a train or an IQ pair, or a list of them, one for each channel.
        rate: how far the gain moves in a sample, for each volt that the output is off.
        reference: the mean size of the output that it aims for (V).
        gain: where the gain begins, or goes on from once this is changed.
        max_gain: the highest gain; 0 for no limit.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
    """
    return apply("agc", {"a": a}, rate=rate, reference=reference, gain=gain, max_gain=max_gain, method=method, threshold=threshold)


@over_channels
def squelch(a: Signal, gate: float = 6.0, pre_roll: float = 0.001, hang: float = 0.01, gate_level: float | None = None, method: str = "auto", threshold: float | None = None) -> Any:
    """Makes a train pause while it holds only noise, as an encoder's gate does.

    Behind a channel filter it finds bursts that are too weak to stand out from the whole band.

    Args:
        a: a train or an IQ pair, or a list of them, one for each channel.
        gate: how far over the noise floor it opens (dB).
        pre_roll: kept before each burst (s).
        hang: kept after it (s).
        gate_level: an RMS level at which it opens instead (V).
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
    """
    return apply("squelch", {"a": a}, gate=gate, pre_roll=pre_roll, hang=hang, gate_level=gate_level, method=method, threshold=threshold)
