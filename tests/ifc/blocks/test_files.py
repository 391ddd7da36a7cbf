# SPDX-License-Identifier: GPL-3.0-or-later
"""The .ifc file, through save, load and the file blocks."""

import errno
import struct
import subprocess
import sys
import warnings
import zlib
from fractions import Fraction

import file_oracle
import numpy as np
import pmt
import pytest
from gnuradio import blocks, ifc
from graph_support import Gate, Graph, offsets, tag, train_in, wait
from support import DEADLINE, ROOT, noise, outside_files

RATE = 250e3
THETA = 0.5 / RATE
DATA = ROOT / "tests/data"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "pulses.ifc"


def facts(a):
    """Everything about a train. repr keeps every bit of a float."""
    if not isinstance(a, ifc.PulseTrain):
        return type(a), [facts(part) for part in a]
    names = "start stop threshold leak refractory clock max_interval lead samp_rate center_freq"
    values = [None if (v := getattr(a, name)) is None else float(v).hex() for name in names.split()]
    return a.times.tobytes(), a.polarities.tobytes(), values, a.changes, a.anchors


def known_trains():
    """What version1_arrays.ifc holds: one train for each coding of times."""
    n = np.arange(1, 41)
    signs = np.where(n % 3, 1, -1)
    return [
        ifc.PulseTrain(np.sqrt(n) - 3, signs, 0.25, start=-3),
        ifc.PulseTrain(
            n * n * 1e-6,
            signs,
            0.001,
            40,
            2e-6,
            stop=0.002,
            clock=1e-6,
            max_interval=0.5,
            samp_rate=48e3,
            changes=[ifc.Change("gap", 20, 0.00042, 0.002, clock=1e-6, lead=1e-5)],
            anchors=[(0.0, 1_800_000_000, 0.125)],
            center_freq=433.92e6,
        ),
        ifc.PulseTrain(n * 2.5 / 1000, signs, 0.5, stop=0.125, samp_rate=1000),
    ]


def radio(item, seconds, freq):
    time = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(0.25))
    return [tag(item, "rx_time", time), tag(item, "rx_freq", freq)]


def record(path, x, *args, max_items=10_000_000, **keywords):
    """Encode into a file, and return vector sinks with the same streams."""
    graph = Graph()
    encoder = graph.encode(x, *(args or (RATE, THETA)), **keywords)
    ports = [(encoder, port) for port in range(1 + np.iscomplexobj(x))]
    graph.feed(ifc.file_sink(path, iq=len(ports) == 2), *ports)
    sinks = [graph.pulses(port) for port in ports]
    graph.finish(max_items)
    return sinks


def record_known_stream(path):
    """What version1_stream.ifc holds: the level 0.5 - 0.25j, with a gap and a retune."""
    tags = [*radio(0, 1_800_000_000, 433.92e6), *radio(100, 1_800_000_009, 868.3e6)]
    record(path, np.full(200, 0.5 - 0.25j), 1024, 2.25 / 1024, clock=2**-18, tags=tags)


def play(source, ports=1, max_items=10_000_000):
    graph = Graph()
    sinks = [graph.pulses((source, port)) for port in range(ports)]
    graph.finish(max_items)
    return sinks


def exact(sink):
    """The item, the time after it and the polarity of each pulse."""
    rows = [
        np.column_stack([b.offset + np.floor(b.times), b.times % 1, b.polarities])
        for b in ifc.read_tags(sink.tags())
    ]
    return np.concatenate(rows)


def tunings(sink):
    return [(t.offset, pmt.to_double(t.value)) for t in sink.tags() if str(t.key) == "rx_freq"]


def test_version_1_is_still_read():
    assert facts(ifc.load(DATA / "version1_arrays.ifc")) == facts(known_trains())
    with pytest.warns(RuntimeWarning, match="retuned"):
        i, q = ifc.load(DATA / "version1_stream.ifc")
    for rail, period, sign in ((i, 4.5, 1), (q, 9, -1)):
        (gap,) = rail.changes
        assert (gap.kind, rail.stop, rail.center_freq) == ("gap", 200 / 1024, 433.92e6)
        assert [anchor.seconds for anchor in rail.anchors] == [1_800_000_000, 1_800_000_009]
        assert set(rail.polarities) == {sign}
        for times in np.split(rail.times * 1024, [gap.index]):
            assert list(np.diff(times)) == [period] * (int(99.5 / period) - 1)


