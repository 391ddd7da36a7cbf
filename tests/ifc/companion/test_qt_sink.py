# SPDX-License-Identifier: GPL-3.0-or-later
"""The Qt sink keeps the right pulses, in bounded room, and draws them at their times."""

import subprocess
import sys

import numpy as np
import pytest
from gnuradio import blocks, ifc
from gnuradio.ifc._ifc.sweeps import CELLS, sweep_capture
from gnuradio.ifc.qtgui import pulse_sink
from graph_support import Graph
from PyQt5.QtCore import QPoint, QPointF, Qt
from PyQt5.QtGui import QWheelEvent
from qt_support import application, pixels
from support import DEADLINE, steady

RATE = 1000.0
BLUE, RED, ORANGE = (0x1F, 0x5F, 0xD0), (0xD6, 0x27, 0x28), (255, 0x9F, 0)


@pytest.fixture(autouse=True)
def _qt():
    application()


def watch(sink, *trains, max_items=10_000_000):
    graph = Graph()
    graph.feed(sink, *(graph.play(train, RATE) for train in trains))
    graph.finish(max_items)
    return sink


def picture(sink):
    """The pixels inside the plot's frame."""
    sink.qwidget().resize(900, 300)
    sink.qwidget().refresh()
    image = pixels(sink.qwidget())
    black = (image == 0).all(axis=2)
    rows = np.flatnonzero(black.mean(axis=1) > 0.7)
    columns = np.flatnonzero(black.mean(axis=0) > 0.6)
    return image[rows[0] + 1 : rows[-1], columns[0] + 1 : columns[-1]]


def where(image, colour):
    return (image == colour).all(axis=2)


