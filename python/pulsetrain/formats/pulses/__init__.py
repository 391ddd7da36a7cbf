# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse trains as times and polarities, in CSV and MATLAB files and in captures of wires."""

import dataclasses
import json
import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...model import units
from ...model.events import Anchor, Change
from ...model.origins import default_start, rounding_doubt
from ...model.tables import PARAMETER_NAMES, PARAMETERS
from ...model.train import PulseTrain
from ..drafts import PathLike, new_file
from ..options import option
from ..sessions import Session
from ..tables.delimited import Table
from ..tables.layout import IGNORE, LEVEL, Column, Columns, Roles, pairs_of, ticks_in
from ._columns import Pulses, csv_has_pulses, from_csv, names_polarities, polarities_of
from ._variables import from_mat, mat_has_pulses
from .logic.reading import FORMATS as _CAPTURES
from .logic.reading import open_capture, read_capture
from .logic.table import is_export
from .logic.vcd_writer import write_vcd
from .logic.wiring import choose_wiring

_TEXT = (".csv", ".tsv", ".txt")
_VARIABLES = (".mat", ".npz")
#: Of the files that `read_pulses` takes.
SUFFIXES = (*_TEXT, *_VARIABLES, *_CAPTURES)
_NUMBERS = (*PARAMETER_NAMES, "start", "stop", "lead", "samp_rate", "center_freq")
_LISTS = {"changes": Change, "anchors": Anchor}
_ADDED = [row for row in PARAMETERS if row.required or row.remark]  # since version 1
_VERSION_1_FIELDS = 9  # of a Change
#: In place of the changes, where it stops a reader of version 1 and shows in its message.
_NEWER = "version 2: needs a newer gr-ifc"


def is_pulse_table(path: PathLike) -> bool:
    """Whether `read_pulses`, rather than `open_recording`, is for this file.

    It is for a CSV or .mat file that has times alone, or a column of polarities: one named so,
    or the second of two, all of one magnitude, beside rising times. In a CSV, those times must
    not be a sample clock's. It is also for a logic analyser's capture.
    """
    path = Path(path)
    if path.suffix.lower() == ".sr" and _has_only_analog_channels(path):
        return False
    if path.suffix.lower() in _VARIABLES:
        return not path.is_file() or mat_has_pulses(path)
    if path.suffix.lower() in _TEXT and path.is_file():
        return _has_levels(table := Table(path)) or csv_has_pulses(table)
    return path.suffix.lower() in _CAPTURES


def _has_only_analog_channels(path: Path) -> bool:
    with suppress(ValueError, OSError):
        session = Session(path)
        return bool(session.channels("analog")) and not session.channels("probe")
    return False


def _has_levels(table: Table, has_wires: bool = False) -> bool:
    return (has_wires or is_export(table)) and not names_polarities(table)


def _plain(name: str, value: Any) -> float | str:
    return str(value) if name == "model" else float(value)


def settings_from(stored: dict[str, Any]) -> dict[str, Any]:
    """PulseTrain's keywords, from a file's comments or variables."""
    if "ifc_version" not in stored:  # in another program's table, these may mean anything
        others = {"events", "required", *(row.name for row in _ADDED if row.name != "bias")}
        stored = {name: value for name, value in stored.items() if name not in others}
    elif str(stored["ifc_version"]).removesuffix(".0") not in ("1", "2"):
        raise ValueError(
            f"it is a table of version {stored['ifc_version']}; install a newer gr-ifc"
        )
    if unknown := [
        name for name in str(stored.get("required", "")).split() if name not in _NUMBERS
    ]:
        raise ValueError(f"it needs the parameter {unknown[0]}; install a newer gr-ifc")

    settings: dict[str, Any] = {}
    fields = {field.name for field in dataclasses.fields(Change)}
    for name, value in stored.items():
        try:
            if name in _NUMBERS:
                settings[name] = _plain(name, value)
            elif name == "events":
                rows = ({key: row[key] for key in fields & set(row)} for row in json.loads(value))
                settings["changes"] = [Change(**row) for row in rows]
            elif name in _LISTS and not (name == "changes" and "events" in stored):
                settings[name] = [_LISTS[name](*row) for row in json.loads(value)]
        except (TypeError, ValueError):
            raise ValueError(f'its {name}, "{str(value)[:40]}", cannot be read') from None
    return settings


