# SPDX-License-Identifier: GPL-3.0-or-later
"""Brings Companion's block definitions into line with the kernels' tables.

It rewrites each block's list of methods, adds a converter parameter that a block lacks, and
writes the block of a unary operator that has none. All else is written by hand.

Usage: scripts/run python grc/generate.py
"""

import re
from pathlib import Path

from pulsetrain.model.tables import (
    METHODS,
    OPERATOR_METHODS,
    SETTINGS,
    UNARY_OPERATORS,
    Parameter,
    UnaryOperator,
)

FOLDER = Path(__file__).parent
_ASSERTS = {"positive": "> 0", "non-negative": ">= 0"}
_UNARY = """\
id: ifc_{block}
label: IFC {label}
category: '[IFC]'
flags: [python]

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
    entry = (
        f"- id: {name}\n  label: {row.label} ({row.unit})\n  dtype: real\n"
        f"  default: '{row.default:g}'\n  hide: ${{ 'none' if {name} else 'part' }}\n"
    )
    text = re.sub(r"parameters:\n(.+\n)+", lambda found: found[0] + entry, text)
    if row.allowed in _ASSERTS:
        text = text.replace("asserts:\n", f"asserts:\n- ${{ {name} {_ASSERTS[row.allowed]} }}\n")
    text = re.sub(
        r"(make: \|-\n(    .*\n)*    .*)\)\n", rf"\1,\n        {name}=${{{name}}})\n", text
    )
    if row.adjustable and "set_leak" in text:
        text = text.replace("  - set_leak(", f"  - set_{name}(${{{name}}})\n  - set_leak(")
    return text.replace("\n\nfile_format", f"\n\n  {row.label}: {row.meaning}.\n\nfile_format")


def outdated(folder: Path = FOLDER) -> dict[Path, str]:
    """The files that must change, each with its new text."""
    present = {path: path.read_text() for path in folder.glob("*.block.yml")}
    wanted = {folder / f"ifc_{row.block}.block.yml": unary_block(row) for row in UNARY_OPERATORS}
    changes = {}
    for path, text in (wanted | present).items():
        text = with_methods(text)
        for row in SETTINGS:
            text = with_parameter(text, row)
        if text != present.get(path):
            changes[path] = text
    return changes


if __name__ == "__main__":
    for path, text in outdated().items():
        path.write_text(text)
        print(f"wrote {path.name}")
