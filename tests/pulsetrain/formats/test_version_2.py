# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains with a bias are stored as version 2, and all others still as version 1."""

import struct
import zlib

import numpy as np
import pulsetrain as pt
import pytest
from pulsetrain import streams
from pulsetrain.formats import read_pulses, write_pulses
from support import noise

RATE = 1000
X = noise(3000) * np.repeat([1, 0, 1e-4], 1000)
TRAINS = {
    "linear": (pt.encode(X, RATE, 1e-4), 1),
    "held": (pt.delay(pt.encode(X, RATE, 1e-4, interpolation="hold")[0.0103:], 1), 1),
    "biased": (pt.encode(X, RATE, 1e-3, bias=5), 2),
    "steady": (pt.encode(X, RATE), 2),
    "negated, late and clocked": (pt.delay(-pt.encode(X, RATE, clock=1e-7), 0.0003), 2),
}


def facts(a):
    return a.times.tobytes(), a.polarities.tobytes(), a.events, a.stop, a.samp_rate


def version_of(path):
    return struct.unpack_from("<I", path.read_bytes(), 8)[0]


def resealed(data):
    """The same chunks with right checksums, as docs/reference/file-format.md gives them."""
    made, at = data[:16], 16
    while at < len(data):
        (size,) = struct.unpack_from("<I", data, at + 4)
        payload = data[at + 44 :][:size]
        frame = data[at : at + 36] + struct.pack("<I", zlib.crc32(payload))
        made += frame + struct.pack("<I", zlib.crc32(frame)) + payload
        at += 44 + size
    return made


@pytest.mark.parametrize("name", TRAINS)
def test_a_file_and_a_table_give_a_train_back_exactly(name, tmp_path):
    a, version = TRAINS[name]
    pt.save(path := tmp_path / "a.ifc", a)
    assert version_of(path) == (3 if a.clock else version)
    assert facts(pt.load(path)) == facts(a)
    for table in (tmp_path / "a.mat", tmp_path / "a.csv"):
        write_pulses(table, a)
        assert facts(read_pulses(table)) == facts(a)
    # A reader of version 1 takes the changes for JSON, and stops where they are not.
    assert ("# changes = version 2" in table.read_text()) == (version == 2)


def test_a_stream_that_turns_steady_raises_its_files_version(tmp_path):
    encoder = streams.Encoder(RATE, 1e-5)
    with streams.writing(path := tmp_path / "a.ifc", streams.Layout(1, False, RATE)) as write:
        write(encoder.encode(X))
        encoder.set(threshold=None)
        write(encoder.encode(X))
        write(encoder.close())
    assert version_of(path) == 2
    assert pt.snr(X, pt.reconstruct(pt.load(path), RATE)[3000:]) > 140
    assert pt.snr(X[500:900], pt.reconstruct(pt.load(path, 3.5, 3.9), RATE)) > 140


def test_an_unknown_parameter_is_refused_only_if_it_is_required(tmp_path):
    a, _ = TRAINS["steady"]
    pt.save(path := tmp_path / "a.ifc", a)
    data = path.read_bytes()
    path.write_bytes(resealed(data.replace(b"\x04grid", b"\x04hint")))
    assert (pt.load(path).bias, pt.load(path).grid) == (a.bias, 0)
    path.write_bytes(resealed(data.replace(b"\x04bias", b"\x04skew")))
    with pytest.raises(ValueError, match=r"needs the parameter skew.*newer gr-ifc"):
        pt.load(path)

    write_pulses(table := tmp_path / "a.csv", a)
    text = table.read_text()
    for old, new in (("required = bias", "required = bias skew"), ("version = 2", "version = 3")):
        table.write_text(text.replace(old, new))
        with pytest.raises(ValueError, match="newer gr-ifc"):
            read_pulses(table)
