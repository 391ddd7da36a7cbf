# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernels' tables of parameters, methods and operators."""

import operator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..kernels import tables as _native
from . import units

#: A converter: "samp_rate", and a value for each row of PARAMETERS. Only the model is no number.
Params: TypeAlias = dict[str, Any]


class Parameter(NamedTuple):
    name: str
    label: str
    unit: str
    default: Any
    allowed: str
    #: A reader that skipped it would misread the train, so it needs version 2 of the formats.
    required: bool
    #: It describes a train, and no user gives it to a converter.
    remark: bool
    adjustable: bool
    meaning: str


class Method(NamedTuple):
    name: str
    label: str
    needs_bandwidth: bool
    meaning: str


class Argument(NamedTuple):
    """See kernel/operators.h, for this and the next two."""

    name: str
    kind: str
    unit: str
    needed: bool
    usual: Any
    help: str
    adjustable: bool
    placed: str
    allowed: str


class Ports(NamedTuple):
    labels: list[str]
    number: str


class OperatorRow(NamedTuple):
    name: str
    function: str
    label: str
    category: str
    inputs: Ports
    outputs: Ports
    arguments: dict[str, Argument]
    help: str


def _operator(row: dict[str, Any]) -> OperatorRow:
    row = row | {side: Ports(*row[side]) for side in ("inputs", "outputs")}
    row["arguments"] = {each["name"]: Argument(**each) for each in row["arguments"]}
    return OperatorRow(**row)


PARAMETERS = tuple(Parameter(**row) for row in _native.PARAMETERS)
PARAMETER_NAMES = tuple(row.name for row in PARAMETERS)
SETTINGS = tuple(row for row in PARAMETERS if not row.remark)
MODELS = tuple(_native.MODELS)
METHODS = tuple(Method(**row) for row in _native.METHODS)
OPERATOR_METHODS = tuple(row for row in METHODS if not row.needs_bandwidth)
DEFAULT_METHOD = METHODS[0].name
OPERATORS = {row["name"]: _operator(row) for row in _native.OPERATORS}


def converter(samp_rate: float | None, **values: Any) -> Params:
    """A converter's checked settings. One that is None, or left out, has its default.

    With no threshold the converter is steady, which the kernels take as a threshold of 0.
    """
    given = {"samp_rate": samp_rate, **values}
    values = {name: units.scalar(name, value) for name, value in given.items()}
    if isinstance(values.get("threshold"), np.ndarray):
        raise TypeError("threshold must be one number; for one each, take a channel at a time")
    return _native.checked(values | {"threshold": _native.given_threshold(values.get("threshold"))})


def gate_among(values: dict[str, Any]) -> dict[str, Any]:
    """Remove a gate's keywords from these, and return them. Empty if they ask for no gate."""
    names = "gate", "gate_level", "pre_roll", "hang"
    given = {name: units.scalar(name, values.pop(name, None)) for name in names}
    asked = given["gate_level"] is not None or not (given["gate"] is None or given["gate"] is False)
    return given if asked else {}


FLAWS = "jitter", "threshold_noise", "loss", "seed"


def flaws_among(values: dict[str, Any]) -> dict[str, Any]:
    """Remove the keywords of a converter's flaws from these, and return them."""
    return {name: units.scalar(name, values.pop(name)) for name in FLAWS if name in values}


def reseeded(values: dict[str, Any], channel: int = 0, rail: int = 0) -> dict[str, Any]:
    """With a seed of that channel's own, and of that rail's as in kernel::flaws::of_rail."""
    if values.get("seed") is None:
        return values
    return values | {"seed": operator.index(values["seed"]) + (channel << 40) + (rail << 62)}


def train_parameters(**values: Any) -> Params:
    """Likewise for a train, which always has a threshold."""
    if values.get("threshold") is None:
        raise TypeError("a train's threshold must be a number, not None")
    return without_rate(converter(None, **values))


def stream_converter(samp_rate: float, **values: Any) -> Params:
    """Likewise for a stream, whose max_interval has a default that bounds its delay."""
    params = converter(samp_rate, **values)
    if values.get("max_interval") is None:
        params["max_interval"] = _native.DEFAULT_MAX_INTERVAL / params["samp_rate"]
    return params


def without_rate(params: Params) -> Params:
    return {name: params[name] for name in PARAMETER_NAMES}
