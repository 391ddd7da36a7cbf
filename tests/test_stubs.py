# SPDX-License-Identifier: GPL-3.0-or-later
"""The hand-written stubs say what the bindings do."""

import ast
import re
import types

import pytest
from gnuradio.ifc import _ifc
from pulsetrain import kernels
from support import ROOT

STUBS = {_ifc: "python/ifc/_ifc", kernels: "python/pulsetrain/kernels"}
MODULES = {
    f"{folder}/{name}.pyi": value
    for parent, folder in STUBS.items()
    for name, value in vars(parent).items()
    if isinstance(value, types.ModuleType)
}


def public(names):
    return {name for name in names if not name.startswith("_")}


def compare(body, bound):
    declared = {}
    for node in body:
        if isinstance(node, ast.AnnAssign) and node.value is None:  # or it is an alias of a type
            declared[node.target.id] = node
        elif isinstance(node, ast.ClassDef | ast.FunctionDef):
            declared[node.name] = node
    assert public(declared) == public(vars(bound))
    for name, node in declared.items():
        if isinstance(node, ast.ClassDef):
            assert getattr(bound, name).__doc__
            compare(node.body, getattr(bound, name))
        elif isinstance(node, ast.FunctionDef) and not node.decorator_list:
            signature = getattr(bound, name).__doc__.splitlines()[0]
            assert [a.arg for a in node.args.args] == re.findall(r"[( ](\w+): ", signature)
            assert len(node.args.defaults) == signature.count(" = ")


@pytest.mark.parametrize("name", MODULES)
def test_the_stub_matches(name):
    compare(ast.parse((ROOT / name).read_text()).body, MODULES[name])
