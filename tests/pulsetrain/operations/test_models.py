# SPDX-License-Identifier: GPL-3.0-or-later
"""The ASDM, send-on-delta, unequal thresholds and `initial`, on arrays, streams and files."""

import json
import warnings

import numpy as np
import pulsetrain as pt
import pytest
from model_support import CONVERTERS, RATE, samples, solved, wave
from pulsetrain import formats, streams
from pulsetrain.cli import main
from support import outside_file

X = samples(0.5)
each_converter = pytest.mark.parametrize("given", CONVERTERS.values(), ids=list(CONVERTERS))


@each_converter
def test_the_pulses_are_an_ode_solvers(given):
    a = pt.encode(wave(np.arange(100_001) / 1e6), 1e6, **given)
    times, polarities = solved(wave, 0.0999, **given)
    a = a[:0.0999]
    assert len(times) > 150
    np.testing.assert_array_equal(a.polarities, polarities)
    np.testing.assert_allclose(a.times, times, rtol=0, atol=2e-8)


@pytest.mark.parametrize("name, slack", [("ideal", 1e-6), ("leaky", 1e-6), ("asdm", 1e-5)])
def test_the_pulses_are_ted_pythons(name, slack):
    peer = json.loads(outside_file("peers/ted.json").read_text())
    tones, theirs = peer["tones"], peer[name]
    t = np.arange(40_000)[:, None] / 1e5
    x = tones["amplitude"] * np.sin(2 * np.pi * t * tones["frequencies"] + tones["phases"]).sum(1)
    if name == "asdm":
        half = theirs["k"] * theirs["d"]
        a = pt.encode(x, 1e5, 2 * half, bias=theirs["b"], model="asdm", initial=half)
    else:
        a = pt.encode(x, 1e5, theirs["threshold"], theirs["leak"], bias=theirs["bias"])
    np.testing.assert_allclose(a[: theirs["until"]].times, theirs["times"], rtol=0, atol=slack)


def test_staggered_converters_fire_as_adams_do():
    peer = json.loads(outside_file("peers/multichannel.json").read_text())
    t = np.arange(120_001)[:, None] / 2e3
    x = np.sinc(t - np.arange(60)) @ peer["sinc_amplitudes"]
    for initial, times in zip(peer["initial"], peer["times"], strict=True):
        a = pt.encode(x, 2e3, peer["threshold"], bias=peer["bias"], initial=initial)
        np.testing.assert_allclose(a.times, times, rtol=0, atol=2e-6)


@each_converter
@pytest.mark.parametrize("method", ["auto", "hold", "smooth", "exact"])
@pytest.mark.parametrize("value", [0.8, -0.45])
def test_a_constant_reads_right_from_its_first_sample(given, method, value):
    for a in (
        pt.encode(np.full(400, value), RATE, interpolation="hold", **given),
        *[pt.constant(value, duration=0.02, samp_rate=RATE, **given)] * (method != "exact"),
    ):
        slack = 1e-4 + a.initial * (a.model == "delta")
        # Only behind a bias, or as a level, is the time after the last pulse known.
        known = 400 if a.bias or a.model == "delta" else 380
        np.testing.assert_allclose(pt.reconstruct(a, RATE, method)[:known], value, atol=slack)


@each_converter
def test_the_signal_comes_back_and_smooth_is_better(given):
    a = pt.encode(X, RATE, **given)
    held, smooth = (pt.snr(X[:-50], pt.reconstruct(a, RATE, m)[:-50]) for m in ("auto", "smooth"))
    assert 20 < held < smooth - 8
    assert smooth > (60 if a.bias else 45 if a.model == "delta" else 30)


@each_converter
def test_bandlimited_reads_them_all(given):
    a = pt.encode(X, RATE, interpolation="bandlimited", **given)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        y = pt.reconstruct(a, RATE, "bandlimited", 20)
    assert pt.snr(X[1000:-1000], y[1000:-1000]) > 100


