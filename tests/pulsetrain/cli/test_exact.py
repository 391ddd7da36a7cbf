# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc encode --exact, and what the command line says of sparse trains."""

import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from cli_support import snrs
from support import noise, outside_files


def codes(dtype, n=60_000):
    """Noise of full scale, the two extremes in runs, faint noise and silence."""
    rng, limits = np.random.default_rng(0), np.iinfo(dtype)
    middle = (limits.min + limits.max + 1) // 2
    extremes = np.repeat(rng.choice([limits.min, limits.max], n // 4), 4)
    parts = rng.integers(limits.min, limits.max + 1, n), extremes, middle + rng.integers(-2, 3, n)
    return np.concatenate([*parts, np.full(1000, middle), parts[0][:2]]).astype(dtype)


@pytest.mark.parametrize(
    ("suffix", "dtype"), [("cu8", "u1"), ("cs8", "i1"), ("cs16", "<i2"), ("s16", "<i2")]
)
def test_raw_samples_come_back_bit_for_bit(suffix, dtype, sh):
    codes(dtype).tofile(f"x.{suffix}")
    assert "bit for bit" in sh(f"encode x.{suffix} --rate 2.4M --exact -o x.ifc")
    sh(f"decode x.ifc -o y.{suffix}")
    assert sh.notes == ""
    assert Path(f"y.{suffix}").read_bytes() == Path(f"x.{suffix}").read_bytes()
    assert Path("x.ifc").stat().st_size < 3 * Path(f"x.{suffix}").stat().st_size


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24"])
def test_a_wav_comes_back_in_its_own_datatype(subtype, sh):
    soundfile.write("x.wav", codes("i4").reshape(-1, 2), 44100, subtype)
    sh("encode x.wav --exact -o x.ifc")
    sh("convert x.ifc -o copy.ifc")
    sh("decode copy.ifc -o y.wav")
    assert Path("y.wav").read_bytes() == Path("x.wav").read_bytes()
    sh("multiply x.ifc 3 -o loud.ifc")
    sh("decode loud.ifc -o loud.wav")
    assert snrs(3 * soundfile.read("x.wav")[0], soundfile.read("loud.wav")[0]).min() > 45


@pytest.mark.parametrize(
    "path", outside_files("data/*/*.cu8") + outside_files("data/sigmf/*.sigmf-data")
)
def test_recordings(path, sh):
    sh(f"encode {path} --exact -o x.ifc")
    sh(f"decode x.ifc -o {path.name}")
    if "dmr" in path.name:  # floats
        assert snrs(np.fromfile(path, "c8"), np.fromfile(path.name, "c8")) > 140
    else:
        assert Path(path.name).read_bytes() == path.read_bytes()
        assert Path("x.ifc").stat().st_size < 3 * path.stat().st_size


def test_a_weak_product_and_what_info_says(sh):
    sh.encode(x := 1e-6 * noise(5000, 0, 0.9), more="--exact")
    sh("multiply x.ifc x.ifc -o y.ifc")
    assert snrs(x.astype(float) ** 2, sh.decode("y")) > 130
    [train] = json.loads(sh("info y.ifc --json"))["trains"]
    assert train["steady"] and train["bias"] > 0


def test_a_sparse_encoding_says_when_exact_is_cheaper_or_it_is_too_coarse(sh):
    sh.encode(x := noise(5000, 0, 0.9))
    assert "--exact keeps every sample" in sh.notes
    sh.encode(x, more="--snr 3")
    assert sh.notes == ""
    sh.encode(x, more="--threshold 1m")
    assert sh.notes.count("far too coarse") == 1
    sh.encode(1e-3 * noise(5000), more="--snr 20")
    sh("multiply x.ifc x.ifc -o y.ifc")
    assert sh.notes.count("far too coarse") == 1


def test_a_bias_of_ones_own(sh):
    sh.encode(x := noise(5000, 0, 0.9), more="--bias 20 --threshold 1.5m")
    assert snrs(x, sh.decode()) > 130
