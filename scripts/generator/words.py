# SPDX-License-Identifier: GPL-3.0-or-later
"""What the generated texts share."""

import textwrap

from pulsetrain.model.tables import OPERATOR_METHODS, Argument, OperatorRow

NOTICE = "SPDX-License-Identifier: GPL-3.0-or-later", "Written by scripts/generate. Do not edit."


def notice(comment: str) -> list[str]:
    return [f"{comment} {line}" for line in NOTICE]


def wrapped(text: str, first: str, later: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, initial_indent=first, subsequent_indent=later)


def meaning(argument: Argument) -> str:
    """Its unit and its help."""
    text = argument.help
    if argument.name == "method":
        text += ": " + ", ".join(f'"{row.name}"' for row in OPERATOR_METHODS)
    return (
        f"{text} ({argument.unit})"
        if argument.unit and "." not in text
        else text.replace(". ", f" ({argument.unit}). " if argument.unit else ". ", 1)
    )


def adjustable(row: OperatorRow) -> list[Argument]:
    return [argument for argument in row.arguments.values() if argument.adjustable]
