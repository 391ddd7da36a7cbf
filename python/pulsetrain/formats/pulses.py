# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse trains as times and polarities, in CSV and MATLAB files."""

import dataclasses
import json
import math
import re
import zlib
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..model.events import Anchor, Change
from ..model.tables import PARAMETER_NAMES, PARAMETERS
from ..model.train import PulseTrain
from ._base import Block, Columns, column_index
from ._files import PathLike, new_file
from ._table import Table
from ._time_column import Spacing, is_time, ticks_a_second, words
from .options import option

_TEXT = (".csv", ".tsv", ".txt")
_POLARITY = {"polarity", "polarities", "pol", "sign", "signs"}
_NUMBERS = (*PARAMETER_NAMES, "start", "stop", "lead", "samp_rate", "center_freq")
_LISTS = {"changes": Change, "anchors": Anchor}
_ADDED = [row for row in PARAMETERS if row.required or row.remark]  # since version 1
_VERSION_1_FIELDS = 9  # of a Change
#: In place of the changes, where it stops a reader of version 1 and shows in its message.
_NEWER = "version 2: needs a newer gr-ifc"


def _is_polarity(heading: str) -> bool:
    return not _POLARITY.isdisjoint(words(heading))


def is_pulse_table(path: PathLike) -> bool:
    """Whether `read_pulses`, rather than `open_recording`, is for this file.

    It is for a .mat file, and for a CSV with a column of polarities: one headed so, or the
    second of two, all of one magnitude, beside rising times that are not a sample clock's.
    """
    path = Path(path)
    if path.suffix.lower() not in _TEXT or not path.is_file():
        return path.suffix.lower() == ".mat"
    table = Table(path)
    if any(map(_is_polarity, table.names)):
        return True
    if len(table.names) != 2 or table.numeric != [0, 1]:
        return False
    spacing, magnitudes = Spacing(), set()
    for block in table.rows([0, 1]):
        spacing.add(block[:, 0])
        magnitudes |= set(np.abs(block[:, 1]).tolist())
        if len(magnitudes) > 1 or 0 in magnitudes or spacing.least < 0:
            return False
    # A steady input fires evenly too, but never at time 0.
    return not spacing.is_even() or (spacing.first > 0 and not any(table.names))


def _from_csv(path: Path, columns: Columns | None) -> tuple[Block, Block, dict[str, Any]]:
    table = Table(path)
    names = table.names
    if columns:
        picked = [column_index(column, names, path) for column in columns]
    else:
        signs = [i for i, name in enumerate(names) if _is_polarity(name)]
        times = [i for i, name in enumerate(names) if is_time(name)]
        others = [i for i in table.numeric if i not in signs + times]
        picked = times[:1] + signs[:1] if times and signs else times + others + signs
    if len(picked) != 2:
        raise ValueError(
            f"{path} needs a column of times and one of polarities; see {option('columns')}"
        )
    rows = np.concatenate([np.empty((0, 2)), *table.rows(picked)])
    ticks = ticks_a_second(f"{names[picked[0]]} {table.units[picked[0]]}") or 1.0
    settings = (re.fullmatch(r"(\w+) *[=:] *(.*?)[,;\s]*", line) for line in table.comments)
    return rows[:, 0] / ticks, rows[:, 1], {found[1]: found[2] for found in settings if found}


def _from_mat(path: Path, variable: str | None) -> tuple[Block, Block, dict[str, Any]]:
    from scipy import io

    with path.open("rb") as file:
        try:
            loaded = io.loadmat(file)
        except NotImplementedError:
            raise ValueError(f"{path} is a version 7.3 file; save it again with -v7") from None
        except (io.matlab.MatReadError, ValueError, TypeError, LookupError, OSError, zlib.error):
            raise ValueError(f"{path} is damaged, or is not a MATLAB file") from None
    arrays = {name: a for name, a in loaded.items() if isinstance(a, np.ndarray)}
    stored = {name: a.item() for name, a in arrays.items() if a.size == 1}
    arrays = {name: a for name, a in arrays.items() if a.dtype.kind in "fiu" and a.ndim == 2}
    vectors = {name: a.ravel() for name, a in arrays.items() if min(a.shape) <= 1}
    times = [name for name in vectors if is_time(name)]
    signs = [name for name in vectors if _is_polarity(name) or name == "p"]
    if variable is None and len(times) == len(signs) == 1:
        ticks = ticks_a_second(times[0]) or 1.0
        return vectors[times[0]] / ticks, vectors[signs[0]].astype(float), stored
    matrices = [name for name, a in arrays.items() if 2 in a.shape]
    found = [name for name in matrices if variable in (None, name)]
    if len(found) != 1:
        remedy = f"; name one of {', '.join(matrices)} with {option('columns')}" if matrices else ""
        raise ValueError(f"{path} has no single N×2 matrix of times and polarities{remedy}")
    matrix = arrays[found[0]].astype(float)
    matrix = matrix if matrix.shape[1] == 2 else matrix.T
    return matrix[:, 0], matrix[:, 1], stored


