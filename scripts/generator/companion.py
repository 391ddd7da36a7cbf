# SPDX-License-Identifier: GPL-3.0-or-later
"""Companion's blocks, as data: an operator's from its row, and the others' from blocks.yml."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import yaml
from pulsetrain.model.tables import (
    METHODS,
    MODELS,
    OPERATOR_METHODS,
    OPERATORS,
    SETTINGS,
    Argument,
    Method,
    OperatorRow,
    Ports,
)

from .words import notice

Data: TypeAlias = dict[str, Any]

_HELPER = "<%! from gnuradio.ifc import _cpp as cpp %>"
_ASSERTS = {"positive": "> 0", "non-negative": ">= 0"}
_COMMANDS = {"domain": "message", "id": "cmd", "optional": True}
_NO_YES = {"dtype": "enum", "options": ["False", "True"], "option_labels": ["No", "Yes"]}


class Passing(NamedTuple):
    """How a field reaches a block. Each text has {} for the field's name."""

    dtype: str
    python: str
    cpp: str


#: By the name that follows a colon in a block's arguments, which for operators is their kind.
_PASSINGS = {
    "number": Passing("real", "${{{}}}", "${{cpp.real({})}}"),
    "optional": Passing("real", "(${{{}}}) or None", "${{cpp.optional({})}}"),
    "rate": Passing("real", "(${{{}}}) or None", "${{cpp.real({})}}"),
    "whole": Passing("int", "${{{}}}", "${{cpp.whole({})}}"),
    "count": Passing("int", "(${{{}}}) or None", "${{cpp.optional({}, 'int')}}"),
    "flag": Passing("enum", "${{{}}}", "${{{}.lower()}}"),
    "choice": Passing("enum", '"${{{}}}"', '"${{{}}}"'),
    "text": Passing("string", "${{{}}}", "${{cpp.text({})}}"),
    "reals": Passing("real_vector", "${{{}}}", "${{cpp.reals({})}}"),
    "sections": Passing("raw", "${{{}}}", "${{cpp.reals({})}}"),
    "complexes": Passing("complex_vector", "${{{}}}", "${{cpp.complexes({})}}"),
    "names": Passing("raw", "${{{}}}", "${{cpp.names({})}}"),
    "constants": Passing("raw", "${{{}}}", "${{cpp.constants({})}}"),
    "bandwidth": Passing(
        "real",
        "${{{} if method == 'bandlimited' else None}}",
        "${{cpp.real({}) if method == 'bandlimited' else 'std::nullopt'}}",
    ),
    # A steady train has no choice of these two.
    "interpolation": Passing(
        "enum",
        '"${{{}}}" if (${{threshold}}) else None',
        '${{cpp.real(threshold)}} != 0 ? "${{{}}}" : ""',
    ),
    "model": Passing(
        "enum",
        '"${{{}}}" if (${{threshold}}) else None',
        "${{cpp.real(threshold)}} != 0 ? gr::ifc::kernel::models::${{{}}} : 0",
    ),
}


def _passed(argument: str, language: str) -> str:
    name, _, kind = argument.partition(":")
    template: str = getattr(_PASSINGS[kind or "number"], language)
    return template.format(name)


def _method_field(rows: Sequence[Method]) -> Data:
    return {
        "id": "method",
        "label": "Method",
        "dtype": "enum",
        "default": rows[0].name,
        "options": [row.name for row in rows],
        "option_labels": [row.label for row in rows],
        "help": " ".join(f"{row.label} {row.meaning}." for row in rows),
    }


def _argument_field(argument: Argument) -> Data | str:
    name, kind = argument.name, argument.kind
    if name == "method":
        return "method"
    notes = ", ".join(filter(None, [argument.unit, "0 = none" * (kind == "optional")]))
    label = {"iq": "I and Q", "sos": "Sections"}.get(name, name.replace("_", " ").title())
    field = {"id": name, "label": label + f" ({notes})" * bool(notes)}
    field["dtype"] = _PASSINGS[kind].dtype
    field["default"] = argument.placed or str(0 if argument.usual is None else argument.usual)
    if kind == "optional":
        field["hide"] = f"${{ 'none' if {name} else 'part' }}"
    elif name in ("limit", "num_inputs"):
        field["hide"] = "part"
    return field | (_NO_YES if kind == "flag" else {}) | {"help": f"{argument.help}."}


