# SPDX-License-Identifier: GPL-3.0-or-later
"""PulseTrain, and reading trains: silence, starts, stops and changes."""

import numpy as np
import pulsetrain as ifc
import pytest
from support import assert_same_pulses, noise, steady


@pytest.mark.parametrize("n", [0, 1, 2, 3, 1001, 44_100])
@pytest.mark.parametrize("rate", [1, 360, 44_100, 2.4e6, 1e3 / 3])
def test_as_many_samples_come_back_as_went_in(n, rate):
    a = ifc.encode(noise(n), rate, 0.1 / rate)
    assert (a.times.dtype, a.polarities.dtype) == (np.float64, np.int8)
    assert ifc.reconstruct(a + a, rate).shape == (n,)


@pytest.mark.parametrize("kind", ["gap", "start"])
@pytest.mark.parametrize("method", ["hold", "smooth", "bandlimited"])
def test_the_first_sample_after_a_reset_is_whole_however_its_time_rounds(kind, method):
    rate = 44_100
    items = [n for n in range(1000, 1100) if n / rate * rate != n]
    assert {n / rate * rate > n for n in items} == {False, True}
    for n in items:  # silence, and from item n on a level of 0.5
        times, threshold = (n + np.arange(1, 400)) / rate, 0.5 / rate
        reset = ifc.Change(kind, 0, n / rate, threshold)
        a = ifc.PulseTrain(times, np.ones(len(times), int), threshold, changes=[reset])
        y = ifc.reconstruct(a, rate, method, bandwidth=2000)
        np.testing.assert_allclose(y[n - 1 : n + 2], [0, 0.5, 0.5], atol=1e-4)


def test_the_last_steady_sample_lasts_until_the_stop():
    for n in range(2, 100):  # the last pulse falls somewhere else each time
        x = noise(100, n, cutoff=0.9)[:n]
        y = ifc.reconstruct(ifc.encode(x, 1000), 4000)
        np.testing.assert_allclose(y[-5:], x[-1], atol=1e-6)


@pytest.mark.parametrize("slower", [2, 5])
def test_no_steady_sample_is_lost_before_a_drop_in_the_rate(slower):
    for n in range(10, 30):
        x = noise(100, n, cutoff=0.9)[:n]
        a, b = ifc.encode(x, 1000), ifc.encode(x, 1000 / slower)
        restart = ifc.Change("start", len(a), a.end, **b.events[0].parameters)
        times = np.r_[a.times, a.end + b.times]
        both = ifc.PulseTrain(
            times, np.ones(len(times), int), changes=[restart], **a.events[0].parameters
        )
        np.testing.assert_allclose(ifc.reconstruct(both, 1000)[: n + 1], [*x, x[0]], atol=1e-6)


def test_the_error_of_a_held_sample_is_bounded_by_the_threshold():
    z = noise(4000, 1, cutoff=0.9) + 1j * noise(4000, 2, cutoff=0.9)
    error = ifc.reconstruct(ifc.encode(z, 1e3, 1e-5), 1e3) - z
    # At each end of a period, the two areas differ by less than two thresholds.
    assert max(abs(error.real).max(), abs(error.imag).max()) < 4 * 1e-5 * 1e3


def test_an_interval_stands_for_the_level_that_makes_it():
    a = steady(5e-3, 20, 1e-3, -1, leak=40, refractory=1e-3)
    hold, paper = (ifc.reconstruct(a, 1e3, method)[6:] for method in ("hold", "paper"))
    np.testing.assert_allclose(hold, -1e-3 * 40 / (1 - np.exp(-40 * 4e-3)))
    np.testing.assert_allclose(paper, np.log(1 - 40e-3) / 40 / 4e-3)


def test_max_interval_bounds_how_far_back_a_pulse_reaches():
    a = ifc.PulseTrain([10.5], [1], 2.0, stop=14, max_interval=4)
    np.testing.assert_array_equal(ifc.reconstruct(a, 1), [0] * 7 + [0.5] * 4 + [0] * 3)


