# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables of samples as oscilloscopes, simulators, PhysioNet and MATLAB save them."""

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from pulsetrain.formats import is_pulse_table, open_recording

N = np.arange(600)
T = (N - 300) * 5e-6
A, B = np.round(np.sin(N / 20), 3), np.round(np.cos(N / 7), 3)


def rows(form, count=600):
    return [form.format(n=n + 22, t=T[n], a=A[n], b=B[n]) for n in range(count)]


def above(head, form, count=600):
    return "\r\n".join([*head.split("|"), *rows(form, count)])


def beside(settings, form, count=600, lead=()):
    right = [*lead, *rows(form, count)]
    left = [*settings.split("|"), *[",,"] * len(right)]
    right += [""] * (settings.count("|") + 1 - len(right))
    return "\n".join(f"{a},{b}".replace("@", a) for a, b in zip(left, right, strict=False))


def saved(folder, text):
    (folder / "a.csv").write_text(text)
    return folder / "a.csv"


TDS = (
    "Record Length,6.000000e+02,|Sample Interval,5.000000e-06,|Trigger Point,3.0e+02,|,,|,,|"
    "Source,CH1,|Vertical Units,V,|Vertical Scale,1.0e+00,|Horizontal Units,s,|Pt Fmt,Y,"
)
DPO = (
    '"Record Length",600,"Points"|"Sample Interval",4.99999987e-006,s|"Trigger Point",300,"Samples"'
)
SIGLENT = (
    "Record Length,600,|Sample Interval,CH1:0.0000000013 CH2:0.0000000013,|"
    "Vertical Units,CH1:V CH2:V,|Horizontal Units,s,|Horizontal Scale,0.00025,"
)
MDO = (
    "Model,MDO3014|Firmware Version,1.20||Waveform Type,ANALOG,,Waveform Type,ANALOG|"
    "Horizontal Units,s,,Horizontal Units,s|Sample Interval,5e-06,,Sample Interval,5e-06|"
    "Record Length,600,,Record Length,600|Probe Attenuation,10,,,|,,,,|Label,,,Label,"
)
INFINIIUM = (
    ",Channel 1|Revision:,0|Points:,600|XInc:,5.00000E-06|XOrg:,-1.5E-03|XUnits:,Second|"
    "YUnits:,Volt|Date:,5 MAR 2021|Time:,10:11:12|Max Bandwidth:,4E+09|Min Bandwidth:,0"
)
#: A writer, what it is given, and how many channels result.
SCOPES = {
    "InfiniiVision": (above, "x-axis,1,2|second,Volt,Ampere", "{t:+.6E},{a:+E},{b:+E}", 2),
    "InfiniiVision, no units": (above, "x-axis,1", "{t:+.6E},{a:+E}", 1),
    "ngspice's print": (above, "Index   time     v(out)", "{n}\t{t:e}\t{a:e}\t", 1),
    "Infiniium": (above, INFINIIUM + "|Time Tags (Channel 1),Channel 1", "{t:E},{a}", 1),
    "Infiniium, no headings": (above, INFINIIUM + "|Data:,", "{t:E}, {a}", 1),
    "Infiniium, values alone": (above, INFINIIUM + "|Data:", "{a}", 1),
    "DS1000Z": (
        above,
        "X,CH1,CH2,Start,Increment,|Sequence,Volt,Volt,-1.5e-03,5.0e-06",
        "{n},{a},{b},",
        2,
    ),
    "DS1000Z, digital": (
        above,
        "X,CH1,D7-D0,Start,Increment,|Counter,Volt,,-1e-3,5E-6",
        "{n},{a},0x01,",
        1,
    ),
    "DS1000E": (above, "Time,X(CH2),|Second,Volt,", "{t:.7e},{a:e},", 1),
    "DS1000B": (above, ",CH2,CH4|Second,Volt,Volt", "{t:.5e},{a},{b}, ", 2),
    "DS1000D": (above, "X,CH 1 (V),CH 2 (V)", "{t:.8f},{a},{b}", 2),
    "Rigol, pairs": (
        above,
        "X(CH1),CH1,X(CH2),CH2|Second,Volt,Second,Volt",
        "{t:e},{a},{t:e},{b}",
        2,
    ),
    "DHO": (above, "CH1V,t0 =-1.500000e-03, tInc = 5.000000e-06,", "{a:e},,", 1),
    "DHO, screen": (above, "Time(s),CH1V,CH2V", "{t:e},{a},{b}", 2),
    "MSO5000": (above, "CH1(V),CH2(V),t0 = -0.0015s, tInc = 5e-06,", "{a:+E},{b:+E},,", 2),
    "TDS": (beside, TDS, "  {t:.12f},  {a:.5f},", 1),
    "TDS, two traces": (beside, TDS, "{t:.12f},{a},,@,{t:.12f},{b},", 2),
    "DPO7000": (beside, DPO, "{t:.8e},{a:e},{b:e}", 2),
    "MDO": (above, MDO + "|TIME,CH1,,TIME,CH2", "{t:e},{a},,{t:e},{b}", 2),
    "Tektronix, headings alone": (above, "TIME,CH1", "{t:e},{a}", 1),
    "SDS1000X": (
        above,
        "Record Length,Analog:600|Sample Rate,1000000000.0|Horizontal Scale, 0.0001|Second,Volt",
        "{t:.11f},{a}",
        1,
    ),
    "SDS2000X": (
        above,
        "Record Length,Analog:600|Sample Interval,5.0E-06|Source,CH1|Second,Value",
        "{t:E},{a}",
        1,
    ),
    "SDS1000": (above, SIGLENT + "||Source,CH1,CH2|Second,Volt,Volt", "{t:.11f},{a},{b}", 2),
    "SDS1000, beside": (
        lambda *a: beside(*a, lead=["Source,CH1", "Second,Volt"]),
        SIGLENT,
        "{t:.11f},{a}",
        1,
    ),
    "LeCroy": (
        above,
        "LECROYWS434,1,Waveform|Segments,1,SegmentSize,600|Time,Ampl",
        "{t:g},{a}",
        1,
    ),
    "a rate in a comment": (above, "# Sample rate: 200 kHz|a,b", "{a},{b}", 2),
}


