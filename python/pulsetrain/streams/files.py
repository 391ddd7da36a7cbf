# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse files as parts. A table or a pipe passes through a temporary .ifc file."""

import itertools
import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ..files import RECORDINGS, SIGNATURE, FilePath, is_table, load, save
from ..formats import is_pulse_table, new_file, option, read_pulses, write_pulses
from ..formats.dates import is_date, unix_date
from ..formats.pulses import SUFFIXES as _TABLES
from ..formats.pulses import require_writable
from ..formats.pulses.logic.spool import read_once
from ..formats.scratch import holds_data, scratch_file
from ..kernels import stream_files
from ..kernels.streams import Part
from ..model.train import IQ, PulseTrain
from ._parts import warn
from .decoder import Decoder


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
        skim: check and count without reading the pulses, up to about this many seconds; inf
            for all of it. Damage may then show only in `parts`.

    Attributes:
        start_time: of the first item, as whole seconds and a fraction, or None.
        start_clock: whose that is. "utc" is a date that came with the samples, "host" the
            recording computer's date, and "radio" a reading that is no date.
    """

    def __init__(
        self,
        path: FilePath,
        rate: float | None = None,
        name: Path | None = None,
        skim: float | None = None,
    ) -> None:
        self.name = name or Path(os.fsdecode(path))
        self.is_table = self.name.suffix.lower() in _TABLES and self.name.is_file()
        self._path, self._skim = path, skim
        self.summary = found = (
            stream_files.summarize(os.fsencode(path), rate or 0)
            if skim is None
            else stream_files.skim(os.fsencode(path), rate or 0, skim)
        )
        freq = found.rails[0].center_freq or found.center_freq
        rate = (found.starts and rate) or found.samp_rate
        self.layout = Layout(found.channels, found.iq, rate, freq, found.datatype, found.host_time)
        self.frames = found.items
        start = min(found.starts, default=0.0)
        self.start = found.origin + start
        self._own_time = found.rails[0].start_time or unix_date(found.origin, start)

    @property
    def start_time(self) -> tuple[int, float] | None:
        by_host = self.start_clock == "host"
        return self.layout.host_time if by_host else self._own_time

    @property
    def start_clock(self) -> str | None:
        own = self._own_time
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

    def at_rate(self, rate: float) -> "PulseFile":
        """The same saved trains, played at another rate."""
        return PulseFile(self._path, rate, self.name, self._skim)

    def trains(self) -> list[PulseTrain]:
        """Every rail, in memory."""
        loaded = load(self._path)
        channels = loaded if isinstance(loaded, list) else [loaded]
        return list(itertools.chain(*channels)) if self.layout.is_complex else channels

    def copy_to(self, path: Path) -> None:
        shutil.copyfile(self._path, path)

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
    return path.suffix.lower().partition("-")[0] in RECORDINGS


@contextmanager
def _copy_of_pipe(path: Path) -> Iterator[Path]:
    """The .ifc file that a pipe carries. It outlasts a failure, since the pipe is then spent."""
    is_stdin = str(path) == "-"
    with ExitStack() as stack:
        pipe = stack.enter_context(open(0 if is_stdin else path, "rb", closefd=not is_stdin))
        if not SIGNATURE.startswith(opening := pipe.read(len(SIGNATURE))):
            name = "standard input" if is_stdin else path
            raise ValueError(f"{name} is not an .ifc file; if it holds samples, use gr_ifc encode")
        spent = not stat.S_ISREG(os.fstat(pipe.fileno()).st_mode)
        staged = stack.enter_context(scratch_file(keep=spent))
        with staged.open("wb") as copy:
            copy.write(opening)
            copy.writelines(iter(lambda: pipe.read1(1 << 16), b""))
        try:
            yield staged
        except BrokenPipeError:  # whoever reads our output has had enough
            staged.unlink()
            raise


@contextmanager
def open_pulses(
    path: FilePath,
    rate: float | None = None,
    columns: str | None = None,
    *,
    skim: float | None = None,
    **table: Any,
) -> Iterator[PulseFile]:
    """A PulseFile of an .ifc file, a table of pulses, a capture, a pipe, or "-" for standard input.

    Args:
        rate: in Hz, at which to play it; by default its own.
        columns, table: for a table or a capture, the arguments of `formats.read_pulses`.
        skim: as for a PulseFile.
    """
    readable = path = Path(os.fsdecode(path))
    with ExitStack() as stack:
        if is_pipe(path):
            readable = stack.enter_context(_copy_of_pipe(path))
        elif is_table(path):
            said = any(table.get(name) for name in ("threshold", "wires", "roles"))
            if not (columns or said or is_pulse_table(path)):
                raise ValueError(
                    f"{path} has no column of polarities; if it holds pulse times, add "
                    f"{option('threshold')}, and name them with {option('columns')} if there are "
                    "other columns; if it holds samples, use gr_ifc encode"
                )
            readable = stack.enter_context(scratch_file())
            with read_once():
                save(readable, read_pulses(path, samp_rate=rate, columns=columns, **table))
        elif _is_recording(path) and path.exists():
            raise ValueError(f"{path} holds samples; make pulses of it with gr_ifc encode")
        source = PulseFile(readable, rate, path, skim)
        if source.summary.missing:
            warn(source.summary.missing)
        if rate and rate != source.layout.rate:
            # A recorded stream plays only at its own rate, and saved arrays at any.
            staged = stack.enter_context(scratch_file())
            save_rails(staged, source.trains(), source.layout.is_complex)
            host_time, source = source.layout.host_time, PulseFile(staged, rate, path)
            source.layout = source.layout._replace(host_time=host_time)
        yield source


@contextmanager
def new_trains(path: Path, layout: Layout, force: bool, keep: bool = False) -> Iterator[Path]:
    """Yield where to write an .ifc file, which on success becomes `path` in that name's format.

    With `keep`, that .ifc file outlasts a failure, and a note on the exception names it.
    """
    as_table = path.suffix.lower() in _TABLES
    if _is_recording(path):
        raise ValueError(f"the output is pulses, so name it .ifc; gr_ifc decode then gives {path}")
    if as_table:
        require_writable(path)
    if as_table and layout.rails > 1:
        raise ValueError(
            f"a table holds one train, and there are {layout.rails}; write an .ifc file, or pick "
            "one with gr_ifc convert --channel and --rail"
        )
    if str(path) == "-" and sys.stdout.isatty():
        raise ValueError("an .ifc file is not for a terminal; name a file with -o")
    if is_pipe(path):
        with scratch_file(keep=keep) as staged:
            yield staged
            target = 1 if str(path) == "-" else path
            with staged.open("rb") as whole, open(target, "wb", closefd=target != 1) as pipe:
                shutil.copyfileobj(whole, pipe)
    elif as_table:
        with ExitStack() as table:
            draft = table.enter_context(new_file(path, force))
            with scratch_file(draft.parent, keep) as staged, table.pop_all():
                yield staged
                write_pulses(draft, load(staged), force=True)
    else:
        with new_file(path, force, keep) as draft:
            yield draft


@contextmanager
def writing(
    path: FilePath, layout: Layout, at_once: bool = False
) -> Iterator[Callable[[Sequence[Part] | Part], None]]:
    """Yield a function that appends a part of each rail to a new .ifc file.

    A failure leaves what was written, as a file that is cut off. An old file is replaced only
    once the new one is whole, so it can be read meanwhile.

    Args:
        at_once: hand each step to the system, so that it outlives a crash.
    """
    path = Path(os.fsdecode(path))
    with new_file(path, True, keep=True) if holds_data(path) else nullcontext(path) as draft:
        # It opens at the first part, so that a failure before then leaves nothing to keep.
        writer: stream_files.Writer | None = None

        def opened() -> stream_files.Writer:
            nonlocal writer
            writer = writer or stream_files.Writer(bytes(draft), *layout)
            return writer

        def write(parts: Sequence[Part] | Part) -> None:
            opened().write([parts] if isinstance(parts, Part) else list(parts))
            if at_once:
                opened().flush()

        try:
            yield write
            opened().close()
        except BaseException:
            if writer:
                with suppress(OSError):
                    writer.flush()
            raise
        finally:
            writer = None  # closes the file, even while a traceback holds this frame