def test_the_specification_is_enough_to_read_pulses(path):
    trains = known_trains()
    ifc.save(path, trains)
    got = list(file_oracle.pulses(path.read_bytes()))
    assert {coding for _, _, coding, _, _ in got} == {0, 1, 2}
    for index, a in enumerate(trains):
        mine = [(time, sign) for rail, _, _, time, sign in got if rail == index]
        assert mine == list(zip(a.times, a.polarities, strict=True))

    (sink,) = record(path, noise(200_000) / 50, clock=1.1e-6)
    got = [(b + Fraction(t), sign) for _, b, _, t, sign in file_oracle.pulses(path.read_bytes())]
    assert got == [(int(item) + Fraction(after), sign) for item, after, sign in exact(sink)]


@pytest.mark.parametrize("clock", [0, 2**-21 / RATE, 1e-10])
def test_the_specification_is_enough_for_every_version(path, clock):
    level = np.repeat([20, 0, 100], 3000)
    x = (level * (noise(9000, 0, 0.1) + 1j * noise(9000, 1, 0.1)) / 4).round() / 128
    white = np.random.default_rng(0).choice([-1, 0.25, 0.5], 9000)
    records = set()
    for samples in (x, white):
        sinks = record(path, samples, RATE, None, clock=clock)
        got = list(file_oracle.pulses(path.read_bytes(), records))
        for index, sink in enumerate(sinks):
            mine = [(b + Fraction(t), sign) for rail, b, _, t, sign in got if rail == index]
            assert mine == [
                (int(item) + Fraction(after), sign) for item, after, sign in exact(sink)
            ]
    assert records >= ({25, 27, "FLAC", "zstd"} if clock else {24})


@pytest.mark.parametrize("name", ["steady_arrays.ifc", "steady_stream.ifc"])
def test_the_specification_is_enough_for_released_files(name):
    path = ROOT / "tests/released/21b1d30" / name
    assert len(list(file_oracle.pulses(path.read_bytes()))) == sum(map(len, ifc.load(path)))


def test_what_was_saved_is_loaded_bit_for_bit(path):
    x = noise(100_000)
    a, z = ifc.encode(x, RATE, THETA, leak=40), ifc.encode(x + 0.3j, RATE, THETA, clock=1e-7)
    odd = ifc.PulseTrain([-1e300, -0.0, 0.0, 5e-324, 1e9 + 0.1], [1, -1, 1, 1, -1], 1, start=-1e300)
    piled = ifc.PulseTrain(np.ones(100_000), np.ones(100_000), 1, clock=1)
    empty = ifc.PulseTrain([], [], 1)
    for saved in (a, z, [a], [z, z], a[0.1:0.2], a * a, odd, piled, empty, [a, empty, odd, z.i]):
        ifc.save(path, saved)
        assert facts(ifc.load(path)) == facts(saved)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("how", ["save", "sink"])
def test_a_span_is_the_slice_of_the_whole(path, how):
    x = noise(400_000)
    x[150_000:250_000] = 0
    tags = [*radio(0, 100, 1e6), *radio(60_000, 200, 1e6), tag(300_000, "rx_rate", 100e3)]
    (sink,) = record(path, x, tags=tags, refractory=1e-7)
    whole = ifc.load(path)
    assert facts(whole)[:2] == facts(train_in(sink))[:2]
    assert [change.kind for change in whole.changes] == ["gap", "start"]
    if how == "save":
        ifc.save(path, whole)
    spans = np.sort(np.random.default_rng(0).uniform(-0.1, 2.2, (25, 2)))
    for start, stop in [*spans, (None, 0.3), (2.0, None), (0.7, 0.8), whole.times[[70_000, -9]]]:
        assert facts(ifc.load(path, start, stop)) == facts(whole[start:stop])


@pytest.mark.parametrize(("max_items", "clock"), [(97, 0), (10_000_000, 1.1e-6)])
def test_a_stream_is_played_as_it_was_recorded(path, max_items, clock):
    x = noise(300_000) + 0.01j * noise(300_000, 1)
    tags = [*radio(0, 100, 1e6), *radio(140_001, 200, 2e6), tag(200_000, "rx_rate", 1e6)]
    sent = record(path, x, tags=tags, clock=clock, max_items=max_items)
    for got, wanted in zip(play(ifc.file_source(path), 2, max_items), sent, strict=True):
        assert got.data() == wanted.data()
        np.testing.assert_array_equal(exact(got), exact(wanted))
        assert facts(train_in(got)) == facts(train_in(wanted))
        assert tunings(got) == [(0, 1e6), (140_001, 2e6)]
        assert offsets(got.tags(), "ifc_gap") == [140_001]
        assert {0, 140_001} <= set(offsets(got.tags(), "rx_time"))
    assert ifc.load(path, 0.6).i.center_freq == 2e6

    # The first rail alone, from 0.05 s after the change of rate.
    (late,) = play(ifc.file_source(path, start=200_000 / RATE + 0.05))
    rows = exact(sent[0])
    np.testing.assert_array_equal(exact(late), rows[rows[:, 0] >= 250_000] - [250_000, 0, 0])
    assert tunings(late) == [(0, 2e6)]
    assert train_in(late).lead * 1e6 == pytest.approx(
        250_000 - sum(rows[-len(exact(late)) - 1, :2])
    )