@pytest.mark.parametrize("count", [5, 600])
@pytest.mark.parametrize("name", SCOPES)
def test_an_oscilloscope_needs_no_option(tmp_path, name, count):
    write, head, form, channels = SCOPES[name]
    path = saved(tmp_path, write(head, form, count))
    recording = open_recording(path)
    assert_array_equal(recording.read(), np.c_[A, B][:count, :channels])
    assert (recording.rate, recording.frames) == (200_000, count)
    assert not is_pulse_table(path)


def test_columns_beside_settings_keep_their_numbers(tmp_path):
    recording = open_recording(saved(tmp_path, beside(DPO, "{t:e},{a},{b}")), columns="5")
    assert_array_equal(recording.read()[:, 0], B)
    assert (recording.rate, recording.notes) == (200_000, [])


def test_times_with_too_few_digits_are_still_a_clock(tmp_path):
    times = (np.arange(5000) - 2500) * 5e-6  # in steps of 1e-4 at the ends
    text = "".join(f"{t:.2e},{n % 7}\n" for n, t in enumerate(times))
    recording = open_recording(saved(tmp_path, "X,CH1\nSecond,Volt,\n" + text))
    assert_array_equal(recording.read()[:, 0], np.arange(5000) % 7)
    assert (recording.rate, recording.notes) == (200_000, [])


@pytest.mark.parametrize("count", [600, 16384])
def test_times_added_up_in_float32(tmp_path, count):
    times = np.cumsum(np.float32([-count * 2e-6, *[4e-6] * (count - 1)]))
    text = "X,CH1,\nSecond,Volt,\n" + "".join(f"{t:.7e},0.5,\n" for t in times)
    recording = open_recording(saved(tmp_path, text))
    assert (recording.rate, recording.frames, recording.notes) == (250_000, count, [])


def test_a_round_interval_gives_the_rate(tmp_path):
    text = "time_ms,v\n" + "".join(f"{n * 1.28e-3:.4f},{n % 7}\n" for n in range(2000))
    assert open_recording(saved(tmp_path, text)).rate == 781_250


def test_physionets_signal_may_begin_late(tmp_path):
    text = "'Elapsed time','II'\n'seconds','mV'\n0.000,-\n0.008,-0.5\n0.016,0.25\n"
    recording = open_recording(saved(tmp_path, text))
    assert (recording.read().tolist(), recording.rate) == ([[-0.5], [0.25]], 125)
    assert "1 row with no sample" in recording.notes[0]


