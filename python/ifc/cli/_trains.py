# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse files in and out. A table or a pipe passes through a temporary .ifc file."""

import argparse
import itertools
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from .._ifc import stream_files
from .._ifc.streams import Part
from ..files import load, save
from ..formats import is_pulse_table, new_file, read_pulses, write_pulses
from ..train import IQ, PulseTrain
from ._arguments import amount, quantity
from ._console import counted, note

PULSE_INPUT = "an .ifc file, or a table of pulses (.csv or .mat)"
PULSE_OUTPUT = "an .ifc file or, for one train, a table of pulses (.csv or .mat)"

_TABLES = (".csv", ".tsv", ".txt", ".mat")
_RECORDINGS = (".wav", ".flac", ".npy", ".cu8", ".cs8", ".cs16", ".cf32", ".f32", ".sigmf")


class Layout(NamedTuple):
    """A file's channels. `rate` is 0 if it has none."""

    channels: int
    is_complex: bool
    rate: float
    center_freq: float | None

    @property
    def rails(self) -> int:
        return self.channels * (1 + self.is_complex)

    def rails_of(self, channel: int) -> list[int]:
        return [2 * channel, 2 * channel + 1] if self.is_complex else [channel]


class Source:
    """An .ifc file that has been checked from end to end."""

    def __init__(self, path: Path, name: Path, rate: float | None, is_table: bool = False) -> None:
        self.name, self.is_table = name, is_table
        self._path = path
        self.summary = found = stream_files.summarize(os.fsencode(path), rate or 0)
        freq = found.rails[0].center_freq or found.center_freq
        rate = (found.starts and rate) or found.samp_rate
        self.layout = Layout(found.channels, found.iq, rate, freq)
        self.frames = found.items
        self.start = min(found.starts, default=0.0)
        self.start_time = found.rails[0].start_time

    def parts(self, step: int | None = None, start: float = 0.0) -> Iterator[list[Part]]:
        """A part of each rail for every `step` items, or every chunk, from `start` seconds in."""
        reader = stream_files.Reader(os.fsencode(self._path), self.layout.rate, start)
        for until in itertools.count(step, step) if step else itertools.repeat(None):
            parts = reader.read(until)
            yield parts
            if all(part.closed for part in parts):
                return

    def trains(self) -> list[PulseTrain]:
        """Every rail, in memory."""
        loaded = load(self._path)
        channels = loaded if isinstance(loaded, list) else [loaded]
        return list(itertools.chain(*channels)) if self.layout.is_complex else channels

    def require_rate(self) -> None:
        if not self.layout.rate:
            raise ValueError(f"{self.name} has no sample rate; add --rate, as in --rate 48k")


def save_rails(path: Path, rails: list[PulseTrain], is_complex: bool) -> None:
    if is_complex:
        pairs = list(map(IQ, rails[::2], rails[1::2]))
        save(path, pairs if len(pairs) > 1 else pairs[0])
    else:
        save(path, rails if len(rails) > 1 else rails[0])


def add_table_options(parser: argparse.ArgumentParser, threshold: str = "--threshold") -> None:
    parser.add_argument(
        "--rate", type=quantity, metavar="HZ", help="the sample rate (default: the file's)"
    )
    table = parser.add_argument_group("what a table of pulses may not say itself")
    table.add_argument(
        threshold, dest="table_threshold", type=quantity, metavar="VS", help="in volt-seconds"
    )
    table.add_argument("--leak", type=amount, default=0.0, metavar="PER_S", help="default: 0")
    table.add_argument("--refractory", type=amount, default=0.0, metavar="S", help="default: 0")
    table.add_argument("--clock", type=amount, default=0.0, metavar="S", help="default: 0, exact")
    table.add_argument(
        "--columns", metavar="A,B", help="those of the times and polarities, or a .mat's matrix"
    )
    parser.set_defaults(threshold_option=threshold)


