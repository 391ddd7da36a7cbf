# SPDX-License-Identifier: GPL-3.0-or-later
"""With our changes to a flowgraph, and without: the right result, or the cause and the remedy."""

import re
import subprocess

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ifc
from gnuradio.filter import pfb
from graph_support import Graph, logged, offsets, radio_tags, wait
from support import DEADLINE, ROOT

RATE, SETTING = 48_000, "GR_CONF_IFC_FIT_FLOWGRAPH"
NOISE = np.random.default_rng(0).standard_normal(100_000).astype("f4")


@pytest.fixture
def off(monkeypatch):
    monkeypatch.setenv(SETTING, "off")


def compared(graph, source, **encoding):
    pulses = graph.feed(ifc.encoder_f(RATE, **encoding), source)
    back = graph.feed(ifc.reconstructor_f(), pulses)
    return graph.feed(blocks.vector_sink_f(), graph.feed(blocks.sub_ff(), source, back))


def test_off_a_join_that_fits_its_buffers_is_right(off, log_lines):
    graph = Graph()
    error = compared(graph, graph.source(NOISE))
    graph.finish()
    np.testing.assert_allclose(error.data(), np.zeros_like(NOISE), atol=1e-5)
    assert log_lines() == []


@pytest.mark.parametrize("setting", ["on", "off", "of"])
def test_a_long_delay_before_a_join_runs_or_names_the_setting(setting, monkeypatch, log_lines):
    monkeypatch.setenv(SETTING, setting)
    graph = Graph()
    error = compared(graph, graph.source(np.zeros(200_000)), threshold=1e-5, max_interval=1)
    if setting == "on":
        graph.finish()
        assert (len(error.data()), log_lines()) == (200_000, [])
        return
    graph.start()
    line = logged(log_lines, "stalled")
    graph.stop()
    wait(graph)
    assert "set_min_output_buffer" in line
    assert (
        f"fit_flowgraph under [ifc] in GNU Radio's config.conf is auto or on; it is {setting}"
        in line
    )


def test_off_the_remedy_for_a_stall_works(off, log_lines):
    graph = Graph()
    source = graph.source(np.zeros(200_000))
    source.set_min_output_buffer(2 * RATE)
    error = compared(graph, source, threshold=1e-5, max_interval=1)
    graph.finish()
    assert (len(error.data()), log_lines()) == (200_000, [])


def test_two_sources_that_wait_for_each_other_run_to_the_end(log_lines):
    graph = Graph()
    a, b = graph.source(np.zeros(200_000)), graph.source(np.zeros(200_000))
    sinks = []
    for direct, other in ((a, b), (b, a)):
        late = graph.feed(ifc.encoder_f(RATE, 1e-5, max_interval=1), other)
        join = graph.feed(blocks.sub_ff(), direct, graph.feed(ifc.reconstructor_f(), late))
        sinks.append(graph.feed(blocks.vector_sink_f(), join))
    graph.finish()
    assert ([len(sink.data()) for sink in sinks], log_lines()) == ([200_000] * 2, [])


class Stamp(gr.sync_block):
    def __init__(self):
        super().__init__("stamp", [np.float32], [np.float32])

    def start(self):
        self.add_item_tag(0, 0, pmt.intern("run"), pmt.PMT_T)
        return True

    def work(self, input_items, output_items):
        output_items[0][:] = input_items[0]
        return len(output_items[0])


def test_a_tag_from_start_survives_a_wider_buffer():
    for _ in range(30):  # the threads start in any order
        graph = Graph()
        stamp = graph.feed(Stamp(), graph.source(NOISE[:1000]))
        compared(graph, stamp, threshold=1e-5, max_interval=1)
        sink = graph.feed(blocks.vector_sink_f(), stamp)
        graph.finish()
        assert offsets(sink.tags(), "run") == [0]


