# SPDX-License-Identifier: GPL-3.0-or-later
"""Formulas, and NumPy's functions, on trains."""

import pickle

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain import streams
from scipy import signal
from support import noise

RATE = 1000
X, Y = (noise(4000, seed).astype(float) for seed in (1, 2))
A, B = pt.encode(X, RATE), pt.encode(Y, RATE)
NAMES = vars(np) | {"atan2": np.arctan2, "min": np.minimum, "max": np.maximum, "abs": np.abs}
TEXTS = [
    "a*b + 1",
    "-a**2 - 2**-b / 3",
    "a / (b*b + k)",
    "sqrt(a*a + b*b) > k",
    "1*(a < b) + 2*(a <= k) + 4*(b >= -k)",
    "abs(a)**1.5 * sign(b)",
    "exp(a) - log(b*b + k) + log10(abs(a) + 1e-2)",
    "sin(pi * a) * cos(b) + atan2(a, b)",
    "min(a, b) * max(a, k) + clip(b, -k, k)",
    "where(a > 0, sqrt(abs(a)), b)",
]


def by_numpy(text, a=X, b=Y):
    return eval(text, NAMES | {"a": a, "b": b, "k": 0.7}) * 1.0


def back(a):
    return pt.reconstruct(a, RATE)


@pytest.mark.parametrize("text", TEXTS)
def test_steady_trains_match_numpy(text):
    assert pt.snr(by_numpy(text), back(pt.formula(text, a=A, b=B, k=0.7))) > 120


@pytest.mark.parametrize("method", ["hold", "smooth"])
@pytest.mark.parametrize("text", TEXTS)
def test_a_sparse_result_has_the_area_of_the_formula_of_what_was_read(text, method):
    a, b = (pt.encode(x[:1000], RATE, 1e-3) for x in (X, Y))
    fine = [pt.reconstruct(train, 200 * RATE, method) for train in (a, b)]
    areas = np.cumsum(by_numpy(text, *fine)) / (200 * RATE)
    y = pt.formula(text, method, a=a, b=b, k=0.7)
    wanted = np.interp(y.times * 200 * RATE, np.arange(len(areas)) + 0.5, areas)
    np.testing.assert_allclose(np.cumsum(y.polarities) * 1e-3, wanted, atol=5e-4)


@pytest.mark.parametrize("method", ["hold", "smooth"])
def test_firing_once_loses_less(method):
    a, b = (pt.encode(x, RATE, 5e-4) for x in (X, Y))
    apart = pt.add(pt.multiply(a, b, method), pt.multiply(a, a, method), method)
    once = pt.formula("a*b + a*a", method, a=a, b=b)
    assert pt.snr(X * Y + X * X, back(once)) > pt.snr(X * Y + X * X, back(apart))


def test_a_stream_of_pickled_parts_gives_the_same():
    encoder, decoder = streams.Encoder(RATE), streams.Decoder()
    operator = streams.Operator(pt.formula, text="z.i * z.q + k", k=2)
    parts = [*map(encoder.encode, np.split(X + 1j * Y, 8)), encoder.close()]
    parts = pickle.loads(pickle.dumps(parts))
    y = np.concatenate([decoder.decode(operator.process(z=part)) for part in parts])
    assert pt.snr(X * Y + 2, y) > 120


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("sqrt(a)", np.sqrt(X.clip(0))),
        ("log(a)", np.where(X > 0, np.log(abs(X)), -100)),
        ("1 / (a > 0)", np.where(X > 0, 1, 100)),
    ],
)
def test_outside_a_domain_the_result_saturates_and_says_so(text, wanted):
    with pytest.warns(RuntimeWarning, match="saturat"):
        assert pt.snr(wanted, back(pt.formula(text, a=A))) > 100


@pytest.mark.parametrize(
    ("text", "column"),
    [("a + c", 4), ("a + ", 4), ("a * (b", 4), ("a ^ 2", 2), ("2 * tan(a)", 4), ("a $ b", 2)],
)
def test_a_mistake_is_pointed_at(text, column):
    with pytest.raises(ValueError) as refusal:
        pt.formula(text, a=A, b=B)
    *_, shown, pointer = str(refusal.value).splitlines()
    assert pointer.index("^") - shown.index(text) == column


