# SPDX-License-Identifier: GPL-3.0-or-later
"""The AM, narrow FM, SSB and ADS-B examples give what stock blocks give."""

import importlib
import subprocess

import numpy as np
import pmt
import pytest
from gnuradio import analog, audio, blocks, ifc, soapy
from gnuradio import filter as filters
from gnuradio.filter import firdes
from graph_support import Graph, run
from qt_support import application, window_class
from scipy import signal
from support import DEADLINE, ROOT, noise, outside_file

RATE, OFFSET = 960e3, 100e3
VOICE = noise(240_000, 1, 0.004) / 4
SENT = {
    "am": 1 + VOICE,
    "nfm": np.exp(2j * np.pi * 5e3 / RATE * np.cumsum(VOICE, dtype=float)),
    "ssb": signal.hilbert(VOICE),
}


def twin(name):
    taps = {
        "am": firdes.low_pass(1, RATE, 5e3, 4e3),
        "nfm": firdes.low_pass(1, RATE, 8e3, 4e3),
        "ssb": firdes.complex_band_pass(1, RATE, 300, 2700, 1e3),
    }
    return [filters.freq_xlating_fir_filter_ccc(20, taps[name], OFFSET, RATE)] + {
        "am": [
            analog.agc_cc(1e-2, 0.5, 1),
            blocks.complex_to_mag(),
            filters.dc_blocker_ff(256, False),
        ],
        "nfm": [
            analog.quadrature_demod_cf(48e3 / (6.2832 * 5e3)),
            filters.iir_filter_ffd([0.122, 0.122], [1, -0.756], False),
        ],
        "ssb": [blocks.complex_to_real(), analog.agc_ff(1e-2, 0.2, 1)],
    }[name]


class Recording(blocks.vector_source_c):
    """In place of a radio, whose setters do nothing."""

    def __getattr__(self, name):
        if name.startswith(("set_", "has_", "write_", "get_")):
            return lambda *_: []
        raise AttributeError(name)


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("twins")
    examples = (ROOT / f"examples/{name}_receiver.grc" for name in (*SENT, "adsb"))
    subprocess.run(["grcc", "-o", folder, *examples], check=True, timeout=DEADLINE)
    return folder


@pytest.fixture
def example(compiled, monkeypatch):
    def make(name, x):
        application()
        monkeypatch.syspath_prepend(compiled)
        monkeypatch.setattr(soapy, "source", lambda *_: Recording(x))
        monkeypatch.setattr(audio, "sink", lambda *_: blocks.vector_sink_f())
        return window_class(compiled / f"{name}_receiver.py")()

    return make


@pytest.mark.parametrize("level", [1e-3, 0.5])
@pytest.mark.parametrize("name", SENT)
def test_a_voice_receiver_matches_its_twin(name, level, example):
    x = level * SENT[name] * np.exp(2j * np.pi * OFFSET / RATE * np.arange(len(VOICE)))
    graph, stock, top = Graph(), twin(name), example(name, x)
    graph.connect(graph.source(x), *stock, wanted := blocks.vector_sink_f())
    graph.finish()
    run(top)
    # The stock filter's oscillator drifts, in single precision, and a sideband shows its phase.
    heard = top.speaker.data()[2000 : len(wanted.data())]
    assert ifc.snr(wanted.data()[2000:], heard) > (50 if name == "ssb" else 80)
    operators = [x for x in vars(top).values() if hasattr(x, "set_argument")]
    assert 2 <= len(operators) <= len(stock) + 2


def test_every_valid_frame_of_a_capture_is_kept(example):
    raw = np.fromfile(outside_file("data/adsb/modes1_1090M_2000k.cu8"), np.uint8)
    x = ((raw - 127.5) / 128).view(complex)
    graph, top = Graph(), example("adsb", x)
    finder = importlib.import_module("adsb_receiver_frames").blk()
    graph.connect(graph.source(x), blocks.complex_to_mag(), finder)
    found = []
    for each, block in ((graph, finder), (top, top.frames)):
        each.msg_connect(block, "frames", store := blocks.message_debug(), "store")
        run(each)
        found.append([pmt.to_python(store.get_message(n))[0] for n in range(store.num_messages())])
    assert found[0] == found[1] and len(found[0]) > 80
    assert {frame[2:8] for frame in found[1]} == {"4d2023"}  # the one aircraft in it
