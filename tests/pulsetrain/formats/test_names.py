# SPDX-License-Identifier: GPL-3.0-or-later
"""Names and extensions, as the programs that make them mean them."""

import io
import struct
import tarfile

import numpy as np
import pytest
from pulsetrain.formats import open_recording


def opened(folder, name, data=bytes(32), **keywords):
    (folder / name).write_bytes(data)
    return open_recording(folder / name, **keywords)


@pytest.mark.parametrize(
    ("name", "rate", "frequency"),
    [
        ("g001_433.92M_250k.cu8", 250e3, 433.92e6),
        ("g001_433.92M_250k.iq", 250e3, 433.92e6),
        ("a_868MHz_2.4Msps.cs16", 2.4e6, 868e6),
        ("sensor_2_868M_1000k.cu8", 1e6, 868e6),
        ("2024_01_31_433M_250k.cu8", 250e3, 433e6),
        ("test_1_250k.cu8", 250e3, None),
        ("dipole_40m_250k.cu8", 250e3, None),
        ("a_100MHz_2M_2Msps.cu8", 2e6, 100e6),
        ("gqrx_20240131_120000_145500000_1800000_fc.raw", 1.8e6, 145.5e6),
        ("RTL-SDR-20240131_120000-433_92MHz-2_048MSps-2MHz.complex", 2.048e6, 433.92e6),
        ("RTL-SDR-433_920MHz-250KSps-250KHz.complex16s", 250e3, 433.92e6),
        ("HackRF-20240131_120000-2_402GHz-20MSps-1_75MHz.complex32s", 20e6, 2.402e9),
        ("key1_868MHz-62_5KSps.complex16u", 62.5e3, 868e6),
        ("door_2_868MHz-1MSps.complex", 1e6, 868e6),
        ("take-f1-s2-250k.cf32", 250e3, None),
        ("a-f1.000000e+08-s2.400000e+06.cfile", 2.4e6, 100e6),
        ("name-f4.339200e+08-s2.000000e+06-t20240131120000.cfile", 2e6, 433.92e6),
        ("2024-01-31_12-00-00_6000000SPS_1701300000Hz.s16", 6e6, 1701.3e6),
        ("2024-01-31_12-00-00-250_1024000SPS_137900000Hz.f32", 1.024e6, 137.9e6),
        ("2024-01-31_12-00-00_2400000SPS_77500Hz.cs8", 2.4e6, 77.5e3),
    ],
)
def test_rate_and_frequency_from_the_name(tmp_path, name, rate, frequency):
    recording = opened(tmp_path, name)
    assert (recording.rate, recording.center_freq, recording.is_complex) == (rate, frequency, True)
    assert recording.notes == []
    overridden = opened(tmp_path, name, rate=5, center_freq=6)
    assert (overridden.rate, overridden.center_freq) == (5, 6)
    assert "using 5" in overridden.notes[0]


@pytest.mark.parametrize("word", ["2_048MSps", "2_4Msps", "62_5k", "250k_10k"])
def test_a_rate_with_two_readings_is_asked_for(tmp_path, word):
    with pytest.raises(ValueError, match="two ways, so add rate="):
        opened(tmp_path, f"a_{word}.cu8")


@pytest.mark.parametrize("word", ["433_92MHz", "868_3M", "1kHz", "250000Hz", "433MHz_200kHz"])
def test_a_frequency_with_two_readings_is_left_out(tmp_path, word):
    recording = opened(tmp_path, f"a_{word}_250ksps.cf32")
    assert (recording.rate, recording.center_freq) == (250e3, None)
    assert "two ways; center_freq=" in recording.notes[0]


def test_real_samples_have_a_frequency_only_by_convention(tmp_path):
    assert opened(tmp_path, "clock_10MHz_1Msps.f32").center_freq is None
    assert opened(tmp_path, "g001_433.92M_250k.am.s16").center_freq == 433.92e6
    assert not opened(tmp_path, "a_8000SPS_100Hz.s16", format="s16").is_complex


@pytest.mark.parametrize(
    ("suffixes", "data", "wanted"),
    [
        ("complex cfile fc32", struct.pack("<2f", 3, -2), 3 - 2j),
        ("fc64", struct.pack("<2d", 3, -2), 3 - 2j),
        ("sc32 c32", struct.pack("<2i", 2**29, -(2**30)), 0.25 - 0.5j),
        ("complex32s c16 C16 sc16 cs16.iq", struct.pack("<2h", 8192, -16384), 0.25 - 0.5j),
        ("complex32u cu16", struct.pack("<2H", 40960, 16384), 0.25 - 0.5j),
        ("complex16s c8 sc8", struct.pack("2b", -128, 64), -1 + 0.5j),
        ("complex16u uc8 data", bytes([0, 255]), -1 + 1j),
        ("am fm s16.am", struct.pack("<h", -8192), -0.25),
        ("u16", struct.pack("<H", 49152), 0.5),
        ("u32", struct.pack("<I", 2**30), -0.5),
    ],
)
def test_extensions(tmp_path, suffixes, data, wanted):
    for suffix in suffixes.split():
        recording = opened(tmp_path, f"a.{suffix}", data, rate=1)
        assert recording.read().tolist() == [[wanted]]
        assert bool(recording.notes) == suffix.endswith(("data", "am", "fm"))


@pytest.mark.parametrize(("suffix", "cause"), [("iq", "format="), ("ziq", "SatDump")])
def test_extensions_that_are_refused(tmp_path, suffix, cause):
    with pytest.raises(ValueError, match=cause):
        opened(tmp_path, f"a_250k.{suffix}")


def test_compressed_by_urh(tmp_path):
    def coco(data):
        with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:bz2") as tar:
            info = tarfile.TarInfo("tmp/x")
            info.size = len(data)
            tar.addfile(info, io.BytesIO(data))
        return packed.getvalue()

    name, x = "a-315MHz-1MSps.coco", np.exp(1j * np.arange(50)).astype("c8")
    assert np.array_equal(opened(tmp_path, name, coco(x.tobytes())).read()[:, 0], x)
    codes = (x.view("f4") * 127).astype("i1")
    with pytest.raises(ValueError, match="format="):
        opened(tmp_path, name, coco(codes.tobytes()))
    recording = open_recording(tmp_path / name, format="cs8")
    assert np.array_equal(recording.read().view("f4").ravel(), codes / 128)
    with pytest.raises(ValueError, match="damaged"):
        opened(tmp_path, name)
