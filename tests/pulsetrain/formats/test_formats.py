# SPDX-License-Identifier: GPL-3.0-or-later
"""Binary recordings, against bytes laid out by hand and against other readers."""

import io
import json
import os
import struct
import subprocess
import sys
import tarfile
import wave
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import sigmf
import soundfile
from numpy.testing import assert_allclose, assert_array_equal
from pulsetrain.formats import audio, create_recording, new_file, open_recording
from scipy.io import wavfile
from support import DEADLINE, outside_files

SCIPY_WAVS = sorted((Path(scipy.io.__file__).parent / "tests/data").glob("*.wav"))
HOPELESS_WAVS = ("no-data", "incomplete-chunk", "inconsistent")
CONTAINERS = ["wav", "rf64", "npy", "csv", "sigmf-meta", "sigmf", "sigmf.gz", "sigmf.zip"]
SIGMF_DATATYPES = [
    field + number + order
    for field in "rc"
    for number in ("f32", "f64", "i32", "i16", "u32", "u16", "i8", "u8")
    for order in ([""] if number[1] == "8" else ["_le", "_be"])
]


def samples(frames, channels=1, dtype=np.float32):
    x = np.random.default_rng(0).uniform(-0.9, 0.9, (2, frames, channels))
    return (x[0] + 1j * x[1] if np.dtype(dtype).kind == "c" else x[0]).astype(dtype)


def save(path, x, rate=8000, **keywords):
    shape = {"channels": x.shape[1], "is_complex": np.iscomplexobj(x)}
    with create_recording(path, rate=rate, **shape, **keywords) as writer:
        for part in np.array_split(x, 3):
            writer.write(part)
    return writer


def load(path, **keywords):
    with open_recording(path, **keywords) as recording:
        x = np.concatenate(list(recording.blocks(97)))
        assert x.shape == (recording.frames, recording.channels)
        assert np.iscomplexobj(x) == recording.is_complex
        assert_array_equal(recording.read(), x)
    return x, recording


def pair(folder, data, captures=({"core:sample_start": 0},), **fields):
    fields = {"version": "1.2.0", "sample_rate": 1000, "datatype": "ri8"} | fields
    known = {f"core:{key}": value for key, value in fields.items() if value is not None}
    (folder / fields.get("dataset", "a.sigmf-data")).write_bytes(data)
    meta = folder / "a.sigmf-meta"
    meta.write_text(json.dumps({"global": known, "captures": captures, "annotations": []}))
    return meta


@pytest.mark.parametrize(
    ("suffix", "data", "wanted"),
    [
        ("cu8", bytes([0, 255]), -1 + 1j),
        ("cs8", struct.pack("2b", -128, 64), -1 + 0.5j),
        ("cs16", struct.pack("<2h", 8192, -16384), 0.25 - 0.5j),
        ("cf32", struct.pack("<2f", 3, -2), 3 - 2j),
        ("f32", struct.pack("<f", 1.5), 1.5),
    ],
)
def test_raw(tmp_path, suffix, data, wanted):
    path = tmp_path / f"a_8k.{suffix}"
    save(path, np.array([[wanted]]))
    assert path.read_bytes() == data
    path.write_bytes(data + b"\0")
    x, recording = load(path)
    assert x.tolist() == [[wanted]]
    assert recording.notes == [f"{path} ends in a partial sample; left out 1 byte"]


def test_what_is_missing_is_asked_for(tmp_path):
    (tmp_path / "a_433M.cu8").touch()
    (tmp_path / "a.bin").touch()
    np.save(tmp_path / "a.npy", [1.0])
    for path in (
        tmp_path / "a_433M.cu8",
        tmp_path / "a.npy",
        pair(tmp_path, b"", sample_rate=None),
    ):
        with pytest.raises(ValueError, match="add rate="):
            open_recording(path)
    for path in (tmp_path / "a.bin", "-"):
        with pytest.raises(ValueError, match="format="):
            open_recording(path, rate=1)


def test_pipes():
    code = """if True:
        import sys
        from pulsetrain.formats import *
        source = open_recording("-", format="cs16", rate=1)
        with create_recording("-", format="cf32", rate=1, channels=1, is_complex=True) as sink:
            for block in source.blocks(1000):
                sink.write(block)
        print(source.frames, source.seekable, source.notes, file=sys.stderr)
        source.read()"""
    codes = np.arange(-30000, 30000, dtype="<i2")
    done = subprocess.run(
        [sys.executable, "-c", code],
        input=codes.tobytes() + b"\1",
        capture_output=True,
        timeout=DEADLINE,
    )
    assert_array_equal(np.frombuffer(done.stdout, "<f4"), codes / 32768)
    assert b"None False ['standard input ends in a partial sample" in done.stderr
    assert b"only once" in done.stderr


