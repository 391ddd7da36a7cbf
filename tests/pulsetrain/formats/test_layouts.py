# SPDX-License-Identifier: GPL-3.0-or-later
"""Known signals and trains in mixed layouts give the right values or a refusal."""

import json
import re
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
import scipy.io
from pulsetrain.formats import open_recording, read_pulses
from released import record
from support import ROOT

pytestmark = pytest.mark.usefixtures("sh")
UNITS = {"s": 1, "ms": 1e3, "us": 1e6}


def write(dice, columns, above=(), headed=True):
    """`columns` are pairs of a heading and its cells."""
    between = str(dice.choice([",", ";", "\t", " "]))
    mark = "," if between in ";\t" and dice.random() < 0.4 else "."
    headings = [name.replace(" ", "_") if between == " " else name for name, _ in columns]
    rows = zip(*(cells for _, cells in columns), strict=True)
    lines = ["Run 3 of the bench", ""] * (dice.random() < 0.3) + list(above)
    lines += [between.join(headings)] * headed
    lines += [between.join(f"{x:.14g}".replace(".", mark) for x in row) for row in rows]
    encoding = str(dice.choice(["utf-8", "utf-8-sig", "utf-16"]))
    Path("a.csv").write_text(str(dice.choice(["\n", "\r\n"])).join(lines) + "\n", encoding)


def shuffled(dice, columns):
    return [columns[i] for i in dice.permutation(len(columns))]


def read_samples(seed):
    dice = np.random.default_rng(seed)
    rate, n = float(dice.choice([250, 8000, 5e6])), int(dice.choice([60, 700]))
    x = np.round(np.sin(np.arange(n)[:, None] / dice.uniform(2, 6, dice.integers(1, 3))), 7)
    unit, stated, t = dice.choice(list(UNITS)), dice.random() < 0.4, np.arange(n) / rate
    if stated and rate == 250 and dice.random() < 0.6:  # stamped a packet at a time
        t = 1.7e9 + np.arange(n) // 5 * 5 / rate + np.arange(n) % 5 * 1e-4
    heading = dice.choice(["time_{}", "t [{}]", "in {}", "Time", "Timestamp", "zeitpunkt"])
    columns = [(f"CH{i + 1}", column) for i, column in enumerate(x.T)]
    columns.insert(dice.choice([0, len(columns)]), (heading.format(unit), t * UNITS[unit]))
    columns = [("Index", np.arange(n))] * (dice.random() < 0.2) + columns
    above = [f"# Sample rate: {rate:g} Hz"] * stated + ["#gain=20(mV),#base=2(ps)"] * (
        dice.random() < 0.2
    )
    write(dice, columns, above, dice.random() < 0.75)
    given = rate if dice.random() < 0.3 else None
    try:
        recording = open_recording("a.csv", rate=given)
    except ValueError as refusal:
        assert "=" in str(refusal)  # it names an option
        return False
    assert recording.rate == rate, seed
    np.testing.assert_allclose(recording.read(), x, atol=1e-9, err_msg=str(seed))
    return True


def read_trains(seed):
    dice = np.random.default_rng(seed)
    kind, unit, n = dice.choice(["signs", "levels", "neurons"]), dice.choice(list(UNITS)), 40
    t = np.round(np.cumsum(dice.uniform(1e-3, 9e-3, n)), 8) + 1e-8
    signs, owners, headed = np.ones(n), np.zeros(n), dice.random() < 0.8
    unit = unit if headed else "s"
    if kind == "signs":
        signs = dice.choice([-1, 1], n)
        other = (
            dice.choice(["polarity", "p", "sign", "value"]),
            np.maximum(signs, dice.choice([-1, 0])),
        )
        columns = [(f"time_{unit}", t * UNITS[unit]), other]
    elif kind == "levels":
        edges = np.r_[0, np.column_stack([t, t + 1e-4]).ravel()]
        other = dice.choice(["Channel 0", "D3", "out", "level"]), np.arange(len(edges)) % 2
        columns = [(f"Time [{unit}]", edges * UNITS[unit]), other]
    else:
        owners, order = np.arange(n) % dice.integers(1 + 2 * (not headed), 5), dice.permutation(n)
        other = (
            dice.choice(["neuron", "node_ids", "sender", "cluster_id", "channel"]),
            owners[order],
        )
        columns = shuffled(dice, [(f"time_{unit}", t[order] * UNITS[unit]), other])
    write(dice, columns, headed=headed)
    try:
        got = read_pulses("a.csv", threshold=1e-3)
    except ValueError as refusal:
        assert "=" in str(refusal), seed
        return False
    trains = got if isinstance(got, list) else [got]
    assert len(trains) == owners.max() + 1, seed
    for number, a in enumerate(trains):
        np.testing.assert_allclose(a.times, t[owners == number], atol=1e-12, err_msg=str(seed))
        assert a.polarities.tolist() == signs[owners == number].tolist(), seed
    return True


@pytest.mark.parametrize("read", [read_samples, read_trains])
def test_the_right_values_or_a_refusal(read):
    assert np.mean([read(seed) for seed in range(250)]) > 0.65


def lines(rows, heading=None):
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    Path("a.csv").write_text((f"{heading}\n" if heading else "") + text)
    return "a.csv"


