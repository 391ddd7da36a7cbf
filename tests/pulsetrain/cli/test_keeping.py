# SPDX-License-Identifier: GPL-3.0-or-later
"""What cannot be read again is kept, and an old file is replaced with care."""

import io
import json
import os
import signal
import struct
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from resource import RLIMIT_FSIZE, getrlimit, setrlimit
from xml.etree import ElementTree

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain import formats, streams
from support import DEADLINE, noise

PIPE = "encode - --format f32 --rate 1k --threshold 1m"
OLD = pt.PulseTrain([0.5], [1], 1, stop=1, samp_rate=10)


@pytest.fixture
def pipe_in(monkeypatch):
    def feed(x):
        data = io.BytesIO(np.asarray(x, "f4").tobytes())
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(data))

    return feed


@contextmanager
def disk_full_at(size):
    usual = getrlimit(RLIMIT_FSIZE)
    setrlimit(RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        setrlimit(RLIMIT_FSIZE, usual)


def kept_file(sh):
    return Path(sh.notes.split("is kept in ")[1].strip())


@pytest.mark.parametrize("output", ["air.ifc", "old.ifc -f", "air.csv", "-"])
def test_a_full_disk_keeps_what_a_pipe_sent(output, sh, pipe_in, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", os.getcwd())
    pt.save("old.ifc", OLD)
    pipe_in(np.full(1_500_000, 0.3))
    with disk_full_at(200_000):
        sh(f"{PIPE} -o {output}", 1)
    assert "too large" in sh.notes and sh.notes.count("\n") == 1
    kept = kept_file(sh)
    assert set(os.listdir()) == {"old.ifc", kept.name} and not kept.name.startswith(".")
    assert (kept.name == "air.ifc") == (output == "air.ifc")
    assert len(pt.load("old.ifc")) == 1
    with pytest.warns(RuntimeWarning, match="cut off"):
        a = pt.load(kept)
    assert a.end > 60
    np.testing.assert_allclose(a.times, np.arange(1, len(a) + 1) / 300, rtol=1e-6)


def test_a_pipe_that_gave_nothing_to_keep_leaves_nothing(sh, pipe_in):
    pipe_in(np.random.default_rng(0).integers(120, 136, 8000, "u1").view("f4"))
    sh(f"{PIPE} -o air.ifc", 1)
    assert "check the format" in sh.notes and not os.listdir()


@pytest.mark.parametrize("level", ["--threshold 20u", "--exact", "--snr 40"])
def test_a_nan_in_a_pipe_costs_only_itself(level, sh, pipe_in):
    x = np.sin(np.arange(3000) / 30)
    x[[1000, 2000]] = np.nan, -np.inf
    pipe_in(x)
    sh(f"encode - --format f32 --rate 1k {level} -o x.ifc", 1)
    assert "sample 1000 of channel 0" in sh.notes and "2 samples" in sh.notes
    np.testing.assert_allclose(sh.decode(), np.where(np.isfinite(x), x, 0), atol=0.15)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_the_first_signal_ends_a_stalled_pipe(number, sh):
    os.mkfifo("radio")
    ended = threading.Event()

    def stall():
        with open("radio", "wb") as pipe:  # opens once the command is listening
            pipe.write(np.full(1234, 0.5, "f4").tobytes())
            pipe.flush()
            os.kill(os.getpid(), number)
            return ended.wait(DEADLINE)

    usual = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    with ThreadPoolExecutor() as pool:
        in_time = pool.submit(stall)
        try:
            sh("encode radio --format f32 --rate 1k --exact -o x.ifc")
        finally:
            ended.set()
            signal.signal(signal.SIGHUP, usual)
    assert in_time.result()
    np.testing.assert_allclose(sh.decode(), np.full(1234, 0.5), atol=1e-6)


def test_pulses_from_a_pipe_outlast_a_failure(sh, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", os.getcwd())
    pt.save("old.ifc", OLD)
    os.mkfifo("pipe")
    data = Path("old.ifc").read_bytes()
    for output, status in (("new.ifc", 0), ("old.ifc", 1)):
        assert not list(Path().glob("gr_ifc*"))
        threading.Thread(target=Path("pipe").write_bytes, args=[data], daemon=True).start()
        sh(f"convert pipe -o {output}", status)
    assert kept_file(sh).read_bytes() == data


def test_a_stream_is_rewritten_in_place_only_once_it_is_whole(sh):
    sh.encode(noise(100_000), more="--threshold 20u")
    before, file = Path("x.ifc").read_bytes(), streams.PulseFile("x.ifc")
    times = pt.load("x.ifc").times
    with pytest.raises(KeyError), streams.writing("x.ifc", file.layout) as write:
        write(next(file.parts()))
        raise KeyError
    assert Path("x.ifc").read_bytes() == before
    with streams.writing("x.ifc", file.layout) as write:
        for parts in file.parts():
            write(parts)
    np.testing.assert_array_equal(pt.load("x.ifc").times, times)


@pytest.mark.parametrize("mode", [0o600, 0o664])
@pytest.mark.parametrize(
    "line", ["convert x.ifc -o y.ifc", "convert x.ifc -o y.csv", "decode x.ifc -o y.wav"]
)
def test_force_keeps_permissions_and_owner(line, mode, sh):
    pt.save("x.ifc", OLD)
    (old := Path(line.split()[-1])).write_text("old")
    old.chmod(mode)
    if os.geteuid() == 0:
        os.chown(old, 12, 34)
    before = old.stat()
    sh(f"{line} --force")
    after = old.stat()
    assert after.st_size > 3
    assert (after.st_mode, after.st_uid, after.st_gid) == (
        before.st_mode,
        before.st_uid,
        before.st_gid,
    )
    with formats.new_file(old, force=True) as draft:
        assert draft.stat().st_mode & 0o077 == 0


def test_an_access_list_is_kept(tmp_path):
    pt.save(path := tmp_path / "x.ifc", OLD)
    # The owner, one more user, the group, the mask and the rest, as Linux stores them.
    rows = [(1, 6, -1), (2, 4, 12), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    rules = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *row) for row in rows)
    try:
        os.setxattr(path, "system.posix_acl_access", rules)
    except OSError:
        pytest.skip("this file system has no access lists")
    pt.save(path, OLD)
    assert os.getxattr(path, "system.posix_acl_access") == rules


NAME = os.fsdecode(b"caf\xe9\x01$^$")


@pytest.mark.parametrize(
    "suffix", ["wav", "flac", "npy", "csv", "f32", "sigmf-meta", "sigmf", "sigmf.gz", "sigmf.zip"]
)
def test_a_recording_may_have_any_name(suffix, sh):
    x = np.sin(np.arange(200) / 9) / 2
    sh.encode(x, more="--exact")
    sh(f"decode x.ifc -o {NAME}.{suffix}")
    sh(f"encode {NAME}.{suffix} --rate 8k --exact -o y.ifc")
    np.testing.assert_allclose(sh.decode("y"), x, atol=1e-4)


def test_pulses_may_have_any_name(sh, monkeypatch):
    pt.save(os.fsencode(f"{NAME}.ifc"), OLD)
    for name in (f"{NAME}.csv", f"{NAME}.mat", "a." + "é" * 126):
        sh(f"convert {NAME}.ifc -o {name}")
        assert json.loads(sh(f"info {name} --json"))["file"] == name
    os.truncate(f"{NAME}.ifc", os.path.getsize(f"{NAME}.ifc") - 10)
    sh(f"plot {NAME}.ifc -o {NAME}.svg")
    assert "cut off" in sh.notes
    assert ElementTree.parse(f"{NAME}.svg").getroot().tag.endswith("svg")
    # Most locales give standard output no way with such bytes.
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed := io.BytesIO(), "utf-8"))
    sh(f"info {NAME}.ifc")
    assert printed.getvalue().startswith(b"caf\xe9")