@pytest.mark.parametrize("dtype", ["f4", "f8", "c8", "c16"])
@pytest.mark.parametrize("suffix", CONTAINERS)
def test_the_default_datatype_loses_nothing(tmp_path, suffix, dtype):
    x, path = samples(300, 3, dtype) * 5, tmp_path / f"a.{suffix}"
    save(path, x)
    y, recording = load(path, iq=dtype[0] == "c", rate=8000 if suffix == "npy" else None)
    assert_array_equal(y.astype(dtype), x)
    assert (recording.rate, recording.notes) == (8000, [])


@pytest.mark.parametrize("suffix", [*CONTAINERS, "f32"])
def test_no_samples(tmp_path, suffix):
    save(tmp_path / f"a.{suffix}", samples(0))
    recording = open_recording(tmp_path / f"a.{suffix}", rate=8000)
    assert (recording.frames, list(recording.blocks())) == (0, [])
    assert "holds no samples" in recording.notes[0]


@pytest.mark.parametrize("suffix", [*CONTAINERS, "flac", "f32"])
def test_output_is_whole_or_absent(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"

    def contents():
        return {file: file.read_bytes() for file in tmp_path.iterdir()}

    save(path, samples(5))
    before = contents()
    with pytest.raises(FileExistsError, match="force=True"):
        save(path, samples(9))
    writer = create_recording(path, rate=1, channels=1, is_complex=False, force=True)
    with pytest.raises(ValueError, match="complex"), writer:
        writer.write([0.5])
        writer.write([1j])
    assert contents() == before
    save(path, samples(9), force=True)
    assert contents().keys() == before.keys()
    assert open_recording(path, rate=8000).frames == 9


def test_new_file(tmp_path):
    with pytest.raises(OSError, match="no folder"), new_file(tmp_path / "x/a", False):
        pass
    with pytest.raises(FileExistsError), new_file(tmp_path / "a", False):
        (tmp_path / "a").write_text("came meanwhile")
    (tmp_path / "link").symlink_to("a")
    with new_file(tmp_path / "link", True) as temporary:
        temporary.write_text("new")
    assert (tmp_path / "a").read_text() == "new"
    os.mkfifo(tmp_path / "pipe")
    with new_file(tmp_path / "pipe", True):
        pass
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.filterwarnings("ignore::scipy.io.wavfile.WavFileWarning")
@pytest.mark.parametrize("path", SCIPY_WAVS + outside_files("data/wav/*.wav"))
def test_wav_as_scipy_reads_it(path):
    if any(word in path.name for word in HOPELESS_WAVS):
        with pytest.raises(ValueError, match="damaged"):
            open_recording(path)
        return
    x, recording = load(path)
    if "ulaw" in path.name:
        assert len(x) == 9
        return
    rate, y = wavfile.read(path)
    if y.dtype.kind != "f":
        y = y / 2.0 ** (8 * y.itemsize - 1) - (y.dtype.kind == "u")
    assert_array_equal(x, y.reshape(len(y), -1))
    assert recording.rate == rate
    assert bool(recording.notes) == ("early-eof" in path.name)


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"])
@pytest.mark.parametrize(
    ("format", "endian"), [("WAV", "LITTLE"), ("WAV", "BIG"), ("WAVEX", "FILE"), ("RF64", "FILE")]
)
def test_wav_whole_and_cut_off(tmp_path, format, endian, subtype):
    path, x = tmp_path / "a.wav", np.arange(-12, 12).reshape(4, 6) / 16
    soundfile.write(path, x, 100, subtype, endian, format)
    assert_array_equal(load(path)[0], x)
    assert_array_equal(load(path, columns=[5, 0], iq=True)[0], x[:, 5:] + 1j * x[:, :1])
    path.write_bytes(path.read_bytes()[:-2])
    y, recording = load(path)
    assert_array_equal(y, x[:3])
    assert "3 of 4 samples" in recording.notes[-1]


@pytest.mark.parametrize(("riff", "data"), [(36, 0), (0, 0), (2**32 - 1, 2**32 - 1)])
@pytest.mark.parametrize("channels", [1, 2000])
def test_wav_that_was_never_closed(tmp_path, riff, data, channels):
    fmt = struct.pack("<IHHIIHH", 16, 1, channels, 100, 200 * channels, 2 * channels, 16)
    head = b"RIFF%bWAVEfmt %bdata%b" % (struct.pack("<I", riff), fmt, struct.pack("<I", data))
    (tmp_path / "a.wav").write_bytes(head + struct.pack("<h", 16384) * 3 * channels)
    x, recording = load(tmp_path / "a.wav")
    assert_array_equal(x, np.full((3, channels), 0.5))
    assert "no length" in recording.notes[0]


@pytest.mark.parametrize(
    ("datatype", "codes"),
    [("u8", "00 c0 ff"), ("i16", "0080 0040 ff7f"), ("i24", "000080 000040 ffff7f")],
)
def test_integer_wav_clips_and_says_so(tmp_path, datatype, codes):
    writer = save(tmp_path / "a.wav", np.array([[-2], [0.5], [3]]), datatype=datatype)
    with wave.open(str(tmp_path / "a.wav")) as file:
        assert file.readframes(9) == bytes.fromhex(codes)
    assert len(writer.notes) == 1
    assert "clipped 2 values" in writer.notes[0]


@pytest.mark.parametrize("datatype", ["i24", "f32"])
def test_a_full_wav_goes_on_as_rf64(tmp_path, monkeypatch, datatype):
    monkeypatch.setattr(audio, "_RIFF_BYTES", 1000)
    x = np.arange(-200, 200).reshape(-1, 2) / 256
    save(tmp_path / "a.wav", x, datatype=datatype)
    assert (tmp_path / "a.wav").read_bytes()[:4] == b"RF64"
    assert_array_equal(soundfile.read(tmp_path / "a.wav")[0], x)


def test_flac(tmp_path):
    path, x = tmp_path / "a.flac", samples(20000, 2)
    save(path, x)
    assert_allclose(load(path)[0], x, rtol=0, atol=2**-24)
    path.write_bytes(path.read_bytes()[:50000])
    with pytest.raises(ValueError, match=r"damaged|cut off"):
        open_recording(path).read()
    path.write_bytes(path.read_bytes()[:22] + bytes(4) + path.read_bytes()[26:])
    with pytest.raises(ValueError, match="no length"):
        open_recording(path)
    with pytest.raises(ValueError, match="use SigMF"):
        save(tmp_path / "b.flac", x, rate=2.4e6)


@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("datatype", SIGMF_DATATYPES)
def test_sigmf_datatypes(tmp_path, datatype, channels):
    kind, bits = datatype[1], int(datatype[2:].split("_")[0])
    rails = np.arange(-60, 60).reshape(-1, channels, 1 + (datatype[0] == "c")) / 64
    rails += 2.0**-31 * (bits == 64 or (bits == 32 and kind != "f"))  # beyond float32
    codes = rails if kind == "f" else (rails + (kind == "u")) * 2 ** (bits - 1)
    data = codes.astype(f"{'>' if 'be' in datatype else '<'}{kind}{bits // 8}").tobytes()
    x = rails @ [1, 1j] if datatype[0] == "c" else rails[..., 0]
    assert_array_equal(load(pair(tmp_path, data, datatype=datatype, num_channels=channels))[0], x)

    save(tmp_path / "b.sigmf-data", x, datatype=datatype)
    assert (tmp_path / "b.sigmf-data").read_bytes() == data
    theirs = sigmf.fromfile(tmp_path / "b.sigmf-meta")
    assert (theirs.datatype, theirs.num_channels) == (datatype, channels)


@pytest.mark.parametrize("path", outside_files("data/sigmf/*"))
def test_public_sigmf(path):
    x, recording = load(path)
    theirs = sigmf.fromfile(path.with_suffix(".sigmf-meta"))
    assert_array_equal(x.squeeze(), theirs.read_samples())
    assert (recording.rate, recording.notes) == (48000, [])


@pytest.mark.parametrize("suffix", ["sigmf", "sigmf.gz", "sigmf.xz", "sigmf.zip"])
def test_sigmf_archives_both_ways(tmp_path, suffix):
    x, ours = samples(5000, 1, "c8"), tmp_path / f"a.1.{suffix}"
    save(ours, x, center_freq=1e9, start_time=(1_000_000_000, 0.123456789))
    theirs = sigmf.fromfile(ours)
    assert_array_equal(theirs.read_samples(), x[:, 0])
    assert theirs.get_captures()[0]["core:datetime"] == "2001-09-09T01:46:40.123456789Z"
    recording = load(ours)[1]
    assert (recording.center_freq, recording.start_time) == (1e9, (1_000_000_000, 0.123456789))

    made = sigmf.fromarray(x[:, 0])
    made.archive(tmp_path / f"b.{suffix}")
    assert_array_equal(load(tmp_path / f"b.{suffix}", rate=1)[0], x)

    ours.write_bytes(ours.read_bytes()[:20000])
    with pytest.raises(ValueError, match="cut off"):
        open_recording(ours).read()


def test_sigmf_dataset_with_headers_of_its_own(tmp_path):
    captures = [{"core:sample_start": n, "core:header_bytes": 2} for n in (0, 3)]
    pair(tmp_path, b"HH\1\2\3HH\4\5T", captures, dataset="a.dat", trailing_bytes=1)
    x, recording = load(tmp_path / "a")
    assert (x[:, 0] * 128).tolist() == [1, 2, 3, 4, 5]
    assert (recording.segments, recording.notes) == ([], [])


def test_sigmf_faults(tmp_path):
    assert "core:sha512" in load(pair(tmp_path, b"\1", sha512="0" * 128))[1].notes[0]
    for key, value in (("datatype", "cf24"), ("num_channels", 0), ("sample_rate", "fast")):
        with pytest.raises(ValueError, match=f"core:{key}"):
            open_recording(pair(tmp_path, b"", **{key: value}))
    meta = pair(tmp_path, b"")
    (tmp_path / "a.sigmf-data").unlink()
    with pytest.raises(OSError, match="sigmf-data is missing"):
        open_recording(meta)
    with tarfile.open(tmp_path / "two.sigmf", "w") as tar:
        for name in "ab":
            tar.addfile(tarfile.TarInfo(f"{name}.sigmf-meta"), io.BytesIO())
    with pytest.raises(ValueError, match="2 SigMF recordings"):
        open_recording(tmp_path / "two.sigmf")


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["<f2", ">f8", "<c8", ">c16"])
def test_npy(tmp_path, dtype, order):
    x = np.asarray(samples(2000, 3, dtype), order=order)
    for stored in (x, x.T):
        np.save(tmp_path / "a.npy", stored)
        assert_array_equal(load(tmp_path / "a.npy", rate=1)[0], x)
    save(tmp_path / "b.npy", x[:, :1])
    assert_array_equal(np.load(tmp_path / "b.npy"), x[:, 0])


