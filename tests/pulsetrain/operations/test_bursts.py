# SPDX-License-Identifier: GPL-3.0-or-later
"""The gate, and operators on trains that pause."""

import numpy as np
import pulsetrain as pt
import pytest
from band_support import RATE, SPANS, band, hiss, kept
from pulsetrain import streams
from scipy import signal

Z = band()
GATED = pt.encode(Z, RATE, gate=6)
N = np.arange(len(Z))


def back(a):
    return pt.reconstruct(a, (a[0] if isinstance(a, tuple) else a).samp_rate)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e4])
@pytest.mark.parametrize("rail", [lambda z: z, np.real], ids=["complex", "real"])
def test_every_sample_of_a_burst_comes_back_and_a_pause_is_0(scale, rail):
    x = rail(scale * Z)
    a = pt.encode(x, RATE, gate=True)
    mask, y = kept(a.bursts, len(x)), back(a)
    assert all(mask[first - 250 : end + 2500].all() for first, end in SPANS)
    assert len(a.bursts) == 4 and mask.mean() < 0.21
    np.testing.assert_allclose(y[mask], x[mask], rtol=0, atol=1e-7 * scale)
    assert not y[~mask].any()
    assert not any(event.kind == "gap" for event in GATED.i.events)
    assert GATED.i.bursts == GATED.q.bursts


def test_chunking_changes_no_bit():
    def streamed(seed):
        encoder, square = streams.Encoder(RATE, gate=6), streams.Operator(pt.abs_squared)
        pick = streams.Operator(pt.select_channel, taps=np.hanning(99), frequency=1e4, decimation=7)
        cuts = np.sort(np.random.default_rng(seed).integers(0, len(Z), 300 * seed))
        parts = [*map(encoder.encode, np.split(Z, cuts)), encoder.close()]
        return streams.join(parts), streams.join(square.process(pick.process(p)) for p in parts)

    (a, first), (b, second) = streamed(0), streamed(1)
    assert a.bursts == b.bursts == GATED.bursts
    np.testing.assert_array_equal(a.q.times, b.q.times)
    np.testing.assert_array_equal(first.times, second.times)
    assert first.events == second.events and len(first.bursts) == 4


T = np.arange(1_500_000)
CARRIERS = {
    "tone": np.exp(0.1j * T),
    "weak tone": 0.04 * np.exp(2j * T),
    "fm": np.exp(0.1j * T + 20j * np.sin(T / 100)),
    "am": (1 + np.sin(T / 9)) * np.exp(0.5j * T),
    "narrow noise": signal.lfilter(signal.firwin(64, 0.2), 1, hiss(len(T), 5, 1)),
    "at 0 Hz": np.ones(len(T)),
}


@pytest.mark.parametrize("name", CARRIERS)
def test_a_carrier_keeps_it_open(name):
    z = hiss(len(T)) + CARRIERS[name] * (T >= 100_000)
    assert kept(pt.encode(z, RATE, gate=6).bursts, len(T))[100_000:].all()
    if name not in ("narrow noise", "at 0 Hz"):  # from the start, those are noise and an offset
        assert pt.encode(z[100_000:], RATE, gate=6).bursts == [(0, 5.6)]


@pytest.mark.parametrize("gain", [0.05, 10])
def test_it_opens_at_a_change_of_gain_and_finds_the_new_floor(gain):
    z = hiss(len(T)) * np.where(T < 200_000, 1, gain)
    z[1_200_000:1_201_000] += 0.05 * gain
    mask = kept(pt.encode(z, RATE, gate=6).bursts, len(T))
    assert mask[201_000:210_000].all() and mask[1_200_000:1_201_000].all()
    assert mask[900_000:].mean() < 0.01


def test_a_retune_opens_it():
    encoder = streams.Encoder(RATE, gate=6, segments=[pt.formats.Segment(50_000, center_freq=1e8)])
    mask = kept(streams.join([encoder.encode(Z), encoder.close()]).bursts, len(Z))
    assert mask[50_000:60_000].all() and not mask[40_000:49_000].any()


def test_noise_of_one_bit_closes_it():
    z = np.sign(hiss(len(Z)).view(float)).view(complex) / 255
    assert kept(pt.encode(z, RATE, gate=6).bursts, len(z)).mean() < 0.1


