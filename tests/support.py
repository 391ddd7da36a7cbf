# SPDX-License-Identifier: GPL-3.0-or-later
"""Helpers that the test files share. They need no GNU Radio."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pulsetrain import PulseTrain
from scipy import signal

ROOT = Path(__file__).resolve().parents[1]
DEADLINE = 90.0
KEYED_CAPTURES = ("acurite_tower", "nexus_th", "oregon_thn132n")


def outside_file(relative):
    """A file under IFC_TEST_DATA. Skips the test without one."""
    folder = os.environ.get("IFC_TEST_DATA")
    if not folder:
        pytest.skip("IFC_TEST_DATA does not name the folder of recordings and reference trains")
    return Path(folder) / relative


def outside_files(pattern):
    """Parameters for a test of every matching file under IFC_TEST_DATA."""
    folder = os.environ.get("IFC_TEST_DATA")
    if not folder:
        reason = "IFC_TEST_DATA does not name the folder of recordings and reference trains"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    paths = sorted(Path(folder).glob(pattern))
    assert paths, f"{folder} has no {pattern}"
    return [pytest.param(path, id=path.stem) for path in paths]


def rtl_433(path):
    """The messages that rtl_433 decodes from a file, less their times."""
    if not shutil.which("rtl_433"):  # conda-forge has none
        pytest.skip("rtl_433 is not installed")
    done = subprocess.run(
        ["rtl_433", "-c", "0", "-r", path.name, "-F", "json"],
        cwd=path.parent,  # it takes format hints from the whole path
        capture_output=True,
        text=True,
        timeout=DEADLINE,
        check=True,
    )
    messages = [json.loads(line) for line in done.stdout.splitlines()]
    return [{key: value for key, value in m.items() if key != "time"} for m in messages]


def noise(n, seed=0, cutoff=0.02):
    """Low-pass noise with an RMS of about 1, as float32."""
    white = np.random.default_rng(seed).standard_normal(n + 2000)
    x = signal.sosfilt(signal.butter(4, cutoff, output="sos"), white)
    return (x[2000:] / x.std()).astype(np.float32)


def steady(period, count, threshold, polarity=1, **keywords):
    """A periodic train."""
    times = period * np.arange(1, count + 1)
    return PulseTrain(times, np.full(count, polarity), threshold, **keywords)


def assert_same_pulses(got, wanted, atol):
    assert len(got) == len(wanted) > 0
    np.testing.assert_array_equal(got.polarities, wanted.polarities)
    np.testing.assert_allclose(got.times, wanted.times, rtol=0, atol=atol)
