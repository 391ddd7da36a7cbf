# SPDX-License-Identifier: GPL-3.0-or-later
"""Each operator's header, and the file that makes their blocks."""

import json

from pulsetrain.model.tables import OPERATORS, Argument, OperatorRow

from .words import adjustable, meaning, notice, wrapped

#: By kind: the type, and the method of kernel::value that gives it.
_TYPES = {
    "number": ("double", "number"),
    "optional": ("std::optional<double>", "optional"),
    "whole": ("int", "whole"),
    "flag": ("bool", "flag"),
    "text": ("std::string", "text"),
    "reals": ("std::vector<double>", "reals"),
    "sections": ("std::vector<double>", "reals"),
    "complexes": ("kernel::complex_list", "complexes"),
    "names": ("std::vector<std::string>", "names"),
    "constants": ("std::map<std::string, double>", "constants"),
}
#: Released with a class of its own kind, in a header that is written by hand.
_ROWS = [row for row in OPERATORS.values() if row.name != "absolute"]
_HEAD = [*notice("//"), "// clang-format off"]


def _declared(argument: Argument, with_default: bool = False) -> str:
    kind = _TYPES[argument.kind][0]
    plain = argument.kind in ("number", "optional", "whole", "flag")
    text = f"{kind if plain else f'const {kind}&'} {argument.name}"
    if argument.needed or not with_default:
        return text
    usual = {"null": "std::nullopt", "[]": "{}"}.get(value := json.dumps(argument.usual), value)
    return f"{text} = {usual}"


def signature(row: OperatorRow) -> str:
    return f"make({', '.join(_declared(argument, True) for argument in row.arguments.values())})"


def _header(row: OperatorRow) -> list[str]:
    lines = [*_HEAD, "#pragma once", "", "#include <gnuradio/ifc/pulse_operator.h>", ""]
    lines += ["namespace gr::ifc {", "", *wrapped(row.help, "//! ", "//! ", 90)]
    lines += [f"class {row.name} : virtual public pulse_operator", "{", "public:"]
    lines += [f"    using sptr = std::shared_ptr<{row.name}>;", ""]
    for argument in row.arguments.values():
        text = f"\\param {argument.name} {meaning(argument)}"
        lines += wrapped(text, "    //! ", "    //!     ", 90)
    listed = ",\n        ".join(_declared(a, True) for a in row.arguments.values())
    lines += [f"    static sptr make(\n        {listed});", ""]
    for argument in adjustable(row):
        name, (kind, method) = argument.name, _TYPES[argument.kind]
        lines += [
            f'    {kind} {name}() const {{ return argument("{name}").{method}(); }}',
            f'    void set_{name}({_declared(argument)}) {{ set_argument("{name}", {name}); }}',
        ]
        if argument.kind == "constants":
            lines += [
                "    double constant(const std::string& name) const "
                f"{{ return {name}().at(name); }}",
                "    void set_constant(const std::string& name, double value) "
                f"{{ set_{name}({{ {{ name, value }} }}); }}",
            ]
    return [*lines, "};", "", "} // namespace gr::ifc"]


def _factories() -> list[str]:
    lines = [*_HEAD, '#include "operator_block.h"', ""]
    lines += [f"#include <gnuradio/ifc/{name}.h>" for name in sorted(row.name for row in _ROWS)]
    lines += ["", "namespace gr::ifc {", ""]
    for row in _ROWS:
        listed = ", ".join(map(_declared, row.arguments.values()))
        values = ", ".join(f'{{ "{name}", {name} }}' for name in row.arguments)
        lines += [
            f"{row.name}::sptr {row.name}::make({listed})",
            f'{{ return make_operator<{row.name}>("{row.name}", {{ {values} }}); }}',
        ]
    return [*lines, "", "} // namespace gr::ifc"]


def files() -> dict[str, str]:
    made = {f"include/gnuradio/ifc/{row.name}.h": _header(row) for row in _ROWS}
    made["lib/blocks/operators/generated.cc"] = _factories()
    return {name: "\n".join(lines) + "\n" for name, lines in made.items()}
