# SPDX-License-Identifier: GPL-3.0-or-later
"""Biomedical and laboratory formats, written here byte by byte, and the quirks of others."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
import scipy.io
from pulsetrain.formats import open_recording
from support import outside_file

pytestmark = pytest.mark.usefixtures("sh")
COUNTS = np.round(1000 * np.sin(np.arange(1000) / 20)).astype("<i2")


def edf(name, rates=(250,)):
    pytest.importorskip("pyedflib")
    wide, n = name.endswith("bdf"), len(rates)
    fields = [
        ("\xffBIOSEMI" if wide else "0", 8),
        ("X", 80),
        ("X", 80),
        ("01.01.24", 8),
        ("00.00.00", 8),
    ]
    fields += [(256 * (n + 1), 8), ("24BIT" * wide, 44), (4, 8), (1, 8), (n, 4)]
    fields += [(f"ECG{i}", 16) for i in range(n)]
    for each in [("", 80), ("mV", 8), (-2, 8), (2, 8), (-2000, 8), (2000, 8), ("", 80)]:
        fields += [each] * n
    fields += [(rate, 8) for rate in rates] + [("", 32)] * n
    data = np.concatenate([COUNTS[k * r : k * r + r] for k in range(4) for r in rates]).astype(
        "<i4"
    )
    head = "".join(str(value).ljust(width) for value, width in fields).encode("latin-1")
    Path(name).write_bytes(head + data.view("u1").reshape(-1, 4)[:, : 2 + wide].tobytes())


def wfdb(_):
    pytest.importorskip("wfdb")
    COUNTS.tofile("a.dat")
    Path("a.hea").write_text("a 1 250 1000\na.dat 16 1000/mV 16 0 0 0 0 ECG0\n")


def lvm(name, timed=False):
    head = "LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\t\n\t\nChannels\t1\t\n"
    head += "X0\t0,0\t\nDelta_X\t0,004000\t\n***End_of_Header***\t\t\nX_Value\tECG0\tComment\n"
    rows = (f"{i / 250:.6f}" * timed + f"\t{v / 1000:.6f}\n" for i, v in enumerate(COUNTS))
    Path(name).write_text(head + "".join(rows).replace(".", ","))


def session(name):
    with zipfile.ZipFile(name, "w") as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", "[device 1]\nsamplerate=250 Hz\nanalog3=ECG0\n")
        for part, values in enumerate(np.array_split(COUNTS / 1000, 11), 1):
            archive.writestr(f"analog-1-3-{part}", values.astype("<f4").tobytes())


def bytes_in_mat(name):
    scipy.io.savemat(name, {"val": (128 + COUNTS // 10).astype("u1")[None]}, format="4")
    Path("a.hea").write_text("a 1 250 1000\na.mat 80+24 100/mV 8 0 0 0 0 ECG0\n")


@pytest.mark.parametrize(
    "name, make",
    [
        ("a.edf", edf),
        ("a.bdf", edf),
        ("a.hea", wfdb),
        ("a.dat", wfdb),
        ("a.lvm", lvm),
        ("t.lvm", lambda name: lvm(name, True)),
        ("a.sr", session),
        ("a.mat", bytes_in_mat),
        ("a.npz", lambda name: np.savez(name, ECG0=COUNTS / 1000, fs=250)),
    ],
)
def test_a_format_gives_its_rate_names_and_values(sh, name, make):
    make(name)
    facts = json.loads(sh(f"info {name} --json"))
    assert (facts["samp_rate"], facts["samples"], facts["names"]) == (250, 1000, ["ECG0"])
    assert make not in (edf, wfdb) or facts["units"] == ["mV"]
    got = np.concatenate(list(open_recording(name, columns="ECG0").blocks(77)))[:, 0]
    np.testing.assert_allclose(got, COUNTS / 1000, atol=0.01 if make is bytes_in_mat else 1e-6)
    sh(f"encode {name} -o a.ifc")


def test_channels_of_other_rates_are_left_out_or_chosen():
    edf("a.edf", (250, 10, 250))
    recording = open_recording("a.edf")
    assert recording.names == ["ECG0", "ECG2"] and "left out ECG1" in recording.notes[0]
    assert open_recording("a.edf", columns="ECG1").rate == 10
    with pytest.raises(ValueError, match="of one rate"):
        open_recording("a.edf", columns="0,1")


def test_a_whole_record_of_mit_bih():
    pytest.importorskip("wfdb")
    recording = open_recording(outside_file("data/mitdb/100.hea"))
    minute = np.loadtxt(outside_file("data/ecg/mitdb_100_60s.csv"), delimiter=",", skiprows=1)
    x = recording.read()
    assert (recording.names, recording.rate, x.shape) == (
        ["MLII", "V5"],
        360,
        (650_000, 2),
    )
    np.testing.assert_allclose(x[:21_600], minute[:, 1:], atol=1e-9)


def test_a_portapack_gives_its_rate_beside_the_samples():
    COUNTS.tofile("AIR.C16")
    Path("AIR.TXT").write_text("sample_rate=500000\r\ncenter_frequency=433920000\r\n")
    recording = open_recording("AIR.C16")
    assert (recording.rate, recording.center_freq) == (500e3, 433.92e6)


@pytest.mark.parametrize("name", ["a.npy", "a.mat", "a.npz", "a.wav", "a.edf", "a.hea", "a.sr"])
def test_a_file_of_another_kind_is_not_called_damaged(sh, name):
    Path(name).write_text("These are my notes, and not a recording at all.\n" * 20)
    sh(f"encode {name} -o a.ifc", 1)
    assert name in sh.notes and "damaged" not in sh.notes


def test_sigmf_with_a_rate_for_each_capture_and_a_dataset():
    np.ones(100, "c8").tofile("air.dat")
    top = {
        "core:datatype": "cf32_le",
        "core:sample_rate": 48e3,
        "core:dataset": "air.dat",
        "core:metadata_only": True,
    }
    captures = [
        {"core:sample_start": n, "sdrangel:sample_rate": r} for n, r in ((0, 48e3), (50, 96e3))
    ]
    Path("a.sigmf-meta").write_text(json.dumps({"global": top, "captures": captures}))
    with pytest.raises(ValueError, match="from 48000 to 96000 S/s at sample 50"):
        open_recording("a.sigmf-meta")
    assert open_recording("a.sigmf-meta", rate=48e3).frames == 100


@pytest.mark.parametrize(
    "name, start", [("a.csv", b"time_s"), ("a.mat", b"MATLAB"), ("a.vcd", b"$"), ("a", b"\x89IFC")]
)
def test_save_writes_the_format_of_the_name(name, start):
    pt.save(name, a := pt.encode(np.sin(np.arange(100) / 5), 1e3, 1e-3, clock=1e-6))
    assert Path(name).read_bytes().startswith(start)
    np.testing.assert_allclose(pt.load(name).times, a.times, atol=1e-15)


@pytest.mark.parametrize("name", ["a.csv", "a.wav", "a.sr"])
def test_save_refuses_a_format_that_cannot_hold_the_trains(name):
    with pytest.raises(ValueError, match=r"name it \.ifc"):
        pt.save(name, pt.encode(np.ones(9, complex), 1e3))


def vcd(changes, head="$timescale 1us $end $var reg 1 u top/up $end $enddefinitions $end", **more):
    Path("a.vcd").write_text(f"{head} #0 0u {changes}")
    return pt.load("a.vcd", threshold=1, wires="up", **more)


def pulses(ticks, width=1):
    return " ".join(f"#{n} 1u #{n + width} 0u" for n in ticks)


def test_a_capture_stops_where_its_wires_stay_unknown():
    with pytest.warns(RuntimeWarning, match="the train stops there"):
        assert vcd(pulses([10, 20]) + " #25 xu #1000").stop == 25e-6


def test_pulses_of_no_width_count_where_there_are_no_others():
    assert len(vcd(pulses([10, 20, 30], 0))) == 3


def test_femtoseconds_do_not_hide_the_clock():
    ticks = np.cumsum(np.random.default_rng(1).integers(20_000, 30_000, 400)) * 10**9
    head = "$timescale 1fs $end $var reg 1 u up $end $enddefinitions $end"
    assert vcd(pulses(ticks, 10**9), head).clock == 1e-6


def test_times_far_finer_than_the_clock_may_count_its_samples():
    head, changes = "$timescale 1ps $end $var reg 1 u up $end", pulses(range(40, 400, 40))
    with pytest.raises(ValueError, match='time_unit="samples"'):
        vcd(changes, head, clock=1e-8)
    changes = changes.replace("#40 ", "#40.0 ")
    assert vcd(changes, head, clock=1e-8, time_unit="samples").times[0] == pytest.approx(4e-7)
