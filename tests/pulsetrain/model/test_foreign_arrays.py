# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays as users hold them: tables, and types with a unit or a mask."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pulsetrain as pt
import pytest
from pulsetrain.formats.raw import write_cu8

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RATE = 1000
X = np.sin(np.arange(400) / 10)
STEREO = np.c_[X, X / 2]
A = pt.encode(X, RATE, 1e-4)
UNIT = pint.UnitRegistry()
MS = np.timedelta64(1_000_000, "ns")


def same(a, b):
    np.testing.assert_allclose(a.times, b.times, rtol=1e-9)
    assert len(a) and (a.start, a.end) == pytest.approx((b.start, b.end))


@pytest.mark.parametrize(
    "x",
    [
        STEREO,
        STEREO.T,
        STEREO.tolist(),
        pd.DataFrame(STEREO, columns=["units", "mask"]),
        pd.DataFrame(STEREO, pd.date_range("2020", periods=400, freq="ms", tz="UTC")),
        pd.DataFrame(STEREO).astype("Float64"),
        pd.DataFrame(STEREO.T),
        np.ma.array(STEREO),
        1000 * STEREO * UNIT.mV,
        [X * UNIT.V, 500 * X * UNIT.mV],
    ],
)
def test_channels_are_found_and_are_in_volts(x):
    np.testing.assert_allclose(pt.reconstruct(pt.encode(x, RATE), RATE), STEREO.T, atol=1e-7)


def test_a_shape_of_two_meanings_is_taken_as_rows_with_a_warning():
    x = np.ones((50, 20))
    with pytest.warns(RuntimeWarning, match="50 channels of 20 samples.*axis=0"):
        assert len(pt.encode(x, RATE)) == 50
    assert [len(pt.encode(x, RATE, axis=axis)) for axis in (0, 1, -1)] == [20, 50, 50]
    assert len(pt.encode(pd.DataFrame(x), RATE)) == 20
    assert len(pt.encode(X[:, None], RATE)) == 1


def test_an_index_of_times_that_belies_the_rate_is_named():
    x = pd.Series(X, pd.to_timedelta(np.r_[:200, 300:500], "ms"))
    with pytest.warns(RuntimeWarning, match="row 200 at 0.3 s"):
        pt.encode(x, RATE)


@pytest.mark.parametrize(
    "times",
    [
        np.array([1, 2]) * MS,
        [MS, np.timedelta64(2, "ms")],
        [datetime.timedelta(milliseconds=n) for n in (1, 2)],
        pd.to_timedelta([1, 2], "ms"),
        pd.Series(pd.to_timedelta([1, 2], "ms")),
        np.array([1, 2]) * UNIT.ms,
        [1 * UNIT.ms, 2000 * UNIT.us],
    ],
)
def test_times_become_seconds(times):
    np.testing.assert_allclose(pt.PulseTrain(times, [1, 1], 1e-3).times, [1e-3, 2e-3])


@pytest.mark.parametrize("ms", [MS, pd.Timedelta(1, "ms"), 1 * UNIT.ms])
@pytest.mark.parametrize(
    "call",
    [
        lambda ms: pt.delay(A, 5 * ms),
        lambda ms: A[20 * ms : 100 * ms],
        lambda ms: pt.fir_filter(A, [1, 1], 2 * ms),
        lambda ms: pt.encode(X, RATE, 1e-3, refractory=ms, max_interval=9 * ms),
        lambda ms: pt.constant(1, 1e-3, 20 * ms + ms / 2, start=ms),
        lambda ms: pt.oscillate(10, None, 20 * ms, start=ms, samp_rate=RATE).i,
        lambda ms: pt.PulseTrain([0.002], [1], 1, start=ms, stop=3 * ms, lead=ms),
    ],
)
def test_every_argument_that_is_a_time_takes_a_duration(call, ms):
    same(call(ms), call(1e-3))


def test_the_other_arguments_take_their_units():
    khz, step = 1 * UNIT.kHz, 0.1 * UNIT.mV * UNIT.s
    same(pt.encode(X, khz, step), A)
    same(pt.lowpass(A, khz / 10, threshold=step), pt.lowpass(A, 100))
    same(pt.convolve(A, A, step), pt.convolve(A, A, 1e-4))
    same(
        pt.oscillate(khz / 100, step, 0.1, amplitude=500 * UNIT.mV, phase=90 * UNIT.degree).q,
        pt.oscillate(10, 1e-4, 0.1, amplitude=0.5, phase=np.pi / 2).q,
    )
    np.testing.assert_array_equal(pt.reconstruct(A, khz), pt.reconstruct(A, RATE))
    assert pt.snr(X * UNIT.V, 900 * X * UNIT.mV) == pytest.approx(20)
    assert pt.suggest_threshold(X, khz, pulse_rate=khz) == pytest.approx(
        pt.suggest_threshold(X, RATE, pulse_rate=RATE)
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda x: pt.encode(x, RATE),
        lambda x: pt.encode([x, x], RATE),
        lambda x: pt.streams.Encoder(RATE).encode(x),
        lambda x: pt.suggest_threshold(x, RATE, snr=20),
        lambda x: pt.snr(x, [1, 2, 3]),
        lambda x: pt.snr([1, 2, 3], x),
        lambda x: pt.fir_filter(A, x, 1e-3),
        lambda x: pt.weighted_sum([A, A, A], x),
        lambda x: pt.PulseTrain(x, [1, 1, 1], 1),
        lambda x: pt.PulseTrain([1, 2, 3], x, 1),
        lambda x: write_cu8(Path("never.cu8"), x),
    ],
)
@pytest.mark.parametrize(
    ("x", "cause"),
    [
        (np.ma.array([1, 1, 1], mask=[0, 1, 0]), r"\[1\] is masked"),
        (pd.Series([1, None, 1], dtype="Int64"), r"\[1\] is masked or missing"),
        (np.ones(3) * UNIT.pascal, "pascal"),
        (np.arange(3).astype("M8[s]"), "datetime64"),
        (pd.date_range("2020", periods=3, tz="UTC"), "datetime64"),
    ],
)
def test_what_has_no_one_meaning_is_refused_by_name(call, x, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises((TypeError, ValueError), match=cause):
        call(x)


@pytest.mark.parametrize(
    "call", [lambda: A * MS, lambda: pt.encode(X, MS), lambda: pt.encode(np.arange(3) * MS, RATE)]
)
def test_a_duration_is_no_other_quantity(call):
    with pytest.raises(TypeError, match=r"not a time.*timedelta64"):
        call()