@pytest.mark.parametrize("suffix", [*CONTAINERS, "flac"])
def test_damage_gives_samples_or_one_line(tmp_path, suffix):
    path, rng, refused = tmp_path / f"a.{suffix}", np.random.default_rng(1), 0
    save(path, samples(30, 2))
    whole = path.read_bytes()
    for trial in range(120):
        data = bytearray(whole)
        at = rng.integers(min(len(data), 100 if trial % 3 else 2000))
        data[at:] = b"" if trial % 4 == 0 else bytes([rng.integers(256)]) + data[at + 1 :]
        path.write_bytes(data)
        try:
            recording = open_recording(path, rate=8000)
            assert len(recording.read()) == recording.frames
        except (ValueError, OSError) as error:
            assert "\n" not in str(error)
            assert f"a.{suffix}"[:5] in str(error)
            refused += 1
    assert refused


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "sigmf", None)
    with pytest.raises(OSError, match=r"package sigmf.*gr_ifc doctor"):
        save(tmp_path / "a.sigmf", samples(3))


def test_memory_does_not_grow_with_the_file(tmp_path):
    pair(tmp_path, b"", datatype="cf32_le")
    np.lib.format.open_memmap(tmp_path / "a.npy", "w+", "f4", (1 << 27,))
    wavfile.write(tmp_path / "a.wav", 100, np.zeros(1, "f4"))
    head = (tmp_path / "a.wav").read_bytes()[:-8]
    (tmp_path / "a.wav").write_bytes(head + struct.pack("<I", 1 << 29))
    for name, start in (("a.sigmf-data", 0), ("a.f32", 0), ("a.wav", len(head) + 4)):
        (tmp_path / name).touch()
        os.truncate(tmp_path / name, start + (1 << 29))  # sparse
    code = """if True:
        import re, sys
        from pulsetrain.formats import open_recording
        for path in sys.argv[1:]:
            assert sum(x.nbytes for x in open_recording(path, rate=1).blocks()) == 1 << 29
        print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])"""
    command = [sys.executable, "-c", code, "a.sigmf-data", "a.f32", "a.wav", "a.npy"]
    assert int(subprocess.check_output(command, cwd=tmp_path, timeout=DEADLINE)) < 200_000
