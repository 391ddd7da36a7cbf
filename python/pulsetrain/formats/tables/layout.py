# SPDX-License-Identifier: GPL-3.0-or-later
"""The role of each of a table's columns, the evidence for it, and the user's own word on it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from numpy.typing import NDArray

from ..options import option
from .headings import ticks_a_second

Block: TypeAlias = NDArray[Any]
Columns: TypeAlias = Sequence[str | int]
#: As in {"t": "time"}, or "t=time,2=ignore".
Roles: TypeAlias = Mapping[Any, str] | str

TIME, SIGNAL, POLARITY, LEVEL, NEURON, IGNORE = ROLES = (
    "time",
    "signal",
    "polarity",
    "level",
    "neuron",
    "ignore",
)
#: In place of a column: each of these holds the spike times of one neuron.
WAYS = ("rows", "columns")
#: The unit of times that count the periods of a clock.
SAMPLES = "samples"
GIVEN = "you said so"


class Column(NamedTuple):
    """How a column is read, and why."""

    number: int
    name: str
    role: str
    unit: str
    why: str

    def __str__(self) -> str:
        name, unit = f" ({self.name})" * bool(self.name), f" in {self.unit}" * bool(self.unit)
        return f"column {self.number}{name}: {self.role}{unit}; {self.why}"


class Rows(Protocol):
    """As `delimited.Table` describes them."""

    names: list[str]
    units: list[str]
    numeric: list[int]
    times: list[int]
    stated_rate: float | None

    def rows(self, columns: Sequence[int], frames: int = ...) -> Iterator[Block]: ...


def column_index(column: str | int, names: Sequence[str], owner: object) -> int:
    """Find a column by its name or else by its number, from 0."""
    wanted = str(column).strip()
    for spell in (str, str.casefold):
        found = [i for i, name in enumerate(names) if spell(name) == spell(wanted)]
        if len(found) == 1 and isinstance(column, str):
            return found[0]
    if wanted.isdecimal() and int(wanted) < len(names):
        return int(wanted)
    known = ", ".join(f"{i} ({name})" if name else str(i) for i, name in enumerate(names[:12]))
    raise ValueError(f'{owner} has no single column "{column}"; its columns are {known}')


def role_option(name: str | int, role: str) -> str:
    """The option that gives a column this role."""
    return option("roles", f"{name}={role}")


def pairs_of(roles: Roles | None) -> list[tuple[Any, str]]:
    if isinstance(roles, str):
        pairs = [
            (name, role.strip()) for name, _, role in (x.rpartition("=") for x in roles.split(","))
        ]
    else:
        pairs = list((roles or {}).items())
    for name, role in pairs:
        if name == "" or role not in ROLES:
            raise ValueError(
                f"{option('roles')} takes columns and their roles, as in {role_option(0, TIME)}; "
                f"the roles are {', '.join(ROLES)}"
            )
    return pairs


def given_roles(table: Rows, roles: Roles | None, owner: object) -> dict[int, str]:
    """By the columns' numbers. The table then has those times, and none of the ignored columns."""
    given = {column_index(name, table.names, owner): role for name, role in pairs_of(roles)}
    timed = [i for i, role in given.items() if role == TIME]
    table.times = timed + [i for i in table.times if i not in given]
    table.numeric = sorted(i for i in {*table.numeric, *given} if given.get(i) != IGNORE)
    return given


def ticks_in(time_unit: str | None, period: float | None = None) -> float | None:
    """How many of the user's unit of time make a second. Samples are `period` apart."""
    if time_unit == SAMPLES and period:
        return 1 / period
    if time_unit == SAMPLES:
        raise ValueError(f"times in samples need their period; add {option('clock')}")
    if time_unit is not None and not ticks_a_second(time_unit):
        raise ValueError(
            f'{option("time_unit")} must be s, ms, us, ns, ps, min or samples, not "{time_unit}"'
        )
    return ticks_a_second(time_unit or "")
