# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV as people save it, and pulse trains as CSV and .mat."""

import json

import numpy as np
import pulsetrain as ifc
import pytest
import scipy.io
from numpy.testing import assert_array_equal
from pulsetrain.formats import is_pulse_table, open_recording, read_pulses, write_pulses
from support import assert_same_pulses, outside_file, outside_files

CLEAN = "time_s,a,b\n0,0.5,-1250.25\n0.25,-0.125,2\n0.5,1e-3,3.5\n"
VALUES = [[0.5, -1250.25], [-0.125, 2], [0.001, 3.5]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16 without bom": CLEAN.encode("utf-16-be"),
    "code page": ("Größe in µV\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": GERMAN,
    "thousands": GERMAN.replace("1250", "1.250"),
    "sep": "sep=;\n" + GERMAN,
    "quoted commas": '"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "title": "Run 7, 3 May 2024\nGain,20\n\n" + CLEAN,
    "padded title": "Run 7,,\n,,\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "spaces": CLEAN.replace(",", " , "),
    "aligned": CLEAN.replace(",", "   "),
    "units": CLEAN.replace("time_s,a,b", "Time,a,b\n(s),mV,mV"),
    "units with dashes": CLEAN.replace("time_s,a,b", "Time,a,b\ns,-,-"),
    "savetxt": "# " + CLEAN,
    "full-width digits": CLEAN.replace("0,0.5", "０．０,0.5"),
    "minus sign": CLEAN.replace("-", "\u2212"),
    "milliseconds": "t [ms],a,b\n0,0.5,-1250.25\n250,-0.125,2\n500,1e-3,3.5",
    "index": ",time_s,a,b\n0,0,0.5,-1250.25\n1,0.25,-0.125,2\n2,0.5,1e-3,3.5\n",
}


def table(folder, text):
    (folder / "a.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder / "a.csv"


@pytest.mark.parametrize("name", SAVED)
def test_csv_as_it_is_saved(tmp_path, name):
    path = table(tmp_path, SAVED[name])
    recording = open_recording(path)
    assert (recording.read().tolist(), recording.rate, recording.frames) == (VALUES, 4, 3)
    assert open_recording(path, columns="b").read().tolist() == [row[1:] for row in VALUES]
    assert not is_pulse_table(path)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("1\n2\n3\n", [[1], [2], [3]]),
        ("volts\n1,5\n2,25\n", [[1.5], [2.25]]),
        ("1,5\n-0,25\n", [[1.5], [-0.25]]),
        ("1,5\n2,-25\n", [[1, 5], [2, -25]]),
        ("0.1,5\n0.2,7\n0.3,6\n", [[5], [7], [6]]),
        ("I,Q\n1,5\n2,25\n", [[1 + 5j], [2 + 25j]]),
        ("t,v\n21.5,1\n20.5,2\n", [[21.5, 1], [20.5, 2]]),
        ("when,v\n2024-01-01 10:00:00,1.5\n2024-01-01 10:00:01,2\n", [[1.5], [2]]),
        ("v\n" + "0\n" * 500 + "0,5\n", [[0]] * 500 + [[0.5]]),
    ],
    ids=range(9),
)
def test_which_columns_are_samples(tmp_path, text, wanted):
    assert open_recording(table(tmp_path, text), rate=1).read().tolist() == wanted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("-0.125", ""), "line 3: column a is empty"),
        (CLEAN.replace("0,0.5", "0,oops"), 'line 2: column a holds "oops"'),
        (CLEAN.replace("0,0.5", "about 0,0.5"), 'line 2: .*"about 0"'),
        ("a,b\nabout 1,5\n2,6\n3,7\n", 'line 2: .*"about 1"'),
        ("a,b\n1,(5)\n2,(6)\n3,7\n", r'line 2: .*"\(5\)"'),
        (CLEAN.replace("3.5", "NaN"), 'line 4: column b holds "NaN"'),
        (CLEAN + "Total,1,2\n", 'line 5: .*"Total"'),
        (CLEAN.replace(".", ","), "line 2: 5 cells"),
        (GERMAN.replace("3,5", "3.5"), 'line 4: "3.5" disagrees'),
        ('a,b\n"1,250",3\n', '"1,250" may be a fraction or thousands'),
        ("1,5\n2,25\n", "one number or two"),
        ("v\n1 V\n2 V\n3 V\n4\n5\n", 'line 2: .*"1 V"'),
        ("v\nabout 0.5\n1.5\n", 'line 2: .*"about 0.5"'),
        ("v\n1.5\n2.5\n", "add rate="),
        (CLEAN.replace("time_s", "time"), "names no unit.*rate=4 "),
        (CLEAN + "0.1,0,0\n", "go back.*add rate="),
        (b"PK\3\4\0\0\1\2\3\4", "not text"),
    ],
    ids=range(17),
)
def test_csv_faults_are_named(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        open_recording(table(tmp_path, text))


def test_a_blank_in_a_single_column_is_reported(tmp_path):
    recording = open_recording(table(tmp_path, "v\n1\n\n2\n\n"), rate=1)
    assert recording.frames == 2
    assert "1 line with no sample" in recording.notes[0]


def test_ecg():
    path = outside_file("data/ecg/mitdb_100_60s.csv")
    wanted = np.loadtxt(path, delimiter=",", skiprows=1)
    recording = open_recording(path)
    assert (recording.rate, recording.notes) == (360, [])
    assert_array_equal(recording.read(), wanted[:, 1:])
    assert_array_equal(open_recording(path, columns=["v5_mv", 1]).read(), wanted[:, [2, 1]])
    with pytest.raises(ValueError, match="MLII_mV"):
        open_recording(path, columns="V6")


@pytest.mark.parametrize("suffix", ["csv", "tsv", "mat"])
@pytest.mark.parametrize("count", [0, 1, 2, 500])
def test_a_train_comes_back_exactly(tmp_path, suffix, count):
    rng, path = np.random.default_rng(count), tmp_path / f"a.{suffix}"
    times, signs = np.cumsum(rng.uniform(0.1, 1, count)), rng.choice([-1, 1], count)
    changes = [ifc.Change("gap", 9, times[9], 0.25)] if count > 9 else []
    anchors = [ifc.Anchor(0.0, 1_700_000_000, 0.1)]
    more = {"samp_rate": 48e3, "center_freq": 1e9, "changes": changes, "anchors": anchors}
    train = ifc.PulseTrain(times, signs, 1 / 3, 0.5, 0.01, -1, 999, **more)
    write_pulses(path, train)
    assert is_pulse_table(path)
    back = read_pulses(path)
    assert_array_equal(back.times, times)
    assert_array_equal(back.polarities, signs)
    for name in ("threshold", "leak", "refractory", "start", "stop", *more):
        assert getattr(back, name) == getattr(train, name)
    with pytest.raises(FileExistsError, match="force=True"):
        write_pulses(path, train)


def test_other_programs_read_what_is_written(tmp_path):
    train = ifc.PulseTrain([0.1, 0.2, 0.4], [1, -1, 1], 0.5)
    write_pulses(tmp_path / "a.csv", train)
    write_pulses(tmp_path / "a.mat", train)
    rows = np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1)
    assert rows.tolist() == [[0.1, 1], [0.2, -1], [0.4, 1]]
    assert_array_equal(scipy.io.loadmat(tmp_path / "a.mat")["pulses"], rows * [1, 0.5])


