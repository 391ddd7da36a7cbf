# SPDX-License-Identifier: GPL-3.0-or-later
"""Every Companion block is valid with its defaults, and makes the block that it draws."""

import keyword
from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio import blocks, gr, ifc
from gnuradio.filter import firdes
from graph_support import wait
from grc_support import IDS, construct, faults, place, platform
from pulsetrain.model.tables import OPERATORS
from support import ROOT


def test_every_block_has_a_definition():
    classes = [
        name
        for name, value in vars(ifc).items()
        if isinstance(value, type) and issubclass(value, gr.gr_python.basic_block)
    ]
    assert len(classes) >= 6
    assert {f"ifc_{name}" for name in classes} <= set(IDS)


@pytest.mark.parametrize("block_id", IDS)
def test_the_defaults_work_with_every_choice(block_id, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    block = place(block_id)
    assert block.category[0] == "IFC" and len(block.category) == 2
    assert block.documentation[""]
    if "qtgui" in block_id:
        assert faults(block) == []
        return  # it needs a window, and has a test of its own
    choices = [
        {name: option} for name, p in block.params.items() if p.is_enum() for option in p.options
    ]
    for choice in [{}, *choices]:
        block = place(block_id, **choice)
        assert faults(block) == []
        made = construct(block)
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
def test_a_bad_value_is_caught_before_run(block_id, name, value):
    assert any(name in text for text in faults(place(block_id, **{name: value})))


@pytest.mark.parametrize("kind", ["f", "c"])
@pytest.mark.parametrize("operator", ["sum", "product"])
def test_two_default_signal_sources_come_out_right_by_every_method(operator, kind):
    items, dtype = 4000, {"f": "float", "c": "complex"}[kind]
    tone = np.exp(2j * np.pi * 1000 * np.arange(items) / 32000)
    tone = tone.real if kind == "f" else tone
    wanted = 2 * tone if operator == "sum" else tone**2
    rails = 1 if kind == "f" else 2
    block_id = {"sum": "ifc_adder", "product": "ifc_multiplier"}[operator]
    if (operator, kind) == ("product", "c"):
        block_id = "ifc_complex_multiplier"

    top, encoders, sinks = gr.top_block(), [], {}
    for _ in range(2):
        source = construct(place("analog_sig_source_x", type=dtype))
        encoders.append(construct(place(f"ifc_encoder_{kind}")))
        top.connect(source, blocks.head(4 * rails, items), encoders[-1])
    for method in place(block_id).params["method"].options:
        placed = place(block_id, method=method)
        if block_id == "ifc_complex_multiplier":
            made = construct(placed)
            inputs, outputs = [(made, n) for n in range(4)], [(made, 0), (made, 1)]
        else:
            outputs = [construct(placed) for _ in range(rails)]
            inputs = [(made, n) for n in range(2) for made in outputs]
        for n, port in enumerate(inputs):
            top.connect((encoders[n // rails], n % rails), port)
        for reading in place(f"ifc_reconstructor_{kind}").params["method"].options:
            reader = construct(place(f"ifc_reconstructor_{kind}", method=reading))
            for n, port in enumerate(outputs):
                top.connect(port, (reader, n))
            sinks[method, reading] = getattr(blocks, f"vector_sink_{kind}")()
            top.connect(reader, sinks[method, reading])
    top.start()
    wait(top)

    snr = {pair: ifc.snr(wanted, np.array(sink.data())) for pair, sink in sinks.items()}
    assert len(snr) >= 30
    assert snr["auto", "auto"] > 120
    # An error of 5 % is about the width of the line in a time sink.
    assert {pair: value for pair, value in snr.items() if not value > 26} == {}


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.grc")), ids=lambda path: path.stem)
def test_an_example_opens_cleanly_in_every_release(path):
    graph = platform().make_flow_graph(str(path))
    graph.rewrite()
    graph.validate()
    assert [text for _, text in graph.iter_error_messages()] == []
    assert [block.name for block in graph.blocks if block.is_deprecated()] == []
    # What only other releases object to.
    assert not {block.key for block in graph.blocks} & {"blocks_throttle", "blocks_throttle2"}
    assert not {block.name for block in graph.blocks} & {*keyword.softkwlist, "type"}


@pytest.mark.parametrize("row", OPERATORS.values(), ids=lambda row: row.name)
def test_every_live_argument_follows_its_slider(row, log_lines):
    for name, argument in row.arguments.items():
        if argument.adjustable and name != "constants":
            scope = {"ifc": ifc, "firdes": firdes, "samp_rate": 32000}
            field = place(f"ifc_{row.name}").params[name].value.replace("[]", "[1]")
            made, wanted = construct(place(f"ifc_{row.name}")), np.array(eval(field, scope)) / 2
            wanted = wanted if wanted.any() else np.array(1e-3)
            for value in (wanted.tolist(), "1 / 0", "float('nan')"):
                block = place(f"ifc_{row.name}", **{name: str(value)})
                (callback,) = (text for text in block.get_callbacks() if f"set_{name}(" in text)
                exec(callback, scope | {"self": SimpleNamespace(placed=made)})
                np.testing.assert_array_equal(getattr(made, name)(), wanted)
            assert [line.count("kept the old value") for line in log_lines()] == [1, 1]
