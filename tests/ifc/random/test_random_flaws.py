# SPDX-License-Identifier: GPL-3.0-or-later
"""Imperfect converters with coarse clocks, and the consistent reader, in random flowgraphs."""

import numpy as np
import pytest
from gnuradio import blocks, gr, ifc
from graph_support import run
from support import noise


@pytest.mark.parametrize("seed", range(24))
def test_the_blocks_give_what_a_stream_does_in_any_chunks(seed):
    dice = np.random.default_rng(seed)
    x = (noise(20_000, seed) * (np.arange(20_000) % 7000 < 4000)).astype("f4")
    converter = {
        "threshold": float(x.std()) * dice.choice([3e-4, 4e-3]),
        "clock": dice.choice([0, 2e-4, 5e-3]),
        "max_interval": dice.choice([0.05, 2]),
        "jitter": dice.choice([0, 1e-5, 3e-3]),
        "threshold_noise": dice.choice([0, 0.05]),
        "loss": dice.choice([0, 0.01]),
        "seed": seed,
    }
    converter |= [{}, {"refractory": 1e-3}, {"model": "delta", "threshold": x.std() / 5}][seed % 3]
    stream = ifc.streams.Encoder(1e3, **converter)
    decoder = ifc.streams.Decoder("consistent")
    wanted = np.concatenate([decoder.decode(part) for part in (stream.encode(x), stream.close())])

    top, source, sink = gr.top_block(), blocks.vector_source_f(x), blocks.vector_sink_f()
    encoder, reader = ifc.encoder_f(1e3, **converter), ifc.reconstructor_f("consistent")
    for block in (encoder, reader):
        block.set_max_noutput_items(int(dice.choice([3, 100, 10_000])))
    # A stock join waits for the reader, so its delay must have been allowed for.
    top.connect(source, encoder, reader, join := blocks.sub_ff(), sink)
    top.connect(source, (join, 1))
    run(top)
    np.testing.assert_array_equal(sink.data(), wanted.astype("f4") - x)