@pytest.mark.parametrize("source", outside_files("reference/*.json"))
def test_the_authors_matrix(tmp_path, source):
    x = json.loads(source.read_text())["x"]
    wanted = ifc.PulseTrain(x["times"], x["polarities"], 0.001)
    matrix = np.column_stack([wanted.times, 0.001 * wanted.polarities])
    scipy.io.savemat(tmp_path / "a.mat", {"out": matrix, "fs": 1e6})
    np.savetxt(tmp_path / "a.csv", matrix, delimiter=",")
    for path in (tmp_path / "a.mat", tmp_path / "a.csv"):
        assert is_pulse_table(path)
        train = read_pulses(path, leak=40)
        assert_same_pulses(train, wanted, 0)
        assert (train.threshold, train.leak) == (0.001, 40)


def test_a_converters_log(tmp_path):
    path = table(tmp_path, "sign;time (µs)\n1;250\n0;500\n1;1500\n")
    assert is_pulse_table(path)
    with pytest.raises(ValueError, match="add threshold="):
        read_pulses(path)
    train = read_pulses(path, threshold=2)
    assert (train.times.tolist(), train.polarities.tolist()) == ([25e-5, 5e-4, 15e-4], [1, -1, 1])


def test_what_is_not_a_train(tmp_path):
    assert not is_pulse_table(table(tmp_path, "time,v\n0,1\n0.5,-1\n1,1\n"))
    assert not is_pulse_table(table(tmp_path, "time,v\n1,1\n1.5,-1\n2,1\n"))
    with pytest.raises(ValueError, match=r"pulse 2 has 0\.7"):
        read_pulses(table(tmp_path, "0.1,0.5\n0.2,0.7\n"))
    path = tmp_path / "a.mat"
    scipy.io.savemat(path, {"x": [[0.1, 2], [0.3, 2]], "y": [[0.2, -3], [0.5, 3], [0.6, 3]]})
    with pytest.raises(ValueError, match="one of x, y"):
        read_pulses(path)
    assert read_pulses(path, columns="y").threshold == 3
    path.write_bytes(path.read_bytes()[:150])
    with pytest.raises(ValueError, match="damaged"):
        read_pulses(path)


