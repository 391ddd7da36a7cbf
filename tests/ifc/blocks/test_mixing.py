# SPDX-License-Identifier: GPL-3.0-or-later
"""Oscillators, complex products and power, against closed forms and NumPy."""

import numpy as np
import pytest
from gnuradio import blocks, ifc
from graph_support import Gate, Graph, train_in, wait
from support import assert_same_pulses, noise

RATE = 1e4
METHODS = ("hold", "smooth", "paper")


def complex_noise(seed, n=4000):
    return noise(n, seed) + 1j * noise(n, seed + 100)


def rails(block):
    return (block, 0), (block, 1)


def oscillator_trains(block, n, max_items=10_000_000):
    graph = Graph()
    sinks = [graph.pulses(graph.feed(blocks.head(1, n), rail)) for rail in rails(block)]
    graph.finish(max_items)
    return [train_in(sink) for sink in sinks]


def assert_fired_by_tone(trains, frequency, amplitude, phase, threshold):
    """Without leak, the tone's area at each pulse is the signed count of thresholds."""
    for train, part in zip(trains, (np.real, np.imag), strict=True):
        omega = 2 * np.pi * frequency
        turned = np.exp(1j * omega * (train.times - train.start)) - 1
        area = part(amplitude * np.exp(1j * phase) * turned / (1j * omega))
        np.testing.assert_allclose(area / threshold, np.cumsum(train.polarities), atol=2e-3)
        wanted = 2 / np.pi * amplitude * (train.end - train.start) / threshold
        assert len(train) == pytest.approx(wanted, rel=0.06)


@pytest.mark.parametrize("frequency", [50, -7.3])
def test_oscillate_fires_where_the_tones_area_says(frequency):
    tone = ifc.oscillate(frequency, 1e-4, 2, amplitude=1.5, phase=0.4, start=3)
    assert (tone.i.start, tone.q.stop) == (3, 5)
    assert_fired_by_tone(tone, frequency, 1.5, 0.4, 1e-4)


def test_oscillate_with_leak_and_refractory_is_the_encoded_tone():
    z = np.exp(2j * np.pi * 5 * np.arange(100_001) / 1e5)
    encoded = ifc.encode(z, 1e5, 1e-3, 40, 1e-4, interpolation="linear")
    for got, wanted in zip(ifc.oscillate(5, 1e-3, 1, 40, 1e-4), encoded, strict=True):
        assert_same_pulses(got, wanted, 1e-6)


@pytest.mark.parametrize(("amplitude", "phase"), [(1, 0), (-0.7, 2), (1e-3, -1)])
def test_the_closed_form_agrees_with_the_curves_that_any_leak_takes(amplitude, phase):
    plain, leaky = (
        ifc.oscillate(-9, 1.1e-5, 0.5, leak, amplitude=amplitude, phase=phase)
        for leak in (0, 1e-12)
    )
    for got, wanted in zip(plain, leaky, strict=True):
        assert_same_pulses(got, wanted, 1e-5)


def test_a_frequency_of_0_is_a_constant():
    tone = ifc.oscillate(0, 0.01, 1.005)
    np.testing.assert_allclose(tone.i.times, 0.01 * np.arange(1, 101), atol=1e-9)
    assert len(tone.q) == 0


def test_the_oscillator_keeps_its_phase_over_several_epochs():
    trains = oscillator_trains(ifc.oscillator(RATE, 1e-4, -31.7, 0.8, 1), 300_000)
    assert_fired_by_tone(trains, -31.7, 0.8, 1, 1e-4)


def test_the_oscillator_does_not_depend_on_chunking():
    whole, single = (
        oscillator_trains(ifc.oscillator(RATE, 1e-5, 700), 997, size) for size in (10_000, 1)
    )
    for got, wanted in zip(single, whole, strict=True):
        assert_same_pulses(got, wanted, 0)


