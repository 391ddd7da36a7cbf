# SPDX-License-Identifier: GPL-3.0-or-later
"""The tag format, and Python's helpers for it."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, ifc
from graph_support import Graph, offsets, tag, train_in
from support import assert_same_pulses, noise


def literal_tag(offset, times, polarities, **more):
    """A tag built from docs/reference/tag-format.md, with none of our code."""
    value = pmt.to_pmt({"version": 1, "train": {"samp_rate": 1000.0, "threshold": 0.002}, **more})
    value = pmt.dict_add(value, pmt.intern("times"), pmt.init_f64vector(len(times), times))
    signs = pmt.init_u8vector(len(polarities), [p % 256 for p in polarities])
    return tag(offset, "ifc_pulses", pmt.dict_add(value, pmt.intern("polarities"), signs))


def reconstruct(n, tags):
    graph = Graph()
    sink = graph.samples(blocks.vector_source_b([0] * n, False, 1, tags))
    graph.finish()
    return sink


def test_version_1_is_read_with_only_its_required_keys_and_with_unknown_ones():
    tags = [literal_tag(0, [2.5], [1]), literal_tag(4, [0.5, 1.5], [-1, 1], from_the_future=3)]
    np.testing.assert_allclose(reconstruct(8, tags).data(), [0.8, 0.8, 0.8, -1, -1, 2, 0, 0])


def test_version_1_is_written():
    graph = Graph()
    sink = graph.pulses(graph.encode(np.ones(8), 1000, 0.0025, pulses_per_tag=1))
    graph.finish()
    assert [(t.offset, str(t.key)) for t in sink.tags()] == [(i, "ifc_pulses") for i in (0, 2, 5)]
    start, first, _ = (pmt.to_python(t.value) for t in sink.tags())
    train = {
        "samp_rate": 1000.0,
        "threshold": 0.0025,
        "leak": 0.0,
        "refractory": 0.0,
        "clock": 0.0,
        "max_interval": 2.048,
        "pulses_per_tag": 1,
        "latency": 1.0,
    }
    assert (start["event"], start["event_time"], len(start["times"])) == ("start", 0.0, 0)
    assert (first.pop("times").tolist(), first.pop("polarities").tolist()) == ([0.5], [1])
    assert first == {"version": 1, "train": train, "item": 2, "count": 0, "previous": -2.0}


@pytest.mark.parametrize("pulses_per_tag", [1, 7])
def test_operators_keep_the_batch_size(pulses_per_tag):
    graph = Graph()
    a = graph.encode(np.ones(1000), 1e3, 0.01, pulses_per_tag=pulses_per_tag)
    sink = graph.pulses(graph.feed(ifc.adder(), a, a))
    graph.finish()
    batches = ifc.read_tags(sink.tags())
    assert max(map(len, batches)) == pulses_per_tag
    np.testing.assert_allclose(
        np.concatenate([b.seconds for b in batches]), 0.005 * np.arange(1, 199)
    )


def test_silence_carries_the_parameters():
    graph = Graph()
    sink = graph.pulses(graph.encode(np.zeros(20_000), 1e3, 0.01, leak=3))
    graph.finish()
    assert [(b.offset, b.leak) for b in ifc.read_tags(sink.tags())] == [
        (0, 3),
        (8192, 3),
        (16_384, 3),
    ]


def test_make_tag_and_read_tag():
    made = ifc.make_tag(7, [0.25, 3], [1, -1], 1e3, 0.1, leak=2, event="start", event_time=0.125)
    batch = ifc.read_tag(made)
    assert (batch.offset, batch.threshold, batch.leak, batch.max_interval) == (7, 0.1, 2, 2.048)
    assert (batch.event, batch.event_time, batch.rx_time) == ("start", 0.125, None)
    assert (list(batch.seconds), list(batch.polarities)) == ([0.00725, 0.01], [1, -1])
    assert ifc.read_tags([tag(0, "other", 1)]) == []
    with pytest.raises(ValueError, match="key ifc_pulses"):
        ifc.read_tag(tag(0, "other", 1))
    with pytest.raises(ValueError, match="times must be"):
        ifc.make_tag(0, [-1], [1], 1e3, 0.1)


def test_a_train_survives_a_stream():
    base = ifc.encode(noise(30_000), 1e3, 4e-3, leak=5)
    change = ifc.Change("change", 100, base.times[99], 8e-3, max_interval=2.0)
    a = ifc.PulseTrain(
        base.times,
        base.polarities,
        4e-3,
        5,
        stop=30,
        changes=[change],
        anchors=[(0, 1_800_000_000, 0.25)],
    )
    graph = Graph()
    sink = graph.pulses(graph.play(a, 1e3, pulses_per_tag=50))
    graph.finish()
    b = train_in(sink)
    assert_same_pulses(b, a, atol=1e-13)
    assert (b.threshold, b.leak, b.stop, b.anchors) == (4e-3, 5, 30, a.anchors)
    assert [(c.index, c.threshold) for c in b.changes] == [(100, 8e-3)]


def test_a_missing_tag_is_a_gap_and_the_rest_is_right(log_lines):
    a = ifc.encode(np.ones(1000), 1e3, 0.0025)
    _, tags = ifc.to_stream(a, 1e3, pulses_per_tag=40)
    del tags[3]
    sink = reconstruct(1000, tags)
    assert offsets(sink.tags(), "ifc_gap") == [302]
    np.testing.assert_allclose(sink.data()[:995], [1] * 200 + [0.5] + [0] * 101 + [1] * 693)
    assert ["lost items or pulse tags" in line for line in log_lines()] == [True]


def test_tags_keep_every_bit_through_serialisation():
    a = ifc.encode(noise(30_000), 1e3 / 3, 0.0123456789, leak=np.pi)
    items, tags = ifc.to_stream(a, 1e3 / 3)
    sent = [
        tag(t.offset, "ifc_pulses", pmt.deserialize_str(pmt.serialize_str(t.value))) for t in tags
    ]
    before, after = ifc.from_stream(tags, len(items)), ifc.from_stream(sent, len(items))
    assert_same_pulses(after, before, atol=0)
    assert (after.samp_rate, after.threshold, after.leak) == (1e3 / 3, 0.0123456789, np.pi)
