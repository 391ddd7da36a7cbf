# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a CSV or MATLAB file holds pulses, and where their times and polarities are."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from ._base import Block, Columns, column_index
from .options import option
from .tables.delimited import Table
from .tables.spacing import Spacing
from .tables.time_column import is_counter, is_time, ticks_a_second, words
from .tables.variables import field_of, load_variables

_POLARITY = {"polarity", "polarities", "pol", "sign", "signs"}
_EVENT_TIMES = {"time", "times", "timestamp", "timestamps", "spiketimes", "spikes"}
#: Text that may stand beside times alone. Any other might be their polarities, or samples.
_REMARKS = {"symbol", "label", "annotation", "note", "notes", "comment", "comments"}
_OR_SAMPLES = "if it holds samples, use gr_ifc encode"


def _is_polarity(heading: str) -> bool:
    return not _POLARITY.isdisjoint(words(heading))


def _is_event_time(heading: str) -> bool:
    return is_time(heading) or not _EVENT_TIMES.isdisjoint(words(heading))


def _rise(times: Block) -> bool:
    return bool((times[1:] >= times[:-1]).all())


def polarities_of(values: Block) -> tuple[Block, float | None]:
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


def _columns_of(table: Table) -> list[int]:
    """That of the times and, if there is one, that of the polarities. Or more, in doubt."""
    names = table.names
    signs = [i for i, name in enumerate(names) if _is_polarity(name)]
    times = table.times or [i for i, name in enumerate(names) if is_time(name)]
    times = times or [i for i, n in enumerate(names) if _is_event_time(n) and i not in signs][:1]
    if times and signs:
        return times[:1] + signs[:1]
    others = [i for i in table.numeric if i not in signs + times]
    if times and any(names):  # pulses may be numbered
        others = [i for i in others if not (i < times[0] and is_counter(names[i]))]
    if len(found := times + others + signs) == 1:
        text = [i for i in range(len(names)) if i not in [*table.numeric, *found]]
        found += [i for i in text if _REMARKS.isdisjoint(words(names[i]))]
    return found


def csv_names_polarities(path: Path) -> bool:
    """Whether its only column beside the times is headed as their polarities."""
    names = Table(path).names
    return len(names) == 2 and (_is_polarity(names[1]) or names[1] == "p")


def csv_has_pulses(path: Path) -> bool:
    table = Table(path)
    if any(map(_is_polarity, table.names)):
        return True
    columns = _columns_of(table)
    is_alone = len(columns) == 1 and _is_event_time(table.names[columns[0]])
    if not is_alone and (len(table.names), table.numeric) != (2, [0, 1]):
        return False
    spacing, magnitudes = Spacing(), set()
    for block in table.rows(columns if is_alone else [0, 1]):
        spacing.add(block[:, 0])
        magnitudes |= set(np.abs(block[:, 1:]).ravel().tolist())
        if len(magnitudes) > 1 or 0 in magnitudes or spacing.least < 0:
            return False
    # A steady input fires evenly too, but never at time 0.
    is_clock = spacing.is_even() or (spacing.first < 0 and spacing.is_a_clock())
    return is_alone or not is_clock or (spacing.first > 0 and not any(table.names))


def from_csv(path: Path, columns: Columns | None) -> tuple[Block, Block, dict[str, Any]]:
    """The times in seconds, the values beside them, and the settings."""
    table = Table(path)
    if not (names := table.names):
        raise ValueError(f"{path} is empty")
    picked = [column_index(c, names, path) for c in columns] if columns else _columns_of(table)
    if not table.numeric and table.has_text_rows:
        raise ValueError(f"{path} has no column of plain numbers; remove any units from them")
    if len(picked) not in (1, 2) or (len(picked) == 1 and _is_polarity(names[picked[0]])):
        raise ValueError(
            f"{path} needs a column of times, and may have one of polarities; "
            f"name them with {option('columns')} or, {_OR_SAMPLES}"
        )
    rows = np.concatenate([np.empty((0, len(picked))), *table.rows(picked)])
    values = rows[:, 1] if len(picked) == 2 else np.ones(len(rows))
    ticks = ticks_a_second(f"{names[picked[0]]} {table.units[picked[0]]}") or 1.0
    settings = (re.fullmatch(r"(\w+) *[=:] *(.*?)[,;\s]*", line) for line in table.comments)
    return rows[:, 0] / ticks, values, {found[1]: found[2] for found in settings if found}