@pytest.mark.parametrize("before", [20, 0])
def test_a_new_frequency_reaches_both_rails_at_once_with_no_jump_in_phase(before):
    graph, source = Graph(), ifc.oscillator(RATE, 2e-5, before, phase=1)
    gates = [graph.feed(Gate(), graph.feed(ifc.reconstructor_f(), port)) for port in rails(source)]
    graph.start()
    gates[0].wait_for(2000)
    source.set_frequency(-30)
    for gate in gates:
        gate.wait_for(400_000)  # more than the buffers hold
    graph.stop()
    wait(graph)
    i, q = (gate.data() for gate in gates)
    n = min(len(i), len(q))
    z = (i[:n] + 1j * q[:n])[100:]
    assert source.frequency() == -30
    np.testing.assert_allclose(abs(z), 1, atol=0.02)
    steps = np.angle(z[1:] * z[:-1].conj())
    assert abs(steps).max() < 0.25  # a rail's level jumps this little at a zero crossing
    hertz = steps * RATE / (2 * np.pi)
    assert (hertz[:1500].mean(), hertz[-5000:].mean()) == pytest.approx((before, -30), abs=0.2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("conjugate", [False, True])
def test_a_complex_product_is_numpys_and_improves_as_the_threshold_falls(method, conjugate):
    x, y = complex_noise(1), complex_noise(2)
    wanted = x * (y.conj() if conjugate else y)

    def snr(threshold):
        a, b = ifc.encode(x, RATE, threshold), ifc.encode(y, RATE, 1.3 * threshold)
        got = ifc.reconstruct(ifc.complex_multiply(a, b, conjugate, method), RATE)
        return ifc.snr(wanted[50:-50], got[50:-50])

    assert snr(0.05 / RATE) > max(40, snr(0.5 / RATE) + 10)


@pytest.mark.parametrize("method", METHODS)
def test_abs_squared_is_numpys(method):
    x = complex_noise(3)
    power = ifc.abs_squared(ifc.encode(x, RATE, 0.05 / RATE), method, 0.1 / RATE)
    assert power.threshold == 0.1 / RATE
    assert ifc.snr(abs(x[50:-50]) ** 2, ifc.reconstruct(power, RATE)[50:-50]) > 45


def test_a_product_fires_once():
    # Each real product is 0.6 of a threshold, which alone would never fire.
    a = ifc.IQ(*[ifc.constant(1, 0.01, 1)] * 2)
    product = ifc.complex_multiply(a, a, threshold=1 / 0.6)
    assert len(product.i) == 0
    assert product.q.times == pytest.approx([1 / 1.2])
    assert ifc.abs_squared(a, threshold=1 / 0.6).times == pytest.approx([1 / 1.2])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("n", "max_items"), [(140_000, 10_000_000), (600, 1)])
def test_the_blocks_equal_the_array_functions(method, n, max_items):
    x, y = (complex_noise(seed, n).astype(np.complex64) for seed in (4, 5))
    settings = {"samp_rate": RATE, "threshold": 2 / RATE, "max_interval": 0.05}
    graph = Graph()
    a, b = (rails(graph.encode(z, **settings)) for z in (x, y))
    mixer = graph.feed(ifc.complex_multiplier(True, method), *a, *b)
    ports = (*rails(mixer), graph.feed(ifc.magnitude_squared(method, 3 / RATE), *a))
    sinks = [graph.pulses(port) for port in ports]
    graph.finish(max_items)
    a, b = (ifc.encode(z, **settings) for z in (x, y))
    wanted = (*ifc.complex_multiply(a, b, True, method), ifc.abs_squared(a, method, 3 / RATE))
    for sink, train in zip(sinks, wanted, strict=True):
        assert len(sink.data()) == n
        assert_same_pulses(train_in(sink), train, 1e-2 / RATE)


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: ifc.oscillate(np.nan, 1e-3, 1), "frequency"),
        (lambda: ifc.oscillate(1e12, 1e-3, 1), "cycles"),
        (lambda: ifc.oscillate(1, 1e-12, 1), "threshold"),
        (lambda: ifc.oscillate(1, 1e-3, 0), "duration"),
        (lambda: ifc.oscillate(1, 1e-3, 1, phase=np.inf), "phase"),
        (lambda: ifc.oscillator(RATE, 0, 1), "threshold"),
        (lambda: ifc.oscillator(RATE, 1e-3, 1, np.nan), "amplitude"),
        (lambda: ifc.oscillator(RATE, 1e-3, 17 * RATE), "frequency"),
        (lambda: ifc.oscillator(RATE, 1e-3, 1).set_frequency(np.nan), "frequency"),
        (lambda: ifc.complex_multiplier(method="bandlimited"), "method"),
        (lambda: ifc.magnitude_squared(threshold=-1), "threshold"),
    ],
)
def test_a_bad_value_is_named(call, word):
    with pytest.raises(ValueError, match=word):
        call()


def test_a_real_train_is_no_pair():
    with pytest.raises(TypeError, match=r"b must be an \(I, Q\) pair"):
        ifc.complex_multiply(ifc.oscillate(1, 0.01, 1), ifc.constant(1, 0.01, 1))
