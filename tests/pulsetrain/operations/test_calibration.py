# SPDX-License-Identifier: GPL-3.0-or-later
"""calibrate: a simulated chip's parameters, from its pulses with a clock of 10 ns."""

import json
from functools import cache

import numpy as np
import pulsetrain as pt
import pytest
from model_support import solved
from pulsetrain import formats
from pulsetrain.cli import main

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RATE, CLOCK = 48e3, 1e-8
CHIP = {
    "threshold": 2.2e-5,
    "negative_threshold": 1.7e-5,
    "leak": 400,
    "refractory": 6e-6,
    "bias": 0.03,
}


def tones(t):
    return sum(0.4 * np.sin(2 * np.pi * f * t + f) for f in (70, 190, 430))


X = tones(np.arange(4800) / RATE)


@cache
def captured(seconds=0.03):
    """By an ODE solver, and labelled with a threshold that is far off."""
    times, polarities = solved(tones, seconds, **CHIP)
    return pt.PulseTrain(np.round(times / CLOCK) * CLOCK, polarities, 1e-4, clock=CLOCK)


def capture_of(x, **chip):
    """By the encoder, which shares no code with the fit."""
    a = pt.encode(x, RATE, clock=CLOCK, interpolation="bandlimited", **chip)
    kept = {"model": a.model, "bias": 1} if a.model == "asdm" else {"model": a.model}
    return pt.PulseTrain(a.times, a.polarities, 3 * a.threshold, clock=CLOCK, **kept)


def assert_found(train, chip, rel=0.01):
    assert {name: getattr(train, name) for name in chip} == pytest.approx(chip, rel=rel)


def test_it_finds_all_five_and_the_signal_improves():
    a = pt.calibrate(captured(), X, RATE)
    assert_found(a, CHIP, 1e-3)
    np.testing.assert_array_equal(a.times, captured().times)
    assert a.calibration.ambiguous == ()
    assert a.calibration.residual < 1e-3 < 0.1 < a.calibration.residual_before
    nominal = pt.PulseTrain(a.times, a.polarities, 2e-5, clock=CLOCK)
    before, after = (pt.reconstruct(b, RATE, "bandlimited", 450)[100:1300] for b in (nominal, a))
    assert pt.snr(X[100:1300], before) < 20
    assert pt.snr(X[100:1300], after) > 70


@pytest.mark.parametrize("seed", range(8))
def test_random_chips(seed):
    dice = np.random.default_rng(seed)
    scale = 10 ** dice.uniform(-3, 1)
    threshold = scale * 10 ** dice.uniform(-5, -4.3)
    chip = {
        "threshold": threshold,
        "negative_threshold": threshold * dice.uniform(0.6, 1.5),
        "leak": 10 ** dice.uniform(1.5, 3),
        "refractory": dice.uniform(1e-6, 1e-5),
        "bias": scale * dice.choice([-1, 1]) * dice.uniform(0.01, 0.2),
    }
    assert_found(pt.calibrate(capture_of(scale * X, **chip), scale * X, RATE), chip)


@pytest.mark.parametrize(
    "chip",
    [
        {"model": "asdm", "threshold": 1e-4, "bias": 2.5},
        {"model": "delta", "threshold": 0.05, "negative_threshold": 0.04},
    ],
    ids=["asdm", "delta"],
)
def test_the_other_models(chip):
    a = pt.calibrate(capture_of(X, **chip), X, RATE)
    assert_found(a, {name: chip[name] for name in chip.keys() - {"model"}})
    assert pt.snr(X[:4500], pt.reconstruct(a, RATE, "smooth")[:4500]) > 30


def test_it_finds_when_the_known_input_began():
    a = pt.calibrate(capture_of(X, **CHIP), X[123:], RATE)
    assert a.calibration.delay == pytest.approx(123 / RATE, abs=CLOCK)
    assert_found(a, CHIP)


def test_a_few_lost_pulses_are_counted_and_do_no_harm():
    a = capture_of(X, **CHIP)
    kept = np.arange(len(a)) % 200 != 50
    b = pt.calibrate(pt.PulseTrain(a.times[kept], a.polarities[kept], 1, clock=CLOCK), X, RATE)
    assert_found(b, CHIP)
    assert b.calibration.outliers == pytest.approx(np.count_nonzero(~kept), abs=2)


def test_a_constant_cannot_tell_them_apart():
    x = np.full(2000, 0.5)
    with pytest.warns(RuntimeWarning, match="cannot tell bias from threshold"):
        a = pt.calibrate(capture_of(x, **CHIP), x, RATE)
    assert {group[0] for group in a.calibration.ambiguous} == CHIP.keys() - {"threshold"}
    np.testing.assert_allclose(pt.reconstruct(a, RATE)[10:1900], 0.5, rtol=1e-3)


def test_only_the_named_ones_are_fitted():
    chip = {"threshold": 2e-5, "bias": 0.1}
    a = pt.calibrate(capture_of(X, **chip), X, RATE, fit=["threshold", "bias"], delay=0)
    assert_found(a, chip)
    assert set(a.calibration.errors) == set(chip)


@pytest.mark.parametrize(
    ("x", "keywords", "words"),
    [
        (np.random.default_rng(0).normal(size=4800), {}, "do not follow"),
        (-X, {"delay": 0}, "turned over"),
        (X[:5], {}, "fewer than 12"),
        (X + 0j, {}, "real samples"),
        (np.append(X, np.nan), {}, "finite"),
        (X, {"fit": "gain"}, "fit must be some of"),
    ],
)
def test_a_wrong_input_is_named(x, keywords, words):
    with pytest.raises(ValueError, match=words):
        pt.calibrate(captured(), x, RATE, **keywords)


def test_from_a_capture_to_a_signal_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    formats.write_pulses("chip.vcd", capture_of(X, **CHIP))
    np.save("known.npy", X)
    command = "calibrate chip.vcd known.npy --known-rate 48k"
    assert main([*command.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["parameters"] == pytest.approx(CHIP, rel=0.01)

    assert main([*command.split(), "-o", "chip.ifc"]) == 0
    flags = capsys.readouterr().out.partition("for its other captures:")[2].split()
    y = X[::-1]
    formats.write_pulses("other.vcd", capture_of(y, **CHIP))
    for words, wanted in ((["chip.ifc"], X), (["other.vcd", "--rate", "48k", *flags], y)):
        reading = ["--method", "bandlimited", "--bandwidth", "450", "-o", "y.npy", "--force"]
        assert main(["decode", *words, *reading]) == 0
        assert pt.snr(wanted[500:4000], np.load("y.npy").ravel()[500:4000]) > 70
