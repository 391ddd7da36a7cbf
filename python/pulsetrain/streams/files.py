# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse files as parts. A table or a pipe passes through a temporary .ifc file."""

import itertools
import os
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ..files import FilePath, load, save
from ..formats import is_pulse_table, new_file, option, read_pulses, write_pulses
from ..formats.dates import is_date
from ..kernels import stream_files
from ..kernels.streams import Part
from ..model.train import IQ, PulseTrain
from ._parts import warn
from .decoder import Decoder

_TABLES = (".csv", ".tsv", ".txt", ".mat")
_RECORDINGS = (".wav", ".flac", ".npy", ".cu8", ".cs8", ".cs16", ".cf32", ".f32", ".sigmf")


class Layout(NamedTuple):
    """A file's channels. `rate` is 0 if it has none.

    `datatype`, such as "i16", is that of the samples that its trains give back exactly, if any.
    `host_time` is the recording computer's at the first item: seconds since 1970 and a fraction.
    """

    channels: int
    is_complex: bool
    rate: float
    center_freq: float | None = None
    datatype: str = ""
    host_time: tuple[int, float] | None = None

    @property
    def rails(self) -> int:
        return self.channels * (1 + self.is_complex)

    def rails_of(self, channel: int) -> list[int]:
        return [2 * channel, 2 * channel + 1] if self.is_complex else [channel]


class PulseFile:
    """An .ifc file that has been checked from end to end.

    Args:
        rate: in Hz, for a file written by `save`; by default its own.
        name: what messages call it, if not its path.

    Attributes:
        start_time: of the first item, as whole seconds and a fraction, or None.
        start_clock: whose that is. "utc" is a date that came with the samples, "host" the
            recording computer's date, and "radio" a reading that is no date.
    """

    def __init__(self, path: FilePath, rate: float | None = None, name: Path | None = None) -> None:
        self.name = name or Path(path)
        self.is_table = self.name.suffix.lower() in _TABLES and self.name.is_file()
        self._path = path
        self.summary = found = stream_files.summarize(os.fsencode(path), rate or 0)
        freq = found.rails[0].center_freq or found.center_freq
        rate = (found.starts and rate) or found.samp_rate
        self.layout = Layout(found.channels, found.iq, rate, freq, found.datatype, found.host_time)
        self.frames = found.items
        self.start = min(found.starts, default=0.0)

    @property
    def start_time(self) -> tuple[int, float] | None:
        by_host = self.start_clock == "host"
        return self.layout.host_time if by_host else self.summary.rails[0].start_time

    @property
    def start_clock(self) -> str | None:
        own = self.summary.rails[0].start_time
        if is_date(own):
            return "utc"
        return "host" if is_date(self.layout.host_time) else "radio" if own else None

    def parts(self, step: int | None = None, start: float = 0.0) -> Iterator[list[Part]]:
        """A part of each rail for every `step` items, or every chunk, from `start` seconds in."""
        reader = stream_files.Reader(os.fsencode(self._path), self.layout.rate, start)
        for until in itertools.count(step, step) if step else itertools.repeat(None):
            parts = reader.read(until)
            yield parts
            if all(part.closed for part in parts):
                return

    def samples(
        self, channels: list[int], method: str, bandwidth: float | None, start: float = 0.0
    ) -> Iterator[tuple[list[Part], Iterator[NDArray[Any]]]]:
        """Each of `parts`, with the blocks that it decodes to: a column for each of `channels`."""
        rails = [rail for channel in channels for rail in self.layout.rails_of(channel)]
        decoder, kind = Decoder(method, bandwidth), complex if self.layout.is_complex else float
        for parts in self.parts(start=start):
            yield (
                parts,
                (rows.view(kind) for rows in decoder.blocks([parts[rail] for rail in rails])),
            )

    def trains(self) -> list[PulseTrain]:
        """Every rail, in memory."""
        loaded = load(self._path)
        channels = loaded if isinstance(loaded, list) else [loaded]
        return list(itertools.chain(*channels)) if self.layout.is_complex else channels

    def require_rate(self) -> None:
        if not self.layout.rate:
            raise ValueError(
                f"{self.name} has no sample rate; "
                f"add {option('rate')}, as in {option('rate', 48e3)}"
            )