def test_a_level_and_the_edges_can_be_given():
    a = pt.encode(Z, RATE, gate_level=0.1, pre_roll=0.02, hang=0)
    wanted = np.array([SPANS[0], SPANS[2]]) / RATE - [0.02, 0]
    np.testing.assert_allclose(a.bursts, wanted, atol=200 / RATE)


@pytest.mark.parametrize(
    "bad", [{"gate": -3}, {"gate": 6, "threshold": 1}, {"gate": 6, "hang": -1}], ids=str
)
def test_a_bad_gate_is_refused(bad):
    with pytest.raises(ValueError, match=r"gate|hang"):
        pt.encode(Z, RATE, **bad)


TAPS, SOS = signal.firwin(301, 0.1), signal.butter(4, 0.02, output="sos")
OPERATORS = {
    "scale": lambda z: 2 * z.i,
    "formula": lambda z: pt.formula("max(z.i, z.q) * abs(z.q)", z=z),
    "fir": lambda z: pt.fir_filter(z.i, TAPS),
    "fractional fir": lambda z: pt.fir_filter(z.i, [1, 2], 1.5 / RATE),
    "lowpass": lambda z: pt.lowpass(z.i, 3000),
    "iir": lambda z: pt.iir_filter(z.i, SOS),
    "channel": lambda z: pt.select_channel(z, TAPS, 11_000, 10),
    "resampler": lambda z: pt.resampler(z.i, 3, 7),
    "dc": lambda z: pt.dc_blocker(z.i),
    "fm": pt.fm_demodulator,
}


@pytest.mark.parametrize("name", OPERATORS)
def test_an_operator_rings_out_and_passes_a_pause_on(name):
    result = OPERATORS[name](GATED)
    wanted = back(OPERATORS[name](pt.encode(Z * kept(GATED.bursts, len(Z)), RATE)))
    assert pt.snr(wanted, back(result)) > 120
    np.testing.assert_allclose(result.bursts, GATED.bursts, atol=0.01)


def test_an_operator_whose_silence_is_not_0_fires_on():
    assert (GATED.i + 1).bursts == [(0, 1.6)]
    assert pt.snr(back(GATED.i) + 1, back(GATED.i + 1)) > 120


def test_trains_that_pause_at_different_times_add_and_multiply():
    a, b = GATED.i, pt.encode(np.roll(Z.imag, 20_000), RATE, gate=6)
    on = [kept(train.bursts, len(Z)) for train in (a, b)]
    for operator, active in ((np.add, on[0] | on[1]), (np.multiply, on[0] & on[1])):
        assert pt.snr(operator(back(a), back(b)), back(operator(a, b))) > 120
        assert np.sum(kept(operator(a, b).bursts, len(Z)) != active) < 400


@pytest.mark.parametrize("length", [1, 2, 3, 5])
def test_the_shortest_bursts_are_exact(length):
    x = np.where(length > N % 1000, 1 + N % 7, 0.0)[:20_000]
    never = pt.encode(np.zeros(len(x)), RATE, gate=6)
    y = never + pt.encode(x, RATE)
    assert kept(y.bursts, len(x)).mean() < 0.1
    np.testing.assert_allclose(back(y), x, atol=1e-6)


def test_a_squelch_finds_what_the_whole_band_hides():
    z = hiss(2_000_000)
    z[1_000_000:1_100_000] += 0.014 * np.exp(2j * np.pi * 0.1 * np.arange(100_000))
    assert len(pt.encode(z, RATE, gate=6).bursts) == 1  # the start
    channel = pt.select_channel(pt.encode(z, RATE), signal.firwin(301, 0.04), 0.1 * RATE, 20)
    squelched = pt.squelch(channel)
    mask = kept(squelched.bursts, 100_000, RATE / 20)
    assert mask[50_000:55_000].all() and mask.mean() < 0.1
    assert pt.snr(back(channel) * mask, back(squelched)) > 120


def test_slices_delays_and_files_keep_the_pauses(tmp_path):
    a = GATED.i
    np.testing.assert_allclose(a[0.2:1].bursts, a.bursts[1:3])
    assert pt.snr(back(a)[50_100:250_000], back(2 * a[0.2:1])[100:] / 2) > 120
    assert pt.snr(np.r_[0, 0, back(a)], back(1 * pt.delay(a, samples=2))) > 120
    pt.save(tmp_path / "a.ifc", a)
    pt.formats.write_pulses(tmp_path / "a.csv", a)
    assert pt.load(tmp_path / "a.ifc").events == pt.load(tmp_path / "a.csv").events == a.events
