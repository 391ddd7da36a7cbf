# SPDX-License-Identifier: GPL-3.0-or-later
"""The values of Companion's fields as C++, for the blocks' cpp_templates.

A field holds Python, which Companion would copy as it is. In C++, 1 / samp_rate is then 0.
"""

import ast
import json
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from pulsetrain.formats.dates import for_playing

#: Companion's TemplateArg. It is the field's text, and a call gives its value.
Field: TypeAlias = Any

_FORMS: dict[type[ast.AST], str] = {
    ast.Add: "({} + {})",
    ast.Sub: "({} - {})",
    ast.Mult: "({} * {})",
    ast.Div: "({} / {})",
    ast.FloorDiv: "std::floor({} / {})",
    ast.Mod: "({0} - {1} * std::floor({0} / {1}))",
    ast.Pow: "std::pow({}, {})",
    ast.UAdd: "{}",
    ast.USub: "(-{})",
    ast.Not: "double(!{})",
    ast.Eq: "double({} == {})",
    ast.NotEq: "double({} != {})",
    ast.Lt: "double({} < {})",
    ast.LtE: "double({} <= {})",
    ast.Gt: "double({} > {})",
    ast.GtE: "double({} >= {})",
}
_MATH = ("math", "numpy", "np")
_SHARED_NAMES = ("sqrt", "exp", "log", "log2", "log10", "sin", "cos", "tan", "floor", "ceil")
#: By name and number of arguments.
_FUNCTIONS = {
    ("abs", 1): "std::abs",
    ("float", 1): "double",
    ("int", 1): "std::trunc",
    ("round", 1): "std::nearbyint",
    ("min", 2): "std::min",
    ("max", 2): "std::max",
    **{(f"{module}.{name}", 1): f"std::{name}" for module in _MATH for name in _SHARED_NAMES},
}


def _parsed(text: str) -> ast.expr:
    return ast.parse(str(text).strip(), mode="eval").body


def _variables(node: ast.AST) -> set[str]:
    """The names in an expression, but for those of functions."""
    if isinstance(node, ast.Name):
        return {node.id}
    parts = (
        [*node.args, *node.keywords] if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
    )
    found = {name for part in parts for name in _variables(part)}
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
        found |= _variables(node.func)
    return found


def _definitions(field: Field) -> dict[str, Any]:
    """The flowgraph's Variable and Parameter blocks, by name."""
    graph = field._param.parent_flowgraph
    return {block.name: block for block in (*graph.get_variables(), *graph.get_parameters())}


def _is_constant(field: Field) -> bool:
    return _variables(_parsed(field)).isdisjoint(_definitions(field))


def _literal(value: float) -> str:
    return repr(float(value)).replace("inf", "HUGE_VAL")


def _braced(items: Iterable[object]) -> str:
    return "{ " + ", ".join(map(str, items)) + " }"


def _untranslatable(node: ast.expr) -> ValueError:
    return ValueError(
        f"{ast.unparse(node)} cannot be written in C++; "
        "give its value, or use only arithmetic on variables"
    )


def _number(node: ast.expr) -> str:
    """An expression of type double."""
    match node:
        case ast.Constant(int() | float() as value):
            return _literal(value)
        case ast.Name(name):
            return f"double({name})"
        case ast.Attribute(ast.Name(module), "pi" | "e" | "inf" as name) if module in _MATH:
            return _literal(getattr(math, name))
        case ast.UnaryOp(op, a) if type(op) in _FORMS:
            return _FORMS[type(op)].format(_number(a))
        case ast.BinOp(a, op, b) | ast.Compare(a, [op], [b]) if type(op) in _FORMS:
            return _FORMS[type(op)].format(_number(a), _number(b))
        case ast.IfExp(test, a, b):
            return f"({_number(test)} != 0 ? {_number(a)} : {_number(b)})"
        case ast.Call(function, args, []) if (ast.unparse(function), len(args)) in _FUNCTIONS:
            return (
                f"{_FUNCTIONS[ast.unparse(function), len(args)]}({', '.join(map(_number, args))})"
            )
    raise _untranslatable(node)


def _text(node: ast.expr) -> str:
    match node:
        case ast.Constant(str(value)):
            return f"std::string({json.dumps(value, ensure_ascii=False)})"
        case ast.Name(name):
            return name
        case ast.BinOp(a, ast.Add(), b):
            return f"{_text(a)} + {_text(b)}"
    raise _untranslatable(node)


def _design_argument(node: ast.expr) -> str:
    match node:
        case ast.Attribute(ast.Name("window"), name):
            return f"gr::fft::window::{name}"
    return _number(node)


