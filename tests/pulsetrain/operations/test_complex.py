# SPDX-License-Identifier: GPL-3.0-or-later
"""IQ pairs take the whole algebra, and abs takes both kinds. NumPy gives the right values."""

import operator

import numpy as np
import pulsetrain as pt
import pytest
from support import assert_same_pulses

RATE = 8000
T = np.arange(4000) / RATE
X = 1.5 + 0.5 * np.sin(2 * np.pi * 7 * T)
Z = X * np.exp(2j * np.pi * 3 * T)
W = (1.2 + 0.4 * np.cos(2 * np.pi * 11 * T)) * np.exp(-2j * np.pi * 5 * T + 1j)


def train(x):
    return x if np.isscalar(x) else pt.encode(x, RATE, 0.01 / RATE, interpolation="hold")


def snr(wanted, got, method="hold"):
    return pt.snr(wanted[5:-5], pt.reconstruct(got, RATE, method)[5:-5])


@pytest.mark.parametrize("op", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize("other", [W, X, 2, 0.5 - 2j, np.float64(3), np.complex64(1j)], ids=type)
def test_each_operator_with_each_kind_of_operand(op, other):
    for a, b in ((Z, other), (other, Z)):
        got = op(train(a), train(b))
        assert isinstance(got, pt.IQ)
        assert snr(op(a, b), got) > 45


@pytest.mark.parametrize(
    ("ours", "wanted"),
    [
        (operator.neg, -Z),
        (pt.negate, -Z),
        (pt.IQ.conjugate, Z.conj()),
        (pt.inverse, 1 / Z),
        (abs, X),
        (lambda z: pt.scale(z, 2j), 2j * Z),
        (lambda z: pt.offset(z, 1 - 1j), Z + 1 - 1j),
        (lambda z: pt.convert(z, 0.02 / RATE), Z),
        (lambda z: pt.delay(z, 2 / RATE), np.r_[0, 0, Z]),
        (lambda z: pt.fir_filter(z, [0.5, 0.25], 1 / RATE), np.convolve(Z, [0.5, 0.25])[:-1]),
        (lambda z: pt.weighted_sum([z, train(X), train(W)], [1j, 2, -1]), 1j * Z + 2 * X - W),
    ],
)
def test_the_functions(ours, wanted):
    assert snr(wanted, ours(train(Z))) > 45


def test_a_product_fires_once():
    z, w = train(Z), train(W)
    for got, wanted in zip(z * w, pt.complex_multiply(z, w), strict=True):
        assert_same_pulses(got, wanted, 0)


def test_the_inner_product_conjugates():
    assert pt.inner(train(Z), train(Z * 1j + W)) == pytest.approx(
        np.vdot(Z * 1j + W, Z) / RATE, rel=1e-3
    )


@pytest.mark.parametrize("other", [(1, 2), "a", [1], None])
def test_a_pair_is_never_joined_as_a_tuple(other):
    with pytest.raises(TypeError, match="expected a PulseTrain"):
        train(Z) + other


@pytest.mark.parametrize(("method", "least"), [("hold", 35), ("smooth", 50)])
def test_abs_rectifies(method, least):
    x = np.sin(2 * np.pi * 9 * T)
    got = pt.abs(pt.encode(x, RATE, 0.1 / RATE), method, threshold=0.001 / RATE)
    assert set(got.polarities) == {1}
    assert snr(np.abs(x), got) > least
    assert snr(X, pt.abs(pt.encode(Z, RATE, 0.1 / RATE, interpolation="linear"), method)) > least


def test_a_star_import_leaves_abs_working_on_numbers():
    scope = {}
    exec("from pulsetrain import *; y = abs(-3)", scope)
    assert scope["y"] == 3