def settings_of(train: PulseTrain) -> dict[str, Any]:
    """The comments or variables of a table, in the oldest version that cannot be misread."""
    used = [row for row in _ADDED if any(getattr(e, row.name) != row.default for e in train.events)]
    unused = {row.name for row in _ADDED if row not in used}
    numbers = {name: getattr(train, name) for name in _NUMBERS if name not in unused}
    stored: dict[str, Any] = {
        name: _plain(name, value)
        for name, value in numbers.items()
        if value not in (None, math.inf)
    }
    as_json = partial(json.dumps, default=np.generic.item)
    changes = [dataclasses.astuple(change)[:_VERSION_1_FIELDS] for change in train.changes]
    lists = {"changes": changes, "anchors": train.anchors}
    stored |= {name: as_json(rows) for name, rows in lists.items() if rows}
    if used:
        stored |= {"ifc_version": 1, "events": as_json([*map(dataclasses.asdict, train.changes)])}
    if required := [row.name for row in used if row.required]:
        stored |= {"ifc_version": 2, "required": " ".join(required), "changes": _NEWER}
    return stored


def read_pulses(
    path: PathLike,
    *,
    threshold: float | None = None,
    leak: float = 0.0,
    refractory: float = 0.0,
    clock: float = 0.0,
    samp_rate: float | None = None,
    columns: Columns | str | None = None,
    wires: str | Sequence[str | int] | None = None,
    sign_wire: str | int | None = None,
    roles: Roles | None = None,
    time_unit: str | None = None,
    neuron: str | int | None = None,
    layout: list[Column] | None = None,
    **more: Any,
) -> Any:
    """A whole train, from times in seconds beside +-1, 1 and 0, or +-threshold, or from a capture.

    A capture is a logic analyser's or a simulator's: .vcd, sigrok's .sr or a CSV of levels.
    A table of several neurons gives a list, with a train for each in their order.
    Times alone are positive pulses. The parameters are PulseTrain's. One that is left at its
    default is taken from the file, if that has it.

    Args:
        columns: a CSV's columns of times and of polarities, or the name of a .mat's variable.
        wires: a capture's wires of positive and of negative pulses, as in "UP,DOWN", or its one
            wire of pulses. A pulse is a rising edge, unless the name ends in :falling or :both.
        sign_wire: beside one wire, that which is high at a positive pulse, or low if its name
            ends in :low.
        roles: for some of a CSV's columns, "time", "polarity", "neuron", "level" or "ignore", as
            in "0=neuron,1=time". "rows=neuron" and "columns=neuron" give each a list of times.
        time_unit: of the file's times, such as "ms", or "samples" of the `clock`.
        neuron: the number or the name of the only one to read.
        layout: a list, to which it adds how each column of a CSV is read.
    """
    path = Path(path)
    given = {"threshold": threshold, "leak": leak, "refractory": refractory, "clock": clock}
    given = {name: value for name, value in (given | {"samp_rate": samp_rate}).items() if value}
    ticks = ticks_in(time_unit, units.scalar("clock", clock))
    levels = [name for name, role in pairs_of(roles) if role == LEVEL]
    wires = levels if wires is None and levels else wires
    table = Table(path) if path.suffix.lower() in _TEXT and path.is_file() else None
    is_assigned = columns or (roles and not levels)
    if path.suffix.lower() in _CAPTURES or (
        table and not is_assigned and _has_levels(table, wires is not None)
    ):
        given |= {name: value for name, value in more.items() if value is not None}
        return _from_capture(path, wires, sign_wire, given, ticks, [] if layout is None else layout)
    given |= {name: value for name, value in more.items() if value}
    columns = columns.split(",") if isinstance(columns, str) else columns
    if path.suffix.lower() in _VARIABLES:
        pulses = from_mat(path, str(columns[0]) if columns else None, ticks)
    else:
        pulses = from_csv(table or Table(path), columns, roles, ticks, more.get("model") == "asdm")
    if layout is not None:
        layout += pulses.layout
    try:
        trains = _trains(pulses, given, neuron)
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path}: {error}") from None
    return trains if len(trains) > 1 else trains[0]