def test_a_rate_comes_from_rounded_times_but_not_from_wandering_ones(tmp_path):
    path, steps = tmp_path / "a.csv", np.random.default_rng(0).uniform(0.7, 0.9, 100)
    path.write_text("time_s,x\n" + "".join(f"{n / 360:.3f},{n % 7}\n" for n in range(3600)))
    with open_recording(path) as recording:
        assert recording.rate == 360
    path.write_text("time_s,x\n" + "".join(f"{t:.6f},1\n" for t in np.cumsum(steps)))
    assert "steps by 0.70" in open_recording(path).notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "time_s\n0.25\n0.5\n1.5\n",
        "spike times (ms)\n250\n500\n1500\n",
        "sample,time_s,symbol\n90,0.25,N\n180,0.5,N\n540,1.5,V\n",
    ],
)
def test_times_alone_are_positive_pulses(tmp_path, text):
    scipy.io.savemat(tmp_path / "a.mat", {"spike_times": [0.25, 0.5, 1.5], "unit": 7})
    for path in (table(tmp_path, text), tmp_path / "a.mat"):
        assert is_pulse_table(path)
        train = read_pulses(path, threshold=2)
        assert (train.times.tolist(), train.polarities.tolist()) == ([0.25, 0.5, 1.5], [1, 1, 1])


def test_a_bare_column_is_what_it_is_opened_as(tmp_path):
    path = table(tmp_path, "0.25\n0.5\n1.5\n")
    assert not is_pulse_table(path)
    assert read_pulses(path, threshold=2).times.tolist() == [0.25, 0.5, 1.5]


def test_text_beside_times_is_not_dropped(tmp_path):
    path = table(tmp_path, "time_s,edge\n0.25,up\n0.5,down\n1.5,up\n")
    assert not is_pulse_table(path)
    with pytest.raises(ValueError, match='edge holds "up"'):
        read_pulses(path, threshold=2)
    assert len(read_pulses(path, threshold=2, columns="time_s")) == 3


def test_a_structure_beside_the_pulses_does_not_hide_them(tmp_path):
    variables = {"times": [0.25, 0.5, 1.5], "polarities": [1, -1, 1], "run": {"time": 12}}
    scipy.io.savemat(path := tmp_path / "a.mat", variables)
    assert is_pulse_table(path)
    assert read_pulses(path, threshold=2).polarities.tolist() == [1, -1, 1]
