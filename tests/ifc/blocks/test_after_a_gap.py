# SPDX-License-Identifier: GPL-3.0-or-later
"""The first sample after a gap, whose time in seconds may round to either side of its item."""

import numpy as np
import pytest
from gnuradio import blocks, gr, ifc
from graph_support import run, tag


@pytest.mark.parametrize("rate", [44_100, 2.4e6])
@pytest.mark.parametrize(("step", "method"), [(0.11, "hold"), (0.11, "smooth"), (None, "auto")])
def test_it_is_whole_on_arrays_as_in_the_block(rate, step, method):
    items = np.arange(35, 4000, 35)
    assert (items / rate * rate > items).any()
    gaps = [tag(int(n), "ifc_gap", True) for n in items]
    top, encoder = gr.top_block(), ifc.encoder_f(rate, step and step / rate)
    trains, samples = ifc.train_sink(), blocks.vector_sink_f()
    top.connect(blocks.vector_source_f([0.5] * 4100, False, 1, gaps), encoder, trains)
    top.connect(encoder, ifc.reconstructor_f(method), samples)
    run(top)
    y = ifc.reconstruct(trains.train(), rate, method)
    np.testing.assert_allclose(y[items], 0.5, atol=1e-4)
    np.testing.assert_allclose(y, samples.data(), atol=1e-6)