def test_skiphead_gives_the_signal_in_later_runs_too(log_lines):
    graph = Graph()
    source = graph.source(NOISE)
    pulses = graph.feed(ifc.encoder_f(RATE), source)
    sink = graph.samples(graph.feed(blocks.skiphead(1, 1234), pulses))
    for skipped in (1234, 0, 0):
        graph.finish()
        np.testing.assert_allclose(sink.data(), NOISE[skipped:], atol=1e-5)
        source.rewind()
        sink.reset()
    assert log_lines() == []


def test_off_skiphead_is_reported_at_the_start(off, log_lines):
    graph = Graph()
    graph.samples(graph.feed(blocks.skiphead(1, 1234), graph.encode(NOISE, RATE)))
    graph.finish()
    assert re.search(
        "skiphead.* loses pulse tags.*before the encoder.*fit_flowgraph", log_lines()[0]
    )


def test_off_an_enabled_copy_is_right_and_draws_no_word(off, log_lines):
    graph = Graph()
    sink = graph.samples(graph.feed(blocks.copy(1), graph.encode(NOISE, RATE)))
    graph.finish()
    np.testing.assert_allclose(sink.data(), NOISE, atol=1e-5)
    assert log_lines() == []


def test_off_the_polyphase_decimator_is_reported_and_left_as_it_is(off, log_lines):
    graph, decimator = Graph(), pfb.decimator_ccf(5)
    declared = decimator.pfb.relative_rate()
    graph.connect(graph.source(NOISE + 0j, radio_tags(0, 7, 5 * RATE)), decimator)
    rails = graph.feed(ifc.encoder_c(RATE), decimator)
    for rail in (0, 1):
        graph.feed(blocks.null_sink(1), (rails, rail))
    graph.finish()
    (line,) = log_lines()
    assert re.search("declares a wrong ratio.*FIR filter.*fit_flowgraph", line)
    assert decimator.pfb.relative_rate() == declared


def test_a_stock_delay_that_is_changed_names_our_block(log_lines):
    graph, delay = Graph(), blocks.delay(1, 3000)
    pulses = graph.feed(ifc.encoder_f(RATE), graph.source(NOISE, repeat=True))
    graph.feed(ifc.probe(), graph.feed(delay, pulses))
    graph.start()
    delay.set_dly(9000)
    line = logged(log_lines, "set_dly")
    graph.stop()
    wait(graph)
    assert "ifc.delay_line and its set_delay" in line


def test_the_survey_changes_nothing():
    changing = re.compile(r"\b(set_\w+|add_item_tag|remove_item_tag|prune_tags|make_buffer)\(")
    sources = list((ROOT / "lib/blocks/graph/survey").iterdir())
    assert sources
    for path in sources:
        code = re.sub(r'"[^"\n]*"|//.*', "", path.read_text())
        assert changing.findall(code) == [], path


def test_the_buffers_compile_against_the_header_of_the_next_release(tmp_path):
    """Its gr::buffer has one more pure virtual function."""
    header = (ROOT / gr.prefix() / "include/gnuradio/buffer.h").read_text()
    if "get_buffer_type" not in header:
        header = "#pragma once\n#include <gnuradio/buffer_type.h>\n" + header.replace(
            "virtual int space_available",
            "virtual buffer_type get_buffer_type() const = 0;\nvirtual int space_available",
        )
    (tmp_path / "gnuradio").mkdir()
    (tmp_path / "gnuradio/buffer.h").write_text(header)
    folders = [tmp_path, ROOT / "include", ROOT / "lib/blocks", f"{gr.prefix()}/include"]
    command = [
        "c++",
        "-std=c++17",
        "-fsyntax-only",
        "-DSPDLOG_FMT_EXTERNAL",
        "-DSPDLOG_COMPILED_LIB",
    ]
    source = ROOT / "lib/blocks/graph/changes/changes.cc"
    subprocess.run(
        [*command, *(f"-I{f}" for f in folders), source], check=True, timeout=2 * DEADLINE
    )
