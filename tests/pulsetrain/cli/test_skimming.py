# SPDX-License-Identifier: GPL-3.0-or-later
"""plot and info --quick read only the pulses that they show."""

import json
import os
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain import streams
from pulsetrain.streams.picture import gather
from pulsetrain.streams.progress import unseen
from support import noise


def long_file(how, sh):
    """Several chunks of two rails. A steady train's have events, where its range changes."""
    z = noise(150_000) + 1j * noise(150_000, 1)
    if how == "steady":
        sh.encode(z * np.where(np.arange(len(z)) // 9000 % 2, 1, 1e-4), more="--exact")
    else:
        sh.encode(z, more="--threshold 20u")
    if how == "saved":
        pt.save("x.ifc", pt.load("x.ifc"))
    if how == "cut":
        os.truncate("x.ifc", os.path.getsize("x.ifc") * 3 // 4)


@pytest.mark.parametrize("how", ["stream", "steady", "saved", "cut"])
def test_skimming_gives_what_the_full_check_does(how, sh):
    long_file(how, sh)
    full = json.loads(sh("info x.ifc --json"))
    for train in full["trains"]:
        train["negative"] = None
    assert json.loads(sh("info x.ifc --json --quick")) == full
    assert "negative" not in sh("info x.ifc --quick")

    skimmed = streams.PulseFile("x.ifc", skim=12.01)
    assert 12.01 * 8000 < skimmed.frames < full["samples"]
    picture = gather(skimmed, [0], (12, 12.01), "auto", None, unseen)
    wanted = sh.decode()[96_000:96_080].real
    np.testing.assert_allclose(picture._traces[0].low, wanted, rtol=1e-5, atol=1e-9)


def test_a_plot_and_a_quick_info_leave_the_other_pulses_unread(sh):
    long_file("stream", sh)
    data = bytearray(Path("x.ifc").read_bytes())
    for share in (0.35, 0.85):
        data[int(share * len(data))] ^= 1
    Path("x.ifc").write_bytes(data)
    sh("plot x.ifc --start 11 --stop 11.01")
    assert "150,000 samples" in sh("info x.ifc --quick")
    for line in ("info x.ifc", "plot x.ifc -f"):
        sh(line, 1)
        assert "damaged" in sh.notes
