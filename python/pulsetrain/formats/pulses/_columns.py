# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a table holds pulses, and where their times, polarities and neurons are."""

import itertools
import re
from typing import Any, NamedTuple

import numpy as np

from ..options import option
from ..tables.cells import trim, ungrouped
from ..tables.delimited import Table
from ..tables.headings import (
    is_counter,
    is_neuron,
    is_polarity,
    is_time,
    ticks_a_second,
    unit_name,
    unix_ticks,
    words,
)
from ..tables.layout import (
    GIVEN,
    IGNORE,
    NEURON,
    POLARITY,
    TIME,
    WAYS,
    Block,
    Column,
    Columns,
    Roles,
    column_index,
    given_roles,
    pairs_of,
    role_option,
)
from ..tables.spacing import Spacing

_EVENT_TIMES = {"time", "times", "timestamp", "timestamps", "spiketimes", "spikes"}
#: Text that may stand beside times alone. Any other might be their polarities, or samples.
_REMARKS = {
    "symbol",
    "label",
    "annotation",
    "note",
    "notes",
    "comment",
    "comments",
    "population",
    "remark",
    "remarks",
}
OR_SAMPLES = "if it holds samples, use gr_ifc encode"
_HEADED = "it is headed so"
_FEW_ROWS = 4  # that may alternate by chance


class Pulses(NamedTuple):
    """The rows of a table: times in seconds, what gives their signs, and whose they are."""

    times: Block
    values: Block
    neurons: Block | None
    stored: dict[str, Any]
    layout: list[Column]
    #: How many neurons are numbered from 0, if some of them may have no spikes.
    numbered: int | None = None


def is_event_time(heading: str) -> bool:
    return is_time(heading) or not _EVENT_TIMES.isdisjoint(words(heading))


def rise(times: Block) -> bool:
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


def _all_rows(table: Table, columns: list[int]) -> Block:
    return np.concatenate([np.empty((0, len(columns))), *table.rows(columns)])


def _by_headings(table: Table, given: dict[int, str]) -> tuple[dict[str, int], list[int]]:
    """The column of each role that a heading or the user names, and those left in doubt."""
    names = table.names
    free = [i for i in range(len(names)) if i not in given]
    signs = [i for i in free if is_polarity(names[i])]
    times = table.times or [i for i in free if is_time(names[i])]
    times = times or [i for i in free if is_event_time(names[i]) and i not in signs]
    neurons = [i for i in free if is_neuron(names[i])]
    # A mere "id" or "i" beside a neuron's number counts the spikes.
    neurons.sort(key=lambda i: len(names[i]) < 3)
    found = {TIME: times, POLARITY: signs, NEURON: neurons}
    roles = {role: columns[0] for role, columns in found.items() if columns}
    roles |= {role: i for i, role in given.items() if role != IGNORE}
    others = [i for i in free if i not in (*roles.values(), *times, *neurons)]
    if TIME in roles and POLARITY in roles:
        return roles, []
    if TIME in roles and any(names):  # pulses may be numbered
        others = [i for i in others if not (i < roles[TIME] and is_counter(names[i]))]
    numeric = [i for i in others if i in table.numeric]
    if numeric and len(numeric) + len(roles) > 1:
        return roles, numeric
    return roles, numeric + [
        i for i in others if i not in numeric and _REMARKS.isdisjoint(words(names[i]))
    ]


def names_polarities(table: Table) -> bool:
    """Whether its only column beside the times is headed as their polarities."""
    return len(table.names) == 2 and is_polarity(table.names[1])


