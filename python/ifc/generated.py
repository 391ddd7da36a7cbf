# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
# ruff: noqa: E501
# fmt: off
"""The blocks that the table of operators declares."""

from collections.abc import Sequence
from typing import cast

from numpy.typing import ArrayLike

from ._ifc.operators import pulse_operator

__all__ = ["absolute", "add_const", "adder", "agc", "channel_filter", "complex_multiplier", "converter", "dc_blocker", "divider", "fir", "fm_demodulator", "formula", "iir", "inverter", "magnitude", "magnitude_squared", "multiplier", "multiply_const", "one_pole", "phase", "resampler", "squelch", "subtractor", "weighted_adder"]


class adder(pulse_operator):
    """The sum of its inputs.

    Args:
        num_inputs: 2 or more.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, num_inputs: int = 2, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("adder", {"num_inputs": num_inputs, "method": method, "threshold": threshold})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class subtractor(pulse_operator):
    """The first input less the second.

    Args:
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("subtractor", {"method": method, "threshold": threshold})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class multiplier(pulse_operator):
    """The product of two inputs.

    Args:
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("multiplier", {"method": method, "threshold": threshold})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class divider(pulse_operator):
    """The first input over the second.

    Args:
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
        limit: where a quotient would be larger, as it is when the divisor is silent, it saturates
            at this amplitude, and that is reported (V).
    """

    def __init__(self, method: str = "auto", threshold: float | None = None, limit: float = 100.0) -> None:
        super().__init__("divider", {"method": method, "threshold": threshold, "limit": limit})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)
    def limit(self) -> float:
        return cast("float", self.argument("limit"))
    def set_limit(self, limit: float) -> None:
        self.set_argument("limit", limit)


class inverter(pulse_operator):
    """1 over its input.

    For the negative, use the negator.

    Args:
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
        limit: where a quotient would be larger, as it is when the divisor is silent, it saturates
            at this amplitude, and that is reported (V).
    """

    def __init__(self, method: str = "auto", threshold: float | None = None, limit: float = 100.0) -> None:
        super().__init__("inverter", {"method": method, "threshold": threshold, "limit": limit})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)
    def limit(self) -> float:
        return cast("float", self.argument("limit"))
    def set_limit(self, limit: float) -> None:
        self.set_argument("limit", limit)


class absolute(pulse_operator):
    """The absolute value of its input: a full-wave rectifier.

    Args:
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("absolute", {"method": method, "threshold": threshold})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class multiply_const(pulse_operator):
    """Its input times a constant.

    Args:
        k: the factor.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, k: float, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("multiply_const", {"k": k, "method": method, "threshold": threshold})
    def k(self) -> float:
        return cast("float", self.argument("k"))
    def set_k(self, k: float) -> None:
        self.set_argument("k", k)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class add_const(pulse_operator):
    """Its input plus a constant, in silence too.

    Args:
        k: the constant (V).
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, k: float, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("add_const", {"k": k, "method": method, "threshold": threshold})
    def k(self) -> float:
        return cast("float", self.argument("k"))
    def set_k(self, k: float) -> None:
        self.set_argument("k", k)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class weighted_adder(pulse_operator):
    """The sum of its inputs, each times its weight.

    It fires once, so on sparse trains it loses less than separate products and a sum.

    Args:
        weights: one for each input.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, weights: ArrayLike, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("weighted_adder", {"weights": weights, "method": method, "threshold": threshold})
    def weights(self) -> list[float]:
        return cast("list[float]", self.argument("weights"))
    def set_weights(self, weights: ArrayLike) -> None:
        self.set_argument("weights", weights)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class formula(pulse_operator):
    """A formula of its inputs, such as sqrt(i*i + q*q) > level, fired once.

    It has + - * / **, the comparisons < <= > >= that give 0 or 1, pi, and abs, sign, sqrt, exp,
    log, log10, sin, cos, atan2, min, max, clip and where.

    Args:
        text: the formula.
        inputs: a name for each input, in the order of the ports.
        constants: numbers, by name.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
        limit: where a quotient would be larger, as it is when the divisor is silent, it saturates
            at this amplitude, and that is reported (V).
    """

    def __init__(self, text: str, inputs: Sequence[str], constants: dict[str, float] | None = None, method: str = "auto", threshold: float | None = None, limit: float = 100.0) -> None:
        super().__init__("formula", {"text": text, "inputs": inputs, "constants": constants, "method": method, "threshold": threshold, "limit": limit})
    def constants(self) -> dict[str, float]:
        return cast("dict[str, float]", self.argument("constants"))
    def set_constants(self, constants: dict[str, float]) -> None:
        self.set_argument("constants", constants)
    def constant(self, name: str) -> float:
        return self.constants()[name]
    def set_constant(self, name: str, value: float) -> None:
        self.set_constants({name: value})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)
    def limit(self) -> float:
        return cast("float", self.argument("limit"))
    def set_limit(self, limit: float) -> None:
        self.set_argument("limit", limit)


class converter(pulse_operator):
    """The same signal at another threshold, or as a steady train.

    A larger threshold makes fewer pulses. A smaller one cannot bring back lost detail.

    Args:
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
    """

    def __init__(self, threshold: float | None = None, method: str = "auto") -> None:
        super().__init__("converter", {"threshold": threshold, "method": method})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class complex_multiplier(pulse_operator):
    """The product of two complex signals.

    Args:
        conjugate: multiplies by the conjugate of b. With an oscillator as b, that moves its
            frequency to 0 Hz.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, conjugate: bool = False, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("complex_multiplier", {"conjugate": conjugate, "method": method, "threshold": threshold})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class magnitude_squared(pulse_operator):
    """I² + Q²: the power of a complex signal.

    Args:
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("magnitude_squared", {"method": method, "threshold": threshold})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class magnitude(pulse_operator):
    """The square root of I² + Q²: the envelope of a complex signal, which demodulates AM.

    Args:
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("magnitude", {"method": method, "threshold": threshold})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class phase(pulse_operator):
    """The phase of a complex signal, atan2(Q, I), from −π to π.

    Silence has the phase 0. A threshold is in radian-seconds here.

    Args:
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
    """

    def __init__(self, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("phase", {"method": method, "threshold": threshold})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class fir(pulse_operator):
    """An FIR filter: the sum of taps[k] * x(t - k * spacing).

    Like scipy.signal.lfilter, it begins from rest and ends with its input.

    Args:
        taps: real, as from firdes or SciPy, for a sample rate of 1 / spacing.
        spacing: the time between taps, which need not be whole samples (s). With none, it is one
            sample of the input.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
        decimation: keeps one sample in so many, and divides the sample rate.
    """

    def __init__(self, taps: ArrayLike, spacing: float | None = None, method: str = "auto", threshold: float | None = None, decimation: int = 1) -> None:
        super().__init__("fir", {"taps": taps, "spacing": spacing, "method": method, "threshold": threshold, "decimation": decimation})
    def taps(self) -> list[float]:
        return cast("list[float]", self.argument("taps"))
    def set_taps(self, taps: ArrayLike) -> None:
        self.set_argument("taps", taps)
    def spacing(self) -> float | None:
        return cast("float | None", self.argument("spacing"))
    def set_spacing(self, spacing: float | None) -> None:
        self.set_argument("spacing", spacing)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class one_pole(pulse_operator):
    """A one-pole low-pass, like an RC circuit.

    Its gain is 1 at DC, and falls by 20 dB a decade above the cutoff.

    Args:
        cutoff: where the response is 3 dB down (Hz).
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, cutoff: float, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("one_pole", {"cutoff": cutoff, "method": method, "threshold": threshold})
    def cutoff(self) -> float:
        return cast("float", self.argument("cutoff"))
    def set_cutoff(self, cutoff: float) -> None:
        self.set_argument("cutoff", cutoff)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class iir(pulse_operator):
    """An IIR filter of second-order sections, as scipy.signal.sosfilt.

    An unstable filter is refused.

    Args:
        sos: a row of b0, b1, b2, a0, a1, a2 for each section, as SciPy's output="sos" gives, for
            the input's sample rate.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
        iq: takes and gives I and Q, not one signal.
    """

    def __init__(self, sos: ArrayLike, method: str = "auto", threshold: float | None = None, iq: bool = False) -> None:
        super().__init__("iir", {"sos": sos, "method": method, "threshold": threshold, "iq": iq})
    def sos(self) -> list[list[float]]:
        return cast("list[list[float]]", self.argument("sos"))
    def set_sos(self, sos: ArrayLike) -> None:
        self.set_argument("sos", sos)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class channel_filter(pulse_operator):
    """One channel of a complex signal: moved to 0 Hz, filtered and decimated.

    The samples are those of GNU Radio's freq_xlating_fir_filter.

    Args:
        taps: for the input's sample rate: a real low-pass, or a complex band-pass that picks one
            sideband.
        frequency: of the channel, from the centre of the input's band (Hz). At a change, the phase
            runs on.
        decimation: keeps one sample in so many, and divides the sample rate.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
    """

    def __init__(self, taps: ArrayLike, frequency: float, decimation: int = 1, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("channel_filter", {"taps": taps, "frequency": frequency, "decimation": decimation, "method": method, "threshold": threshold})
    def taps(self) -> list[complex]:
        return cast("list[complex]", self.argument("taps"))
    def set_taps(self, taps: ArrayLike) -> None:
        self.set_argument("taps", taps)
    def frequency(self) -> float:
        return cast("float", self.argument("frequency"))
    def set_frequency(self, frequency: float) -> None:
        self.set_argument("frequency", frequency)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class resampler(pulse_operator):
    """Changes the sample rate through a low-pass filter, as GNU Radio's rational_resampler.

    Like scipy.signal.upfirdn it begins from rest, so the signal comes out later by half the length
    of the taps.

    Args:
        interpolation: multiplies the sample rate.
        decimation: divides the sample rate.
        taps: a low-pass for interpolation times the input's rate, with a gain of interpolation.
            With none, it is designed.
        fractional_bw: the band that designed taps keep, as a share of the lower sample rate.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
        iq: takes and gives I and Q, not one signal.
    """

    def __init__(self, interpolation: int, decimation: int, taps: ArrayLike | None = None, fractional_bw: float = 0.4, method: str = "auto", threshold: float | None = None, iq: bool = False) -> None:
        super().__init__("resampler", {"interpolation": interpolation, "decimation": decimation, "taps": taps, "fractional_bw": fractional_bw, "method": method, "threshold": threshold, "iq": iq})
    def taps(self) -> list[float]:
        return cast("list[float]", self.argument("taps"))
    def set_taps(self, taps: ArrayLike) -> None:
        self.set_argument("taps", taps)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class dc_blocker(pulse_operator):
    """Takes DC out of a signal, as GNU Radio's dc_blocker.

    The signal comes out later by length - 1 samples, or by twice that in the long form.

    Args:
        length: of the moving averages (samples). A longer one makes a narrower notch.
        long_form: takes four averages for a flatter response, not two.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, a steady first input gives a
            steady output, and a sparse one its own threshold.
        iq: takes and gives I and Q, not one signal.
    """

    def __init__(self, length: int = 32, long_form: bool = True, method: str = "auto", threshold: float | None = None, iq: bool = False) -> None:
        super().__init__("dc_blocker", {"length": length, "long_form": long_form, "method": method, "threshold": threshold, "iq": iq})
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class fm_demodulator(pulse_operator):
    """The angle by which a complex signal turns in each sample, as GNU Radio's quadrature_demod.

    Args:
        gain: multiplies the radians. With samp_rate / (2π deviation), full deviation gives 1.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
    """

    def __init__(self, gain: float = 1.0, method: str = "auto", threshold: float | None = None) -> None:
        super().__init__("fm_demodulator", {"gain": gain, "method": method, "threshold": threshold})
    def gain(self) -> float:
        return cast("float", self.argument("gain"))
    def set_gain(self, gain: float) -> None:
        self.set_argument("gain", gain)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class agc(pulse_operator):
    """Automatic gain control, as GNU Radio's agc.

    I and Q share one gain, which stands still in a pause.

    Args:
        rate: how far the gain moves in a sample, for each volt that the output is off.
        reference: the mean size of the output that it aims for (V).
        gain: where the gain begins, or goes on from once this is changed.
        max_gain: the highest gain; 0 for no limit.
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
        iq: takes and gives I and Q, not one signal.
    """

    def __init__(self, rate: float = 0.0001, reference: float = 1.0, gain: float = 1.0, max_gain: float = 65536.0, method: str = "auto", threshold: float | None = None, iq: bool = False) -> None:
        super().__init__("agc", {"rate": rate, "reference": reference, "gain": gain, "max_gain": max_gain, "method": method, "threshold": threshold, "iq": iq})
    def rate(self) -> float:
        return cast("float", self.argument("rate"))
    def set_rate(self, rate: float) -> None:
        self.set_argument("rate", rate)
    def reference(self) -> float:
        return cast("float", self.argument("reference"))
    def set_reference(self, reference: float) -> None:
        self.set_argument("reference", reference)
    def gain(self) -> float:
        return cast("float", self.argument("gain"))
    def set_gain(self, gain: float) -> None:
        self.set_argument("gain", gain)
    def max_gain(self) -> float:
        return cast("float", self.argument("max_gain"))
    def set_max_gain(self, max_gain: float) -> None:
        self.set_argument("max_gain", max_gain)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)


class squelch(pulse_operator):
    """Makes a train pause while it holds only noise, as an encoder's gate does.

    Behind a channel filter it finds bursts that are too weak to stand out from the whole band.

    Args:
        gate: how far over the noise floor it opens (dB).
        pre_roll: kept before each burst (s).
        hang: kept after it (s).
        gate_level: an RMS level at which it opens instead (V).
        method: how the inputs are read: "auto", "exact", "hold", "smooth", "paper", "consistent".
        threshold: the area of one output pulse (V·s). With none, the output is steady, also for
            sparse inputs.
        iq: takes and gives I and Q, not one signal.
    """

    def __init__(self, gate: float = 6.0, pre_roll: float = 0.001, hang: float = 0.01, gate_level: float | None = None, method: str = "auto", threshold: float | None = None, iq: bool = False) -> None:
        super().__init__("squelch", {"gate": gate, "pre_roll": pre_roll, "hang": hang, "gate_level": gate_level, "method": method, "threshold": threshold, "iq": iq})
    def gate(self) -> float:
        return cast("float", self.argument("gate"))
    def set_gate(self, gate: float) -> None:
        self.set_argument("gate", gate)
    def hang(self) -> float:
        return cast("float", self.argument("hang"))
    def set_hang(self, hang: float) -> None:
        self.set_argument("hang", hang)
    def gate_level(self) -> float | None:
        return cast("float | None", self.argument("gate_level"))
    def set_gate_level(self, gate_level: float | None) -> None:
        self.set_argument("gate_level", gate_level)
    def threshold(self) -> float | None:
        return cast("float | None", self.argument("threshold"))
    def set_threshold(self, threshold: float | None) -> None:
        self.set_argument("threshold", threshold)
