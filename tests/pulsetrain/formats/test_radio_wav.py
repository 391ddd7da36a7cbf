# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files as radio programs write them."""

import os
import struct

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pulsetrain.formats import Segment, open_recording

NOON = 1_706_702_400  # 2024-01-31, a Wednesday
CODES = np.arange(-4096, 4096, dtype="<i2")


def chunk(name, body, size=None):
    return name + struct.pack("<I", len(body) if size is None else size) + body


def wav(path, *chunks, rate=48_000, bits=16):
    fmt = struct.pack("<HHIIHH", 1, 2, rate, rate * bits // 4, bits // 4, bits)
    path.write_bytes(chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", fmt) + b"".join(chunks)))
    return path


def rails(recording):
    return np.concatenate(list(recording.blocks(700))).view("f4").ravel() * 32768


@pytest.mark.parametrize(
    ("name", "frequency", "seconds"),
    [
        ("SDRSharp_20240131_120000Z_433920000Hz_IQ", 433.92e6, NOON),
        ("SDRSharp_20240131_120000Z_12kHz_IQ", 12e3, NOON),
        ("HDSDR_20240131_120000Z_7100kHz_RF", 7.1e6, NOON),
        ("SDRuno_20240131_120000Z_1125kHz", 1.125e6, NOON),
        ("SDRconnect_IQ_20240131_120000_98500000HZ", 98.5e6, None),
        ("baseband_433920000Hz_12-00-00_31-01-2024", 433.92e6, None),
        ("2024-01-31_12-00-00_48000SPS_137900000Hz", 137.9e6, None),
        ("20240131T120000Z_77500_a_iq", 77.5e3, NOON),
        ("beacon_144.8MHz", 144.8e6, None),
        ("some_IQ", None, None),
    ],
)
def test_iq_is_asked_for(tmp_path, name, frequency, seconds):
    path = wav(tmp_path / f"{name}.wav", chunk(b"data", bytes(8)))
    plain, paired = open_recording(path), open_recording(path, iq=True)
    assert (plain.channels, plain.is_complex) == (2, False)
    assert "add iq=True" in plain.notes[0]
    assert (paired.center_freq, paired.notes) == (frequency, [])
    assert paired.start_time == (seconds and (seconds, 0))


@pytest.mark.parametrize(
    "name",
    [
        "song_48000Hz",
        "song_96kHz",
        "tone_440Hz",
        "audio_145500000Hz_12-00-00_31-01-2024",
        "HDSDR_20240131_120000Z_7100kHz_AF",
    ],
)
def test_sound_has_no_centre_frequency(tmp_path, name):
    recording = open_recording(wav(tmp_path / f"{name}.wav", chunk(b"data", bytes(8))))
    assert (recording.center_freq, recording.notes) == (None, [])


def test_auxi(tmp_path):
    body = struct.pack("<8H16xI128x", 2024, 1, 3, 31, 12, 0, 0, 250, 7_100_123)
    xml = '<?xml version="1.0"?><Definition RadioCenterFreq="7100123"/>'.encode("utf-16-le")
    for name, auxi, time in [
        ("HDSDR_20240131_120000Z_7100kHz_RF", body, (NOON, 0.25)),
        ("renamed", body, None),
        ("console", xml, None),
    ]:
        path = wav(tmp_path / f"{name}.wav", chunk(b"auxi", auxi), chunk(b"data", bytes(8)))
        recording = open_recording(path)
        assert (recording.center_freq, recording.start_time) == (7_100_123, time)
        assert "iq=True" in recording.notes[0]


@pytest.mark.parametrize("trailer", [b"", chunk(b"LIST", b"INFO" + bytes(20))])
@pytest.mark.parametrize(
    ("bits", "size"), [(16, 2**32 + 400), (24, 6 * (2**31 + 7)), (16, 2**33 + 4)]
)
def test_past_4_gib(tmp_path, bits, size, trailer):
    path = wav(tmp_path / "a.wav", chunk(b"data", b"", size % 2**32), bits=bits)
    os.truncate(path, 44 + size)  # sparse
    with path.open("ab") as file:
        file.write(trailer)
    recording = open_recording(path)
    assert (recording.frames, recording.notes) == (size // (bits // 4), [])


def test_past_4_gib_with_a_length_that_stopped(tmp_path):
    path = wav(tmp_path / "a.wav", chunk(b"data", b"", 2**32 - 40))
    os.truncate(path, 44 + 5 * 2**30)
    assert open_recording(path).frames == 5 * 2**28


@pytest.mark.parametrize(
    ("tail", "note"), [(bytes(400), "400 bytes"), (b"TAG" + bytes(125), None), (b"\0", None)]
)
def test_bytes_that_the_header_does_not_count(tmp_path, tail, note):
    recording = open_recording(wav(tmp_path / "a.wav", chunk(b"data", CODES.tobytes()), tail))
    assert_array_equal(rails(recording), CODES)
    assert note in recording.notes[0] if note else not recording.notes


def kiwi(path, numbers, age=3):
    """Chunks of 512 frames. The first is of 12:00:00.5 UTC, but has no time yet."""
    chunks = []
    for number, part in zip(numbers, CODES.reshape(8, -1), strict=True):
        nanoseconds = round(1e9 * (3.5 * 86_400 + 18.5 + number * 512 / 12_000)) * (number > 0)
        stamp = struct.pack("<BxII", age, *divmod(nanoseconds, 10**9))
        chunks += chunk(b"kiwi", stamp), chunk(b"data", part.tobytes())
    return wav(path, *chunks, rate=12_000)


def test_kiwisdr(tmp_path):
    path = kiwi(tmp_path / "20240131T120000Z_77500_iq.wav", [0, 1, 2, 3, 4, 8, 9, 10])
    recording = open_recording(path, iq=True)
    assert_array_equal(rails(recording), CODES)
    assert recording.start_time == (NOON, pytest.approx(0.5, abs=1e-8))
    resumed = NOON, pytest.approx(0.5 + 8 * 512 / 12_000, abs=1e-8)
    assert recording.segments == [Segment(5 * 512, True, resumed)]

    path = kiwi(tmp_path / "a.wav", [0, 1, 2, 3, 4, 8, 9, 10], age=255)
    path.write_bytes(path.read_bytes()[:-400])
    recording = open_recording(path)
    assert_array_equal(rails(recording), CODES[:-200])
    assert (recording.start_time, recording.segments) == (None, [])
    assert "cut off" in recording.notes[0]
    assert "iq=True" in recording.notes[1]