def test_converters_of_every_model_are_read_jointly():
    x = samples(3)
    slow = (
        {"threshold": 0.16, "bias": 3, "initial": 0.1},
        {"threshold": 0.15, "bias": 3, "model": "asdm"},
        {"threshold": 0.55, "negative_threshold": 0.45, "model": "delta"},
    )
    trains = [pt.encode(x, RATE, interpolation="bandlimited", **given) for given in slow]
    assert max(map(len, trains)) < 3 * 2 * 18
    y = pt.reconstruct_jointly(trains, RATE, 18)
    assert pt.snr(x[20_000:40_000], y[20_000:40_000]) > 100


def test_a_delta_train_is_always_within_a_step_through_jumps_and_pauses():
    x = 100 + np.repeat(np.random.default_rng(0).uniform(-1, 1, 40), 300)
    for max_interval in (None, 5e-3):
        a = pt.encode(x, RATE, 0.03, 0, 0, 0, max_interval, "hold", model="delta")
        assert abs(pt.reconstruct(a, RATE) - x).max() < 0.03
        assert abs(pt.reconstruct(a, RATE, "smooth") - x).max() < 0.06


@each_converter
def test_slices_negation_and_delay_read_as_the_whole_does(given):
    a = pt.encode(X, RATE, **given)
    whole = pt.reconstruct(a, RATE)
    np.testing.assert_allclose(pt.reconstruct(-a, RATE), -whole, atol=1e-12)
    late = pt.reconstruct(pt.delay(a, 100 / RATE), RATE)
    np.testing.assert_allclose(late[101:], whole[1:], atol=1e-8)
    assert not late[:99].any()
    for first in (1, 3000):
        part = pt.reconstruct(a[first / RATE :], RATE)
        np.testing.assert_allclose(part[1:], whole[first + 1 :], atol=1e-8)


@each_converter
@pytest.mark.parametrize("other", ["asdm", "delta", "unequal"])
def test_any_two_add_multiply_and_filter(given, other):
    y = X[::-1]
    a, b = pt.encode(X, RATE, **given), pt.encode(y, RATE, **CONVERTERS[other])
    for result, wanted in (
        (pt.add(a, b, "smooth"), X + y),
        (pt.multiply(a, b, "smooth"), X * y),
        (pt.fir_filter(a, [0.5, 0.5], 1 / RATE, "smooth"), (X + np.roll(X, 1)) / 2),
        (pt.add(a, b, "smooth", 1e-6), X + y),
    ):
        assert pt.snr(wanted[20:-100], pt.reconstruct(result, RATE, "smooth")[20:-100]) > 22
    assert ((a + b).model, result.model) == (a.model, "ifc")
    assert pt.inner(a, b) == pytest.approx(X @ y / RATE, abs=2e-3)


@each_converter
def test_adding_nothing_fires_the_same_pulses(given):
    a = pt.encode(X, RATE, **given)
    np.testing.assert_array_equal((a + 0).polarities[:1000], a.polarities[:1000])
    np.testing.assert_allclose((a + 0).times[:1000], a.times[:1000], atol=1e-9)