def test_a_saved_train_plays_at_any_rate_and_repeats(path):
    a = ifc.PulseTrain([0.25, 0.5, 400.0], [1, -1, 1], 0.1)
    ifc.save(path, a)
    with pytest.raises(ValueError, match="samp_rate must be given"):
        ifc.file_source(path)
    (once,) = play(ifc.file_source(path, samp_rate=2000))
    assert len(once.data()) == 800_000
    assert list(train_in(once).times) == [0.25, 0.5, 400]

    graph = Graph()
    source = ifc.file_source(path, repeat=True, samp_rate=8)
    sink = graph.pulses(graph.feed(blocks.head(1, 6403), source))
    graph.finish()
    assert list(train_in(sink).times[:7]) == [0.25, 0.5, 400, 400.25, 400.5, 800, 800.25]


def test_restarts_and_unlocks_are_appended(path):
    graph = Graph()
    encoder = graph.encode(np.full(1000, 0.3), RATE, THETA)
    graph.feed(ifc.file_sink(path, center_freq=1e6), encoder)
    graph.finish()
    first = ifc.load(path)
    assert (len(first), first.center_freq) == (599, 1e6)

    graph, gate, witness = Graph(), Gate(), ifc.train_sink()
    encoder = graph.feed(ifc.encoder_f(RATE, THETA), graph.source(noise(999), repeat=True))
    graph.feed(ifc.file_sink(path), encoder)
    graph.feed(witness, encoder)
    graph.feed(gate, graph.feed(ifc.reconstructor_f(), encoder))
    kept = []
    for _ in range(2):
        graph.start()
        gate.wait_for(200_000)
        graph.lock()
        graph.unlock()
        gate.wait_for(200_000)
        graph.stop()
        wait(graph)
        kept.append(ifc.load(path))
    before, after = kept
    assert [change.kind for change in after.changes] == ["start"] * 3
    np.testing.assert_array_equal(after.times[: len(before)], before.times)
    np.testing.assert_array_equal(after.times[:100_000], witness.train().times[:100_000])
    assert [kind for _, kind, _ in file_oracle.chunks(path.read_bytes())].count(b"TAIL") == 1


@pytest.mark.parametrize("capture", outside_files("data/rtl433/*.cu8"))
def test_a_clocked_pulse_takes_two_bytes_or_fewer(capture, path):
    x = ((np.fromfile(capture, np.uint8) - 127.5) / 127.5).view(complex)
    for threshold in (0.1 / RATE, 0.5 / RATE):
        z = ifc.encode(x, RATE, threshold, clock=1 / 256 / RATE)
        ifc.save(path, z)
        assert path.stat().st_size <= 2 * sum(map(len, z))
        record(path, x, RATE, threshold, clock=1 / 256 / RATE)
        assert path.stat().st_size <= 2 * sum(map(len, ifc.load(path)))


def test_every_cut_and_every_changed_byte_is_noticed(path):
    data, whole = (DATA / "version1_arrays.ifc").read_bytes(), known_trains()
    for at in range(len(data)):
        path.write_bytes(data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :])
        with pytest.raises(ValueError, match="damaged"):
            ifc.load(path)
        path.write_bytes(data[:at])
        if at < len(data) - 44:
            with pytest.raises(ValueError, match=r"cut off|empty"):
                ifc.load(path)
        else:
            with pytest.warns(RuntimeWarning, match="cut off"):
                assert [facts(a)[:2] for a in ifc.load(path)] == [facts(a)[:2] for a in whole]


