# SPDX-License-Identifier: GPL-3.0-or-later
"""rtl_433 decodes real captures alike after they have been pulses."""

import numpy as np
import pytest
from gnuradio import blocks, ifc
from gnuradio.ifc.formats.raw import read_cu8, write_cu8
from gnuradio.ifc.graphs import connect_power
from graph_support import Graph
from support import KEYED_CAPTURES, outside_file, outside_files, rtl_433

RATE = 250e3


@pytest.mark.parametrize("path", outside_files("data/rtl433/*.cu8"))
def test_a_reconstructed_capture_decodes(path, tmp_path):
    graph = Graph()
    rails = graph.encode(read_cu8(path), RATE, 0.05 / RATE)
    sink = graph.feed(
        blocks.vector_sink_c(), graph.feed(ifc.reconstructor_c(), (rails, 0), (rails, 1))
    )
    graph.finish()
    write_cu8(tmp_path / path.name, sink.data())
    assert rtl_433(tmp_path / path.name) == rtl_433(path) != []


@pytest.mark.parametrize("name", KEYED_CAPTURES)
def test_the_amplitude_from_two_multipliers_and_an_adder_decodes(name, tmp_path):
    path, graph = outside_file(f"data/rtl433/{name}_433.92M_250k.cu8"), Graph()
    sink = graph.samples(connect_power(graph, graph.encode(read_cu8(path), RATE, 0.05 / RATE)))
    graph.finish()
    write_cu8(tmp_path / path.name, np.sqrt(np.maximum(sink.data(), 0) / 2) * (1 + 1j))
    assert rtl_433(tmp_path / path.name) == rtl_433(path) != []
