# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as small as their information, and the commands on a quiet band."""

import io
import json
import os
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
import soundfile
import zstandard
from band_support import RATE, as_bytes, band, kept, night
from scipy import signal
from support import noise, outside_file, outside_files, rtl_433


def best_size(numbers):
    """That of FLAC or zstd, for rows of 8 or 16 bits."""
    flac, narrow = io.BytesIO(), numbers.itemsize == 1
    wide = (numbers.astype("i2") - 128) * 256 if narrow else numbers
    soundfile.write(flac, wide, 48_000, "PCM_S8" if narrow else "PCM_16", format="FLAC")
    return min(len(flac.getvalue()), len(zstandard.compress(numbers.tobytes(), 3)))


@pytest.mark.parametrize("capture", outside_files("data/*/*.cu8"))
def test_a_capture_takes_little_more_than_its_best_coding(sh, capture):
    sh(f"encode {capture} --exact -o a.ifc")
    assert os.path.getsize("a.ifc") < 1.1 * best_size(np.fromfile(capture, "u1").reshape(-1, 2))


@pytest.mark.parametrize("scale", [2**-15, 1 / 32767, 0.00123, 7])
@pytest.mark.parametrize("level", [3, 5000])
def test_whole_numbers_at_any_scale_are_found(tmp_path, scale, level):
    numbers = (level * noise(60_000, 0, 0.3) * np.repeat([1, 0.02, 1], 20_000)).astype("i2")
    a = pt.encode((numbers + 0.4) * scale, 48e3, clock=1e-11)
    pt.save(path := tmp_path / "a.ifc", a)
    assert path.stat().st_size < 1.1 * best_size(numbers)
    np.testing.assert_array_equal(pt.load(path).times, a.times)


@pytest.mark.parametrize("name", ["zeros.cs8", "zeros.cf32"])
def test_digital_silence_takes_next_to_nothing(sh, name):
    np.zeros(2_000_000, "i1").tofile(name)
    sh(f"encode {name} --rate 250k --exact -o a.ifc")
    assert os.path.getsize("a.ifc") < 20_000


def test_an_ecg_takes_few_bits_a_pulse(tmp_path):
    x = np.loadtxt(outside_file("data/ecg/mitdb_100_60s.csv"), delimiter=",", skiprows=1)[:, -2]
    x = signal.sosfiltfilt(signal.butter(2, 0.5, "high", fs=360, output="sos"), x)
    a = pt.encode(x, 360, abs(x).mean() / 62, clock=1 / 720)
    pt.save(path := tmp_path / "a.ifc", a)
    assert 8 * path.stat().st_size / len(a) < 4.5
    np.testing.assert_array_equal(pt.load(path).polarities, a.polarities)


@pytest.mark.parametrize("over", [29, 17])
def test_a_night_keeps_every_message(sh, over):
    night(30, over).tofile(raw := Path("night_433.92M_250k.cu8").resolve())
    assert "bit for bit" in sh(f"encode {raw} --gate -o night.ifc")
    assert os.path.getsize("night.ifc") < raw.stat().st_size / 10
    sent = rtl_433(raw)
    for fill in ("zeros", "noise"):
        sh(f"decode night.ifc --fill {fill} -f -o back_433.92M_250k.cu8")
        assert rtl_433(Path("back_433.92M_250k.cu8").resolve()) == sent != []


@pytest.fixture
def gated(sh):
    """The samples and the bursts of band.ifc."""
    (raw := as_bytes(band())).tofile("band_433.92M_250k.cu8")
    sh("encode band_433.92M_250k.cu8 --gate -o band.ifc")
    return ((raw - 127.5) / 127.5).view(complex), pt.load("band.ifc").bursts


def test_info_lists_the_bursts_and_plot_shows_them(sh, gated):
    z, bursts = gated
    rows = json.loads(sh("info band.ifc --json"))["bursts"]
    np.testing.assert_allclose([(row["start"], row["stop"]) for row in rows], bursts)
    levels = [np.mean(abs(z[kept([burst], len(z))]) ** 2) ** 0.5 for burst in bursts]
    np.testing.assert_allclose([row["level"] for row in rows], levels, rtol=1e-3)
    assert "4 bursts" in sh("info band.ifc --quick")
    sh("plot band.ifc -o band.svg")
    assert "bursts" in Path("band.svg").read_text()


def test_pauses_are_filled_at_the_recorded_floor(sh, gated):
    z, bursts = gated
    y, mask = sh.decode("band", "--fill noise"), kept(bursts, len(z))
    np.testing.assert_allclose(y[mask], z[mask], atol=1e-3)
    assert y[~mask].std() == pytest.approx(z[~mask].std(), rel=0.05)


def test_only_the_bursts_are_written(sh, gated):
    z, bursts = gated
    mask = kept(bursts, len(z))
    sh("decode band.ifc --bursts -o all.sigmf-meta")
    meta = json.loads(Path("all.sigmf-meta").read_text())
    assert [c["core:global_index"] for c in meta["captures"]] == [
        round(b[0] * RATE) for b in bursts
    ]
    assert sum(note["core:sample_count"] for note in meta["annotations"]) == mask.sum()
    sh("decode band.ifc --bursts -o each")
    names = [f"each/g00{n}_433.92M_250k.cu8" for n in (1, 2, 3, 4)]
    np.testing.assert_array_equal(
        np.concatenate([np.fromfile(n, "u1") for n in names]), as_bytes(z[mask])
    )
    sh("decode band.ifc --bursts -o each", status=1)
    assert "--force" in sh.notes


def test_a_default_that_would_grow_the_file_says_so(sh):
    as_bytes(band())[:100_000].tofile("band_250k.cu8")
    sh("encode band_250k.cu8 -o band.ifc")
    said = float(sh.notes.partition("will be about ")[2].split()[0])
    assert said == pytest.approx(os.path.getsize("band.ifc") / 100_000, rel=0.3)


def test_a_quiet_start_does_not_condemn_a_threshold(sh):
    x = 0.003 * noise(100_000, 0, 0.9)
    x[90_000:] += 0.7 * np.sin(np.arange(10_000) / 8)
    sh.encode(x, more="--threshold 12u")
    assert "too coarse" not in sh.notes