def _is_pipe(path: Path) -> bool:
    return str(path) == "-" or path.is_fifo() or path.is_char_device()


def _is_recording(path: Path) -> bool:
    return path.suffix.lower().partition("-")[0] in _RECORDINGS


@contextmanager
def open_trains(path: Path, args: argparse.Namespace) -> Iterator[Source]:
    """Open a pulse file, with the options of `add_table_options`."""
    with TemporaryDirectory(prefix="gr_ifc.") as folder:
        staged = Path(folder, "input.ifc")
        if _is_pipe(path):
            with open(0 if str(path) == "-" else path, "rb") as pipe, staged.open("wb") as copy:
                shutil.copyfileobj(pipe, copy)
            source = Source(staged, path, args.rate)
        elif path.suffix.lower() in _TABLES:
            save(staged, _read_table(path, args))
            source = Source(staged, path, args.rate, is_table=True)
        elif _is_recording(path) and path.exists():
            raise ValueError(f"{path} holds samples; make pulses of it with gr_ifc encode")
        else:
            source = Source(path, path, args.rate)
        if args.table_threshold and not source.is_table and args.threshold_option == "--threshold":
            note(f"{path} has its own threshold, so --threshold is not used")
        if source.summary.missing:
            note(source.summary.missing)
        if args.rate and args.rate != source.layout.rate:
            # A recorded stream plays only at its own rate, and saved arrays at any.
            save_rails(staged, source.trains(), source.layout.is_complex)
            source = Source(staged, path, args.rate)
        yield source


def _read_table(path: Path, args: argparse.Namespace) -> PulseTrain:
    path.stat()
    if not (args.columns or args.table_threshold or is_pulse_table(path)):
        raise ValueError(
            f"{path} has no column of polarities; name the times and polarities with --columns "
            "or, if it holds samples, use gr_ifc encode"
        )
    try:
        return read_pulses(
            path,
            threshold=args.table_threshold,
            leak=args.leak,
            refractory=args.refractory,
            clock=args.clock,
            samp_rate=args.rate,
            columns=args.columns,
        )
    except ValueError as fault:
        raise ValueError(str(fault).replace("--threshold", args.threshold_option)) from None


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
    if _is_pipe(path):
        with TemporaryDirectory(prefix="gr_ifc.") as folder:
            yield (staged := Path(folder, "output.ifc"))
            target = 1 if str(path) == "-" else path
            with staged.open("rb") as whole, open(target, "wb", closefd=target != 1) as pipe:
                shutil.copyfileobj(whole, pipe)
        return
    with new_file(path, force) as temporary:
        try:
            yield temporary
        except OSError as fault:
            if temporary.name not in str(fault):
                raise
            raise OSError(fault.errno, os.strerror(fault.errno or 0), str(path)) from None
        if is_table:
            write_pulses(temporary, load(temporary), force=True)


@contextmanager
def writing(path: Path, layout: Layout) -> Iterator[Callable[[list[Part]], None]]:
    """Yield a function that appends a part of each rail to a new .ifc file."""
    writer = stream_files.Writer(os.fsencode(path), *layout)
    yield writer.write
    writer.close()


def describe(layout: Layout, frames: int) -> str:
    kind = "complex channel" if layout.is_complex else "channel"
    rate = f" of {counted(frames, 'sample')} at {layout.rate:,.10g} S/s" if layout.rate else ""
    return counted(layout.channels, kind) + rate


def report(output: Path, text: str) -> None:
    """Print a result, clear of the output itself."""
    print(text, file=sys.stderr if _is_pipe(output) else sys.stdout)


def report_output(output: Path, layout: Layout, frames: int, pulses: int) -> None:
    size = "" if _is_pipe(output) else f", {counted(output.stat().st_size, 'byte')}"
    report(output, f"{output}: {describe(layout, frames)}, {counted(pulses, 'pulse')}{size}")