def _settings(stored: dict[str, Any]) -> dict[str, Any]:
    """PulseTrain's keywords, from a file's comments or variables."""
    if "ifc_version" not in stored:  # in another program's table, these may mean anything
        others = {"events", "required", *(row.name for row in _ADDED if row.remark)}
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
                settings[name] = float(value)
            elif name == "events":
                rows = ({key: row[key] for key in fields & set(row)} for row in json.loads(value))
                settings["changes"] = [Change(**row) for row in rows]
            elif name in _LISTS and not (name == "changes" and "events" in stored):
                settings[name] = [_LISTS[name](*row) for row in json.loads(value)]
        except (TypeError, ValueError):
            raise ValueError(f'its {name}, "{str(value)[:40]}", cannot be read') from None
    return settings


def _stored(train: PulseTrain) -> dict[str, Any]:
    """The comments or variables of a table, in the oldest version that cannot be misread."""
    used = [row for row in _ADDED if any(getattr(e, row.name) != row.default for e in train.events)]
    unused = {row.name for row in _ADDED if row not in used}
    numbers = {name: getattr(train, name) for name in _NUMBERS if name not in unused}
    stored: dict[str, Any] = {
        name: float(value) for name, value in numbers.items() if value not in (None, math.inf)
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


def _polarities(values: Block) -> tuple[Block, float | None]:
    """The signs of +-1, of 1 and 0, or of +-threshold, with that threshold."""
    if np.isin(values, (0, 1)).all() or np.isin(values, (-1, 1)).all():
        return np.where(values > 0, 1, -1), None
    magnitude = abs(float(values[0]))
    odd = np.flatnonzero(~np.isclose(np.abs(values), magnitude, rtol=1e-6, atol=0))
    if odd.size:
        raise ValueError(
            f"polarities must be ±1 or ±threshold, but pulse 1 has {values[0]:g} "
            f"and pulse {odd[0] + 1} has {values[odd[0]]:g}"
        )
    return np.where(values > 0, 1, -1), magnitude


def read_pulses(
    path: PathLike,
    *,
    threshold: float | None = None,
    leak: float = 0.0,
    refractory: float = 0.0,
    clock: float = 0.0,
    samp_rate: float | None = None,
    columns: Columns | str | None = None,
    **more: float | None,
) -> PulseTrain:
    """A whole train, from times in seconds beside +-1, 1 and 0, or +-threshold.

    The parameters are PulseTrain's. One that is left at its default is taken from the file,
    if that has it.

    Args:
        columns: a CSV's columns of times and of polarities, or the name of a .mat's matrix.
    """
    path = Path(path)
    columns = columns.split(",") if isinstance(columns, str) else columns
    if path.suffix.lower() == ".mat":
        times, values, stored = _from_mat(path, str(columns[0]) if columns else None)
    else:
        times, values, stored = _from_csv(path, columns)
    given = {"threshold": threshold, "leak": leak, "refractory": refractory, "clock": clock}
    given |= {"samp_rate": samp_rate, **more}
    try:
        polarities, magnitude = _polarities(values)
        settings = {"threshold": magnitude, "start": times.min(initial=0.0)} | _settings(stored)
        settings |= {name: value for name, value in given.items() if value}
        if settings["threshold"] is None:
            raise ValueError(f"it gives no threshold; add {option('threshold')}, in volt-seconds")
        return PulseTrain(times, polarities, **settings)
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path}: {error}") from None


def write_pulses(path: PathLike, train: PulseTrain, force: bool = False) -> None:
    """Write a train and its parameters as .csv or .mat, from which it comes back exactly."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in (*_TEXT, ".mat"):
        raise ValueError(f"a table of pulses must end in .csv or .mat, and {path} does not")
    settings = _stored(train)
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
    areas = signs * train.threshold
    for change in train.changes:
        areas[change.index :] = signs[change.index :] * change.threshold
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
