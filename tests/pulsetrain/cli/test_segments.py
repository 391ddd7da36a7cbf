# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's captures, to the gaps, retunes and times of a pulse file and back."""

import json
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
import sigmf
from pulsetrain.formats import Segment, open_recording

EPOCH = 1_704_067_200  # 2024
CODES = np.random.default_rng(0).integers(-20000, 20000, 2 * 3000, "<i2")


def capture(start, second=None, index=None, hertz=None):
    date = second and f"2024-01-01T00:00:{second}Z"
    fields = {"sample_start": start, "datetime": date, "global_index": index, "frequency": hertz}
    return {f"core:{key}": value for key, value in fields.items() if value is not None}


def write(*captures, **more):
    fields = {"datatype": "ci16_le", "sample_rate": 1000, "version": "1.2.0"} | more
    known = {f"core:{key}": value for key, value in fields.items()}
    CODES.tofile("a.sigmf-data")
    Path("a.sigmf-meta").write_text(json.dumps({"global": known, "captures": captures}))
    return "a.sigmf-meta"


def written(name="b.sigmf-meta"):
    theirs = sigmf.fromfile(name)
    theirs.validate()
    return theirs.get_captures()


@pytest.mark.parametrize(
    ("captures", "start", "segments"),
    [
        ([(1500, "02")], (EPOCH, 0.5), []),
        ([(0, "00"), (1000, "01")], (EPOCH, 0), []),
        ([(0, "00"), (1000, "06")], (EPOCH, 0), [(1000, True, (EPOCH + 6, 0))]),
        ([(0, "05"), (1000, "00")], (EPOCH + 5, 0), [(1000, True, (EPOCH, 0))]),
        ([(0, "00.00"), (1000, "01.25")], (EPOCH, 0), [(1000, True, (EPOCH + 1, 0.25))]),
        ([(0, "00", 70), (1000, None, 1570)], (EPOCH, 0), [(1000, True, (EPOCH + 1, 0.5))]),
        ([(0, None, 0), (1000, "06", 6000)], (EPOCH, 0), [(1000, True, (EPOCH + 6, 0))]),
        ([(0,), (1000, None, 1500), (2000,)], (0, 0), [(1000, True, (1, 0.5))]),
        ([(0, "00.00", 0), (1000, "01.25", 1000)], (EPOCH, 0), [(1000, False, (EPOCH + 1, 0.25))]),
        ([(0, None, None, 5), (9, None, None, 5), (20, None, None, 6)], None, [(20, 0, None, 6)]),
        ([(0, "00"), (3000, "09")], (EPOCH, 0), []),
    ],
)
def test_what_captures_mean(sh, captures, start, segments):
    recording = open_recording(write(*(capture(*fields) for fields in captures)))
    assert recording.start_time == start
    assert recording.segments == [Segment(*fields) for fields in segments]


def test_a_date_in_whole_seconds_makes_no_gap(sh):
    recording = open_recording(write(capture(0, "00"), capture(1400, "01")))
    assert recording.segments == []
    assert "0.4 s" in recording.notes[0]


def test_an_offset_and_the_users_rate_and_frequency(sh):
    write(capture(500, "00", hertz=100), capture(1500, "01", hertz=103), offset=500)
    recording = open_recording("a.sigmf-meta", rate=1100, center_freq=200)
    assert (recording.start_time, recording.segments) == ((EPOCH, 0), [(1000, False, None, 203)])


def test_a_required_extension_is_named(sh):
    listed = [{"name": name, "optional": name == "maybe"} for name in ("maybe", "antenna", "acme")]
    assert "antenna," in open_recording(write(capture(0), extensions=listed[:2])).notes[0]
    for extensions in (listed, {"maybe": "optional", "acme": "v1.0.0"}):
        with pytest.raises(ValueError, match="requires the SigMF extension acme,"):
            open_recording(write(capture(0), extensions=extensions))


@pytest.mark.parametrize("how", ["--exact", "--snr 25", "--threshold 1e-4 --interpolation linear"])
def test_there_and_back(sh, how):
    captures = [
        capture(0, "00.250000", 0, 100e6),
        capture(1000, "06.250000", 6000, 100e6),
        capture(1001, "07.000000", 6750, 100e6),
        capture(2001, "08.125000", 7750, 100e6),
    ]
    sh(f"encode {write(*captures)} {how} -o a.ifc")
    assert "2 gaps" in sh.notes
    sh("decode a.ifc -o b.sigmf-meta")
    assert (written(), sh.notes) == (captures, "")
    if how == "--exact":
        assert Path("b.sigmf-data").read_bytes() == CODES.tobytes()

    train = pt.load("a.ifc").q
    assert [c.time for c in train.changes if c.kind == "gap"] == pytest.approx([1, 1.001])
    seconds, fractions = train.absolute_times()
    assert seconds[-1] - EPOCH + fractions[-1] == pytest.approx(9.124, abs=0.003)
    sh("decode a.ifc -o b.cf32")
    assert "2 gaps" in sh.notes


def test_gaps_with_no_date_and_in_saved_trains(sh):
    captures = [capture(0, index=0), capture(1000, index=1234)]
    sh(f"encode {write(*captures)} -o a.ifc")
    pt.save("saved.ifc", pt.load("a.ifc"))
    for name in ("a", "saved"):
        sh(f"decode {name}.ifc -f -o b.sigmf-meta")
        assert written() == captures
    sh("decode a.ifc --rate 500 -f -o b.sigmf-meta")
    assert written() == [capture(0, index=0), capture(500, index=617)]


def test_a_date_before_1970_is_left_out(sh):
    name = write({"core:sample_start": 0, "core:datetime": "1955-11-05T14:00:00Z"})
    sh(f"encode {name} -o a.ifc")
    assert "before 1970" in sh.notes
    assert not pt.load("a.ifc").i.anchors