def test_an_operators_asdm_makes_room_for_a_large_result():
    a = pt.encode(X * np.linspace(0, 1, len(X)), RATE, **CONVERTERS["asdm"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        large = 100 * a
    assert np.all(large.polarities[1:] != large.polarities[:-1])
    assert len(large) == pytest.approx(len(a), rel=0.5)  # the pulse rate falls as x nears the bias
    assert pt.snr(100 * pt.reconstruct(a, RATE), pt.reconstruct(large, RATE)) > 30


def test_an_overloaded_asdm_is_told_and_keeps_the_area():
    with pytest.warns(RuntimeWarning, match="raise the bias"):
        a = pt.encode(X, RATE, 1e-4, bias=0.8, model="asdm")
    assert pt.reconstruct(a, RATE).mean() == pytest.approx(X.mean(), abs=1e-4)


@each_converter
@pytest.mark.parametrize("suffix", [".ifc", ".csv", ".mat"])
def test_files_keep_them(given, suffix, tmp_path):
    a, path = pt.encode(X, RATE, **given)[0.1:], tmp_path / f"train{suffix}"
    pt.save(path, a) if suffix == ".ifc" else formats.write_pulses(path, a)
    b = pt.load(path) if suffix == ".ifc" else formats.read_pulses(path)
    assert b.events == a.events
    np.testing.assert_array_equal(pt.reconstruct(b, RATE), pt.reconstruct(a, RATE))


def test_an_asdms_switching_times_alone_make_a_table(tmp_path):
    a = pt.encode(X, RATE, **CONVERTERS["asdm"])
    np.savetxt(tmp_path / "times.csv", a.times)
    b = formats.read_pulses(tmp_path / "times.csv", **CONVERTERS["asdm"])
    np.testing.assert_array_equal(b.polarities, a.polarities)


@each_converter
def test_a_stream_follows_a_new_threshold(given):
    encoder = streams.Encoder(RATE, **given)
    parts = [encoder.encode(X[:4000])]
    encoder.set(threshold=0.8 * given["threshold"])
    a = streams.join([*parts, encoder.encode(X[4000:]), encoder.close()])
    assert [change.threshold for change in a.changes] == [0.8 * given["threshold"]]
    assert pt.snr(X[:-50], pt.reconstruct(a, RATE)[:-50]) > 20
    assert pt.snr(X[6000:-50], pt.reconstruct(a[0.3:], RATE)[:-50]) > 20


@pytest.mark.parametrize("interpolation", ["hold", "linear"])
def test_a_stream_saturates_at_a_tiny_negative_threshold(interpolation):
    encoder = streams.Encoder(1, 1, negative_threshold=1e-12, interpolation=interpolation)
    with pytest.warns(RuntimeWarning, match=r"limit of 1024 .*\(1e-12\)"):
        a = streams.join([encoder.encode(np.linspace(-1, -2, 100)), encoder.close()])
    assert len(a) == pytest.approx(1024 * 99, rel=0.01)


@pytest.mark.parametrize(
    "flags",
    [
        "--model asdm --bias 2",
        "--model delta",
        "--model delta --pulse-rate 5k",
        "--model delta --threshold 5m --negative-threshold 4m",
        "--threshold 20u --negative-threshold 30u --initial=-10u",
    ],
)
def test_the_command_line_has_them(flags, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    np.save("x.npy", X)
    assert main(["encode", "x.npy", "--rate", "20k", "-o", "a.ifc", *flags.split()]) == 0
    assert main(["decode", "a.ifc", "-o", "y.npy"]) == main(["info", "a.ifc"]) == 0
    assert 29 < pt.snr(X, np.load("y.npy").ravel()) < 50
    assert " ".join(flags.split()[:1]).strip("-") in capsys.readouterr().out


@pytest.mark.parametrize(
    "given, words",
    [
        ({"model": "sigma"}, 'must be "ifc", "asdm" or "delta"'),
        ({"model": "asdm"}, "needs a bias"),
        ({"model": "asdm", "bias": 2, "leak": 1}, "has no leak"),
        ({"model": "delta", "bias": 2}, "has no bias"),
        ({"model": "delta", "threshold": None}, "model needs a threshold"),
        ({"model": "delta", "threshold": 1e-9}, "too small"),
        ({"model": "delta", "start_level": 1}, "sets it itself"),
        ({"negative_threshold": -1}, "negative_threshold must be"),
        ({"negative_threshold": 1e-12}, "too small"),
        ({"initial": 0.1}, "between the thresholds"),
    ],
)
def test_a_bad_converter_is_named(given, words):
    with pytest.raises(ValueError, match=words):
        pt.encode(X, RATE, **{"threshold": 0.1} | given)


def test_what_cannot_be_meant_is_refused():
    with pytest.raises(ValueError, match="alternate"):
        pt.PulseTrain([1, 2], [1, 1], 1, bias=1, model="asdm")
    with pytest.raises(ValueError, match="give the threshold"):
        pt.suggest_threshold(X, RATE, snr=30, negative_threshold=1e-5)
    with pytest.raises(ValueError, match="too small for this result"):
        pt.scale(pt.encode(X, RATE, **CONVERTERS["delta"]), 1e9)
