# SPDX-License-Identifier: GPL-3.0-or-later
"""Slicing, showing and drawing a PulseTrain."""

import matplotlib as mpl
import numpy as np
import pulsetrain as ifc
import pytest
from support import noise, steady

mpl.use("agg")


@pytest.mark.parametrize("begin", [0.0005, 0.001, 0.0015, 0.0035])
@pytest.mark.parametrize("refractory", [0, 2e-4])
def test_a_cut_interval_keeps_its_amplitude(begin, refractory):
    a = ifc.PulseTrain([0.001, 0.003, 0.006, 0.008], [1, -1, 1, 1], 1e-3, 20, refractory)
    whole = ifc.reconstruct(a, 10_000)[round(begin * 10_000) :]
    for part in (a[begin:], a[0.0002:][begin:]):
        assert part.start == begin
        np.testing.assert_allclose(ifc.reconstruct(part, 10_000)[1:], whole[1:], atol=1e-9)


def test_slices_share_no_pulse_and_lose_none():
    a = ifc.encode(noise(2000), 1000, 1e-3)
    for time in (0.7, a.times[100], -1, 5):
        np.testing.assert_array_equal(np.append(a[:time].times, a[time:].times), a.times)
    assert (a[-1:5].start, a[-1:5].stop, len(a[1.5:0.5])) == (0, 2, 0)
    assert (a[0.5:1].stop, a[0.5:1].samp_rate) == (1, 1000)


def test_a_slice_keeps_changes_and_anchors():
    changes = [ifc.Change("change", 2, 2.0, 3.0), ifc.Change("gap", 4, 4.5, 5.0)]
    anchors = [(0, 100, 0.0), (1.5, 200, 0.0), (4.5, 300, 0.0), (5.9, 400, 0.0)]
    a = ifc.PulseTrain(np.arange(1, 7), np.ones(6), 1, changes=changes, anchors=anchors)
    part = a[2.5:5.5]
    assert (part.threshold, part.lead) == (3, 0.5)
    assert part.changes == (ifc.Change("gap", 2, 4.5, 5.0),)
    assert [anchor.seconds for anchor in part.anchors] == [200, 300]
    np.testing.assert_array_equal(part.absolute_times()[0], [201, 202, 300])
    assert (-a).changes == a.changes
    assert (-a).anchors == a.anchors


@pytest.mark.parametrize("key", [3, slice(0, 1, 2)])
def test_only_spans_of_time_are_taken(key):
    with pytest.raises(TypeError, match="by time in seconds"):
        steady(1, 5, 1)[key]


def test_repr():
    a = ifc.PulseTrain([1, 2, 3], [1, -1, 1], 0.5, leak=0.1, stop=4)
    assert repr(a) == "<PulseTrain: 3 pulses (+2, -1) from 0 to 4 s, threshold=0.5, leak=0.1>"


def test_plot_draws_the_pulses_and_the_signal():
    ax = ifc.PulseTrain([1, 3], [1, -1], 2).plot()
    np.testing.assert_array_equal(
        ax.collections[0].get_segments(), [[[1, 0], [1, 1]], [[3, 0], [3, -1]]]
    )
    line = ax.figure.axes[1].lines[0]
    np.testing.assert_allclose(np.interp([0.5, 2], *line.get_data()), [2, -1])
    assert steady(1e-6, 500_000, 1).plot(ax, None, color="red") is ax
    assert 3000 < len(ax.collections[1].get_segments()) <= 4001
    assert len(ifc.PulseTrain([], [], 1).plot().collections[0].get_segments()) == 0
