# SPDX-License-Identifier: GPL-3.0-or-later
"""Brings Companion's block definitions into line with the kernels' tables.

It rewrites each block's list of methods, adds a converter parameter that a block lacks, writes
the block of a unary operator that has none, and derives each block's C++ templates from its
Python ones. All else is written by hand.

Usage: scripts/run python grc/generate.py
"""

import re
from pathlib import Path
from typing import Any

import yaml
from pulsetrain.model.tables import (
    METHODS,
    MODELS,
    OPERATOR_METHODS,
    SETTINGS,
    UNARY_OPERATORS,
    Parameter,
    UnaryOperator,
)

FOLDER = Path(__file__).parent
_ASSERTS = {"positive": "> 0", "non-negative": ">= 0"}
#: Blocks whose C++ is no mirror of their Python.
_OWN_CPP = ("ifc_throttle", "ifc_train_source")
_HELPER = "<%! from gnuradio.ifc import _cpp as cpp %>"
_UNARY = """\
id: ifc_{block}
label: IFC {label}
category: '[IFC]/Arithmetic'
flags: [python, cpp]

parameters:
- id: method
  label: Method
- id: threshold
  label: Threshold (V·s, 0 = the input's)
  dtype: real
  default: '0'
  hide: ${{ 'none' if threshold else 'part' }}

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- ${{ threshold >= 0 }}

templates:
  imports: from gnuradio import ifc
  make: ifc.{block}("${{method}}", (${{threshold}}) or None)

documentation: |-
  {result} of a pulse stream A, from its pulse times alone.

  Method: as below.
  Threshold: the area of one output pulse. With 0, the output is as the input is.

file_format: 1
"""


def unary_block(row: UnaryOperator) -> str:
    return _UNARY.format(
        block=row.block, label=row.block.replace("_", " ").title(), result=row.result
    )


def with_methods(text: str) -> str:
    """A block that has a bandwidth offers every method, and another those of operators."""
    if "- id: method\n" not in text:
        return text
    rows = METHODS if "- id: bandwidth\n" in text else OPERATOR_METHODS
    entry = (
        f"- id: method\n  label: Method\n  dtype: enum\n  default: {rows[0].name}\n"
        f"  options: [{', '.join(row.name for row in rows)}]\n"
        f"  option_labels: [{', '.join(row.label for row in rows)}]\n"
    )
    meanings = " ".join(f"{row.label} {row.meaning}." for row in rows)
    text = re.sub(r"- id: method\n(  .*\n)+", entry, text)
    return re.sub(r"(?m)^  Method: .*", f"  Method: {meanings}", text)


def with_parameter(text: str, row: Parameter) -> str:
    """A block that has a leak is a converter, and takes every parameter."""
    if "- id: leak\n" not in text or f"- id: {row.name}\n" in text:
        return text
    name = row.name
    if name == "model":
        value = '"${model}" if (${threshold}) else None'  # a steady train has no choice
        entry = (
            f"- id: model\n  label: {row.label}\n  dtype: enum\n  default: {row.default}\n"
            f"  options: [{', '.join(MODELS)}]\n"
            "  hide: ${ 'all' if not threshold else 'part' if model == 'ifc' else 'none' }\n"
        )
    else:
        value = f"${{{name}}}"
        entry = (
            f"- id: {name}\n  label: {row.label} ({row.unit})\n  dtype: real\n"
            f"  default: '{row.default:g}'\n  hide: ${{ 'none' if {name} else 'part' }}\n"
        )
    text = re.sub(r"parameters:\n(.+\n)+", lambda found: found[0] + entry, text)
    if name == "model":
        needs = "- ${ not threshold or model != 'asdm' or bias != 0 }\n"
        text = text.replace("asserts:\n", f"asserts:\n{needs}")
    if row.allowed in _ASSERTS:
        text = text.replace("asserts:\n", f"asserts:\n- ${{ {name} {_ASSERTS[row.allowed]} }}\n")
    text = re.sub(r"(make: \|-\n(    .*\n)*    .*)\)\n", rf"\1,\n        {name}={value})\n", text)
    if row.adjustable and "set_leak" in text:
        text = text.replace("  - set_leak(", f"  - set_{name}(${{{name}}})\n  - set_leak(")
    return text.replace("\n\nfile_format", f"\n\n  {row.label}: {row.meaning}.\n\nfile_format")


