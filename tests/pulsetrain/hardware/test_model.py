# SPDX-License-Identifier: GPL-3.0-or-later
"""The bit-true model, against mathematics and the floating-point rule."""

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain.hardware import Design

T = np.arange(100_000) / 100e3
WAVE, OTHER = np.sin(24 * np.pi * T), np.sin(14 * np.pi * T + 1)
SIGNALS = {
    "Fig. 7": (2 * WAVE, 3 * WAVE),
    "Fig. 4": (0.95 + 0 * T, 0.8 + 0 * T),
    "other": (1 + WAVE, 2 * OTHER),
}


def snr(wanted, y):
    return pt.snr(wanted[10_000:90_000], pt.reconstruct(y, 100e3, "bandlimited", 50)[10_000:90_000])


def level(volts, stop=1.0, **converter):
    return pt.encode(
        np.full(round(1000 * stop), volts), 1000, **{"threshold": 1e-3, "clock": 1e-6} | converter
    )


@pytest.mark.parametrize("signals", SIGNALS)
@pytest.mark.parametrize("text", ["a*b", "a+b"])
@pytest.mark.parametrize(
    "threshold, leak, clock, bias",
    [
        (1e-3, 40, 1e-6, 0),
        (1e-3, 40, 1e-4, 0),
        (1e-4, 40, 1e-6, 0),
        (1e-3, 0, 1e-8, 0),
        (1e-3, 0, 1e-5, 10),
    ],
)
def test_default_words_come_within_half_a_db_of_the_papers_rule(
    signals, text, threshold, leak, clock, bias
):
    x, y = SIGNALS[signals]
    a, b = (pt.encode(v, 100e3, threshold, leak, clock=clock, bias=bias) for v in (x, y))
    wanted, rule = (x * y, pt.multiply) if text == "a*b" else (x + y, pt.add)
    got = Design(text, threshold, clock, 3, leak, bias).run(a=a, b=b)
    assert len(got.overflow) == 0
    assert snr(wanted, got) > snr(wanted, rule(a, b, "paper")) - 0.5


@pytest.mark.parametrize("scale", [1, 1e-6, 1e3])
@pytest.mark.parametrize(
    "text, volts",
    [
        ("a - b", 2.5),
        ("abs(b)", 0.5),
        ("-a / 4", -0.5),
        ("min(a, b)", -0.5),
        ("max(a, 3 * b)", 2),
        ("a * (a > b)", 2),
        ("a * (a <= b)", 0),
    ],
)
def test_levels_give_the_formulas_value_at_any_scale(text, volts, scale):
    design = Design(text, 1e-3 * scale, 1e-6, 2 * scale, inputs=["a", "b"])
    y = design.run(
        a=level(2 * scale, threshold=1e-3 * scale), b=level(-0.5 * scale, threshold=1e-3 * scale)
    )
    assert abs(y.polarities.sum() - 1000 * volts) <= 3  # the last intervals are open


def test_the_latency_is_taken_off_and_the_start_kept():
    a = pt.PulseTrain(
        1.7e9 + np.array([0.25, 0.5, 1.0]), [1, 1, -1], 1e-3, start=1.7e9, stop=1.7e9 + 2
    )
    y = Design("a", 1e-3, 2**-7, 0.01, max_interval=1).run(a=a)
    assert (y.times.tolist(), y.polarities.tolist(), y.stop) == (
        a.times.tolist(),
        [1, 1, -1],
        a.stop,
    )


@pytest.mark.parametrize(
    "arguments, loud", [({}, 5), ({"queue_depth": 3, "max_interval": 0.004}, 2)]
)
def test_an_overflow_is_told_and_the_circuit_recovers(arguments, loud):
    a = pt.encode(np.repeat([loud, 0.5], 1000), 1000, 1e-3, clock=1e-6)
    with pytest.warns(RuntimeWarning, match="overflowed"):
        y = Design("a", 1e-3, 1e-6, 2, **arguments).run(a=a)
    assert 0 < y.overflow[-1] < 1.01
    assert y[1.1:1.9].mean() == pytest.approx(0.5, rel=0.01)


def test_a_full_accumulator_saturates():
    a = level(2.4, clock=1e-5)
    with pytest.warns(RuntimeWarning, match="overflowed"):
        y = Design("a*a", 1e-3, 1e-5, 2, output_threshold=4.1e-5).run(a=a)
    assert set(y.polarities) == {1}
    assert len(y[0.1:0.9]) == pytest.approx(80_000, abs=1)


def test_a_signal_far_below_the_peak_draws_a_warning():
    with pytest.warns(RuntimeWarning, match="longer than max_interval"):
        Design("a", 1e-3, 1e-6, 100).run(a=level(0.05))


@pytest.mark.parametrize(
    "text, arguments, reason",
    [
        ("a / b", {}, 'no "/"'),
        ("sqrt(a)", {}, 'no "sqrt"'),
        ("3", {}, "needs an input"),
        ("a * y", {}, "y is its output"),
        ("a", {"clock": 1e-2}, "shorten the clock"),
        ("a**8", {}, "raise output_threshold"),
        ("a", {"leak": 2000}, "leak . threshold"),
        ("a", {"level_bits": 40}, "level_bits"),
        ("a", {"max_interval": 1e-5}, "max_interval"),
        ("a", {"peak": {"b": 1}}, "one for each"),
    ],
)
def test_what_cannot_be_built_is_refused(text, arguments, reason):
    with pytest.raises(ValueError, match=reason):
        Design(text, **{"threshold": 1e-3, "clock": 1e-6, "peak": 3} | arguments)


@pytest.mark.parametrize(
    "converter",
    [
        {"threshold": 2e-3},
        {"leak": 1},
        {"bias": 2},
        {"refractory": 1e-5},
        {"model": "delta"},
        {"negative_threshold": 2e-3},
    ],
)
def test_a_train_of_another_converter_is_refused(converter):
    with pytest.raises(ValueError, match=next(iter(converter))):
        Design("a", 1e-3, 1e-6, 3).run(a=level(1, **converter))
