# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains to and from tonic's events, rasters and Neo."""

import sys

import numpy as np
import pulsetrain as pt
import pytest
from support import assert_same_pulses, noise

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

X = noise(2000)
A = pt.PulseTrain([0.0010004, 0.0025, 0.0029, 0.004], [1, -1, 1, 1], 0.5, stop=0.004)
B = pt.PulseTrain([0.002], [-1], 0.25)


def test_events_are_in_order_with_microseconds_trains_and_polarities():
    events = pt.to_tonic([A, B])
    assert events.dtype == np.dtype([("t", int), ("x", int), ("p", int)])
    assert events.tolist() == [(1000, 0, 1), (2000, 1, 0), (2500, 0, 0), (2900, 0, 1), (4000, 0, 1)]
    assert pt.to_tonic(pt.IQ(A, B)).tolist() == events.tolist()
    a, b, silent = pt.from_tonic(events[::-1], [0.5, 0.25, 1], channels=3, leak=2)
    assert_same_pulses(a, A, 0.5e-6)
    assert_same_pulses(b, B, 0)
    assert (b.threshold, b.leak, b.clock, b.stop, len(silent)) == (0.25, 2, 1e-6, 0.004, 0)


def test_a_cameras_row_at_unix_times_keeps_its_microseconds():
    camera = np.dtype([("x", np.int16), ("y", np.int16), ("t", np.int64), ("p", bool)])
    ticks = 1_700_000_000_000_001 + np.array([0, 333, 1001])
    events = np.array([(0, 7, t, t % 2) for t in ticks], camera)
    (a,) = pt.from_tonic(events, 1)
    assert a.polarities.tolist() == [1, -1, -1] and a.end - a.start < 0.01
    assert pt.to_tonic(a)["t"].tolist() == ticks.tolist()
    events["y"][0] = 8
    with pytest.raises(ValueError, match="several y"):
        pt.from_tonic(events, 1)


def test_a_warning_comes_only_where_something_is_lost():
    pt.to_tonic(pt.encode(X, 1e3, 1e-3))
    pt.to_tonic(pt.encode(X, 1e5, 1e-5, clock=1e-6))
    with pytest.warns(RuntimeWarning, match="a microsecond is too coarse"):
        pt.to_tonic(pt.encode(X, 1e5, 1e-5))
    with pytest.warns(RuntimeWarning, match="parameters change"):
        pt.to_raster(pt.encode(X * np.geomspace(1e-3, 1e3, 2000), 1e3), 1e3)


def test_a_raster_counts_each_bin():
    assert pt.to_raster(A, 1e3).tolist() == [0, 1, 0, 1]
    assert pt.to_raster([A, B], 1e3).tolist() == [[0, 1, 0, 1], [0, 0, -1, 0]]
    assert pt.to_raster(A, 1e3, split=True).tolist() == [[0, 0, 1, 0], [0, 1, 1, 1]]
    on_edges = pt.PulseTrain(np.arange(1000) * 1e-3, np.ones(1000), 1, stop=1)
    assert pt.to_raster(on_edges, 1e3).tolist() == [1] * 1000


@pytest.mark.parametrize(("shape", "split"), [((50,), False), ((3, 50), False), ((3, 2, 50), True)])
def test_a_raster_comes_back_from_its_trains(shape, split):
    raster = np.random.default_rng(0).integers(0 if split else -3, 4, shape)
    trains = pt.from_raster(raster, 100, 0.1, split, start=2)
    np.testing.assert_array_equal(pt.to_raster(trains, 100, split), raster)


def test_a_raster_keeps_the_signal():
    raster = pt.to_raster(pt.encode(X, 1e3, 2e-5), 1e3)
    assert pt.snr(X, pt.reconstruct(pt.from_raster(raster, 1e3, 2e-5), 1e3)) > 30


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pt.from_raster([0.5], 1, 1), "whole numbers"),
        (lambda: pt.from_raster(np.ones((3, 4)), 1, 1, split=True), r"\(2, bins\)"),
        (lambda: pt.from_raster(np.ones((3, 4)), 1, [1, 2]), "each of 3"),
        (lambda: pt.from_tonic(pt.to_tonic([A, B]), 1, channels=1), "below channels"),
        (lambda: pt.from_tonic(np.array([(1, 2)], [("t", int), ("p", int)]), 1), "p must be"),
        (lambda: pt.from_tonic((pt.to_tonic(A), 3), 1), "give the first"),
        (lambda: pt.to_tonic(X), "expected a PulseTrain"),
        (lambda: pt.from_neo(X), "expected a neo.SpikeTrain"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.fixture
def neo():
    return pytest.importorskip("neo")


@pytest.mark.parametrize("threshold", [1e-3, None])
def test_a_train_comes_back_from_neo(neo, threshold):
    a = pt.encode(X * np.geomspace(0.1, 10, 2000), 1e3, threshold)[0.5:]
    spikes = pt.to_neo(a)
    assert isinstance(spikes, neo.SpikeTrain) and spikes.annotations["threshold"] == a.threshold
    np.testing.assert_allclose(spikes.rescale("ms").magnitude, 1e3 * a.times)
    np.testing.assert_array_equal(spikes.array_annotations["polarity"], a.polarities)
    b = pt.from_neo(spikes)
    assert_same_pulses(b, a, 0)
    assert (b.events, b.stop, b.samp_rate) == (a.events, a.stop, a.samp_rate)


def test_what_neo_did_to_the_spikes_is_followed_or_refused(neo):
    a = pt.encode(X, 1e3, 1e-3, leak=3)
    spikes = pt.to_neo(a)
    span = 0.5 * spikes.units, 1.5 * spikes.units
    b = pt.from_neo(spikes.time_slice(*span).rescale("ms"))
    assert_same_pulses(b, a[0.5:1.5], 1e-15)
    assert (b.start, b.stop, b.leak) == (0.5, 1.5, 3)
    with pytest.raises(ValueError, match="cut or shifted"):
        pt.from_neo(pt.to_neo(pt.encode(X, 1e3)).time_slice(*span))


def test_another_programs_spikes(neo):
    spikes = neo.SpikeTrain([30, 10, 25], units="ms", t_start=5, t_stop=40, threshold=-55)
    with pytest.raises(ValueError, match="add threshold="):
        pt.from_neo(spikes)
    a = pt.from_neo(spikes, 2.0)
    assert_same_pulses(a, pt.PulseTrain([0.01, 0.025, 0.03], [1, 1, 1], 2), 1e-17)
    assert (a.start, a.stop, a.threshold) == (0.005, 0.04, 2)


def test_without_neo_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "neo", None)
    with pytest.raises(ImportError, match="pip install neo"):
        pt.to_neo(A)