def test_a_column_that_only_rises_is_refused_with_both_readings():
    ramp = np.cumsum(np.random.default_rng(0).uniform(1, 1.3, 50)).round(4)
    path = lines(zip(ramp, np.sin(ramp), strict=True), "depth,pressure")
    with pytest.raises(ValueError, match='roles="depth=time" or roles="depth=signal"'):
        open_recording(path, rate=1)
    assert open_recording(path, rate=1, roles="depth=signal").channels == 2
    timed = open_recording(path, roles={"depth": "time"}, time_unit="ms", even_rows=True)
    assert timed.rate == pytest.approx(1000 / np.diff(ramp).mean(), rel=0.03)
    np.testing.assert_array_equal(timed.read()[:, 0], np.sin(ramp))


def test_missing_rows_are_resampled_though_the_rate_is_stated():
    kept = np.delete(np.arange(1000), [400, 401, 700])
    path = lines(zip(kept / 250, kept % 7, strict=True), "# fs = 250\ntime_s,x")
    assert open_recording(path).frames == 1000
    assert open_recording(path, even_rows=True).frames == 997


def test_a_rate_that_no_instrument_has_is_refused():
    path = lines(((i * 2e-7, i % 5) for i in range(50)), "time (ps),x")
    with pytest.raises(ValueError, match="no instrument has"):
        open_recording(path)
    assert open_recording(path, time_unit="s").rate == 5e6


def test_settings_are_no_headings():
    above = "Memory Length,50,\nHorizontal Units,S,\nSampling Period,5.000E-05,\n"
    above += "Mode,Detail,\nWaveform Data,"
    recording = open_recording(lines(((f"{i * 5e-5:e}", i % 5, "") for i in range(50)), above))
    assert (recording.rate, recording.channels) == (20_000, 1)


def test_alternating_levels_are_no_polarities():
    path = lines((0.1 * i**1.1, i % 2) for i in range(9))
    with pytest.raises(ValueError, match='wires="1" or roles="1=polarity"'):
        read_pulses(path, threshold=1)
    assert read_pulses(path, threshold=1, wires="1").polarities.tolist() == [1] * 4
    assert read_pulses(path, threshold=1, roles="1=polarity").polarities.sum() == -1


def test_neurons_in_rows_in_columns_and_by_name(sh):
    spikes = [[0.5, 0.75, 0.9, 1.5], [0.125, 0.25], [0.3, 0.8, 2.5]]
    assert [a.times.tolist() for a in pt.load(lines(spikes), threshold=1)] == spikes
    columns = lines(([*row, "", ""][i] for row in spikes) for i in range(4))
    assert [
        a.times.tolist() for a in pt.load(columns, threshold=1, roles="columns=neuron")
    ] == spikes
    named = lines(
        ((t, n) for n, row in zip("cab", spikes, strict=True) for t in row), "time_s,unit"
    )
    assert pt.load(named, threshold=1, neuron="b").times.tolist() == spikes[2]
    assert json.loads(sh("info a.csv --threshold 1 --json"))["channels"] == 3
    assert "neurons a, b, c" in sh.notes


@pytest.mark.parametrize("timed", [False, True])
def test_sigroks_csv_has_its_rate_in_a_comment(timed):
    rows = ([500 * i] * timed + [int(i % 20 == 10), 0] for i in range(200))
    a = read_pulses(
        lines(rows, "; Samplerate: 2 MHz\n" + "Time," * timed + "D0,D1"), threshold=1, wires="D0"
    )
    np.testing.assert_allclose(a.times, np.arange(10, 200, 20) / 2e6)


def test_info_shows_how_a_table_is_read(sh):
    lines(((i, i / 4, i % 3, "x") for i in range(20)), "index,t [ms],U,note")
    facts = json.loads(sh("info a.csv --json"))
    assert (facts["samp_rate"], facts["samples"], facts["names"]) == (4000, 20, ["U"])
    assert [column["role"] for column in facts["columns"]] == ["ignore", "time", "signal", "ignore"]
    assert "column 1 (t [ms]): time in milliseconds; it is headed so" in sh("info a.csv")


def test_every_option_that_a_message_names_exists():
    flags = set(re.findall(r"--[a-z][a-z-]*", json.dumps(record.commands()))) | {
        "--center-freq",
        "--help",
        "--version",
    }
    for path in (ROOT / "python/pulsetrain").rglob("*.py"):
        text = path.read_text()
        named = {
            f"--{name.replace('_', '-')}" for name in re.findall(r"\boption\(['\"](\w+)", text)
        }
        if path.name not in ("tools.py", "_riff.py"):  # which name those of other programs
            named |= set(re.findall(r"(?<![\w-])--[a-z][a-z-]*[a-z](?![-{\w])", text))
        assert named <= flags, path


def test_a_note_names_the_flag_for_a_frequency(sh):
    np.ones(64, "c8").tofile("gps_4MHz.cf32")
    sh("encode gps_4MHz.cf32 --rate 4M --exact -o a.ifc")
    assert "--freq gives one" in sh.notes


def test_a_variable_named_neurons_does_not_renumber_them(tmp_path):
    spikes = {"times": [1.0, 2, 3, 4, 5, 6], "neuron_id": [1, 1, 2, 2, 3, 3], "neurons": 3}
    scipy.io.savemat(path := tmp_path / "spikes.mat", spikes)
    with pytest.warns(RuntimeWarning, match="neurons 1, 2, 3"):
        trains = read_pulses(path, threshold=1)
    assert [a.times.tolist() for a in trains] == [[1, 2], [3, 4], [5, 6]]