def _trains(pulses: Pulses, given: dict[str, Any], neuron: str | int | None) -> list[PulseTrain]:
    times, values, neurons, stored, _, numbered = pulses
    polarities, magnitude = polarities_of(values)
    start = times.min(initial=0.0) or None
    settings: dict[str, Any] = {"threshold": magnitude, "start": start} | settings_from(stored)
    settings = _with_threshold(settings | given)
    if settings.get("model") == "asdm" and np.all(polarities > 0):  # switching times alone
        polarities = np.resize([1, -1], len(times)) * np.sign(settings.get("bias") or 1)
    if neurons is None or not len(times):
        if neuron is not None:
            raise ValueError(f"it has no column of neurons; name one with {option('roles')}")
        return [PulseTrain(times, polarities, **settings)]

    known = np.unique(neurons) if numbered is None else np.arange(numbered)
    names = [str(name).removesuffix(".0") for name in known.tolist()]
    listed = ", ".join(names[:12]) + ", …" * (len(names) > 12)
    if neuron is not None and str(neuron) not in names:
        raise ValueError(f"it has no spike of neuron {neuron}; its neurons are {listed}")
    if neuron is None and len(names) > 1 and names != list(map(str, range(len(names)))):
        warnings.warn(f"the trains, from 0, are those of neurons {listed}", RuntimeWarning, 3)
    if settings["start"] is None:
        settings["start"] = default_start(np.sort(times))
    order = np.lexsort((times, neurons))
    rows = np.split(order, np.searchsorted(neurons[order], known[1:]))
    return [
        PulseTrain(times[own], polarities[own], **settings)
        for name, own in zip(names, rows, strict=True)
        if neuron is None or name == str(neuron)
    ]


def _with_threshold(settings: dict[str, Any]) -> dict[str, Any]:
    if settings.get("threshold") is None:
        raise ValueError(f"it gives no threshold; add {option('threshold')}, in volt-seconds")
    return settings


def _from_capture(
    path: Path,
    wires: str | Sequence[str | int] | None,
    sign_wire: str | int | None,
    given: dict[str, Any],
    ticks: float | None,
    layout: list[Column],
) -> PulseTrain:
    try:
        capture = open_capture(path, units.scalar("clock", given.get("clock", 0.0)), ticks)
        wiring = choose_wiring(capture, wires, sign_wire)
        used = {wire.place for wire in wiring.wires}
        layout += [
            Column(place, name, LEVEL if place in used else IGNORE, "", "it is a wire of a capture")
            for name, place in capture.wires
            if path.suffix.lower() in _TEXT and isinstance(place, int)
        ]
        settings = _with_threshold(settings_from(capture.stored) | given)
        return read_capture(capture, wiring, settings)
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path}: {error}") from None


def require_writable(path: Path) -> None:
    if path.suffix.lower() not in (*_TEXT, ".mat", ".vcd"):
        raise ValueError(f"a table of pulses must end in .csv, .mat or .vcd, and {path} does not")


def write_pulses(path: PathLike, train: PulseTrain, force: bool = False) -> None:
    """Write a train and its parameters as .csv or .mat, from which it comes back exactly.

    Or as .vcd, for a test bench. That keeps the ticks of a clock, and other times to 1 ps.
    """
    if not isinstance(train, PulseTrain):
        raise TypeError(
            f"a table holds one train, not a {type(train).__name__}; "
            "write a file for each, or save them together in an .ifc file"
        )
    path = Path(path)
    suffix = path.suffix.lower()
    require_writable(path)
    if suffix == ".vcd":
        with new_file(path, force) as temporary:
            return write_vcd(temporary, train, settings_of)
    settings = settings_of(train)
    if train.rounded and (doubt := rounding_doubt(train.times, train.steady)):
        warnings.warn(f"in a table, {doubt}; an .ifc file keeps them whole", RuntimeWarning, 2)
    with new_file(path, force) as temporary:
        if suffix == ".mat":
            _to_mat(temporary, train, settings)
        else:
            _to_csv(temporary, train, settings, "\t" if suffix == ".tsv" else ",")


def _to_mat(path: Path, train: PulseTrain, settings: dict[str, Any]) -> None:
    from scipy import io

    if 16 * len(train) >= 2**31:
        raise ValueError(f"{len(train):,} pulses are too many for a .mat file; use .csv")
    signs = train.polarities.astype(float)
    areas = np.empty(len(train))
    for change in train.events:
        sizes = [change.negative_threshold or change.threshold, change.threshold]
        areas[change.index :] = np.where(signs[change.index :] < 0, -sizes[0], sizes[1])
    columns = {"times": train.times[:, None], "polarities": signs[:, None]}
    with path.open("wb") as file:
        io.savemat(file, {"pulses": np.column_stack([train.times, areas]), **columns, **settings})


def _to_csv(path: Path, train: PulseTrain, settings: dict[str, Any], delimiter: str) -> None:
    with path.open("w", encoding="ascii") as file:
        file.write(f"time_s{delimiter}polarity\n")
        file.writelines(f"# {name} = {value}\n" for name, value in settings.items())
        for first in range(0, len(train), 65536):
            part = slice(first, first + 65536)
            rows = zip(map(float, train.times[part]), map(int, train.polarities[part]), strict=True)
            file.writelines(f"{time!r}{delimiter}{sign}\n" for time, sign in rows)
