# SPDX-License-Identifier: GPL-3.0-or-later
"""What arrays cannot hold, or other libraries have dropped, is said."""

import warnings

import numpy as np
import pulsetrain as pt
import pytest

WHOLE = np.random.default_rng(0).integers(-(2**23), 2**23, 8_000_000).astype("f4")


def test_a_long_steady_train_keeps_its_samples_or_says_so():
    with pytest.warns(RuntimeWarning, match="only about 24 bits"):
        pt.reconstruct(pt.encode(WHOLE, 48e3), 48e3)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for x in (WHOLE[:5_500_000], WHOLE // 256):
            assert np.array_equal(pt.reconstruct(pt.encode(x, 48e3), 48e3).round(), x)


@pytest.mark.filterwarnings("ignore:the delay is in seconds")
@pytest.mark.parametrize("seconds", [600, 1e5, 1e9])
def test_a_steady_train_keeps_its_samples_however_far_it_is_delayed(seconds):
    late = pt.delay(pt.encode(WHOLE[:1000], 44.1e3), seconds)[seconds:]
    np.testing.assert_allclose(pt.reconstruct(late, 44.1e3), WHOLE[:1000], atol=0.01)


def test_the_edges_of_steady_trains():
    with pytest.warns(RuntimeWarning, match="first sample"):
        pt.encode([1, 2, 3], 1e3)[0:0.001]
    with pytest.warns(RuntimeWarning, match="below about 1e-100"):
        pt.encode([1e-120, 2e-120], 1e3)


def test_unix_times_that_are_too_coarse_for_their_pulses():
    with pytest.warns(RuntimeWarning, match="only to 2.4e-07 s"):
        pt.PulseTrain(1.8e9 + np.arange(100) * 1e-6, np.ones(100), 1)


def test_polarities_that_other_libraries_dropped():
    events = np.zeros(9, [("t", int), ("p", int)])
    with pytest.warns(RuntimeWarning, match="p is 0 throughout"):
        pt.from_tonic(events, 1)
    pytest.importorskip("neo")
    spikes = pt.to_neo(pt.encode([1, -1, -1, 1], 1, 0.1))
    with pytest.raises(ValueError, match="dropped the polarities"):
        pt.from_neo(spikes.duplicate_with_new_data(spikes.times))


def test_a_raster_with_time_first():
    raster = np.eye(50, 3)
    with pytest.warns(RuntimeWarning, match="give axis=0"):
        pt.from_raster(raster, 10, 1)
    assert [a.times.tolist() for a in pt.from_raster(raster, 10, 1, axis=0)] == [
        [0.05],
        [0.15],
        [0.25],
    ]
