# SPDX-License-Identifier: GPL-3.0-or-later
"""The operators' pages in the reference."""

import inspect
from itertools import groupby

import pulsetrain
from pulsetrain.model.tables import OPERATORS, OperatorRow, Ports

from . import cpp
from .words import NOTICE, meaning

_INTRODUCTION = """\
An **operator** reads pulse trains, works out a result, and fires that as a new train. Each is an
array function in `pulsetrain`, shown as `pt`, and a block in `gnuradio.ifc`, in C++ and in
Companion. [Blocks](blocks.md#operators) says what they all share.

An argument that is **live** can change while a flowgraph runs. For `cutoff` that means the setter
`set_cutoff`, the getter `cutoff()`, the key `cutoff` on the message input `cmd`, and a slider in
Companion. In Companion, 0 stands for none.
"""


def _ports(ports: Ports) -> str:
    if "iq" in ports.number:
        return "one, or I and Q with `iq`"
    if ports.number:
        return "as many as its arguments say"
    return ", ".join(ports.labels) or "one"


def _entry(row: OperatorRow) -> list[str]:
    function = row.function.removeprefix("=")
    # The first time round, a new function has yet to be written.
    found = getattr(pulsetrain, function, lambda: None)
    listed = [p.replace(annotation=p.empty) for p in inspect.signature(found).parameters.values()]
    own = [a.name + f"={a.usual!r}" * (not a.needed) for a in row.arguments.values()]
    lines = [f"### {row.label}", "", row.help.replace("*", "\\*"), ""]
    lines += [f"    pt.{function}{inspect.Signature(listed)}"]
    lines += [f"    ifc.{row.name}({', '.join(own)})"]
    lines += [f"    gr::ifc::{row.name}::{cpp.signature(row)}", ""]
    lines += [f"Inputs: {_ports(row.inputs)}. Outputs: {_ports(row.outputs)}.", ""]
    lines += ["| argument | meaning | live |", "| --- | --- | --- |"]
    for a in row.arguments.values():
        lines.append(f"| `{a.name}` | {meaning(a)} | {'yes' * a.adjustable} |")
    return [*lines, ""]


def files() -> dict[str, str]:
    lines = [f"<!-- {NOTICE[1]} -->", "# Operators", "", _INTRODUCTION]
    rows = sorted(OPERATORS.values(), key=lambda row: row.category)
    for category, members in groupby(rows, lambda row: row.category):
        lines += [f"## {category}", "", *(line for row in members for line in _entry(row))]
    return {"docs/reference/operators.md": "\n".join(lines)}
