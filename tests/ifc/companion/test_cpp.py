# SPDX-License-Identifier: GPL-3.0-or-later
"""Companion writes C++ for the blocks. scripts/test-installs builds and runs it."""

import math
import re
import subprocess

import numpy as np
import pytest
from gnuradio.ifc import _cpp as cpp
from grc_support import IDS, place
from support import DEADLINE, ROOT

ONLY_PYTHON = "ifc_qtgui_pulse_sink", "ifc_hardware_model"


@pytest.mark.parametrize("block_id", [x for x in IDS if x not in ONLY_PYTHON])
def test_a_block_generates_for_a_class_that_its_header_has(block_id):
    block = place(block_id)
    assert "cpp" in block.flags
    made = re.search(
        r"this->placed = gr::(\w+)::(\w+)::(\w+)\(", block.cpp_templates.render("make")
    )
    module, name, factory = made.groups()
    assert block.cpp_templates.render("declarations") == f"gr::{module}::{name}::sptr placed;"
    callbacks = block.get_cpp_callbacks()
    assert len(callbacks) == len(block.get_callbacks())
    if module == "ifc":
        path = re.search("<(.*)>", block.cpp_templates.render("includes")[0])[1]
        used = {name, factory, *re.findall(r"placed->(\w+)", " ".join(callbacks))}
        declared = re.findall(r"\w+", (ROOT / "include" / path).read_text())
        assert used - {"set_argument"} <= set(declared)  # which is in the operators' base


def test_a_field_has_the_same_value_in_both_languages(tmp_path):
    fields = [
        "1 / samp_rate",
        "1 / 3",
        "samp_rate**3 * samp_rate",
        "-samp_rate // 7",
        "-samp_rate % 7",
        "2**-3 / samp_rate",
        "0 if samp_rate > 5 else 1",
        "(not samp_rate) + (samp_rate == 32000) / (samp_rate != 1)",
        "max(1, int(-samp_rate / 7)) + min(round(samp_rate / 12800), abs(-samp_rate))",
        "2 * math.pi / math.sqrt(samp_rate)",
        "sum(range(5)) / 4",
    ]
    lines = ["#include <algorithm>", "#include <cmath>", "#include <cstdio>"]
    lines += ["int main() { int samp_rate = 32000;"]
    for text in fields:
        field = place("ifc_add_const", k=text).namespace_templates["k"]
        lines.append(f'printf("%.17g ", {cpp.real(field)});')
    command = ["c++", "-xc++", "-", "-o", tmp_path / "values"]
    subprocess.run(command, input="\n".join([*lines, "}"]), text=True, check=True, timeout=DEADLINE)
    printed = subprocess.check_output(tmp_path / "values", text=True, timeout=DEADLINE)
    wanted = [float(eval(text, {"samp_rate": 32000, "math": math})) for text in fields]
    np.testing.assert_allclose([float(word) for word in printed.split()], wanted, rtol=1e-15)


def test_what_has_no_cpp_is_refused_by_name():
    block = place("ifc_add_const", k="1 + sum([samp_rate])")
    with pytest.raises(Exception, match=r"sum\(\[samp_rate\]\) cannot be written in C\+\+"):
        block.cpp_templates.render("make")


def test_a_train_that_could_not_follow_the_command_line_is_refused():
    block = place("ifc_train_source")
    graph = block.parent_flowgraph
    rate = graph.new_block("parameter")
    for name, value in {"id": "given", "type": "intx", "value": "8000"}.items():
        rate.params[name].set_value(value)
    graph.get_block("samp_rate").params["value"].set_value("4 * given")
    graph.rewrite()
    with pytest.raises(Exception, match="cannot depend on the Parameter given"):
        block.cpp_templates.render("make")
