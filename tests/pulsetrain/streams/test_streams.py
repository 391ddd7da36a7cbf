# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains a block at a time: the same as whole arrays, however they are cut."""

import subprocess
import sys
from itertools import pairwise

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain import streams
from pulsetrain.cli import main
from support import DEADLINE, assert_same_pulses, noise

RATE = 8000
THRESHOLD = 0.05 / RATE
X, Y = noise(5000), noise(5000, 1)
Z, W = X + 1j * Y, noise(5000, 2) + 1j * noise(5000, 3)


def parts(x, seed=0):
    encoder = streams.Encoder(RATE, THRESHOLD)
    cuts = [0, *sorted(np.random.default_rng(seed).integers(0, len(x), 9)), len(x)]
    return [*(encoder.encode(x[a:b]) for a, b in pairwise(cuts)), encoder.close()]


def whole(x):
    return pt.encode(x, RATE, THRESHOLD, max_interval=2048 / RATE)


def rails(a):
    return a if isinstance(a, pt.IQ) else [a]


@pytest.mark.parametrize(
    ("function", "operands", "wanted"),
    [
        (lambda a: a, [X], X),
        (pt.multiply, [X, Y], X * Y),
        (pt.multiply, [Z, W], Z * W),
        (lambda a, b: 2 * a - b + 1, [Z, X], 2 * Z - X + 1),
        (pt.abs, [Z], abs(Z)),
        (pt.abs_squared, [Z], abs(Z) ** 2),
        (lambda a: pt.fir_filter(a, [1, 1], 1 / RATE), [X], np.convolve(X, [1, 1])[:-1]),
    ],
)
def test_a_stream_is_the_arrays_in_parts(function, operands, wanted):
    op, decoder = streams.Operator(function), streams.Decoder()
    results = [op.process(*now) for now in zip(*map(parts, operands, range(2)), strict=True)]
    on_arrays = function(*map(whole, operands))
    for got, expected in zip(rails(streams.join(results)), rails(on_arrays), strict=True):
        assert_same_pulses(got, expected, 1e-7)
    assert pt.snr(wanted, np.concatenate([decoder.decode(part) for part in results])) > 25


def test_the_command_line_multiplies_pairs_as_the_arrays_do(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, z in (("z.ifc", Z), ("w.ifc", W)):
        with streams.writing(name, streams.Layout(1, True, RATE)) as write:
            for part in parts(z):
                write(part)
    assert main(["multiply", "z.ifc", "w.ifc", "-o", "product.ifc"]) == 0
    for got, wanted in zip(
        pt.load("product.ifc"), pt.complex_multiply(whole(Z), whole(W)), strict=True
    ):
        assert_same_pulses(got, wanted, 1e-7)
    assert main(["abs", "z.ifc", "-o", "size.ifc"]) == 0
    assert pt.snr(abs(Z), pt.reconstruct(pt.load("size.ifc"), RATE)) > 35


def test_a_threshold_changes_on_the_way():
    encoder = streams.Encoder(1, 0.5, interpolation="hold")
    made = [encoder.encode(np.ones(11))]
    encoder.set(threshold=2)
    train = streams.join([*made, encoder.encode(np.ones(10)), encoder.close()])
    assert train.times[-5:] == pytest.approx([12.5, 14.5, 16.5, 18.5, 20.5])


def test_misuse_is_named():
    encoder, op = streams.Encoder(RATE, THRESHOLD), streams.Operator(pt.multiply)
    part = encoder.encode(X)
    op.process(part, 2)
    with pytest.raises(ValueError, match="same numbers"):
        op.process(part, 3)
    with pytest.raises(ValueError, match="all be real"):
        encoder.encode(Z)
    with pytest.raises(TypeError, match="cannot join a stream"):
        streams.Operator(lambda a: a + whole(X)).process(part)
    with pytest.raises(TypeError, match="expected a Part"):
        streams.Decoder().decode(whole(X))
    with pytest.raises(ValueError, match="no start"):
        streams.join([encoder.close()])
    with pytest.raises(ValueError, match="closed"):
        encoder.encode(X)


def test_a_long_stream_fits_under_a_cap_that_its_pulses_would_not():
    code = """
import resource, numpy as np
from pulsetrain import streams
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (100 << 20),) * 2)
e, op, d = streams.Encoder(1, 0.1), streams.Operator(lambda a: a * a), streams.Decoder()
print(sum(d.decode(op.process(e.encode(np.ones(10_000)))).sum() for _ in range(300)))
"""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=DEADLINE
    )
    assert float(done.stdout or 0) == pytest.approx(3e6, abs=5), done.stderr