def save_rails(path: Path, rails: list[PulseTrain], is_complex: bool) -> None:
    if is_complex:
        pairs = list(map(IQ, rails[::2], rails[1::2]))
        save(path, pairs if len(pairs) > 1 else pairs[0])
    else:
        save(path, rails if len(rails) > 1 else rails[0])


def is_pipe(path: Path) -> bool:
    return str(path) == "-" or path.is_fifo() or path.is_char_device()


def _is_recording(path: Path) -> bool:
    return path.suffix.lower().partition("-")[0] in _RECORDINGS


@contextmanager
def open_pulses(
    path: FilePath, rate: float | None = None, columns: str | None = None, **table: Any
) -> Iterator[PulseFile]:
    """A PulseFile of an .ifc file, a table of pulses, a pipe, or "-" for standard input.

    Args:
        rate: in Hz, at which to play it; by default its own.
        columns, table: for a table, the arguments of `formats.read_pulses`.
    """
    path = Path(path)
    with TemporaryDirectory(prefix="gr_ifc.") as folder:
        readable = staged = Path(folder, "input.ifc")
        if is_pipe(path):
            with open(0 if str(path) == "-" else path, "rb") as pipe, staged.open("wb") as copy:
                shutil.copyfileobj(pipe, copy)
        elif path.suffix.lower() in _TABLES:
            path.stat()
            if not (columns or table.get("threshold") or is_pulse_table(path)):
                raise ValueError(
                    f"{path} has no column of polarities; name the times and polarities with "
                    f"{option('columns')} or, if it holds samples, use gr_ifc encode"
                )
            save(staged, read_pulses(path, samp_rate=rate, columns=columns, **table))
        elif _is_recording(path) and path.exists():
            raise ValueError(f"{path} holds samples; make pulses of it with gr_ifc encode")
        else:
            readable = path
        source = PulseFile(readable, rate, path)
        if source.summary.missing:
            warn(source.summary.missing)
        if rate and rate != source.layout.rate:
            # A recorded stream plays only at its own rate, and saved arrays at any.
            save_rails(staged, source.trains(), source.layout.is_complex)
            host_time, source = source.layout.host_time, PulseFile(staged, rate, path)
            source.layout = source.layout._replace(host_time=host_time)
        yield source


@contextmanager
def new_trains(path: Path, layout: Layout, force: bool) -> Iterator[Path]:
    """Yield where to write an .ifc file, which on success becomes `path` in that name's format."""
    is_table = path.suffix.lower() in _TABLES
    if _is_recording(path):
        raise ValueError(f"the output is pulses, so name it .ifc; gr_ifc decode then gives {path}")
    if is_table and layout.rails > 1:
        raise ValueError(
            f"a table holds one train, and there are {layout.rails}; write an .ifc file, or pick "
            "one with gr_ifc convert --channel and --rail"
        )
    if str(path) == "-" and sys.stdout.isatty():
        raise ValueError("an .ifc file is not for a terminal; name a file with -o")
    if is_pipe(path):
        with TemporaryDirectory(prefix="gr_ifc.") as folder:
            yield (staged := Path(folder, "output.ifc"))
            target = 1 if str(path) == "-" else path
            with staged.open("rb") as whole, open(target, "wb", closefd=target != 1) as pipe:
                shutil.copyfileobj(whole, pipe)
        return
    with new_file(path, force) as temporary:
        yield temporary
        if is_table:
            write_pulses(temporary, load(temporary), force=True)


@contextmanager
def writing(path: FilePath, layout: Layout) -> Iterator[Callable[[Sequence[Part] | Part], None]]:
    """Yield a function that appends a part of each rail to a new .ifc file."""
    writer = stream_files.Writer(os.fsencode(path), *layout)
    yield lambda parts: writer.write([parts] if isinstance(parts, Part) else list(parts))
    writer.close()