def cpp_argument(python: str, block: dict[str, Any]) -> tuple[str, str]:
    """The field that an argument in a Python template stands for, and its C++ template."""
    name = re.findall(r"\$\{(\w+)\}", python)[0]
    dtype = next(field["dtype"] for field in block["parameters"] if field["id"] == name)
    if name == "model":
        models = "gr::ifc::kernel::models"
        return name, f"${{cpp.real(threshold)}} != 0 ? {models}::${{model}} : {models}::ifc"
    if " if " in python:  # the interpolation, which only a sparse train has
        return name, f'${{cpp.real(threshold)}} != 0 ? "${{{name}}}" : ""'
    if dtype == "enum":
        return name, f'"${{{name}}}"' if '"' in python else f"${{{name}.lower()}}"
    # C++ itself takes 0 for no rate, and for no threshold in a converter's settings.
    if "or None" in python and name != "samp_rate" and not (name == "threshold" and fires(block)):
        return name, f"${{cpp.optional({name}{', ' + repr(dtype) if dtype == 'int' else ''})}}"
    helper = {"real": "real", "int": "whole", "real_vector": "reals"}.get(dtype, "text")
    return name, f"${{cpp.{helper}({name})}}"


def fires(block: dict[str, Any]) -> bool:
    """Whether the block has a converter of its own, and so takes every parameter."""
    return any(field["id"] == "leak" for field in block.get("parameters", []))


def cpp_make(name: str, block: dict[str, Any]) -> list[str]:
    """The arguments keep their order, but a converter's settings go into a train_params."""
    inside = block["templates"]["make"].partition("(")[2].removesuffix(")")
    arguments = dict(cpp_argument(text, block) for text in inside.split(",") if text)
    if not fires(block):
        return [f"this->${{id}} = gr::ifc::{name}::make({', '.join(arguments.values())});"]
    fields = ["samp_rate", *(row.name for row in SETTINGS if row.name != "max_interval")]
    lines = ["gr::ifc::kernel::train_params ${id}_params;"]
    lines += [f"${{id}}_params.{field} = {arguments.pop(field)};" for field in fields]
    params = "${id}_params"
    if "inputs" not in block:  # an encoder takes it apart, since a tag may change the rate
        params = f"gr::ifc::kernel::with_max_interval({params}, {arguments.pop('max_interval')})"
    listed = ",\n".join(f"    {text}" for text in (params, *arguments.values())) + ");"
    return [*lines, f"this->${{id}} = gr::ifc::{name}::from_params(", *listed.split("\n")]


def cpp_callback(python: str) -> str:
    name = re.findall(r"\$\{(\w+)\}", python)[0]
    value = f"${{cpp.real({name})}}"
    if python.startswith("if not"):
        return f'if ({value} == 0) this->${{id}}->set_parameter("{name}", std::nullopt)'
    if python.startswith("if"):
        return f'if ({value} != 0) this->${{id}}->set_parameter("{name}", {value})'
    if any(row.name == name for row in SETTINGS):
        return f'set_parameter("{name}", {value})'
    return f"{python.partition('(')[0]}({value})"


def with_cpp(text: str) -> str:
    block = yaml.safe_load(text)
    if "cpp" not in block["flags"] or block["id"] in _OWN_CPP:
        return text
    name = block["id"].removeprefix("ifc_")
    header = "pdu" if "pdu" in name else re.sub("_[fc]$", "", name)
    headers, libraries = [f"gnuradio/ifc/{header}.h", "cmath"], ["gnuradio::gnuradio-ifc"]
    if "firdes" in block["templates"]["imports"]:
        headers.append("gnuradio/filter/firdes.h")
        libraries.append("gnuradio::gnuradio-filter")
    callbacks = [cpp_callback(python) for python in block["templates"].get("callbacks", [])]
    lines = [
        "cpp_templates:  # written by generate.py",
        f"includes: {[f'#include <{path}>' for path in headers]}",
        f"declarations: gr::ifc::{name}::sptr ${{id}};",
        "make: |-",
        *(f"  {line}" for line in [_HELPER + "\\", *cpp_make(name, block)]),
        *["callbacks:"] * bool(callbacks),
        *(f"- {_HELPER}{callback}" for callback in callbacks),
        "packages: [gnuradio-ifc]",
        f"link: {libraries}",
    ]
    section = "\n  ".join(lines) + "\n\ndocumentation:"
    return re.sub(r"(cpp_templates:(.+\n)+\n)?documentation:", lambda _: section, text)


def outdated(folder: Path = FOLDER) -> dict[Path, str]:
    """The files that must change, each with its new text."""
    present = {path: path.read_text() for path in folder.glob("*.block.yml")}
    wanted = {folder / f"ifc_{row.block}.block.yml": unary_block(row) for row in UNARY_OPERATORS}
    changes = {}
    for path, text in (wanted | present).items():
        text = with_methods(text)
        for row in SETTINGS:
            text = with_parameter(text, row)
        text = with_cpp(text)
        if text != present.get(path):
            changes[path] = text
    return changes


if __name__ == "__main__":
    for path, text in outdated().items():
        path.write_text(text)
        print(f"wrote {path.name}")