def test_the_chunks_before_a_cut_or_damage_are_kept(path, log_lines):
    whole = ifc.encode(noise(200_000), RATE, THETA, clock=0.25 / RATE)
    ifc.save(path, whole)
    data = path.read_bytes()
    places = [at for at, _, _ in file_oracle.chunks(data)]
    second, third = places[2:4]
    count = len(list(file_oracle.pulses(data[:second])))
    for cut in (second, second + 43, second + 44, third - 1):
        path.write_bytes(data[:cut])
        with pytest.warns(RuntimeWarning, match=r"cut off: all after 0\.\d+ s is missing"):
            part = ifc.load(path)
        np.testing.assert_array_equal(part.times, whole.times[:count])
    for bad in (data[:second] + data[third:], data[: second + 99] + data[second + 100 :]):
        path.write_bytes(bad)
        with pytest.raises(ValueError, match=f"damaged in the chunk at byte {second}") as caught:
            ifc.load(path)
        intact = float(str(caught.value).split("before ")[1].split()[0])
        assert count - 3 < len(ifc.load(path, stop=intact)) <= count
        source = ifc.file_source(path)
        assert count - 20 < len(train_in(play(source)[0])) <= count
        assert "damaged" in source.fault()
    # Damage before a span is passed over unread.
    path.write_bytes(data[: second + 99] + bytes([~data[second + 99] & 255]) + data[second + 100 :])
    assert facts(ifc.load(path, 0.75)) == facts(whole[0.75:])


def test_a_newer_version_is_refused_and_optional_additions_are_not(path):
    data = (DATA / "version1_arrays.ifc").read_bytes()
    preamble = data[:8] + struct.pack("<I", 4)
    path.write_bytes(preamble + struct.pack("<I", zlib.crc32(preamble)) + data[16:])
    with pytest.raises(ValueError, match="version 4, and this gr-ifc reads versions 1 to 3"):
        ifc.load(path)

    def extended(record, extra):
        parts = [
            (kind, payload + bytes([record, 2, 7, 7]), data[at:])
            for at, kind, payload in file_oracle.chunks(data)
        ]
        parts.insert(1, (extra, b"hello", data[16:]))
        made = (file_oracle.chunk(k, n, *rest) for n, (k, *rest) in enumerate(parts))
        path.write_bytes(data[:16] + b"".join(made))
        return ifc.load(path)

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert facts(extended(64, b"note")) == facts(known_trains())
    for needed in ((63, b"note"), (64, b"NOTE")):
        with pytest.raises(ValueError, match="unknown type"):
            extended(*needed)


def test_a_full_disk_loses_nothing_that_was_written(path):
    old = path.with_name("old.ifc")
    ifc.save(old, known_trains())
    code = f"""
import resource
from gnuradio import blocks, gr, ifc
resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))
try:
    ifc.save({str(old)!r}, ifc.encode([0.3] * 1_000_000, 1, 0.7))
except OSError as fault:
    print("errno", fault.errno)
top, sink = gr.top_block(), ifc.file_sink({str(path)!r})
top.connect(blocks.vector_source_f([0.5], True), ifc.encoder_f(1, 0.75), sink)
top.run()
print("fault:", sink.fault())
"""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=DEADLINE
    )
    assert f"errno {errno.EFBIG}" in done.stdout, done.stderr
    assert "fault: cannot write" in done.stdout
    assert facts(ifc.load(old)) == facts(known_trains())
    assert sorted(path.parent.iterdir()) == [old, path]
    with pytest.warns(RuntimeWarning, match="cut off"):
        a = ifc.load(path)
    assert len(a) > 100_000
    np.testing.assert_allclose(a.times, 1.5 * np.arange(1, len(a) + 1), rtol=0, atol=1e-6)


def test_bad_arguments_name_their_cause(path, log_lines):
    a = known_trains()[0]
    for wrong in ([], [a, ifc.IQ(a, a)], np.ones(3)):
        with pytest.raises(TypeError, match="PulseTrain, an IQ or a list"):
            ifc.save(path, wrong)
    for call in (ifc.load, ifc.file_source, ifc.file_sink, lambda name: ifc.save(name, a)):
        with pytest.raises(FileNotFoundError, match="nowhere"):
            call(path.parent / "nowhere" / "a.ifc")
    path.write_text("time,value\n" * 9)
    with pytest.raises(ValueError, match=r"not an \.ifc file"):
        ifc.file_source(path)
    with pytest.raises(ValueError, match="recorded at 1024 Hz"):
        ifc.file_source(DATA / "version1_stream.ifc", samp_rate=1000)

    graph = Graph()
    graph.feed(ifc.file_sink(path), blocks.vector_source_b([0] * 100))
    assert path.read_text().startswith("time")  # until it runs
    graph.finish()
    with pytest.raises(ValueError, match="no pulse tag"):
        ifc.load(path)


def test_playing_from_before_the_first_pulse_assumes_no_refractory_period(tmp_path):
    path, graph = tmp_path / "a.ifc", Graph()  # the first pulse comes after 3 s
    ifc.save(path, ifc.encode(np.full(9000, 0.5), 1000, 1.5, refractory=0.3, max_interval=5))
    sink = graph.samples(graph.feed(ifc.file_source(path, start=1)))
    graph.finish()
    np.testing.assert_allclose(sink.data()[:5000], 0.5, atol=1e-6)
