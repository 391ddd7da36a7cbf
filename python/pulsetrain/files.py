# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole trains in .ifc files."""

import math
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias, cast

from .formats import new_file, read_pulses, write_pulses
from .formats.pulses import SUFFIXES
from .kernels import files as _native
from .model import checks
from .model.origins import origin_near
from .model.record import common_origin
from .model.train import IQ, PulseTrain

__all__ = ["load", "save"]

FilePath: TypeAlias = str | os.PathLike[str]

#: How an .ifc file begins.
SIGNATURE = b"\x89IFC"
#: Of the commonest files of samples.
RECORDINGS = (".wav", ".flac", ".npy", ".cu8", ".cs8", ".cs16", ".cf32", ".f32", ".sigmf")


def save(path: FilePath, trains: PulseTrain | IQ | Sequence[PulseTrain] | Sequence[IQ]) -> None:
    """Write a train, an IQ pair, or a list of either, as an .ifc file.

    `load` gives back every time and attribute bit for bit. A file that is already at `path`
    is replaced only once the new one is whole. A name that ends in .csv, .mat or .vcd gets that
    format instead, as from `formats.write_pulses`.
    """
    suffix = Path(os.fsdecode(path)).suffix.lower()
    if suffix in RECORDINGS:
        raise ValueError(f"a {suffix} file holds samples; name it .ifc, or reconstruct the train")
    if suffix in SUFFIXES:
        one = trains[0] if isinstance(trains, list) and len(trains) == 1 else trains
        if isinstance(one, list | tuple):
            raise ValueError(
                f"a {suffix} file holds one train; name it .ifc, or save each by itself"
            )
        return write_pulses(os.fsdecode(path), cast(PulseTrain, one), force=True)
    listed = isinstance(trains, list | tuple) and not isinstance(trains, IQ)
    channels: list[Any] = list(trains) if isinstance(trains, Sequence) and listed else [trains]
    iq = bool(channels) and all(isinstance(channel, IQ) for channel in channels)
    rails = [rail for channel in channels for rail in channel] if iq else channels
    if not rails or not all(isinstance(rail, PulseTrain) for rail in rails):
        kinds = " and ".join(sorted({type(rail).__name__ for rail in rails})) or "an empty list"
        raise TypeError(
            f"save takes a path, then a PulseTrain, an IQ or a list of one of those, not {kinds}"
        )
    # Only times that a float64 would round need an origin, which older readers do not know.
    precise = any(a.rounded for a in rails) and all(origin_near(a.start) for a in rails)
    origin = common_origin(rails) if precise else 0.0
    rails = [a.since(origin) for a in rails]
    stored = [
        (a.pack(), a.stop is None, a.samp_rate, a.center_freq, list(a.anchors)) for a in rails
    ]
    with new_file(path, force=True) as draft:
        _native.save(os.fsencode(draft), stored, iq, listed, origin)


def load(
    path: FilePath, start: float | None = None, stop: float | None = None, **table: Any
) -> Any:
    """Read an .ifc file, or only what `train[start:stop]` would keep of it.

    A file that was cut off loads up to its last whole chunk, with a RuntimeWarning. Damage,
    and a newer version of the format, raise ValueError.

    Args:
        path: written by `save`, a `file_sink` or gr_ifc.
        start: in seconds. A recorded stream counts them from its first item.
        stop: likewise.
        table: if `path` is a table of pulses or a logic analyser's capture instead, the
            arguments of `formats.read_pulses`.

    Returns:
        A PulseTrain or an IQ pair, or a list of either for several channels or a saved list.
    """
    start, stop = checks.span(start, stop)
    if is_table(Path(os.fsdecode(path))):
        train = read_pulses(os.fsdecode(path), **table)
        if start is None and stop is None:
            return train
        return [a[start:stop] for a in train] if isinstance(train, list) else train[start:stop]
    if table:
        raise TypeError(f"{path} has its own settings; leave out {', '.join(table)}")
    stored, iq, listed, retuned, missing, origin = _native.load(
        os.fsencode(path), -math.inf if start is None else start, math.inf if stop is None else stop
    )
    begun = {
        rail: PulseTrain.unpack(
            train,
            open_ended=open_ended,
            samp_rate=samp_rate,
            anchors=anchors,
            center_freq=center_freq,
        )
        for rail, (train, open_ended, samp_rate, center_freq, anchors) in enumerate(stored)
        if train[2]  # it has marks
    }
    if not begun:
        raise ValueError(missing or f"{path} holds no train: no pulse tag reached its sink")
    notes = [missing] if missing else []
    if retuned:
        notes.append(
            f"the radio was retuned during {path}, and a train has one center_freq: the first; "
            "load each tuning's span by itself, or play the file with a file_source"
        )
    model = next(iter(begun.values()))
    if absent := [rail for rail in range(len(stored)) if rail not in begun]:
        notes.append(f"{path} has no train on rails {absent}, which read as silence")
    for note in notes:
        warnings.warn(note, RuntimeWarning, stacklevel=2)

    rails = [begun[rail] if rail in begun else silence_like(model) for rail in range(len(stored))]
    rails = [rail.placed(origin) for rail in rails]
    if start is not None or stop is not None:
        rails = [rail[start:stop] for rail in rails]
    channels = [IQ(*pair) for pair in zip(rails[::2], rails[1::2], strict=True)] if iq else rails
    return channels if listed else channels[0]


def is_table(path: Path) -> bool:
    """Releases wrote .ifc files under any name, so the suffix alone does not tell."""
    if path.suffix.lower() not in SUFFIXES or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(SIGNATURE)) != SIGNATURE


def silence_like(like: PulseTrain) -> PulseTrain:
    return like.remade(like.times[:0], like.polarities[:0], like.events[:1], like.stop, ())
