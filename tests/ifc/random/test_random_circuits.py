# SPDX-License-Identifier: GPL-3.0-or-later
"""hardware_model in random flowgraphs. Its inputs must come from the converter of its design."""

import numpy as np
import pytest
from gnuradio import blocks, gr, ifc
from graph_support import run
from hardware.hardware_support import random_design, random_trains


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("seed", range(40))
def test_the_block_gives_the_models_pulses(seed):
    dice, design = np.random.default_rng(seed), random_design(seed)
    trains, rate = random_trains(design, seed, 600), dice.choice([100, 1000, 8000])
    stop = np.floor(min(a.stop for a in trains.values()) * 10) / 10
    trains = {name: a[: stop - 1e-4] for name, a in trains.items()}
    trains = {
        name: ifc.PulseTrain(a.times, a.polarities, stop=stop, **design.converter)
        for name, a in trains.items()
    }
    wanted = design.run(**trains)
    top, block = gr.top_block(), ifc.hardware_model(design)
    block.set_max_noutput_items(int(dice.choice([7, 300, 10_000])))
    for port, a in enumerate(trains.values()):
        top.connect(ifc.train_source(a, rate), *[blocks.copy(1)] * dice.integers(2), (block, port))
    top.connect(block, sink := ifc.train_sink())
    top.connect(block, probe := ifc.probe())
    run(top)
    np.testing.assert_allclose(sink.train().times, wanted.times, atol=1e-9)
    np.testing.assert_array_equal(sink.train().polarities, wanted.polarities)
    assert probe.items() == round(stop * rate)
    assert (probe.saturations() > 0) == (len(wanted.overflow) > 0)


def test_a_product_behind_encoders_joins_the_samples_and_runs_twice():
    x = 2 * np.sin(24 * np.pi * np.arange(200_000) / 100e3)
    top, source = gr.top_block(), blocks.vector_source_f(x)
    encoder, block = (
        ifc.encoder_f(100e3, 1e-4, clock=1e-6),
        ifc.hardware_model("a*b", 1e-4, 1e-6, 3),
    )
    square, error, sink = blocks.multiply_ff(), blocks.sub_ff(), blocks.vector_sink_f()
    top.connect(source, encoder, block, ifc.reconstructor_f(), error, sink)
    top.connect(encoder, (block, 1))
    top.connect(source, square, (error, 1))
    top.connect(source, (square, 1))
    for _ in range(2):
        run(top)
        source.rewind()
    first, second = np.reshape(sink.data(), (2, -1))
    np.testing.assert_array_equal(first, second)
    assert len(first) == len(x) and np.std(first) < 0.05