def csv_has_pulses(table: Table) -> bool:
    if any(is_polarity(name) and name != "p" for name in table.names):
        return True
    roles, doubtful = _by_headings(table, {})
    if set(roles) == {TIME, NEURON} and not doubtful:
        # A signal may be headed "channel" or "I" too, but its times are a clock's.
        rows = list(itertools.islice(table.cells(), 400))
        if not any(
            re.search(r"\d[.,]\d*[1-9]|-\d", "".join(row[roles[NEURON] :][:1])) for _, row in rows
        ):
            times = next(table.rows([roles[TIME]]), np.empty((0, 1)))[:, 0]
            is_vague = words(table.names[roles[NEURON]])[0] in ("i", "ch", "chan", "channel")
            return not (
                is_vague and len(times) > 1 and np.ptp(np.diff(times)) < 0.5 * np.diff(times).min()
            )
    is_alone = set(roles) == {TIME} and not doubtful and is_event_time(table.names[roles[TIME]])
    if not is_alone and (len(table.names), table.numeric) != (2, [0, 1]):
        return False
    spacing, magnitudes = Spacing(), set()
    for block in table.rows([roles[TIME]] if is_alone else [0, 1]):
        spacing.add(block[:, 0])
        magnitudes |= set(np.abs(block[:, 1:]).ravel().tolist())
        if len(magnitudes) > 1 or 0 in magnitudes or spacing.least < 0:
            return False
    # A steady input fires evenly too, but never at time 0.
    is_clock = spacing.is_even() or (spacing.first < 0 and spacing.is_a_clock())
    return is_alone or not is_clock or (spacing.first > 0 and not any(table.names))


def _are_numbers_of_neurons(values: Block) -> bool:
    count = len(np.unique(values))
    return bool(
        not (values % 1).any()
        and values.min(initial=0) >= 0
        and 1 < count <= len(values) / 2
        and values.max() > 1
    )


def _by_values(
    table: Table, roles: dict[str, int], doubtful: list[int], alternate: bool
) -> dict[int, str]:
    """Gives the doubtful columns their roles, if the data leave one reading, and says why."""
    path, why = table.path, dict[int, str]()
    missing = [role for role in (TIME, POLARITY, NEURON) if role not in roles]
    if not 0 < len(doubtful) <= len(missing):
        return why
    rows = _all_rows(table, doubtful)
    values = dict(zip(doubtful, rows.T, strict=True))
    neurons = [i for i in doubtful if _are_numbers_of_neurons(values[i])]
    if (
        NEURON in missing
        and len(neurons) == 1
        and len(doubtful) + (TIME in roles) > 1
        and not table.names[neurons[0]]
    ):
        roles[NEURON], why[neurons[0]] = neurons[0], "it holds a few whole numbers, again and again"
    for i in (i for i in doubtful if i not in why):
        name, own = table.names[i] or i, values[i]
        if TIME not in roles:
            roles[TIME], why[i] = i, "it comes first"
            continue
        if POLARITY in roles:
            return {}
        is_binary = len(own) > _FEW_ROWS and np.isin(own, (0, 1)).all()
        if (
            is_binary
            and NEURON not in roles
            and own[1:-1].tolist() == (1 - own[:-2]).tolist()
            and not alternate
        ):
            raise ValueError(
                f"column {name} of {path} alternates between 0 and 1, so it may be a wire's level "
                f"or polarities; add {option('wires', str(name))} or {role_option(name, POLARITY)}"
            )
        if is_binary and (table.names[i] or not own.any()):
            raise ValueError(
                f"column {name} of {path} holds only 0 and 1, which may be polarities, neurons or "
                f"levels; add {role_option(name, POLARITY)}, {role_option(name, NEURON)} or "
                f"{option('wires', str(name))}"
            )
        roles[POLARITY], why[i] = i, "it stands beside the times"
    return why


def _number(cell: str) -> float:
    text = ungrouped(trim(cell))
    return np.nan if text is None else float(text.replace(",", "."))


def _lists_of_spikes(table: Table, way: str | None) -> list[Block] | None:
    """The times of each neuron, if each has a row or a column of its own."""
    if not way and (table.times or any(map(is_polarity, table.names))):
        return None
    rows: list[list[float]] = []
    for line, cells in table.cells(with_head=not any(table.names)):
        row = [_number(cell) if cell else np.inf for cell in cells]
        if np.isnan(row).any() and (rows or any(table.names)):
            if way:
                raise ValueError(f"{table.path}, line {line}: a cell is no time; correct it")
            return None
        rows += [row] * (not np.isnan(row).any())
        if not way and len(rows) > 400 and max(map(len, rows[-2:])) < 3:
            return None
    grid = np.full((len(rows), max(map(len, rows), default=0)), np.inf)
    for padded, row in zip(grid, rows, strict=True):
        padded[: len(row)] = row
    lists = {"rows": grid, "columns": grid.T}
    if not way:
        fits = [
            w
            for w in WAYS
            if min(grid.shape) > 1 and grid.shape[1] > 2 and all(map(rise, lists[w]))
        ]
        fits = (
            fits[-1:] if any(table.names) and "columns" in fits else fits * (not any(table.names))
        )
        if len(fits) > 1:
            raise ValueError(
                f"{table.path} may have a neuron's spikes in each row, or in each column; add "
                f"{role_option('rows', NEURON)} or {role_option('columns', NEURON)}"
            )
        way = "".join(fits)
    return [times[times < np.inf] for times in lists[way]] if way else None


