# SPDX-License-Identifier: GPL-3.0-or-later
"""Every Companion block is valid with its defaults, and makes the block that it draws."""

import re
import runpy

import pytest
from gnuradio import gr, ifc
from gnuradio.grc.core.platform import Platform
from support import ROOT

IDS = sorted(path.name.removesuffix(".block.yml") for path in (ROOT / "grc").glob("*.block.yml"))
#: Values for the parameters that can have no working default.
NEEDED = {"ifc_file_source": {"path": str(ROOT / "tests/data/version1_stream.ifc")}}


@pytest.fixture(scope="module")
def platform():
    made = Platform(name="GNU Radio Companion", prefs=gr.prefs(), version=gr.version())
    made.build_library()
    return made


def place(platform, block_id, **values):
    graph = platform.make_flow_graph()
    graph.options_block.params["id"].set_value("test")
    graph.options_block.params["generate_options"].set_value("qt_gui")
    rate = graph.new_block("variable")
    rate.params["id"].set_value("samp_rate")
    rate.params["value"].set_value("32000")
    block = graph.new_block(block_id)
    for name, value in {"id": "placed", **NEEDED.get(block_id, {}), **values}.items():
        block.params[name].set_value(value)
    graph.rewrite()
    graph.validate()
    return block


def faults(block):
    return [text for _, text in block.iter_error_messages() if "not connected" not in text]


def test_every_block_has_a_definition():
    classes = [
        name
        for name, value in vars(ifc).items()
        if isinstance(value, type) and issubclass(value, gr.gr_python.basic_block)
    ]
    assert len(classes) >= 6
    assert {f"ifc_{name}" for name in classes} <= set(IDS)


@pytest.mark.parametrize("block_id", IDS)
def test_the_defaults_work_with_every_choice(platform, block_id, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    block = place(platform, block_id)
    assert block.category[0] == "IFC"
    assert block.documentation[""]
    if "qtgui" in block_id:
        assert faults(block) == []
        return  # it needs a window, and has a test of its own
    choices = [
        {name: option} for name, p in block.params.items() if p.is_enum() for option in p.options
    ]
    for choice in [{}, *choices]:
        block = place(platform, block_id, **choice)
        assert faults(block) == []
        scope = {"samp_rate": 32000}
        exec(block.templates.render("imports"), scope)
        made = eval(block.templates.render("make"), scope)
        for ports, signature in (
            (block.sinks, made.input_signature()),
            (block.sources, made.output_signature()),
        ):
            streams = [port for port in ports if port.domain == "stream" and not port.hidden]
            assert signature.min_streams() <= len(streams) <= signature.max_streams()


@pytest.mark.parametrize(
    ("block_id", "name", "value"),
    [
        ("ifc_encoder_f", "threshold", "-1"),
        ("ifc_encoder_f", "leak", "1"),  # with no threshold
        ("ifc_encoder_c", "leak", "-1"),
        ("ifc_adder", "num_inputs", "1"),
        ("ifc_multiplier", "threshold", "-1"),
        ("ifc_pdu_to_pulses", "max_pulses", "0"),
        ("ifc_file_sink", "channels", "0"),
        ("ifc_file_source", "start", "-1"),
        ("ifc_probe", "interval", "0"),
        ("ifc_train_sink", "max_pulses", "0"),
        ("ifc_train_source", "samp_rate", "-1"),
        ("ifc_train_source", "train", "[1, 2]"),
    ],
)
def test_a_bad_value_is_caught_before_run(platform, block_id, name, value):
    assert any(name in text for text in faults(place(platform, block_id, **{name: value})))


GENERATE = runpy.run_path(str(ROOT / "grc/generate.py"))


def test_the_definitions_follow_the_tables():
    assert list(GENERATE["outdated"]()) == [], "run scripts/run python grc/generate.py"


@pytest.mark.parametrize(
    ("block_id", "part", "restored"),
    [
        ("ifc_adder", r", paper\]", "paper]"),
        ("ifc_encoder_f", r"- id: clock\n(  .*\n)+", "- id: clock"),
        ("ifc_oscillator", r"clock=\$\{clock\},|- id: clock\n(  .*\n)+", "clock=${clock})"),
    ],
)
def test_a_definition_that_lags_is_noticed_and_mended(block_id, part, restored, tmp_path):
    path = tmp_path / f"{block_id}.block.yml"
    path.write_text(re.sub(part, "", (ROOT / "grc" / path.name).read_text()))
    assert restored not in path.read_text()
    assert restored in GENERATE["outdated"](tmp_path)[path]