def test_pulses_that_share_a_tick_keep_their_area():
    a = ifc.encode(np.ones(1000), 1e3, 1e-4, clock=0.01, interpolation="hold")
    assert len(np.unique(a.times)) < len(a) / 50
    np.testing.assert_allclose(ifc.reconstruct(a, 1e3)[30:-30], 1, rtol=0.011)
    assert len(a + ifc.PulseTrain([], [], 1e-4)) == len(a)


def test_a_sum_goes_on_after_one_operands_last_pulse():
    total = steady(1e-3, 10, 1e-3) + steady(1e-3, 100, 1e-3)
    wanted = np.concatenate([5e-4 * np.arange(1, 21), 1e-3 * np.arange(11, 101)])
    np.testing.assert_allclose(total.times, wanted)
    assert total.stop is None


def test_a_result_ends_with_the_first_operand_to_stop():
    total = steady(1e-3, 10, 1e-3, stop=0.0105) + steady(1e-3, 100, 1e-3, stop=1)
    assert (total.stop, len(total)) == (0.0105, 20)


@pytest.mark.parametrize("start", [-2.5, 7.0])
def test_a_train_may_start_at_any_time(start):
    a, b = (ifc.encode(noise(3000, seed), 1e3, 1e-3) for seed in (1, 2))
    c, d = (
        ifc.PulseTrain(t.times + start, t.polarities, 1e-3, start=start, stop=start + 3)
        for t in (a, b)
    )
    np.testing.assert_allclose((c * d).times - start, (a * b).times, atol=1e-9)
    np.testing.assert_allclose(ifc.reconstruct(c, 1e3), ifc.reconstruct(a, 1e3), atol=1e-8)


def test_an_operand_is_zero_before_it_starts():
    late = ifc.PulseTrain(0.5 + 2e-3 * np.arange(1, 251), np.ones(250), 2e-3, start=0.5)
    total = late + steady(1e-3, 1000, 1e-3)
    assert (total.start, total.threshold) == (0, 2e-3)
    np.testing.assert_allclose(ifc.reconstruct(total, 10), [1] * 5 + [1.5] + [2] * 4)


def test_changes_and_gaps_are_read_and_followed():
    changes = [ifc.Change("change", 2, 2.0, 3.0), ifc.Change("gap", 3, 8.0, 3.0)]
    a = ifc.PulseTrain([1, 2, 5, 11], [1, 1, 1, -1], 1.0, stop=12, changes=changes)
    np.testing.assert_allclose(ifc.reconstruct(a, 1), [1] * 5 + [0.5, 0, 0, -1, -1, -1, -0.5])
    same = a + ifc.PulseTrain([], [], 1.0)
    assert_same_pulses(same, a, atol=1e-12)
    assert same.changes == a.changes


def test_absolute_times_keep_nanoseconds():
    a = ifc.PulseTrain(
        [0.25, 2.000000001], [1, 1], 1, anchors=[(0, 1_800_000_000, 0.5), (2, 1_800_000_007, 0.0)]
    )
    seconds, fractions = a.absolute_times()
    assert list(seconds) == [1_800_000_000, 1_800_000_007]
    np.testing.assert_allclose(fractions, [0.75, 1e-9], rtol=0, atol=1e-15)


def test_a_train_does_not_share_its_arrays():
    times = np.array([1.0, 2.0])
    a = ifc.PulseTrain(times, [1, -1], 1)
    times[0] = 5
    assert a.times[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        a.times[0] = 5


def test_snr():
    assert ifc.snr([3, 4], [3, 4.5]) == pytest.approx(20)
    assert ifc.snr(1j, [1.001j, 0.999j]) == pytest.approx(60)
    assert ifc.snr(np.int16([30_000]), np.int16([-30_000])) == pytest.approx(-20 * np.log10(2))
    assert ifc.snr([1], [1]) == np.inf