def _outermost(names: Collection[str]) -> list[str]:
    """The fields of structures count only where no variable does."""
    return [name for name in names if "." not in name] or list(names)


class _Arrays:
    """The variables of a .mat file that may hold pulses."""

    def __init__(self, path: Path) -> None:
        variables = load_variables(path)
        self.stored = {name: a.item() for name, a in variables.items() if a.size == 1}
        real = {name: a for name, a in variables.items() if a.dtype.kind in "fiu" and a.ndim == 2}
        vectors = self.vectors = {name: a.ravel() for name, a in real.items() if min(a.shape) <= 1}
        matrices = {n: a if a.shape[1] == 2 else a.T for n, a in real.items() if 2 in a.shape}
        self.matrices = {name: matrices[name] for name in _outermost(matrices)}
        self.long = [name for name, a in variables.items() if a.size > 1 and a.dtype.kind in "fiuc"]
        times = _outermost([name for name in vectors if is_time(field_of(name))])
        signs = _outermost([name for name in vectors if _is_polarity(name) or name == "p"])
        self.pair = (times[0], signs[0]) if len(times) == len(signs) == 1 else None
        self.lone = self.long[0] if len(self.long) == 1 and self.long[0] in vectors else None
        if self.lone in self.matrices and not _is_event_time(self.long[0]):
            self.lone = None  # one pulse and its polarity


def _are_polarities(values: Block) -> bool:
    try:
        polarities_of(values.astype(float))
    except ValueError:
        return False
    return True


def mat_has_pulses(path: Path) -> bool:
    arrays = _Arrays(path)
    if arrays.pair and (arrays.pair[1] != "p" or _are_polarities(arrays.vectors["p"])):
        return True
    if "threshold" in arrays.stored and (arrays.lone or arrays.matrices):
        times = (arrays.vectors[arrays.lone],) if arrays.lone else ()
        return any(map(_rise, times or (a[:, 0] for a in arrays.matrices.values())))
    if arrays.lone:
        return _is_event_time(arrays.lone) and _rise(arrays.vectors[arrays.lone])
    # A pair of settings, such as a range, is no train where there are longer variables.
    matrices = [a for a in arrays.matrices.values() if len(a) > 1 or len(arrays.long) < 2]
    matrices = [a for a in matrices if len(a) < 2 or a[-1, 0] > a[0, 0]]
    return any(_rise(a[:, 0]) and a[:, 1].all() and _are_polarities(a[:, 1]) for a in matrices)


def from_mat(path: Path, variable: str | None) -> tuple[Block, Block, dict[str, Any]]:
    """The times in seconds, the values beside them, and the settings."""
    arrays = _Arrays(path)
    vectors, matrices = arrays.vectors, arrays.matrices
    if variable is None and arrays.pair:
        times, signs = arrays.pair
        ticks = ticks_a_second(times) or 1.0
        return vectors[times] / ticks, vectors[signs].astype(float), arrays.stored
    name = variable or arrays.lone
    if name and name in vectors and (name == arrays.lone or name not in matrices):
        if not _rise(vectors[name]):
            raise ValueError(f"{name} in {path} does not rise as times do; {_OR_SAMPLES}")
        ticks = ticks_a_second(name) or 1.0
        return vectors[name] / ticks, np.ones(len(vectors[name])), arrays.stored
    found = [name for name in matrices if variable in (None, name)]
    if len(found) != 1:
        names = ", ".join(name for name in arrays.long if name in matrices or name in vectors)
        remedy = f"name one of {names} with {option('columns')} or, " if names else ""
        raise ValueError(
            f"{path} has no single vector of times, or N×2 matrix of times and polarities; "
            f"{remedy}{_OR_SAMPLES}"
        )
    matrix = matrices[found[0]].astype(float)
    return matrix[:, 0], matrix[:, 1], arrays.stored
