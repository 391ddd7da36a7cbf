# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a MATLAB or .npz file holds pulses, and which variables are their times and signs."""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from ..options import option
from ..tables.headings import is_neuron, is_polarity, is_time, ticks_a_second
from ..tables.layout import Block
from ..tables.variables import field_of, load_variables
from ._columns import OR_SAMPLES, Pulses, is_event_time, polarities_of, rise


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
        signs = _outermost([name for name in vectors if is_polarity(name)])
        self.pair = (times[0], signs[0]) if len(times) == len(signs) == 1 else None
        neurons = _outermost(
            [name for name in self.long if is_neuron(field_of(name)) and name in vectors]
        )
        timed = times or [name for name in self.long if is_event_time(name) and name in vectors]
        alike = len(neurons) == len(timed) == 1 and len(vectors[neurons[0]]) == len(
            vectors[timed[0]]
        )
        self.spikes = (
            (timed[0], neurons[0]) if alike and not (vectors[neurons[0]] % 1).any() else None
        )
        self.lone = self.long[0] if len(self.long) == 1 and self.long[0] in vectors else None
        if self.lone in self.matrices and not is_event_time(self.long[0]):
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
    if arrays.spikes and arrays.spikes[1].lower() not in ("i", "ch", "channel"):
        return True
    if "threshold" in arrays.stored and (arrays.lone or arrays.matrices):
        times = (arrays.vectors[arrays.lone],) if arrays.lone else ()
        return any(map(rise, times or (a[:, 0] for a in arrays.matrices.values())))
    if arrays.lone:
        return is_event_time(arrays.lone) and rise(arrays.vectors[arrays.lone])
    # A pair of settings, such as a range, is no train where there are longer variables.
    matrices = [a for a in arrays.matrices.values() if len(a) > 1 or len(arrays.long) < 2]
    matrices = [a for a in matrices if len(a) < 2 or a[-1, 0] > a[0, 0]]
    return any(rise(a[:, 0]) and a[:, 1].all() and _are_polarities(a[:, 1]) for a in matrices)


def from_mat(path: Path, variable: str | None, unit: float | None) -> Pulses:
    arrays = _Arrays(path)
    vectors, matrices = arrays.vectors, arrays.matrices

    def made(name: str, times: Block, values: Block | None, neurons: Block | None = None) -> Pulses:
        seconds = times / (unit or ticks_a_second(name) or 1.0)
        values = np.ones(len(times)) if values is None else values.astype(float)
        return Pulses(seconds, values, neurons, arrays.stored, [])

    if variable is None and (both := arrays.pair or arrays.spikes):
        signs, neurons = (vectors[x[1]] if x else None for x in (arrays.pair, arrays.spikes))
        return made(both[0], vectors[both[0]], signs, neurons)
    name = variable or arrays.lone
    if name and name in vectors and (name == arrays.lone or name not in matrices):
        if not rise(vectors[name]):
            raise ValueError(f"{name} in {path} does not rise as times do; {OR_SAMPLES}")
        return made(name, vectors[name], None)
    found = [name for name in matrices if variable in (None, name)]
    if len(found) != 1:
        names = ", ".join(name for name in arrays.long if name in matrices or name in vectors)
        remedy = f"name one of {names} with {option('columns')} or, " if names else ""
        raise ValueError(
            f"{path} has no single vector of times, or N×2 matrix of times and polarities; "
            f"{remedy}{OR_SAMPLES}"
        )
    matrix = matrices[found[0]].astype(float)
    return made("", matrix[:, 0], matrix[:, 1])