def _stream_ports(ports: Ports, are_outputs: bool) -> list[Data]:
    port = {"domain": "stream", "dtype": "byte"}
    if ports.number:
        return [port | {"multiplicity": "${ " + ports.number.replace("iq", "iq == 'True'") + " }"}]
    return [
        port | ({"label": label} if label else {}) | ({"optional": True} if open_ else {})
        for label in ports.labels
        for open_ in [are_outputs and label == "Q"]
    ]


def _of_operator(row: OperatorRow) -> Data:
    """In the form that blocks.yml has."""
    own = row.arguments.values()
    passed = {a.name: f"{a.name}:{'choice' if a.name == 'method' else a.kind}" for a in own}
    designed = any("taps" in argument.name for argument in own)
    tuned = [_COMMANDS | {"id": "freq"}] * ("frequency" in row.arguments)
    return {
        "id": row.name,
        "label": row.label,
        "category": row.category,
        "parameters": [_argument_field(argument) for argument in own],
        "inputs": [*_stream_ports(row.inputs, False), _COMMANDS, *tuned],
        "outputs": _stream_ports(row.outputs, True),
        "asserts": [
            a.allowed or f"{a.name} >= 0" for a in own if a.allowed or a.kind == "optional"
        ],
        "imports": ["from gnuradio.filter import firdes"] * designed,
        "arguments": list(passed.values()),
        "setters": [passed[argument.name] for argument in own if argument.adjustable],
        "documentation": row.help,
    }


def _with_settings(block: Data) -> Data:
    """A block that fires by itself has a field for each of the converter's parameters."""
    fields, asserts = list(block["parameters"]), list(block["asserts"])
    own = {field["id"] for field in fields}
    for row in SETTINGS:
        field = {"id": row.name, "label": f"{row.label} ({row.unit})", "dtype": "real"}
        field |= {"default": "0", "hide": f"${{ 'none' if {row.name} else 'part' }}"}
        if row.name == "model":
            field |= {"label": row.label, "dtype": "enum", "default": row.default}
            field["hide"] = "${ 'all' if not threshold else 'part' if model == 'ifc' else 'none' }"
        if row.name not in own:
            options = {"options": list(MODELS)} if row.name == "model" else {}
            fields.append(field | options | {"help": f"{row.meaning}."})
        if row.allowed in _ASSERTS:
            asserts.append(f"{row.name} >= 0")
    asserts += ["samp_rate > 0", "threshold > 0 or leak == refractory == bias == 0"]
    asserts += ["not threshold or model != 'asdm' or bias != 0"]
    return block | {"parameters": fields, "asserts": asserts}


def _makes(block: Data) -> tuple[str, str]:
    """In Python and in C++."""
    name, arguments = block["id"], block["arguments"]
    made = f"this->${{id}} = gr::ifc::{name}"
    in_cpp = [_passed(argument, "cpp") for argument in arguments]
    for grouped in block.get("structs", ()):
        arguments = [*arguments, *grouped]
        in_cpp.append(f"{{ {', '.join(_passed(argument, 'cpp') for argument in grouped)} }}")
    if not block.get("fires"):
        listed = ", ".join(_passed(argument, "python") for argument in arguments)
        return f"ifc.{name}({listed})", f"{made}::make({', '.join(in_cpp)});"
    kinds = {"threshold": "rate", "max_interval": "optional", "model": "model"}
    settings = ["samp_rate", *(f"{row.name}:{kinds.get(row.name, '')}" for row in SETTINGS)]
    named = [f"{a.partition(':')[0]}={_passed(a, 'python')}" for a in (*settings, *arguments)]
    lines, params = ["gr::ifc::kernel::train_params ${id}_params;"], "${id}_params"
    for setting in settings:
        field, value = setting.partition(":")[0], _passed(setting, "cpp")
        if field != "max_interval":
            lines.append(f"${{id}}_params.{field} = {value};")
        elif name.startswith("encoder"):  # it takes that apart, since a tag may change the rate
            params = f"{params}, {value}"
        else:
            params = f"gr::ifc::kernel::with_max_interval({params}, {value})"
    lines.append(f"{made}::from_params({', '.join([params, *in_cpp])});")
    return f"ifc.{name}({', '.join(named)})", "\n".join(lines)


