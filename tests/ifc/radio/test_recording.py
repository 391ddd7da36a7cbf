# SPDX-License-Identifier: GPL-3.0-or-later
"""The date and the centre frequency that a file sink records."""

import json
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, filter, ifc
from gnuradio.ifc.cli import main
from graph_support import Graph, tag
from pulsetrain.backports import iso_datetime

RATE = 8192
THETA = 0.05 / RATE


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def clock(item, seconds):
    return tag(item, "rx_time", pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(0.25)))


def record(tags, center_freq=None, through=None, max_items=10_000_000):
    graph = Graph()
    samples = graph.source(np.full(20_000, 0.5 + 0.25j), tags)
    samples = graph.feed(through, samples) if through else samples
    encoder = graph.feed(ifc.encoder_c(RATE, THETA), samples)
    graph.feed(ifc.file_sink("a.ifc", iq=True, center_freq=center_freq), (encoder, 0), (encoder, 1))
    graph.finish(max_items)


def tunings():
    """The rx_freq tags that the recording plays, which are the same on I and Q."""
    graph, source = Graph(), ifc.file_source("a.ifc")
    sinks = [graph.pulses((source, port)) for port in range(2)]
    graph.finish()
    i, q = (
        [(t.offset, pmt.to_double(t.value)) for t in sink.tags() if str(t.key) == "rx_freq"]
        for sink in sinks
    )
    assert i == q
    return i


def sigmf_date(name, *more):
    assert main(["decode", name, "-o", "out.sigmf-meta", "--force", *more]) == 0
    with open("out.sigmf-meta") as file:
        text = json.load(file)["captures"][0].get("core:datetime")
    return text and iso_datetime(text).timestamp()


def test_a_clock_with_no_date_is_kept_beside_the_hosts_time(capfd):
    before = time.time()
    record([clock(0, 0), clock(RATE, 5)])
    assert before <= (date := sigmf_date("a.ifc")) <= time.time()
    i = ifc.load("a.ifc").i
    assert i.anchors == ((0, 0, 0.25), (1, 5, 0.25))
    assert [(change.kind, change.time) for change in i.changes] == [("gap", 1)]

    capfd.readouterr()
    assert main(["info", "a.ifc", "--json"]) == 0
    facts = json.loads(capfd.readouterr().out)
    assert sum(facts["start_time"].values()) == pytest.approx(date, abs=1e-5)
    assert (facts["start_clock"], facts["radio_time"]) == ("host", {"seconds": 0, "fraction": 0.25})

    assert main(["convert", "a.ifc", "--rail=q", "-o", "q.ifc"]) == 0
    assert main(["multiply", "q.ifc", "q.ifc", "-o", "square.ifc"]) == 0
    assert sigmf_date("q.ifc") == sigmf_date("square.ifc") == date
    assert sigmf_date("a.ifc", "--rate=1k") == date


def test_a_radios_own_date_wins_over_the_hosts():
    record([clock(0, 1_700_000_000)])
    assert sigmf_date("a.ifc") == 1_700_000_000.25


def test_a_signal_from_no_radio_has_no_date():
    record([])
    assert sigmf_date("a.ifc") is None


def test_a_recording_that_is_played_and_recorded_again_is_not_dated_today():
    record([clock(0, 0)])
    graph = Graph()
    graph.feed(ifc.file_sink("b.ifc"), graph.feed(blocks.copy(1), ifc.file_source("a.ifc")))
    graph.finish()
    assert ifc.load("b.ifc").anchors == ((0, 0, 0.25),)
    assert sigmf_date("b.ifc") is None


@pytest.mark.parametrize("max_items", [31, 10_000_000])
@pytest.mark.parametrize("delay", [0, 100])
def test_a_given_frequency_wins_behind_a_shifter_and_retunes_move_with_it(
    delay, max_items, log_lines
):
    sent = [(0, 100e6), (5000, 100e6), (9000, 103e6), (15_000, 100e6)]
    shifter = filter.freq_xlating_fir_filter_ccc(1, np.eye(2 * delay + 1)[delay], 2000, RATE)
    shifter.declare_sample_delay(delay)
    record([tag(at, "rx_freq", freq) for at, freq in sent], 100.002e6, shifter, max_items)
    (line,) = log_lines()
    assert "center_freq, 100002000 Hz, in place of the rx_freq of 100000000 Hz" in line
    assert tunings() == [(0, 100.002e6), (9000 + delay, 103.002e6), (15_000 + delay, 100.002e6)]


@pytest.mark.parametrize(
    ("given", "sent", "wanted", "lines"),
    [
        (None, [(0, 1e6), (99, 2e6)], [(0, 1e6), (99, 2e6)], 0),
        (1e6, [(0, 1e6), (99, 2e6)], [(0, 1e6), (99, 2e6)], 0),
        (0, [(0, 1e6), (99, 3e6)], [(0, 0), (99, 2e6)], 1),
        (1e6, [], [(0, 1e6)], 0),
        # A stream that was joined midway: its first tag is a retune.
        (1e6, [(9000, 2e6), (9900, 3e6)], [(0, 1e6), (9000, 2e6), (9900, 3e6)], 1),
        (None, [(0, pmt.from_uint64(5_800_000_000)), (99, 7)], [(0, 5.8e9), (99, 7)], 0),
        (1e6, [(0, "high"), (5, np.nan), (9, 2e6), (99, 3e6)], [(0, 1e6), (99, 2e6)], 2),
    ],
)
def test_which_frequencies_are_recorded(given, sent, wanted, lines, log_lines):
    record([tag(at, "rx_freq", freq) for at, freq in sent], given)
    assert len(log_lines()) == lines
    assert tunings() == wanted
