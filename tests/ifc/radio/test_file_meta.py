# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that GNU Radio's own File Meta Sink has written."""

import os
from fractions import Fraction

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from graph_support import radio_tags, run, rx_time, tag
from numpy.testing import assert_array_equal
from pulsetrain.formats import Segment, open_recording

X = np.exp(1j * np.arange(1000) / 7).astype("c8")
EPOCH = 1_800_000_000


def record(path, tags=(), *, x=X, kind="FLOAT", vlen=1, relative=1, cplx=True, detached=False):
    path, kind = str(path), getattr(blocks, f"GR_FILE_{kind}")
    sink = blocks.file_meta_sink(
        x.itemsize * vlen, path, 1e3, relative, kind, cplx, 300, pmt.make_dict(), detached
    )
    letter = {"c8": "c", "f4": "f", "i4": "i", "i2": "s", "u1": "b"}[x.dtype.str[1:]]
    top = gr.top_block()
    top.connect(getattr(blocks, f"vector_source_{letter}")(x.tolist(), False, vlen, tags), sink)
    run(top)
    sink.close()
    return path


def at(seconds):
    return EPOCH + int(seconds), pytest.approx(seconds % 1, abs=1e-9)


@pytest.mark.parametrize("detached", [False, True])
def test_rate_times_gaps_and_retunes(tmp_path, detached):
    tags = [
        *radio_tags(0, EPOCH + Fraction(1, 4), 2000.0, 100e6),
        tag(100, "burst", pmt.init_f32vector(2, [1, 2])),  # after which the sink's clock lags
        *radio_tags(500, EPOCH + Fraction(1, 2), 2000.0, 101e6),
        rx_time(700, EPOCH + Fraction(41, 8)),
    ]
    path = record(tmp_path / "a.dat", tags, detached=detached)
    for name in [path, *[f"{path}.hdr"] * detached]:
        recording = open_recording(name)
        assert_array_equal(np.concatenate(list(recording.blocks(128)))[:, 0], X)
        assert (recording.rate, recording.center_freq) == (2000, 100e6)
        assert recording.start_time == at(0.25)
        assert recording.segments == [
            Segment(500, False, None, 101e6),
            (700, True, at(5.125), None),
        ]


@pytest.mark.parametrize("format", [None, "cf32"])
def test_with_no_tags(tmp_path, format):
    recording = open_recording(record(tmp_path / "a.cfile"), format=format)
    assert_array_equal(recording.read()[:, 0], X)
    assert (recording.rate, recording.start_time) == (1000, None)
    assert recording.segments == recording.notes == []


def test_a_relative_rate_is_no_gap(tmp_path):
    recording = open_recording(record(tmp_path / "a", relative=0.25))
    assert (recording.rate, recording.segments) == (250, [])
    assert "relative rate" in recording.notes[0]


@pytest.mark.parametrize(
    ("kind", "dtype", "vlen", "cplx", "wanted"),
    [
        ("SHORT", "i2", 2, True, [[(64 + 32j) / 2**15]]),
        ("BYTE", "u1", 1, False, [[0.5], [0.25]]),
        ("INT", "i4", 1, False, [[2**-25], [2**-26]]),
        ("FLOAT", "f4", 2, False, [[64, 32]]),
        ("FLOAT", "f4", 1, True, [[64], [32]]),
    ],
)
def test_types(tmp_path, kind, dtype, vlen, cplx, wanted):
    path = record(tmp_path / "a", x=np.array([64, 32], dtype), kind=kind, vlen=vlen, cplx=cplx)
    assert open_recording(path).read().tolist() == wanted


def test_a_change_of_rate_is_named(tmp_path):
    path = record(tmp_path / "a", [tag(400, "rx_rate", pmt.from_double(500))])
    with pytest.raises(ValueError, match="from 1000 to 500 S/s at sample 400"):
        open_recording(path)
    assert_array_equal(open_recording(path, rate=1000).read()[:, 0], X)


@pytest.mark.parametrize("detached", [False, True])
def test_never_closed_or_cut_off(tmp_path, detached):
    path = record(tmp_path / "a", detached=detached)
    os.truncate(path, os.path.getsize(path) - 80)
    assert "cut off" in open_recording(path).notes[0]
    headers = tmp_path / ("a.hdr" if detached else "a")
    closed, unclosed = (b"bytes\x0b" + size.to_bytes(8, "big") for size in (800, 0))
    headers.write_bytes(headers.read_bytes().replace(closed, unclosed))
    recording = open_recording(path)
    assert_array_equal(recording.read()[:, 0], X[:-10])
    assert "not closed" in recording.notes[0]


def test_damage_gives_samples_or_one_line(tmp_path):
    record(path := tmp_path / "a", radio_tags(0, EPOCH + Fraction(1, 4), 2000.0))
    whole, refused = path.read_bytes(), 0
    for place in [*range(180), *range(2570, 2750)]:
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x8F]) + whole[place + 1 :])
        try:
            recording = open_recording(path)
            assert len(recording.read()) == recording.frames
        except ValueError as error:
            assert str(path) in str(error)
            refused += 1
    assert refused


def test_a_pipe_is_refused(tmp_path):
    record(tmp_path / "a")
    reader, writer = os.pipe()
    os.write(writer, (tmp_path / "a").read_bytes()[:400])
    os.close(writer)
    with open(reader), pytest.raises(ValueError, match="File Meta Sink"):
        open_recording(f"/dev/fd/{reader}", format="cf32", rate=1).read()


@pytest.mark.parametrize(
    "ticks",
    [lambda n: n + n // 8192 * 8192, lambda n: None, lambda n: n + 0.6 * (n > 0)],
    ids=["an RTL-SDR's double clock", "no stamps", "tags that a decimator moved"],
)
def test_a_retune_is_no_gap_whatever_the_radios_clock_does(tmp_path, ticks):
    tags = []
    for n in (0, 20_000, 33_333):
        time = (0, -1e-9) if ticks(n) is None else divmod(ticks(n) / 1e3, 1)
        pair = pmt.make_tuple(pmt.from_uint64(int(time[0])), pmt.from_double(time[1]))
        tags += [tag(n, "rx_time", pair), tag(n, "rx_freq", pmt.from_double(1e8 + n))]
    recording = open_recording(record(tmp_path / "a.dat", tags, x=np.ones(40_000, "c8")))
    assert recording.segments == [Segment(n, False, None, 1e8 + n) for n in (20_000, 33_333)]
