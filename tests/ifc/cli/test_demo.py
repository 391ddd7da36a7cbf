# SPDX-License-Identifier: GPL-3.0-or-later
"""The README's first command."""

import re
import subprocess

import numpy as np
import pytest
from support import DEADLINE, ROOT


def demo(folder, *arguments):
    return subprocess.run(
        [ROOT / "scripts/demo", *arguments],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )


def figure(text, pattern):
    return float(re.search(pattern, text)[1].replace(",", ""))


def test_the_product(tmp_path):
    done = demo(tmp_path)
    # The mean of 6 sin^2 is 3, which is 3,000 pulses less what leaks.
    assert 2900 < figure(done.stdout, r"(\d+) in x·y") < 3000
    assert 28 < figure(done.stdout, r'SNR: (\S+) dB.*"hold"') < 30
    assert figure(done.stdout, r'SNR: (\S+) dB.*"smooth".*"bandlimited"') > 71
    assert ":warning:" not in done.stdout
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")


def test_a_capture(tmp_path):
    phase = 0.05 * np.arange(50_000)
    np.uint8(127.5 + 102 * np.stack([np.cos(phase), np.sin(phase)], 1)).tofile(
        tmp_path / "a_433M_1024k.cu8"
    )
    steady = demo(tmp_path, "a_433M_1024k.cu8")
    assert figure(steady.stdout, r"SNR: (\S+) dB") > 120
    done = demo(tmp_path, "a_433M_1024k.cu8", "--threshold", str(0.05 / 1.024e6))
    assert figure(done.stdout, r"([\d,]+) pulses/s in I²") == pytest.approx(
        0.64 / 0.05 * 1.024e6, rel=0.01
    )
    assert figure(done.stdout, r"SNR: (\S+) dB") > 30
    assert figure(done.stdout, r"(\S+) times real time") > 0
    assert (tmp_path / "demo.png").exists()


@pytest.mark.parametrize(
    ("name", "cause"),
    [("none_250k.cu8", "No such file"), ("a.cu8", "--rate"), ("b_250k.cu8", "no signal")],
)
def test_errors_are_one_line(name, cause, tmp_path):
    (tmp_path / "a.cu8").write_bytes(bytes(100))
    (tmp_path / "b_250k.cu8").touch()
    done = demo(tmp_path, name)
    assert done.returncode == 1
    assert [cause in line for line in done.stderr.splitlines()] == [True]


def test_run_prints_nothing_of_its_own_and_passes_the_status(tmp_path):
    script = "from gnuradio import ifc; print(ifc.adder().name()); raise SystemExit(3)"
    done = subprocess.run(
        [ROOT / "scripts/run", "python", "-c", script],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )
    assert (done.stdout, done.returncode) == ("ifc_adder\n", 3)
