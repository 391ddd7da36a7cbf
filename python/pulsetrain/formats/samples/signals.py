# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings whose channels have names and units: WFDB, EDF and BDF, and sigrok's analog ones."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..options import option
from ..sessions import Session
from ..tables.layout import Block, Columns, column_index
from .base import Recording, library


class _Signal(NamedTuple):
    name: str
    unit: str
    rate: float
    frames: int


class _SignalsRecording(Recording):
    """Reads those that are chosen, or else all that have the commonest rate."""

    def __init__(self, path: Path, signals: Sequence[_Signal], columns: Columns | None) -> None:
        super().__init__(path)
        if not signals:
            raise ValueError(f"{path} has no analog signal, only events or levels")
        names = [signal.name for signal in signals]
        rates = Counter(signal.rate for signal in signals)
        usual = max(rates, key=lambda rate: (rates[rate], rate))
        self._chosen = [column_index(column, names, path) for column in columns or ()]
        self._chosen = self._chosen or [i for i, s in enumerate(signals) if s.rate == usual]
        chosen = [signals[i] for i in self._chosen]
        if len({signal.rate for signal in chosen}) > 1:
            listed = ", ".join(f"{signal.name} at {signal.rate:.10g} S/s" for signal in chosen)
            raise ValueError(f"{path} has {listed}; choose those of one rate")
        if others := [s.name for s in signals if s.rate != usual and not columns]:
            self._note(
                f"left out {', '.join(others)} of {path}, at other rates; "
                f"{option('columns')} chooses them"
            )
        self.names, self.units = [s.name for s in chosen], [s.unit for s in chosen]
        self.channels, self.rate = len(chosen), chosen[0].rate or self.rate
        self.frames = self._count = min(signal.frames for signal in chosen)

    def _spans(self, frames: int) -> Iterator[tuple[int, int]]:
        return ((n, min(n + frames, self._count)) for n in range(0, self._count, frames))


@contextmanager
def _read_by(name: str, path: Path) -> Iterator[Any]:
    """A library, whose many kinds of exception all mean that it does not take the file."""
    module = library(name, f"reading {path}", "biomedical")
    try:
        yield module
    except FileNotFoundError:
        raise
    except Exception as fault:
        cause = " ".join(str(fault).removeprefix(f"{os.fspath(path)}: ").split())
        raise ValueError(f"{name} cannot read {path}: {cause}") from None


class WfdbRecording(_SignalsRecording):
    """PhysioNet's format, named by its header or its samples."""

    def __init__(self, path: Path, columns: Columns | None) -> None:
        self._path, self._record = path, str(path.absolute().with_suffix(""))
        with _read_by("wfdb", path) as wfdb:
            length = wfdb.rdheader(self._record).sig_len
            # Without a length in the header, the library reads only the whole.
            first = wfdb.rdrecord(self._record, sampto=length and 1, smooth_frames=False)
        self._whole = None if length else first.e_p_signal
        self._each = first.samps_per_frame or []
        signals = [
            _Signal(name or "", unit or "", first.fs * each, (length or first.sig_len) * each)
            for name, unit, each in zip(
                first.sig_name or (), first.units or (), self._each, strict=True
            )
        ]
        super().__init__(path, signals, columns)

    def _read(self, frames: int) -> Iterator[Block]:
        each = self._each[self._chosen[0]]
        for first, last in self._spans(max(frames, 1 << 16) // each * each):
            if self._whole:
                block = np.column_stack([self._whole[i][first:last] for i in self._chosen])
            else:
                with _read_by("wfdb", self._path) as wfdb:
                    part = wfdb.rdrecord(
                        self._record, first // each, last // each, smooth_frames=False
                    )
                block = np.column_stack([part.e_p_signal[i] for i in self._chosen])
            yield from np.split(block, range(frames, len(block), frames))


class EdfRecording(_SignalsRecording):
    """EDF and EDF+, and their 24-bit form, BDF."""

    def __init__(self, path: Path, columns: Columns | None) -> None:
        self._path = path
        with self._opened() as file:
            signals = [
                _Signal(
                    name, file.getPhysicalDimension(i), float(file.getSampleFrequency(i)), int(n)
                )
                for i, (name, n) in enumerate(
                    zip(file.getSignalLabels(), file.getNSamples(), strict=True)
                )
            ]
        super().__init__(path, signals, columns)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        with (
            _read_by("pyedflib", self._path) as edf,
            edf.EdfReader(str(self._path), edf.DO_NOT_READ_ANNOTATIONS) as file,
        ):
            yield file

    def _read(self, frames: int) -> Iterator[Block]:
        for first, last in self._spans(frames):
            with self._opened() as file:  # the library lets a file be open only once at a time
                block = [file.readSignal(i, first, last - first) for i in self._chosen]
            yield np.column_stack(block)


class SigrokRecording(_SignalsRecording):
    """The analog channels of a session, which are float32."""

    def __init__(self, path: Path, columns: Columns | None) -> None:
        try:
            self._session = session = Session(path)
        except ValueError as fault:
            raise ValueError(f"{path}: {fault}") from None
        analog = session.channels("analog")
        self._stems = [f"analog-1-{number}" for number in analog]
        sizes = (session.size(stem) // 4 for stem in self._stems)
        signals = [
            _Signal(name, "", session.rate, n)
            for name, n in zip(analog.values(), sizes, strict=True)
        ]
        super().__init__(path, signals, columns)

    def _read(self, frames: int) -> Iterator[Block]:
        sources = [self._session.blocks(self._stems[i]) for i in self._chosen]
        held = [bytearray() for _ in sources]
        for first, last in self._spans(frames):
            size, block = 4 * (last - first), []
            for data, source in zip(held, sources, strict=True):
                while len(data) < size:
                    data += next(source)
                block.append(np.frombuffer(bytes(data[:size]), "<f4"))
                del data[:size]
            yield np.column_stack(block)
