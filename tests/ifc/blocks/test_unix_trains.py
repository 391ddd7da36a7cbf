# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks play a train of Unix times from its start, with all its precision."""

import numpy as np
import pytest
from gnuradio import ifc
from graph_support import Graph, train_in

NOW = 1_800_000_000


@pytest.mark.parametrize("saved", [False, True])
def test_a_source_plays_the_times_that_a_float64_would_round(saved, tmp_path):
    a = ifc.constant(0.3, 1e-6, 0.01, start=NOW + 0.5, samp_rate=48e3)
    ifc.save(path := tmp_path / "a.ifc", a)
    graph = Graph()
    played = graph.pulses(ifc.file_source(path) if saved else ifc.train_source(a))
    graph.finish()
    got = train_in(played)
    np.testing.assert_allclose(got.times[:2990], np.arange(1, 2991) / 3e5, rtol=0, atol=1e-12)
    assert saved or got.anchors[0] == (0, NOW, 0.5)