def _callbacks(block: Data, setter: str) -> tuple[str, str]:
    """In Python and in C++, for `[METHOD=]FIELD[:KIND][ if| unless]`. A refusal is only logged."""
    setter, _, condition = setter.partition(" ")
    method, _, argument = setter.rpartition("=")
    field = argument.partition(":")[0]
    method = method or f"set_{field}"
    python, cpp = (f"{method}({_passed(argument, language)})" for language in ("python", "cpp"))
    if block["id"] in OPERATORS:
        cpp = f'set_argument("{field}", {_passed(argument, "cpp")})'
    elif any(row.name == field for row in SETTINGS):
        cpp = f'set_parameter("{field}", {_passed(argument, "cpp")})'
    python, cpp = f"self.${{id}}.{python}", f"this->${{id}}->{cpp};"
    if condition:
        word, test = {"if": ("and", "!="), "unless": ("or", "==")}[condition]
        python, cpp = (
            f"(${{{field}}}) {word} {python}",
            f"if ({_passed(field, 'cpp')} {test} 0) {cpp}",
        )
    return (
        f'ifc.adjust("${{id}}", lambda: {python})',
        f'{_HELPER}gr::ifc::adjust("${{id}}", [&] {{ {cpp} }})',
    )


def _definition(block: Data) -> Data:
    block = _with_settings(block) if block.get("fires") else block
    shared = {"method": _method_field(OPERATOR_METHODS), "any_method": _method_field(METHODS)}
    fields = [dict(shared[f] if isinstance(f, str) else f) for f in block.get("parameters", [])]
    notes = [f"{f['label'].partition(' (')[0]}: {f.pop('help')}" for f in fields if "help" in f]
    python, cpp = _makes(block) if "arguments" in block else (block["make"], block.get("cpp_make"))
    callbacks = [_callbacks(block, setter) for setter in block.get("setters", [])]
    imports = "\n".join(["from gnuradio import ifc", *block.get("imports", [])])
    made = {
        "id": f"ifc_{block['id']}",
        "label": f"IFC {block['label']}",
        "category": f"[IFC]/{block['category']}",
        "flags": [*block.get("flags", []), "python", *["cpp"] * bool(cpp)],
        "parameters": fields,
        "inputs": block.get("inputs"),
        "outputs": block.get("outputs"),
        "asserts": [f"${{ {condition} }}" for condition in block.get("asserts", [])],
        "templates": {"imports": imports, "make": python, "callbacks": [c[0] for c in callbacks]},
    }
    if cpp:
        header = "pdu" if "pdu" in block["id"] else re.sub("_[fc]$", "", block["id"])
        headers = [block.get("cpp_header", f"gnuradio/ifc/{header}.h"), "gnuradio/ifc/adjust.h"]
        designs = "firdes" in imports
        headers += ["cmath", *["gnuradio/filter/firdes.h"] * designs]
        made["cpp_templates"] = {
            "includes": [f"#include <{path}>" for path in headers],
            "declarations": f"gr::{block.get('cpp_class', 'ifc::' + block['id'])}::sptr ${{id}};",
            "make": _HELPER + cpp,
            "callbacks": [c[1] for c in callbacks],
            "packages": ["gnuradio-ifc"],
            "link": ["gnuradio::gnuradio-ifc", *["gnuradio::gnuradio-filter"] * designs],
        }
    made["documentation"] = "\n\n".join(filter(None, [block["documentation"], "\n".join(notes)]))
    return {key: value for key, value in made.items() if value} | {"file_format": 1}


def _as_yaml(definition: Data) -> str:
    """JSON is YAML, and its form does not vary with a library's version."""

    def short(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    lines = notice("#")
    for key, value in definition.items():
        if isinstance(value, dict):
            lines += [f"{key}:", *(f"  {name}: {short(v)}" for name, v in value.items() if v)]
        elif isinstance(value, list) and isinstance(value[0], dict):
            lines += [f"{key}:", *(f"- {short(item)}" for item in value)]
        else:
            lines.append(f"{key}: {short(value)}")
    return "\n".join(lines) + "\n"


def files() -> dict[str, str]:
    others = yaml.safe_load(Path(__file__).with_name("blocks.yml").read_text(encoding="utf-8"))
    blocks = map(_definition, [*map(_of_operator, OPERATORS.values()), *others])
    return {f"grc/{block['id']}.block.yml": _as_yaml(block) for block in blocks}