def real(field: Field) -> str:
    return _literal(field()) if _is_constant(field) else _number(_parsed(field))


def whole(field: Field) -> str:
    return str(int(field())) if _is_constant(field) else f"std::llround({real(field)})"


def optional(field: Field, kind: str = "double") -> str:
    """For a field in which 0 stands for none."""
    value = real(field) if kind == "double" else whole(field)
    if _is_constant(field):
        return value if field() else "std::nullopt"
    return f"{value} != 0 ? std::optional<{kind}>({value}) : std::nullopt"


def text(field: Field) -> str:
    return _text(ast.Constant(field()) if _is_constant(field) else _parsed(field))


def _numbers(field: Field, kind: str, literal: Callable[[Any], str]) -> str:
    """A list of C++'s `kind`. Rows, such as a filter's sections, follow one another."""
    if _is_constant(field):
        return f"std::vector<{kind}>{_braced(map(literal, np.ravel(field())))}"
    match node := _parsed(field):
        case ast.List(rows) | ast.Tuple(rows):
            items = (item for row in rows for item in getattr(row, "elts", [row]))
            return f"std::vector<{kind}>{_braced(map(_number, items))}"
        case ast.Name(name):
            source = name
        case ast.Call(ast.Attribute(ast.Name("firdes"), name), args, []):
            source = f"gr::filter::firdes::{name}({', '.join(map(_design_argument, args))})"
        case _:
            raise _untranslatable(node)
    return f"[](const auto& v) {{ return std::vector<{kind}>(v.begin(), v.end()); }}({source})"


def reals(field: Field) -> str:
    return _numbers(field, "double", _literal)


def complexes(field: Field) -> str:
    def literal(z: complex) -> str:
        return f"std::complex<double>({_literal(z.real)}, {_literal(z.imag)})"

    return f"gr::ifc::kernel::complex_list({_numbers(field, 'std::complex<double>', literal)})"


def names(field: Field) -> str:
    return f"std::vector<std::string>{_braced(_text(ast.Constant(name)) for name in field())}"


def constants(field: Field) -> str:
    match node := _parsed(repr(field()) if _is_constant(field) else field):
        case ast.Dict(keys, values) if all(keys):
            pairs = (
                _braced([_text(k), _number(v)]) for k, v in zip(keys, values, strict=True) if k
            )
            return f"std::map<std::string, double>{_braced(pairs)}"
    raise _untranslatable(node)


def _refuse_parameters(field: Field) -> None:
    """For a field that is worked out now, and so cannot follow the program's command line."""
    definitions, used = _definitions(field), _variables(_parsed(field))
    seen: set[str] = set()
    while used := (used & definitions.keys()) - seen:
        block = definitions[name := min(used)]
        if block.key == "parameter":
            raise ValueError(
                f"in C++ a train is fixed, so it cannot depend on the Parameter {name}; "
                "make that a Variable, or use an IFC File Source"
            )
        seen.add(name)
        for setting in block.params.values():
            if setting.dtype in ("raw", "real", "int") and setting.value.strip():
                used |= _variables(_parsed(setting.value))


def _mark(kind: str, index: int, time: float, params: Mapping[str, float], lead: float) -> str:
    values = {name: _literal(value) for name, value in params.items() if name != "model"}
    values["model"] = f"gr::ifc::kernel::models::{params['model']}"
    fields = "".join(f"p.{name} = {value}; " for name, value in values.items())
    made = f"[] {{ gr::ifc::kernel::train_params p; {fields}return p; }}()"
    return _braced([f"gr::ifc::kernel::event::{kind}", index, _literal(time), made, _literal(lead)])


def train_arguments(field: Field, samp_rate: Field, repeat: str) -> str:
    """Those of train_source::make up to center_freq, with the pulses written out."""
    _refuse_parameters(field)
    _refuse_parameters(samp_rate)
    train = field()
    rate = samp_rate() or train.samp_rate
    near = for_playing(train)
    times, polarities, marks, stop = near.pack()
    view = [
        f"std::vector<double>{_braced(map(_literal, times))}.data()",
        f"std::vector<int8_t>{_braced(polarities)}.data()",
        len(times),
        _braced(_mark(*mark) for mark in marks),
        _literal(stop),
    ]
    anchors = (
        _braced([_literal(time), _braced([seconds, _literal(fraction)])])
        for time, seconds, fraction in near.anchors
    )
    center_freq = "std::nullopt" if train.center_freq is None else _literal(train.center_freq)
    items = str(max(train.sample_count(rate), 1))
    return ", ".join([_braced(view), _literal(rate), items, repeat, _braced(anchors), center_freq])
