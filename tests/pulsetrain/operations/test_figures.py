# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc paper: its table against closed forms, the paper's numbers and the docs."""

import re
import subprocess

import numpy as np
import pytest
from support import DEADLINE, ROOT


def paper(folder, *arguments):
    command = ["gr_ifc", "paper", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=DEADLINE)


def rows_of(text):
    """For each case: the paper's figure, then the SNR of each way."""
    found = re.findall(r"^[4-7]  +(.+?)  +(\S+)  +(.+)$", text, re.MULTILINE)
    return {case: (stated, *map(float, ours.split())) for case, stated, ours in found}


def snr_of_the_rule(threshold):
    """The paper's rule on 0.95 and 0.8, with exact times."""
    a, b, reference = (-np.log1p(-40 * threshold / x) / 40 for x in (0.95, 0.8, 1))
    level = 40 * threshold / -np.expm1(-40 * a * b / reference)
    return -20 * np.log10(abs(level / 0.76 - 1))


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    done = paper(folder, "-o", "new/figures")
    assert (done.returncode, done.stderr) == (0, "")
    return rows_of(done.stdout), folder / "new/figures"


def test_the_report(report):
    rows, folder = report
    for number in (4, 5, 6, 7):
        assert (folder / f"fig{number}.png").read_bytes().startswith(b"\x89PNG")
    assert [row[0] for row in rows.values() if row[0] != "-"] == ["74.82", "41.12"]

    for case, least in [("0.95 × 0.8", 80), ("2 sin 24πt × 3 sin 24πt", 71)]:
        stated, plain, own, best, _ = rows[case]
        assert plain < own < float(stated) < least < best

    assert rows["clock 1e-09 s"][1:3] == pytest.approx([snr_of_the_rule(1e-3)] * 2, abs=0.1)
    assert rows["threshold 1e-02"][1] == pytest.approx(snr_of_the_rule(1e-2), abs=0.1)
    assert rows["clock 1e-06 s"][1:] == rows["threshold 1e-03"][1:] == rows["0.95 × 0.8"][1:]
    # Rounding errors are in proportion to the clock: 20 dB a decade.
    assert rows["clock 1e-05 s"][1] - rows["clock 1e-04 s"][1] == pytest.approx(20, abs=3)

    documented = rows_of((ROOT / "docs/reference/paper.md").read_text())
    assert documented.keys() == rows.keys()
    for case, row in rows.items():
        # Far above 100 dB, the last bits of the arithmetic decide.
        assert np.minimum(documented[case][1:], 110) == pytest.approx(
            np.minimum(row[1:], 110), abs=1
        ), case


def test_an_output_that_is_no_folder(tmp_path):
    (tmp_path / "taken").touch()
    done = paper(tmp_path, "-o", "taken")
    assert (done.returncode, done.stderr) == (1, "gr_ifc: taken: File exists\n")
