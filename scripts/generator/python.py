# SPDX-License-Identifier: GPL-3.0-or-later
"""The operators' array functions, and the typed classes of their blocks."""

from collections.abc import Iterable

from pulsetrain.model.tables import OPERATORS, Argument, OperatorRow

from .words import adjustable, meaning, notice, wrapped

#: By kind: what is taken, and what a getter gives.
_TYPES = {
    "number": ("float", "float"),
    "optional": ("float | None", "float | None"),
    "whole": ("int", "int"),
    "flag": ("bool", "bool"),
    "text": ("str", "str"),
    "reals": ("ArrayLike", "list[float]"),
    "sections": ("ArrayLike", "list[list[float]]"),
    "complexes": ("ArrayLike", "list[complex]"),
    "names": ("Sequence[str]", "list[str]"),
    "constants": ("dict[str, float]", "dict[str, float]"),
}
_HEAD = [*notice("#"), "# ruff: noqa: E501", "# fmt: off"]


def _declared(argument: Argument) -> str:
    text = f"{argument.name}: {_TYPES[argument.kind][0]}"
    if argument.needed:
        return text
    if argument.usual in ([], {}):
        return f"{text} | None = None"
    return f"{text} = {argument.usual!r}".replace("'", '"')


def _docstring(row: OperatorRow, entries: Iterable[str]) -> list[str]:
    summary, _, rest = row.help.partition("\n")
    lines = [f'    """{summary}', "", *wrapped(rest, "    ", "    ", 100), *[""] * bool(rest)]
    lines.append("    Args:")
    for entry in entries:
        lines += wrapped(entry, " " * 8, " " * 12, 100)
    return [*lines, '    """']


def _entries(arguments: Iterable[Argument]) -> list[str]:
    return [f"{argument.name}: {meaning(argument)}." for argument in arguments]


def _block(row: OperatorRow) -> list[str]:
    listed = ", ".join(map(_declared, row.arguments.values()))
    values = ", ".join(f'"{name}": {name}' for name in row.arguments)
    lines = ["", "", f"class {row.name}(pulse_operator):"]
    lines += [*_docstring(row, _entries(row.arguments.values())), ""]
    lines += [f"    def __init__(self, {listed}) -> None:"]
    lines += [f'        super().__init__("{row.name}", {{{values}}})']
    for argument in adjustable(row):
        name, (taken, given) = argument.name, _TYPES[argument.kind]
        lines += [
            f"    def {name}(self) -> {given}:",
            f'        return cast("{given}", self.argument("{name}"))',
            f"    def set_{name}(self, {name}: {taken}) -> None:",
            f'        self.set_argument("{name}", {name})',
        ]
        if argument.kind == "constants":
            lines += [
                "    def constant(self, name: str) -> float:",
                f"        return self.{name}()[name]",
                "    def set_constant(self, name: str, value: float) -> None:",
                f"        self.set_{name}({{name: value}})",
            ]
    return lines


def _function(row: OperatorRow) -> list[str]:
    operands = "ab"[: max(len(row.inputs.labels) // 2, 1)]
    kind = "an IQ pair" if len(row.inputs.labels) > 1 else "a train or an IQ pair"
    own = [argument for argument in row.arguments.values() if argument.name != "iq"]
    listed = ", ".join([*(f"{name}: Signal" for name in operands), *map(_declared, own)])
    named = ", ".join(f'"{name}": {name}' for name in operands)
    values = ", ".join(f"{argument.name}={argument.name}" for argument in own)
    first = f"{', '.join(operands)}: {kind}, or a list of them, one for each channel."
    return [
        *("", "", "@over_channels", f"def {row.function}({listed}) -> Any:"),
        *_docstring(row, [first, *_entries(own)]),
        f'    return apply("{row.name}", {{{named}}}, {values})',
    ]


def _exports(names: Iterable[str]) -> str:
    return f"__all__ = {sorted(names)}".replace("'", '"')


def files() -> dict[str, str]:
    rows = [row for row in OPERATORS.values() if not row.function.startswith("=")]
    functions = [
        *(*_HEAD, '"""The array functions that the table of operators declares."""', ""),
        *("from typing import Any", "", "from numpy.typing import ArrayLike", ""),
        *("from ._applying import Signal, apply, over_channels", ""),
        _exports(row.function for row in rows),
        *(line for row in rows for line in _function(row)),
    ]
    blocks = [
        *(*_HEAD, '"""The blocks that the table of operators declares."""', ""),
        *("from collections.abc import Sequence", "from typing import cast", ""),
        *("from numpy.typing import ArrayLike", "", "from ._ifc.operators import pulse_operator"),
        *("", _exports(OPERATORS)),
        *(line for row in OPERATORS.values() for line in _block(row)),
    ]
    return {
        "python/pulsetrain/operations/generated.py": "\n".join(functions) + "\n",
        "python/ifc/generated.py": "\n".join(blocks) + "\n",
    }