def from_csv(
    table: Table, columns: Columns | None, wanted: Roles | None, unit: float | None, alternate: bool
) -> Pulses:
    """`unit` is the user's ticks a second. With `alternate`, polarities are known to."""
    path, names = table.path, table.names
    if not names:
        raise ValueError(f"{path} is empty")
    settings = (re.fullmatch(r"(\w+) *[=:] *(.*?)[,;\s]*", line) for line in table.comments)
    stored = {found[1]: found[2] for found in settings if found}
    pairs = pairs_of(wanted)
    way = next((name for name, role in pairs if name in WAYS and role == NEURON), None)
    if (way or not (pairs or columns)) and (lists := _lists_of_spikes(table, way)):
        times = np.concatenate(lists) / (unit or 1.0)
        neurons = np.repeat(np.arange(len(lists)), list(map(len, lists)))
        return Pulses(times, np.ones(len(times)), neurons, stored, [], len(lists))

    given = given_roles(table, wanted, path)
    if columns and len(columns) <= 2:
        named = dict(
            zip((column_index(c, names, path) for c in columns), (TIME, POLARITY), strict=False)
        )
        given = dict.fromkeys(range(len(names)), IGNORE) | named | given
        table.times = list(named)[:1]
    if not table.numeric and table.has_text_rows:
        raise ValueError(f"{path} has no column of plain numbers; remove any units from them")
    roles, doubtful = _by_headings(table, given)
    why = _by_values(table, roles, doubtful, alternate or stored.get("model") == "asdm")
    if (
        TIME not in roles
        or len(why) < len(doubtful)
        or len(columns or ()) > 2
        or set(roles) - {TIME, POLARITY, NEURON}
    ):
        raise ValueError(
            f"{path} needs a column of times, and may have one of polarities and one of neurons; "
            f"name them with {option('columns')} or {option('roles')} or, {OR_SAMPLES}"
        )

    picked = [roles[role] for role in (TIME, POLARITY) if role in roles]
    rows = _all_rows(table, picked)
    values = rows[:, 1] if POLARITY in roles else np.ones(len(rows))
    ticks = unit or ticks_a_second(f"{names[picked[0]]} {table.units[picked[0]]}")
    ticks = ticks or unix_ticks(rows[:1, 0].sum())
    role_of = {i: role for role, i in roles.items()}
    layout = []
    for i, name in enumerate(names):
        role = role_of.get(i, IGNORE)
        reason = (
            GIVEN
            if i in given
            else why.get(i, _HEADED if i in role_of else "it is no part of a train")
        )
        reason += ", and it names no unit" * (role == TIME and not ticks)
        layout.append(Column(i, name, role, unit_name(ticks or 1.0) * (role == TIME), reason))
    owners = _neurons(table, roles[NEURON]) if NEURON in roles else None
    return Pulses(rows[:, 0] / (ticks or 1.0), values, owners, stored, layout)


def _neurons(table: Table, column: int) -> Block:
    """Their numbers, or else their names."""
    if column in table.numeric:
        numbers = _all_rows(table, [column])[:, 0]
        if (numbers % 1).any():
            raise ValueError(
                f"column {table.names[column] or column} of {table.path} holds fractions, which "
                f"number no neurons; add {role_option(column, IGNORE)} or, {OR_SAMPLES}"
            )
        return np.asarray(numbers)
    return np.array([trim("".join(row[column:][:1])) for _, row in table.cells()])