def test_blank_cells_are_passed_over_only_at_the_ends(tmp_path):
    lines = [x if 450 <= n < 590 else f"{T[n]:E}," for n, x in enumerate(rows("{t:E},{a}"))]
    head = ["x-axis,1", "second,Volt"]
    recording = open_recording(saved(tmp_path, "\n".join(head + lines)))
    assert_array_equal(recording.read()[:, 0], A[450:590])
    assert "460 rows" in recording.notes[0]
    lines[500] = f"{T[500]:E},"
    with pytest.raises(ValueError, match="line 503: column 1 is empty"):
        open_recording(saved(tmp_path, "\n".join(head + lines)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (above("x-axis,FFT|Hertz,dBV", "{n},{a}"), "spectrum"),
        (above("Record Length,600|Horizontal Units,Hz|TIME,MATH", "{n},{a}"), "spectrum"),
        (above("TIME,CH1,,TIME,CH2", "{t:e},{a},,{n},{b}"), "0 and 3 .* different times"),
        (above("Sample rate,44,100|a,b", "{a},{b}"), "gives no sample rate"),
        (above("Sample interval,10|a,b", "{a},{b}"), "gives no sample rate"),
        (above("'sample #','MLII'", "{n},{a}"), "gives no sample rate"),
        ("time_s,v\n0,1\n1,2\n0,3\n1,4\n", "go back"),
        ("time,v\n0,1\n1,2\n5,3\n", "steps by 1 to 4 and names no unit"),
        ("time_s,v\n0,1\n1e-9,2\n2e-9,3\n5,3\n", "how finely"),
        ("time,v\n0 s,1.5\n1 s,2.5\n", 'column time holds "0 s"'),
        ("time_s,v\n", "holds no samples"),
        ("", "holds no samples"),
    ],
    ids=range(12),
)
def test_what_a_table_lacks_is_named(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        open_recording(saved(tmp_path, text))


@pytest.mark.parametrize("rate", [360, 720, 2000])
@pytest.mark.parametrize(
    ("heading", "unit", "form"),
    [
        ("Elapsed time", "seconds", "{t:.3f}"),
        ("Elapsed time", "minutes", "{minutes:.5f}"),
        ("Elapsed time", "hh:mm:ss.mmm", "'{m:.0f}:{s:06.3f}'"),
        ("Time and date", "hh:mm:ss.mmm dd/mm/yyyy", "'[10:0{m:.0f}:{s:06.3f} 31/01/2001]'"),
        ("sample interval", "{interval:g} sec", "{n}"),
    ],
    ids=range(5),
)
def test_physionet(tmp_path, rate, heading, unit, form):
    lines = [f"'{heading}','II','ABP'", f"'{unit.format(interval=1 / rate)}','mV','mmHg'"]
    for n in N:
        t = 59.75 + n / rate
        m, s = divmod(round(t, 3), 60)
        lines.append(f"{form.format(n=n, t=t, minutes=t / 60, m=m, s=s)},{A[n]},{B[n]}")
    recording = open_recording(saved(tmp_path, "\n".join(lines)), columns="II,ABP")
    assert_array_equal(recording.read(), np.c_[A, B])
    assert (recording.rate, recording.notes) == (rate, [])


@pytest.mark.parametrize(
    ("head", "form", "rate"),
    [
        ("time\tV(out)\n", "{0:.9e}\t{1:e}", None),
        ("time\tV(out)\n", "{0:.9e}\t{1:e}", 30e3),
        ("time,out\n", "{0:.9e},{1:e}", 1e6),
        ("", " {0:.8e} {1:e} {0:.8e} {1:e}", 1e6),
    ],
    ids=["LTspice", "slower", "no unit", "ngspice"],
)
def test_uneven_times_give_the_signal_that_they_describe(tmp_path, head, form, rate):
    times = np.cumsum(np.r_[0, np.full(300, 1e-6), np.full(299, 2e-5)])
    text = head + "\n".join(form.format(t, np.sin(2e3 * np.pi * t)) for t in times)
    recording = open_recording(saved(tmp_path, text), rate=rate)
    got = recording.read()
    assert recording.rate == (rate or 1e6)
    assert len(got) == recording.frames == round(times[-1] * recording.rate) + 1
    wanted = np.sin(2e3 * np.pi * np.arange(len(got)) / recording.rate)
    assert abs(got - wanted[:, None])[1:-1].max() < 0.004  # a chord is off by (ωh)² / 8
    assert "straight lines" in recording.notes[-1]
    assert_array_equal(np.concatenate(list(recording.blocks(7))), got)


def test_a_spike_between_samples_keeps_its_area(tmp_path):
    text = "time_s,v\n0,0\n3.2,0\n3.2,50\n3.21,50\n3.22,0\n6,0\n"
    got = open_recording(saved(tmp_path, text), rate=1).read()[:, 0]
    assert_allclose(got, [0, 0, 0, 0.75, 0, 0, 0], atol=1e-12)


@pytest.mark.parametrize(("head", "form"), [("time_ms", "{0}"), ("time_s", "{1:.6f}")])
def test_missing_rows_move_no_others(tmp_path, head, form):
    kept = np.delete(N, [100, 101, 400])
    text = f"{head},v\n" + "".join(f"{form.format(n, n / 360)},{A[n]}\n" for n in kept)
    recording = open_recording(saved(tmp_path, text))
    assert recording.rate == (1000 if head == "time_ms" else 360)
    assert_allclose(recording.read()[:, 0], np.interp(N, kept, A[kept]), atol=1e-4)


def test_two_sizes_of_step_in_turn_are_no_clock(tmp_path):
    times = np.cumsum(np.r_[0, [2] * 100, [3] * 100])
    text = "time_ms,v\n" + "".join(f"{t},{t / 2}\n" for t in times)
    assert_allclose(open_recording(saved(tmp_path, text), rate=1e3).read()[:, 0], N[:501] / 2)


def test_uneven_rows_in_many_blocks(tmp_path):
    times = np.cumsum(np.r_[0, np.random.default_rng(0).uniform(0, 1e-3, 200_000)])
    scipy.io.savemat(tmp_path / "a.mat", {"tout": times, "y": 3 * times})
    got = open_recording(tmp_path / "a.mat", rate=100).read()[:, 0]
    assert_allclose(got[1:-1], 0.03 * np.arange(1, round(100 * times[-1])), rtol=1e-8)


COUNTS = (200 * np.c_[A, B]).astype("i2")
MATS = {
    "vector": ({"x": A, "Fs": 250}, A[:, None]),
    "a name like a time's": ({"time_series": A, "fs": 250}, A[:, None]),
    "constants": ({"val": np.full((2, 9), 5), "fs": 250}, np.full((9, 2), 5)),
    "columns": ({"y": np.c_[A, B], "dt": 0.004, "range": [-1, 1]}, np.c_[A, B]),
    "rows of integers": ({"val": COUNTS.T, "fs": 250}, COUNTS),
    "complex": ({"Y": A + 1j * B, "XDelta": 0.004}, (A + 1j * B)[:, None]),
    "times": ({"a": A, "p": B, "time_ms": 4 * N}, np.c_[A, B]),
    "float32 times": ({"t_s": np.float32(500 + N / 250), "x": A}, A[:, None]),
    "times in a matrix": ({"m": np.c_[N / 250, A], "fs": 250}, A[:, None]),
    "Keysight": (
        {"Channel_1": {"Data": COUNTS[:, :1], "XInc": 0.004, "YInc": 0.5, "YOrg": 1}},
        COUNTS[:, :1] / 2 + 1,
    ),
}


@pytest.mark.parametrize("name", MATS)
def test_mat_of_samples(tmp_path, name):
    variables, wanted = MATS[name]
    scipy.io.savemat(path := tmp_path / "a.mat", variables)
    recording = open_recording(path)
    assert_array_equal(recording.read(), wanted)
    assert (recording.rate, recording.is_complex) == (250, name == "complex")
    assert not is_pulse_table(path)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.hea",
            "a 2 360 600\na.mat 16+24 200(10)/mV 11 1024 0 0 0 II\na.mat 16+24 50 11 4 0 0 0 V5\n",
        ),
        ("a.info", "Sampling frequency: 360 Hz\n1\tII\t200\t10\tmV\n2\tV5\t50\t4\tmV\n"),
    ],
    ids=["hea", "info"],
)
def test_physionets_mat(tmp_path, name, text):
    scipy.io.savemat(path := tmp_path / "a.mat", {"val": COUNTS.T}, format="4")
    with pytest.raises(ValueError, match="gives no sample rate"):
        open_recording(path)
    (tmp_path / name).write_text(text)
    recording = open_recording(path, columns="V5,II")
    assert_allclose(recording.read(), ((COUNTS - [10, 4]) / [200, 50])[:, ::-1], atol=1e-12)
    assert recording.rate == 360


def test_variables_are_chosen_by_name(tmp_path):
    variables = {"m": np.c_[A, B], "short": B[:50], "bad": [1, np.nan, 3], "fs": 1, "dt": 0.5}
    scipy.io.savemat(path := tmp_path / "a.mat", variables)
    assert "not short, bad" in open_recording(path, rate=1).notes[0]
    assert open_recording(path, rate=1, columns="m").channels == 2
    assert_array_equal(open_recording(path, rate=1, columns="short").read()[:, 0], B[:50])
    assert_array_equal(open_recording(path, rate=1, columns="1").read()[:, 0], B)
    for columns, message in [
        ("m", "fs and dt disagree"),
        ("bad", "sample 2 of bad is nan"),
        ("m,short", "differ in length"),
        ("other", 'no single column "other"'),
    ]:
        with pytest.raises(ValueError, match=message):
            open_recording(path, columns=columns)
