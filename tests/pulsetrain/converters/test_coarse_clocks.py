# SPDX-License-Identifier: GPL-3.0-or-later
"""Every model and reader behind a coarse clock, and the method "consistent"."""

import numpy as np
import pulsetrain as pt
import pytest
from scipy import signal
from support import outside_file

pytestmark = pytest.mark.filterwarnings("ignore:.*too (sparse|coarse)")
T = np.arange(8000) / 1e3
READERS = {"hold": None, "paper": None, "smooth": None, "consistent": None, "bandlimited": 12}


def random_converter(dice):
    """For a tone of 1 V, with from a twentieth of a pulse to 30 in a tick."""
    threshold = 10 ** dice.uniform(-4, -3)
    clock = min(threshold * 10 ** dice.uniform(-1.3, 1.5), 5e-3)
    return [
        {"threshold": threshold, "clock": clock},
        {"threshold": threshold, "clock": clock, "bias": 2.5},
        {"threshold": threshold, "clock": clock, "negative_threshold": 0.7 * threshold},
        {"threshold": threshold, "clock": clock, "refractory": threshold * dice.uniform(0.1, 1)},
        {"threshold": 20 * threshold, "clock": clock, "model": "delta"},
        {"threshold": 5 * threshold, "clock": threshold / 300, "model": "asdm", "bias": 3},
    ][dice.integers(6)]


@pytest.mark.parametrize("seed", range(60))
def test_no_lead_no_offset_and_nothing_far_beyond_the_pulses(seed):
    dice = np.random.default_rng(seed)
    converter, hertz = random_converter(dice), dice.uniform(1, 3)
    tone = np.exp(2j * np.pi * hertz * T)
    x = 0.3 + tone.imag
    a = pt.encode(x, 1e3, **converter)
    basis = np.column_stack([tone.imag, tone.real, np.ones(len(T))])[500:-500]
    for method, bandwidth in READERS.items():
        y = pt.reconstruct(a, 1e3, method, bandwidth)[500:-500]
        gain, early, offset = np.linalg.lstsq(basis, y, rcond=None)[0]
        # What a threshold hides makes any reader late, by about that much of the tone's area.
        hidden = a.threshold * (1 if a.model == "delta" else 2 * np.pi * hertz)
        lead = early / (2 * np.pi * hertz)
        # A held level also stands for the refractory period before it was measured.
        lead -= np.clip(lead, 0, a.refractory / 2 * (method in ("hold", "paper", "smooth")))
        assert -0.1 * a.clock - hidden / (2 * np.pi * hertz) < lead < 0.1 * a.clock + 2e-5, method
        assert abs(gain - 1) < 0.02 and abs(offset - 0.3) < 0.01, method
        assert abs(y).max() < 2.5 * (1.3 + abs(a.bias)), method


def test_pulses_that_share_ticks_give_a_tone_at_80_db():
    x = np.sin(2 * np.pi * 20 * T / 10)
    y = pt.reconstruct(pt.encode(x, 1e4, 1e-6, clock=1e-3), 1e4, "bandlimited", 30)
    assert pt.snr(x[1000:-1000], y[1000:-1000]) > 80


@pytest.mark.parametrize("method", READERS)
@pytest.mark.parametrize("clock", [1e-4, 2.5e-4, 1e-3, 3e-3])
def test_a_refractory_period_leaves_a_level_right(method, clock):
    a = pt.encode(np.full(4000, 1.3), 1000, 2e-4, refractory=1e-3, clock=clock)
    y = pt.reconstruct(a, 1000, method, READERS[method])
    assert y[1000:3000].mean() == pytest.approx(1.3, rel=0.015)


def test_a_level_that_the_clock_cannot_tell_draws_a_warning():
    a = pt.encode(np.full(4000, 1.3), 1000, 2e-7, refractory=1e-3, clock=1e-3)
    with pytest.warns(RuntimeWarning, match="cannot tell the level"):
        pt.reconstruct(a, 1000)


def test_a_clock_in_hertz_draws_a_warning():
    with pytest.warns(RuntimeWarning, match="1 / 32768"):
        pt.encode(np.sin(T), 360, 1e-3, clock=32768)


