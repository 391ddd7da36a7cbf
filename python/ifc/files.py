# SPDX-License-Identifier: GPL-3.0-or-later
"""The .ifc file: whole trains, and the blocks that record and play streams."""

import math
import os
import secrets
import shutil
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from . import _checks
from ._ifc import pulse_files as _native
from ._ifc.tags import DEFAULT_PULSES_PER_TAG
from .train import IQ, Anchor, PulseTrain

__all__ = ["file_sink", "file_source", "load", "save"]

FilePath: TypeAlias = str | os.PathLike[str]


def save(path: FilePath, trains: PulseTrain | IQ | Sequence[PulseTrain] | Sequence[IQ]) -> None:
    """Write a train, an IQ pair, or a list of either, as an .ifc file.

    `load` gives back every time and attribute bit for bit. A file that is already at `path`
    is replaced only once the new one is whole.
    """
    listed = isinstance(trains, list | tuple) and not isinstance(trains, IQ)
    channels: list[Any] = list(trains) if isinstance(trains, Sequence) and listed else [trains]
    iq = bool(channels) and all(isinstance(channel, IQ) for channel in channels)
    rails = [rail for channel in channels for rail in channel] if iq else channels
    if not rails or not all(isinstance(rail, PulseTrain) for rail in rails):
        kinds = " and ".join(sorted({type(rail).__name__ for rail in rails})) or "an empty list"
        raise TypeError(
            f"save takes a path, then a PulseTrain, an IQ or a list of one of those, not {kinds}"
        )
    stored = [
        (a._to_native(), a.stop is None, a.samp_rate, a.center_freq, list(a.anchors)) for a in rails
    ]
    with _replacing(Path(path)) as draft:
        _native.save(os.fsencode(draft), stored, iq, listed)


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """A name to write under, which becomes `path` unless there is an exception."""
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        yield path  # a pipe or a device, or else an error
        return
    final = path.resolve()
    draft = final.with_name(f".{secrets.token_hex(8)}.part")
    try:
        yield draft
        if final.exists():
            shutil.copymode(final, draft)
        draft.replace(final)
    except OSError as fault:
        raise OSError(fault.errno, os.strerror(fault.errno or 0), str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def load(path: FilePath, start: float | None = None, stop: float | None = None) -> Any:
    """Read an .ifc file, or only what `train[start:stop]` would keep of it.

    A file that was cut off loads up to its last whole chunk, with a RuntimeWarning. Damage,
    and a newer version of the format, raise ValueError.

    Args:
        path: written by `save`, a `file_sink` or gr_ifc.
        start: in seconds. A recorded stream counts them from its first item.
        stop: likewise.

    Returns:
        A PulseTrain or an IQ pair, or a list of either for several channels or a saved list.
    """
    if any(bound is not None and math.isnan(bound) for bound in (start, stop)):
        raise ValueError("start and stop must be times in seconds, not NaN")
    stored, iq, listed, retuned, missing = _native.load(
        os.fsencode(path), -math.inf if start is None else start, math.inf if stop is None else stop
    )
    begun = {
        rail: PulseTrain._from_native(
            train,
            open_ended=open_ended,
            samp_rate=samp_rate,
            anchors=(Anchor(*anchor) for anchor in anchors),
            center_freq=center_freq,
        )
        for rail, (train, open_ended, samp_rate, center_freq, anchors) in enumerate(stored)
        if train.marks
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

    rails = [begun[rail] if rail in begun else _silence(model) for rail in range(len(stored))]
    if start is not None or stop is not None:
        rails = [rail[start:stop] for rail in rails]
    channels = [IQ(*pair) for pair in zip(rails[::2], rails[1::2], strict=True)] if iq else rails
    return channels if listed else channels[0]


def _silence(like: PulseTrain) -> PulseTrain:
    return like._with(like.times[:0], like.polarities[:0], like._events[:1], like.stop, ())


class file_sink(_native.file_sink):
    """Records pulse streams in an .ifc file, with their radio time and rx_freq tags.

    The file is whole whenever the flowgraph is stopped. A later run, or the stream after
    unlock(), is appended. On a full disk it logs an error and ends, and `fault()` says why.

    Args:
        path: replaced once the flowgraph runs.
        channels: how many. Each has one input.
        iq: each channel has two inputs: I, then Q.
        center_freq: in Hz, for a source that sends no rx_freq tag.
    """

    def __init__(
        self, path: FilePath, channels: int = 1, iq: bool = False, center_freq: float | None = None
    ) -> None:
        super().__init__(os.fsencode(path), channels, iq, center_freq)


class file_source(_native.file_source):
    """Plays an .ifc file, with its changes, gaps, radio time and centre frequency.

    It has an output for each channel, or two for I and Q; the last may be left open. Each
    start of the flowgraph, and unlock(), plays from the beginning, as fast as the flowgraph
    takes it. At damage it logs an error and ends, and `fault()` says why.

    Args:
        path: the file.
        repeat: play for ever.
        start: where to begin, in seconds from the beginning of the file.
        samp_rate: in Hz, for trains written by `save`; by default their own.
        pulses_per_tag: the most in one tag.
    """

    def __init__(
        self,
        path: FilePath,
        repeat: bool = False,
        start: float = 0.0,
        samp_rate: float | None = None,
        pulses_per_tag: int = DEFAULT_PULSES_PER_TAG,
    ) -> None:
        rate = 0.0 if samp_rate is None else _checks.positive("samp_rate", samp_rate)
        super().__init__(os.fsencode(path), repeat, start, rate, _checks.batch_size(pulses_per_tag))
