# SPDX-License-Identifier: GPL-3.0-or-later
"""A file that this process has open is never destroyed."""

import errno
import os
import tempfile

import numpy as np
import pytest
from gnuradio import blocks, ifc
from graph_support import Gate, Graph, train_in, wait

OLD = ifc.PulseTrain([0.25, 0.5], [1, -1], 1, stop=1, samp_rate=8)


@pytest.fixture
def path(tmp_path):
    ifc.save(old := tmp_path / os.fsdecode(b"caf\xe9.ifc"), OLD)
    return old


def record(path, count):
    graph, sink = Graph(), ifc.file_sink(path)
    times = np.arange(1, count + 1) / 8
    graph.feed(sink, ifc.train_source(ifc.PulseTrain(times, np.ones(count), 1, stop=9), 8))
    graph.finish()
    return graph, sink


@pytest.mark.parametrize(
    "opener",
    [
        ifc.file_source,
        lambda name: blocks.file_source(1, name),
        lambda name: blocks.file_sink(1, name, True),
    ],
)
def test_a_sink_refuses_a_file_that_is_in_use_under_any_name(path, opener):
    os.link(path, alias := path.with_name("alias"))
    user = opener(str(alias))
    with pytest.raises(OSError, match=r"caf.\.ifc, which this program is") as refusal:
        ifc.file_sink(path)
    assert refusal.value.errno == errno.EBUSY and len(ifc.load(path)) == 2
    del user
    record(path, 5)
    assert len(ifc.load(alias)) == 5


def test_a_sink_that_was_made_first_refuses_when_it_runs(path, capfdbinary):
    graph, sink = Graph(), ifc.file_sink(path)
    graph.feed(sink, ifc.file_source(path))
    graph.finish()
    assert "is reading" in sink.fault() and b"is reading" in capfdbinary.readouterr().out
    assert list(ifc.load(path).times) == [0.25, 0.5]


def test_a_file_that_is_being_recorded_is_not_replaced(path):
    graph, sink, gate = Graph(), ifc.file_sink(path), Gate()
    encoder = graph.feed(ifc.encoder_f(8, 0.25), graph.source(np.ones(99), repeat=True))
    graph.feed(sink, encoder)
    graph.feed(gate, graph.feed(ifc.reconstructor_f(), encoder))
    graph.start()
    try:
        gate.wait_for(1)
        for replace in (lambda: ifc.save(path, OLD), lambda: ifc.file_sink(path)):
            with pytest.raises(OSError, match="is writing"):
                replace()
    finally:
        graph.stop()
        wait(graph)
    assert not sink.fault()


def test_of_two_sinks_on_one_path_one_refuses(path, capfdbinary):
    graph, sinks = Graph(), [ifc.file_sink(path), ifc.file_sink(path)]
    for sink in sinks:
        graph.feed(sink, ifc.train_source(OLD))
    graph.finish()
    assert sorted("is writing" in sink.fault() for sink in sinks) == [False, True]
    assert list(ifc.load(path).times) == [0.25, 0.5]


def test_blocks_that_have_finished_keep_their_file_and_free_its_name(path):
    path.chmod(0o640)
    graph, source = Graph(), ifc.file_source(path)
    played = graph.pulses(source)
    graph.finish()
    first = record(path, 3)
    second = record(path, 4)
    assert len(ifc.load(path)) == 4 and path.stat().st_mode & 0o777 == 0o640
    played.reset()
    graph.finish()
    assert list(train_in(played).times) == [0.25, 0.5]

    # A sink whose file was replaced starts a new one, and does not append to what is gone.
    first[0].finish()
    assert len(ifc.load(path)) == 3
    ifc.save(path, OLD)
    second[0].finish()
    assert len(ifc.load(path)) == 4
    assert list(path.parent.iterdir()) == [path]


def test_a_temporary_file_that_is_held_open_can_be_recorded_in():
    with tempfile.NamedTemporaryFile() as held:
        record(held.name, 3)
        assert held.read(4) == b"\x89IFC"
        record(held.name, 4)
        assert len(ifc.load(held.name)) == 4


def test_a_source_names_its_file_whatever_the_bytes(path):
    ifc.save(path, ifc.PulseTrain([0.5], [1], 1))
    with pytest.raises(ValueError, match=r"since .*caf.\.ifc has none"):
        ifc.file_source(path)