@pytest.mark.parametrize("bandwidth", [20, 40, 60, 120])
def test_bandlimited_stays_where_a_delta_train_would_not_have_fired(bandwidth):
    x = 1.2 * np.exp(-0.5 * ((T % 0.81 - 0.4) / 0.02) ** 2) + 0.05 * np.sin(1.5 * T)
    y = pt.reconstruct(pt.encode(x, 1e3, 0.02, model="delta"), 1e3, "bandlimited", bandwidth)
    assert abs(y - x).max() < 10 * 0.02


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("method", ["hold", "consistent"])
def test_a_stream_reads_alike_however_it_is_cut(seed, method):
    dice = np.random.default_rng(seed)
    converter, x = random_converter(dice), np.sin(9 * T) * (T % 3 < 2)

    def read(cuts):
        encoder, decoder = (
            pt.streams.Encoder(1e3, max_interval=0.1, **converter),
            pt.streams.Decoder(method),
        )
        parts = [*map(encoder.encode, np.split(x, cuts)), encoder.close()]
        return np.concatenate([decoder.decode(part) for part in parts])

    whole = read([])
    np.testing.assert_array_equal(read(np.sort(dice.integers(len(x), size=700))), whole)
    array = pt.reconstruct(pt.encode(x, 1e3, max_interval=0.1, **converter), 1e3, method)
    assert pt.snr(array, whole) > 30


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize(
    "converter",
    [
        {},
        {"leak": 40},
        {"refractory": 1e-3},
        {"bias": 3},
        {"model": "asdm", "bias": 3},
        {"model": "delta"},
    ],
)
def test_consistent_follows_exact_pulses_closely_in_any_unit(converter, scale):
    x = 1 + 0.7 * np.sin(2 * np.pi * 3 * T)
    converter = converter | {"bias": converter.get("bias", 0) * scale}
    a = pt.encode(scale * x, 1e3, 5e-3 * scale, **converter)
    assert pt.snr(x[500:-500], pt.reconstruct(a, 1e3, "consistent")[500:-500] / scale) > 65


@pytest.mark.parametrize("clock", [0, 1e-3])
@pytest.mark.parametrize(
    "converter",
    [
        {"threshold": 3e-3},
        {"threshold": 3e-3, "jitter": 2e-4, "seed": 1},
        {"threshold": 0.07, "model": "delta"},
    ],
)
@pytest.mark.parametrize("shape", ["square", "noise", "bursts", "walk"])
def test_consistent_is_within_a_db_of_hold_on_rough_signals(shape, converter, clock):
    noise = np.random.default_rng(5).standard_normal(len(T))
    x = {
        "square": np.sign(np.sin(11 * T)),
        "noise": noise,
        "bursts": np.sin(90 * T) * (T % 1 < 0.3),
        "walk": noise.cumsum() / 40,
    }[shape]
    a = pt.encode(x, 1e3, clock=clock, **converter)
    hold, consistent = (pt.snr(x, pt.reconstruct(a, 1e3, m)) for m in ("hold", "consistent"))
    assert consistent > hold - 1


def test_consistent_on_ecg_records():
    wfdb, snrs = pytest.importorskip("wfdb"), []
    for record in (100, 105, 117, 119, 200, 208):
        name = str(outside_file(f"data/mitdb/{record}.hea").with_suffix(""))
        x = wfdb.rdrecord(name, sampto=21_600).p_signal[:, 0]
        x = signal.sosfiltfilt(signal.butter(2, 0.5, "high", fs=360, output="sos"), x)
        converters = {"threshold": abs(x).mean() / 60}, {"threshold": x.std() / 4, "model": "delta"}
        trains = (pt.encode(x, 360, clock=1 / 720, **each) for each in converters)
        snrs.append([pt.snr(x, pt.reconstruct(a, 360, "consistent")) for a in trains])
    assert (np.mean(snrs, axis=0) > [19, 20.7]).all()


def test_suggest_threshold_finds_a_narrow_peak():
    x = np.sin(2 * np.pi * 3701 * np.arange(9600) / 96e3) * np.hanning(9600)
    converter = {"model": "asdm", "bias": 2, "clock": 2e-8, "interpolation": "bandlimited"}
    found = pt.suggest_threshold(x, 96e3, snr=62, method="bandlimited", bandwidth=4000, **converter)
    assert (
        pt.snr(x, pt.reconstruct(pt.encode(x, 96e3, found, **converter), 96e3, "bandlimited", 4000))
        >= 62
    )


@pytest.mark.parametrize("ppm, seconds", [(50, 2), (-200, 8)])
def test_calibrate_fits_the_rate_of_a_second_crystal(ppm, seconds):
    t = np.arange(seconds * 12_000) / 12e3
    x = sum(0.4 * np.sin(2 * np.pi * f * t) for f in (70, 191.7, 433.3))
    made = pt.encode(x, 12e3 * (1 + ppm * 1e-6), 5e-5, 400, 6e-6, 1e-8, interpolation="bandlimited")
    report = pt.calibrate(
        pt.PulseTrain(made.times, made.polarities, 4e-5, clock=1e-8), x, 12e3
    ).calibration
    assert report.parameters["leak"] == pytest.approx(400, rel=0.01)
    assert report.clock_error == pytest.approx(ppm * 1e-6, rel=0.01)


def test_grouped_intervals_are_alike_in_arrays_and_streams_at_a_tie():
    converter = {"refractory": 4e-4, "clock": 1e-3, "max_interval": 4e-3, "bias": -2}
    encoder, x = pt.streams.Encoder(1e3, 3.4e-3, **converter), np.sin(40 * T)
    decoder = pt.streams.Decoder()
    got = np.concatenate([decoder.decode(part) for part in (encoder.encode(x), encoder.close())])
    np.testing.assert_allclose(
        got, pt.reconstruct(pt.encode(x, 1e3, 3.4e-3, **converter), 1e3), atol=1e-6
    )