@pytest.mark.parametrize("max_items", [1, 10_000_000])
@pytest.mark.parametrize("span", [0.3, 0.0004])
def test_the_last_whole_sweep_has_each_pulse_at_its_time(span, max_items):
    rng = np.random.default_rng(0)
    count = round(40 / span)
    times = (np.arange(count) + rng.uniform(0.1, 0.9, count)) / count * 1.001
    train = ifc.PulseTrain(times, rng.choice([-1, 1], count), 1.0, stop=1.001)
    sweep = watch(sweep_capture(1, span), train, max_items=max_items).snapshot()

    start = (1.001 // span - 1) * span
    assert (sweep.start, sweep.filled) == pytest.approx((start, span))
    inside = (times >= start) & (times < start + span)
    strokes = np.sort(sweep.strokes()[0], order="time")
    np.testing.assert_allclose(strokes["time"], times[inside] - start, rtol=0, atol=1e-11)
    np.testing.assert_array_equal(strokes["polarity"], train.polarities[inside])


def test_millions_of_pulses_are_counted_in_bounded_room():
    graph = Graph()
    pulses = graph.encode(np.ones(250_000, np.float32), 1e5, 1 / 2.000003e6)
    capture = graph.feed(sweep_capture(1, 1.0), pulses)
    graph.finish()
    (strokes,) = capture.snapshot().strokes()
    assert len(strokes) == CELLS
    assert strokes["count"].sum() == pytest.approx(2_000_003, abs=1)
    assert capture.snapshot(True).filled == pytest.approx(0.5)


def test_pulses_that_share_a_cell_are_counted_by_polarity():
    times = 0.1 + 1e-7 * np.arange(1, 6)
    train = ifc.PulseTrain(times, [1, 1, -1, 1, -1], 1.0, stop=0.5)
    (strokes,) = watch(sweep_capture(1, 0.4), train).snapshot().strokes()
    assert strokes[["polarity", "count", "cell"]].tolist() == [
        (-1, 2, CELLS // 4),
        (1, 3, CELLS // 4),
    ]
    np.testing.assert_allclose(strokes["time"], times[[2, 0]], rtol=0, atol=1e-11)


def test_a_branch_far_behind_neither_hangs_nor_is_cut_short():
    x = np.zeros(400_000, np.float32)
    x[:100] = x[-1000:] = 1
    graph = Graph()
    pulses = graph.encode(x, RATE, 0.0103, max_interval=200.0)
    square = graph.feed(ifc.multiplier(), pulses, pulses)
    capture = graph.feed(sweep_capture(2, 500.0), pulses, square)
    beside = graph.pulses(square)
    graph.finish()
    assert len(beside.data()) == len(x)
    assert capture.snapshot().filled == pytest.approx(400)
    counts = [strokes["count"].sum() for strokes in capture.snapshot().strokes()]
    assert counts == [int(1.1 / 0.0103), sum(beside.data())]


@pytest.mark.parametrize("style", ["stems", "raster"])
def test_pulses_are_drawn_between_the_samples_and_in_their_lanes(style):
    first = ifc.PulseTrain([0.00025, 0.00131, 0.00277], [1, -1, 1], 1.0, stop=0.005)
    second = ifc.PulseTrain([0.00333], [1], 1.0, stop=0.005)
    image = picture(watch(pulse_sink(2, 0.004, style), first, second))
    height, width, _ = image.shape
    for eighth, colour, times in (
        (1, BLUE, [0.00025, 0.00277]),
        (1, RED, []),
        (3, RED, [0.00131]),
        (5, BLUE, [0.00333]),
        (7, RED, []),
    ):
        drawn = np.flatnonzero(where(image, colour)[eighth * height // 8])
        assert drawn.tolist() == [int(time / 0.004 * width) for time in times]


def test_a_stem_is_as_high_as_its_share_of_the_pulses():
    times = np.concatenate([np.full(400, 0.1), np.full(100, 0.3)])
    train = ifc.PulseTrain(times, np.ones(500), 1.0, stop=0.5)
    heights = where(picture(watch(pulse_sink(span=0.4), train)), BLUE).sum(axis=0)
    half = len(heights) // 2
    assert heights[:half].max() == pytest.approx(4 * heights[half:].max(), abs=8)


def test_a_gap_is_marked():
    tags = [
        ifc.make_tag(0, [], [], RATE, 1.0),
        ifc.make_tag(300, [], [], RATE, 1.0, event="gap"),
    ]
    graph = Graph()
    sink = graph.feed(pulse_sink(span=0.4), blocks.vector_source_b([0] * 500, False, 1, tags))
    graph.finish()
    image = picture(sink)
    marked = np.flatnonzero(where(image, ORANGE).any(axis=0))
    assert marked.mean() == pytest.approx(0.75 * image.shape[1], abs=1)


def test_stop_freezes_the_picture_and_the_wheel_sets_the_span():
    sink = watch(pulse_sink(span=0.4), steady(0.01, 50, 1.0))
    view, before = sink.qwidget(), picture(sink)
    stop = next(action for action in view.actions() if action.text() == "Stop")
    stop.trigger()
    turn = QPointF(), QPointF(), QPoint(), QPoint(0, 120)
    wheel = QWheelEvent(*turn, Qt.NoButton, Qt.NoModifier, Qt.NoScrollPhase, False)
    application().sendEvent(view, wheel)
    assert sink.span() == 0.2
    watch(sink, steady(0.01, 50, 1.0, polarity=-1))
    np.testing.assert_array_equal(picture(sink), before)
    stop.trigger()
    assert sink.snapshot().span == 0.2
    assert where(picture(sink), RED).any()


def test_a_stream_without_tags_is_reported_and_draws_nothing(log_lines):
    graph = Graph()
    sink = graph.feed(pulse_sink(), blocks.vector_source_b([1] * 200_000))
    graph.finish()
    assert ["no pulse tags" in line for line in log_lines()] == [True]
    assert not where(picture(sink), BLUE).any()


@pytest.mark.parametrize(
    "bad",
    [
        {"num_inputs": 0},
        {"span": 0},
        {"span": np.nan},
        {"style": "dots"},
        {"labels": ["a", "b"]},
        {"update_time": -1},
    ],
    ids=str,
)
def test_a_bad_argument_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        pulse_sink(**bad)


def test_a_bad_span_leaves_the_old_one():
    sink = pulse_sink(span=0.5)
    with pytest.raises(ValueError, match="span"):
        sink.set_span(-1)
    assert sink.span() == 0.5


def test_only_qtgui_imports_qt_and_it_asks_for_an_application():
    code = """
import sys
from gnuradio import ifc
print([name for name in sys.modules if "qt" in name.lower() and "sqrt" not in name])
import gnuradio.ifc.qtgui
ifc.qtgui.pulse_sink()
"""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=DEADLINE
    )
    assert done.stdout == "[]\n"
    assert "RuntimeError: pulse_sink needs a QApplication" in done.stderr
