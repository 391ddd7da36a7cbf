# SPDX-License-Identifier: GPL-3.0-or-later
"""Every tuned kernel against the plain one, which is the specification."""

import numpy as np
import pytest
from gnuradio import ifc
from graph_support import Graph, train_in
from support import assert_same_pulses, noise, steady

TUNED = ifc.kernel_paths()[1:]
N = 30_000
SIGNALS = {
    "noise": noise(N),
    "white": 4 * noise(N, cutoff=0.9),
    "bursts": noise(N) * (np.arange(N) % 7000 < 3000),
    "spikes": noise(N) * np.where(np.arange(N) % 701 == 0, 100, 1),
    "ties": np.round(2 * noise(N, cutoff=0.2)) / 2,
}
CONVERTERS = [{}, {"leak": 0.01}, {"leak": 0.6}, {"clock": 0.37}, {"leak": 0.01, "refractory": 0.2}]


@pytest.fixture
def on_path():
    def call(path, work):
        ifc.use_kernel_path(path)
        return work()

    before = ifc.kernel_path()
    yield call
    ifc.use_kernel_path(before)


def compare(on_path, work):
    """Times within 1e-6 of a sample period of the plain ones, and all tuned paths alike."""
    plain, *tuned = (on_path(path, work) for path in ("plain", *TUNED))
    for result in tuned:
        if isinstance(plain, ifc.PulseTrain):
            assert_same_pulses(result, plain, atol=1e-6)
            assert_same_pulses(result, tuned[0], atol=0)
        else:
            np.testing.assert_allclose(result, plain, rtol=1e-12, atol=1e-11)
            np.testing.assert_array_equal(result, tuned[0])


@pytest.mark.parametrize("converter", CONVERTERS, ids=str)
@pytest.mark.parametrize("threshold", [0.5, 3, 15])
@pytest.mark.parametrize("name", SIGNALS)
def test_arrays(on_path, name, threshold, converter):
    converter = {**converter, "leak": converter.get("leak", 0) / threshold}

    def encode(x, between="hold"):
        return ifc.encode(x, 1, threshold, interpolation=between, **converter)

    x = SIGNALS[name]
    compare(on_path, lambda: encode(x))
    compare(on_path, lambda: encode(x, "linear"))
    a, b = encode(x), encode(3 * noise(N, 1))
    compare(on_path, lambda: a + b)
    compare(on_path, lambda: a * b)
    compare(on_path, lambda: a * a)
    compare(on_path, lambda: ifc.multiply(a, b, "smooth"))
    compare(on_path, lambda: ifc.add(a, b, "smooth"))
    compare(on_path, lambda: ifc.reconstruct(a, 1))
    compare(on_path, lambda: ifc.reconstruct(a, 1, "smooth"))
    compare(on_path, lambda: ifc.reconstruct(a, 0.013))


@pytest.mark.parametrize("leak", [0, 0.01])
@pytest.mark.filterwarnings("ignore:the pulses are too sparse")
def test_a_bandlimited_fit(on_path, leak):
    a = ifc.encode(noise(N, cutoff=0.005), 1, 4, leak, clock=0.01)
    plain, *tuned = (
        on_path(path, lambda: ifc.reconstruct(a, 1, "bandlimited", 0.01))
        for path in ("plain", *TUNED)
    )
    for result in tuned:
        np.testing.assert_allclose(result, plain, atol=1e-6)
        np.testing.assert_array_equal(result, tuned[0])


@pytest.mark.parametrize("leak", [0, 0.05])
def test_pulses_that_are_exactly_due(on_path, leak):
    a = ifc.encode(SIGNALS["noise"], 1, 1, leak)
    one = steady(-np.log1p(-leak) / leak if leak else 1, N, 1, leak=leak)
    compare(on_path, lambda: a * one)
    assert_same_pulses(a * one, a, atol=1e-6)


@pytest.mark.parametrize(("between", "method"), [("hold", "hold"), ("linear", "smooth")])
@pytest.mark.parametrize("leak", [0, 0.01])
def test_streams(on_path, leak, between, method):
    def work():
        graph = Graph()
        a, b = (
            graph.encode(np.tile(SIGNALS[name], 6), 1, 2, leak, interpolation=between)
            for name in ("bursts", "white")
        )
        sink = graph.pulses(graph.feed(ifc.adder(2, method), a, b))
        graph.finish()
        return train_in(sink)

    compare(on_path, work)


def test_an_unknown_path():
    with pytest.raises(ValueError, match="must be one of plain, baseline"):
        ifc.use_kernel_path("mmx")


@pytest.mark.parametrize("axis", [0, -1])
def test_channels_are_encoded_each_as_if_alone(axis):
    rows = np.stack([noise(5000, seed) for seed in range(5)])
    trains = ifc.encode(rows.T if axis == 0 else rows, 1, 2, axis=axis)
    for train, row in zip(trains, rows, strict=True):
        assert_same_pulses(train, ifc.encode(row, 1, 2), atol=0)
    np.testing.assert_array_equal(ifc.reconstruct(trains, 1)[3], ifc.reconstruct(trains[3], 1))
    rows[3, 17] = np.nan
    with pytest.raises(ValueError, match=r"channel 3: .*index 17"):
        ifc.encode(rows, 1, 2)
