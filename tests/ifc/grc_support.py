# SPDX-License-Identifier: GPL-3.0-or-later
"""Companion's model of a flowgraph, without its window."""

import functools
import inspect

from gnuradio import gr
from gnuradio.grc.core.platform import Platform
from support import ROOT

IDS = sorted(path.name.removesuffix(".block.yml") for path in (ROOT / "grc").glob("*.block.yml"))
#: Values for the parameters that can have no working default.
NEEDED = {"ifc_file_source": {"path": str(ROOT / "tests/data/version1_stream.ifc")}}


@functools.cache
def platform():
    more = {}
    if "install_prefix" in inspect.signature(Platform.Config).parameters:  # conda-forge's
        more["install_prefix"] = gr.prefix()
    made = Platform(name="GNU Radio Companion", prefs=gr.prefs(), version=gr.version(), **more)
    made.build_library()
    return made


def place(block_id, **values):
    graph = platform().make_flow_graph()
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


def construct(block):
    """What the generated Python would make of a placed block."""
    scope = {"samp_rate": 32000}
    exec(block.templates.render("imports"), scope)
    return eval(block.templates.render("make"), scope)
