# SPDX-License-Identifier: GPL-3.0-or-later
"""A train at a Unix time behaves as the same train at 0 does."""

import json
import pickle
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain import formats

NOW = 1_800_000_000  # 2027-01-15T08:00:00Z
RATE = 48_000


def sparse(start, seed):
    """Its times are multiples of 2^-20 s, which a float64 holds exactly at either start."""
    steps = np.random.default_rng(seed).integers(40, 90, 2000)
    times = start + np.cumsum(steps) / 2**20
    return pt.PulseTrain(times, np.ones(2000), 1e-4, start=start, stop=start + 0.125)


def tone(start):
    return pt.oscillate(1000, duration=0.05, start=start, samp_rate=RATE)


@pytest.mark.parametrize(
    "work",
    [
        lambda a, b: a + b,
        lambda a, b: (a * b - a) / b,
        lambda a, b: -(a * 30 + 2),
        lambda a, b: abs(pt.multiply(a, b, method="smooth", threshold=2e-7)),
        lambda a, b: pt.delay(a * b, 1e-3 / 3) - b,
        lambda a, b: pt.lowpass(a, 100),
        lambda a, b: pt.fir_filter(tone(a.start)[0], [0.5, 0.5], 1 / RATE, decimation=2),
        lambda a, b: pt.fir_filter(a, [1, -0.5], 1e-4),
        lambda a, b: (a * b)[a.start + 2**-5 : a.start + 2**-4],
    ],
)
def test_arithmetic_keeps_its_precision(work):
    near, far = (work(sparse(start, 0), sparse(start, 1)) for start in (0, NOW))
    assert len(far) == len(near) > 100
    np.testing.assert_allclose(far.times - NOW, near.times, rtol=0, atol=2**-22)
    np.testing.assert_allclose(far.since(NOW).times, near.times, rtol=0, atol=1e-12)
    np.testing.assert_allclose(pt.reconstruct(far, RATE), pt.reconstruct(near, RATE), atol=1e-7)


def test_integrals_keep_their_precision():
    (a, b), (c, d) = ((sparse(start, 0), sparse(start, 1)) for start in (0, NOW))
    assert pt.inner(c * c, d) == pytest.approx(pt.inner(a * a, b), rel=1e-12)
    near, far = pt.convolve(a, b), pt.convolve(c, b)
    assert far.start == NOW
    np.testing.assert_allclose(far.since(NOW).times, near.times, rtol=0, atol=1e-12)


def test_steady_trains_stay_exact_through_slices_pickles_and_files(tmp_path):
    z = tone(NOW) * tone(NOW)
    wanted = np.exp(2j * np.pi * 2000 * np.arange(2400) / RATE)
    pt.save(path := tmp_path / "z.ifc", z)
    for kept in (z, pickle.loads(pickle.dumps(z)), pt.load(path)):
        np.testing.assert_array_equal(kept[0].times, z[0].times)
        assert pt.snr(wanted, pt.reconstruct(kept, RATE)) > 120
    part = pt.load(path, NOW + 0.01, NOW + 0.03)
    assert pt.snr(wanted[485:1435], pt.reconstruct(part, RATE)[5:-5]) > 120


def test_times_that_a_float64_holds_are_saved_in_version_1(tmp_path):
    pt.save(path := tmp_path / "a.ifc", a := sparse(NOW, 0))
    assert path.read_bytes()[8] == 1
    pt.save(path, a * a)
    assert path.read_bytes()[8] == 2


@pytest.mark.parametrize(
    ("times", "start"),
    [([NOW + 2, NOW + 2, NOW + 2.5], NOW + 1.5), ([NOW], NOW - 1), ([9, 9.5], 0), ([2e6, 4e6], 0)],
)
def test_only_far_times_begin_near_the_first_pulse(times, start):
    assert pt.PulseTrain(times, np.ones(len(times)), 1).start == start
    assert pt.PulseTrain(times, np.ones(len(times)), 1, start=0).start == 0


def table(name, rate, count, comment=""):
    rows = "".join(f"{NOW + (i + 1) / rate:.6f},1\n" for i in range(count))
    Path(name).write_text(f"time_s,polarity\n{comment}{rows}")


def test_a_table_of_unix_times_has_its_own_length_and_date(sh):
    table("p.csv", 1000, 5000)
    sh("decode p.csv --threshold 1m --rate 1k -o out.npy")
    np.testing.assert_allclose(np.load("out.npy"), np.ones(5000), atol=1e-3)
    facts = json.loads(sh("info p.csv --threshold 1m --json"))
    assert facts["duration"] == pytest.approx(5) and facts["start_clock"] == "utc"
    assert sum(facts["start_time"].values()) == pytest.approx(NOW, abs=1e-6)

    # A million pulses a second, whose times as float64 would be a quarter of an interval out.
    sh("multiply p.csv 3 --table-threshold 1m --threshold 3u -o fast.ifc")
    sh("decode fast.ifc --rate 100k -o out.sigmf-meta")
    np.testing.assert_allclose(np.fromfile("out.sigmf-data", "f4")[:-1], 3, rtol=1e-3)
    assert "2027-01-15T0" in Path("out.sigmf-meta").read_text()
    sh(f"plot fast.ifc --start {NOW + 1} --stop {NOW + 1.001}")
    sh("plot fast.ifc --start 1 --stop 2 -f", 1)
    assert f"from {NOW} to {NOW + 5} s" in sh.notes


def test_years_of_silence_are_refused_before_they_fill_the_disk(sh):
    table("p.csv", 1000, 5, "# start = 0\n")
    sh("decode p.csv --threshold 1m --rate 10M -o out.f32", 1)
    assert "lasts from 0 to 18" in sh.notes and "no room" in sh.notes


def test_a_table_says_when_its_times_are_too_coarse(sh):
    table("p.csv", 1e6, 100)
    with pytest.warns(RuntimeWarning, match="only to 2.4e-07 s.*subtract"):
        formats.read_pulses("p.csv", threshold=1)
    with pytest.warns(RuntimeWarning, match=r"an \.ifc file keeps them"):
        formats.write_pulses("q.csv", tone(NOW)[0])
