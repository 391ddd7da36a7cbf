# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples as the variables of a MATLAB or .npz file, which is held in memory whole."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ..options import option
from ..tables.headings import is_time
from ..tables.instruments import INTERVAL, RATE
from ..tables.layout import column_index
from ..tables.spacing import rate_of_interval
from ..tables.variables import field_of, load_variables
from ._tabular import TableRecording, Wishes
from ._wfdb_header import header_beside
from .base import Block, Columns

_RATE = re.compile(rf"({RATE}|rate|sr|srate|sfreq)(_?hz)?", re.IGNORECASE)
_INTERVAL = re.compile(rf"{INTERVAL}|dt|ts|tinterval|xdelta", re.IGNORECASE)
_SIMULINK_TIME = "tout"  # in seconds
_PHYSIONET, _PHYSIONET_MISSING = "val", -32768  # a signal in each row
_KEYSIGHT_SCALE = ("YInc", "YOrg")  # beside Data, in a structure for each channel


def _is_time(name: str, values: Block) -> bool:
    """A T, an s or a time_series is as likely to be a signal."""
    is_named = is_time(field_of(name)) or name == _SIMULINK_TIME
    if not is_named or values.shape[1] > 1 or values.dtype.kind == "c":
        return False
    return field_of(name).lower() in ("time", "time_s") or bool((values[1:] >= values[:-1]).all())


class _Variables:
    """Arrays of one length, side by side as the columns of a table."""

    def __init__(self, path: Path, wanted: Columns) -> None:
        self._path = path
        loaded = {n: a for n, a in load_variables(path).items() if a.dtype.kind in "fiuc"}
        self._scalars = {name: float(a.item().real) for name, a in loaded.items() if a.size == 1}
        squeezed = {name: a.squeeze() for name, a in loaded.items() if a.size > 1}
        flat = {name: np.atleast_2d(a) for name, a in squeezed.items() if a.ndim <= 2}
        arrays = {name: a if len(a) >= a.shape[1] else a.T for name, a in flat.items()}
        if not arrays:
            raise ValueError(f"{path} has no vector or matrix of numbers; save the samples as one")
        named = [str(name) for name in wanted if name in arrays]
        length = max(len(arrays[name]) for name in named or arrays)
        if any(len(arrays[name]) != length for name in named):
            raise ValueError(f"{', '.join(named)} in {path} differ in length; choose one of them")
        kept = {name: a for name, a in arrays.items() if len(a) == length}
        self.others = [name for name in arrays if name not in kept]
        timed = [name for name, a in kept.items() if _is_time(name, a)][:1]
        self.owners = [n for n in dict.fromkeys([*timed, *kept]) for _ in range(kept[n].shape[1])]
        self._columns = [c for name in dict.fromkeys(self.owners) for c in kept[name].T]
        self._scales = list(map(self._scale, self.owners, self._columns))
        self.names = [name if kept[name].shape[1] == 1 else "" for name in self.owners]
        self.units = ["s" if name == _SIMULINK_TIME else "" for name in self.owners]
        self.numeric, self.times = list(range(len(self.owners))), [0] * len(timed)
        self.rates = self._rates(named or list(kept))
        self.header = header_beside(path) if list(kept) == [_PHYSIONET] else None
        if self.header:
            if len(self.header.signals) != len(self.owners):
                raise ValueError(f"{self.header.path} does not list the signals in {path}")
            self.rates = {self.header.path.name: self.header.rate}
            self.names = [signal.name for signal in self.header.signals]
            self._scales = [(1 / s.gain, -s.baseline / s.gain) for s in self.header.signals]
        self.stated_rate = max(self.rates.values()) if len({*self.rates.values()}) == 1 else None

    def _scale(self, name: str, values: Block) -> tuple[float, float]:
        step, origin = (self._scalars.get(name.removesuffix("Data") + f) for f in _KEYSIGHT_SCALE)
        return (step, origin or 0.0) if step and values.dtype.kind in "iu" else (1.0, 0.0)

    def _rates(self, names: list[str]) -> dict[str, float]:
        """By the scalars that state them: those in the samples' own structures, if any do."""
        given = {name: x for name, x in self._scalars.items() if 1e-30 < x < 1e30}
        rates = {name: x for name, x in given.items() if _RATE.fullmatch(field_of(name))}
        intervals = {name: x for name, x in given.items() if _INTERVAL.fullmatch(field_of(name))}
        for name, interval in intervals.items():
            if not any(abs(rate * interval - 1) < 1e-6 for rate in rates.values()):
                rates[name] = rate_of_interval(interval)
        structures = {name.rpartition(".")[0] for name in names}
        return {n: x for n, x in rates.items() if n.rpartition(".")[0] in structures} or rates

    def find(self, column: str | int) -> list[int]:
        """A variable's columns, or one column by its number or its signal's name."""
        owned = [i for i, name in enumerate(self.owners) if name == column]
        names = [name or owner for name, owner in zip(self.names, self.owners, strict=True)]
        return owned or [column_index(column, names, self._path)]

    def _values(self, column: int, first: int, frames: int) -> Block:
        stored, (step, origin) = self._columns[column][first : first + frames], self._scales[column]
        missing = ~np.isfinite(stored)
        if self.owners[column] == _PHYSIONET and stored.dtype.kind == "i":
            missing = stored == _PHYSIONET_MISSING
        if missing.any():
            raise ValueError(
                f"{self._path}: sample {first + missing.argmax() + 1} of {self.owners[column]} is "
                f"{stored[missing][0]}, which is no value; "
                f"correct it, or choose others with {option('columns')}"
            )
        return np.asarray(stored.astype(np.result_type(stored.dtype, float)) * step + origin)

    def rows(self, columns: Sequence[int], frames: int = 65536) -> Iterator[Block]:
        for first in range(0, len(self._columns[0]), frames):
            yield np.column_stack([self._values(i, first, frames) for i in columns])


class MatRecording(TableRecording):
    def __init__(
        self, path: Path, columns: Columns | None, rate: float | None, wishes: Wishes | None = None
    ) -> None:
        table = _Variables(path, columns or ())
        chosen = [i for column in columns or () for i in table.find(column)]
        super().__init__(path, table, chosen, rate, wishes or Wishes())
        if len({*table.rates.values()}) > 1:
            self._how_to_give_rate = (
                f"its {' and '.join(table.rates)} disagree; add {option('rate')}"
            )
        if table.header:
            self._note(f"took the rate, gains and baselines of {path} from {table.header.path}")
        read = list(dict.fromkeys(table.owners[i] for i in self._columns))
        if not columns and (table.others or len(read) > 1):
            others = f", and not {', '.join(table.others)}" if table.others else ""
            self._note(
                f"read {', '.join(read)} of {path}{others}; {option('columns')} chooses variables"
            )
