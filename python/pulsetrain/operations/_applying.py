# SPDX-License-Identifier: GPL-3.0-or-later
"""From an array function's operands to a row of the kernels' table."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeAlias, TypeVar, cast

from ..model import rules, units
from ..model.tables import OPERATORS
from ..model.train import IQ, PulseTrain, joined, rails_of

Function = TypeVar("Function", bound=Callable[..., Any])
#: A list holds channels.
Signal: TypeAlias = PulseTrain | IQ | list[PulseTrain] | list[IQ]


def _is_channels(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(x, rules.Rail | IQ) for x in value[:1])


def over_channels(function: Function) -> Function:
    """Lets any operand be a list of channels. The others then go with each channel."""

    @wraps(function)
    def each(*arguments: Any, **keywords: Any) -> Any:
        counts = {len(x) for x in (*arguments, *keywords.values()) if _is_channels(x)}
        if not counts:
            return function(*arguments, **keywords)
        if len(counts) > 1:
            raise ValueError(f"the operands must have as many channels, not {sorted(counts)}")
        return [
            function(
                *(x[n] if _is_channels(x) else x for x in arguments),
                **{key: x[n] if _is_channels(x) else x for key, x in keywords.items()},
            )
            for n in range(counts.pop())
        ]

    return cast(Function, each)


def apply(name: str, operands: Mapping[str, object], **arguments: Any) -> Any:
    """The operator `name`. One that has a single input takes I and Q each by itself."""
    row = OPERATORS[name]
    how = rules.Settings(arguments.pop("method"), arguments.pop("threshold"))
    for key, value in arguments.items():
        arguments[key] = units.scalar(key, value)
    if len(row.inputs.labels) > 1:
        rails = [rail for key, z in operands.items() for rail in _complex_rails(key, z)]
        results = rules.fire(name, rails, how, **arguments)
    elif len(pair := rails_of(operands["a"])) == 2 and "iq" in row.arguments:
        results = rules.fire(name, pair, how, iq=True, **arguments)
    else:
        results = [rules.fire(name, [rail], how, **arguments)[0] for rail in pair]
    for rail in results:
        if isinstance(rail, PulseTrain) and rail.center_freq is not None:
            rail.center_freq += arguments.get("frequency", 0)
    return joined(results)


def _complex_rails(name: str, value: object) -> rules.Rails:
    if not (isinstance(value, tuple) and len(value) == 2):
        raise TypeError(
            f"{name} must be an (I, Q) pair of trains, not {type(value).__name__}; "
            "encode makes one from complex samples"
        )
    return rails_of(value)