@pytest.mark.parametrize(
    ("text", "word"),
    [("a" + "+a" * 3000, "4096"), ("(" * 70 + "a" + ")" * 70, "64"), ("a > limit", "another name")],
    ids=["long", "deep", "taken"],
)
def test_the_limits_are_named(text, word):
    with pytest.raises(ValueError, match=word):
        pt.formula(text, a=A)


@pytest.mark.parametrize(
    "text",
    [
        *("sqrt(abs(a))", "maximum(a, b)", "minimum(0.5, a)", "arctan2(a, b)", "hypot(a, b)"),
        *("a ** 2", "2 ** a", "a > 0.1", "0.1 >= a", "clip(a, -1, 1)", "where(a < b, a, 0)"),
        *("float64(2) * a", "negative(a) / float32(2)", "square(a)", "exp(a)"),
    ],
)
def test_numpys_functions_take_trains(text):
    assert pt.snr(by_numpy(text), back(eval(text, NAMES | {"a": A, "b": B}))) > 120


@pytest.mark.parametrize(
    "call", [np.fft.rfft, np.tan, np.std, np.asarray, lambda a: signal.sosfilt(np.ones((1, 6)), a)]
)
def test_the_rest_say_to_reconstruct(call):
    with pytest.raises(TypeError, match="reconstruct it first"):
        call(A)


def test_a_comparison_is_never_taken_for_true():
    with pytest.raises(ValueError, match="neither true nor false"):
        max(A, B)
    with pytest.raises(TypeError, match="one at a time"):
        _ = pt.IQ(A, B) < pt.IQ(B, A)


def test_operators_take_channels():
    assert pt.snr([X * X, Y * X], back(pt.multiply([A, B], A))) > 120
    assert pt.snr([X + 1, Y + 1], back(pt.formula("a + 1", a=[A, B]))) > 120
    assert pt.snr([2 * X, 2 * Y], back(pt.fir_filter([A, B], [2]))) > 120
    with pytest.raises(ValueError, match="as many channels"):
        pt.add([A, B], [A])


def test_concatenation_and_means():
    assert pt.snr(np.r_[X, Y, X], back(pt.concatenate([A, B, A]))) > 120
    sparse = pt.encode(X + 1, RATE, 1e-4)
    assert pt.snr(back(sparse), back(pt.concatenate([sparse[:1.5], sparse[1.5:]]))) > 60
    assert pt.IQ(A, B).mean() == pytest.approx(X.mean() + 1j * Y.mean(), abs=1e-9)
    assert np.mean(sparse) == pytest.approx(X.mean() + 1, abs=1e-3)


def test_a_notebook_gets_a_picture():
    assert A._repr_png_()[1:4] == pt.IQ(A, B)._repr_png_()[1:4] == b"PNG"


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: pt.encode(X[::4], RATE / 4) + B, "finer operand first"),
        (lambda: pt.reconstruct(A, RATE, "hold", bandwidth=50), "bandwidth"),
        (lambda: pt.fir_filter(A, [1, 1], 1), "spacing is in seconds"),
        (lambda: pt.delay(A, 200), "samples=200"),
        (lambda: pt.delay(A, samples=0.005), "as seconds"),
    ],
)
def test_a_setting_that_spoils_the_result_warns(call, word):
    with pytest.warns(RuntimeWarning, match=word):
        call()


def test_delays_and_taps_count_samples():
    assert pt.snr(np.r_[0, 0, 0, X], back(pt.delay(A, samples=3))) > 120
    assert pt.snr(signal.lfilter([1, -2, 3], 1, X), back(pt.fir_filter(A, [1, -2, 3]))) > 120


def test_the_command(sh):
    pt.save("x.ifc", A)
    pt.save("y.ifc", B)
    sh("compute 'a*b + k' a=x.ifc b=y.ifc k=1m -o out.ifc")
    assert pt.snr(X * Y + 1e-3, back(pt.load("out.ifc"))) > 120
