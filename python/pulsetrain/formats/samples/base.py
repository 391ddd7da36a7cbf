# SPDX-License-Identifier: GPL-3.0-or-later
"""What the readers and writers of all formats share."""

import importlib
import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...backports import Self
from ...model import units
from ...model.words import counted
from ..drafts import new_file
from ..options import option
from ..segments import Segment
from ..tables.layout import Block as Block
from ..tables.layout import Column, column_index
from ..tables.layout import Columns as Columns
from ._datatypes import Datatype

_MOST_VALUES = 1 << 21  # in a block, however many channels there are


def library(name: str, purpose: str, extra: str = "") -> Any:
    """Import a package that only some formats need. An `extra` of gr-ifc may bring it."""
    try:
        return importlib.import_module(name)
    except (ImportError, OSError) as error:
        cure = "gr_ifc doctor prints the command that installs it"
        cure = f'pip install {name}, which is gr-ifc\'s extra "{extra}"' if extra else cure
        raise OSError(f"{purpose} needs the Python package {name} ({error}); {cure}") from None


def checked_rate(rate: float, owner: object) -> float:
    if not 0 < rate < math.inf:
        raise ValueError(
            f"{owner} has a sample rate of {rate}; give a positive one with {option('rate')}"
        )
    return float(rate)


class NoRate(ValueError):
    """All else is known of a recording, such as a table's `layout`."""

    def __init__(self, message: str, layout: Sequence[Column] = ()) -> None:
        super().__init__(message)
        self.layout = layout


class Recording(ABC):
    """Samples to be read a block at a time. `open_recording` makes one.

    Attributes:
        rate: in samples a second.
        channels: how many there are. I and Q together are one.
        is_complex: whether the samples are.
        datatype: how they are stored, where the format says; or None.
        frames: the samples in each channel; None for a pipe.
        center_freq: in Hz, or None.
        start_time: whole seconds since 1970 and a fraction, or None.
        segments: the gaps, retunes and later times that the file tells of, in order.
        seekable: whether `blocks` can be called again.
        ending: set it to end a pipe after what has arrived, even while `blocks` waits for more.
        notes: lines to tell the user. Reading may add to them.
        names, units: of each channel, where the format has them; or empty.
        layout: of a table, how each column is read and why.
    """

    def __init__(self, name: object) -> None:
        self.name = str(name)
        self.rate = math.nan
        self.channels = 1
        self.is_complex = False
        self.datatype: Datatype | None = None
        self.frames: int | None = None
        self.center_freq: float | None = None
        self.start_time: tuple[int, float] | None = None
        self.segments: list[Segment] = []
        self.seekable = True
        self.ending = threading.Event()
        self.notes: list[str] = []
        self.names: list[str] = []
        self.units: list[str] = []
        self.layout: list[Column] = []
        self._how_to_give_rate = f"add {option('rate')}, as in {option('rate', 250e3)}"
        self._picked: list[int] | None = None
        self._paired = False

    @abstractmethod
    def _read(self, frames: int) -> Iterator[Block]:
        """The file's own channels, from the start. Holds the file open only while it runs."""

    def _note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _pick(self, columns: Columns) -> None:
        self._picked = [column_index(c, [""] * self.channels, self.name) for c in columns]

    def _settle(
        self, rate: float | None, center_freq: float | None, iq: bool, columns: Columns | None
    ) -> None:
        """Apply what the user says to what the file says."""
        self._most_frames = max(_MOST_VALUES // self.channels, 1)
        if columns:
            self._pick(columns)
            self.channels = len(columns)
        if iq and not self.is_complex:
            if self.channels % 2:
                raise ValueError(
                    f"{option('iq', True)} takes channels in pairs, I then Q, "
                    f"but {self.name} has {self.channels}"
                )
            self._paired = self.is_complex = True
            self.channels //= 2
        if rate is None and math.isnan(self.rate):
            raise NoRate(f"{self.name} gives no sample rate; {self._how_to_give_rate}", self.layout)
        if rate is not None and abs(rate - self.rate) > 1e-6 * rate:
            self._note(f"{self.name} gives a rate of {self.rate:.10g} S/s; using {rate:.10g}")
        self.rate = checked_rate(self.rate if rate is None else rate, self.name)
        if center_freq is not None:
            self.center_freq = center_freq
        if self.frames == 0:
            self._note(f"{self.name} holds no samples")

    def blocks(self, frames: int = 65536) -> Iterator[Block]:
        """Arrays of shape (n, channels), with n from 1 to `frames` and integers scaled to +-1.

        Each call begins at the start, if the recording is seekable.
        """
        if frames < 1:
            raise ValueError(f"frames must be 1 or more, not {frames}")
        for block in self._read(min(frames, self._most_frames)):
            if self._picked is not None:
                block = np.ascontiguousarray(block[:, self._picked])
            if len(block):
                yield as_complex(block) if self._paired else block

    def read(self) -> Block:
        """All the samples at once, in shape (frames, channels)."""
        none = np.empty((0, self.channels), np.complex64 if self.is_complex else np.float32)
        return np.concatenate([none, *self.blocks()])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        return None


def as_complex(rails: Block) -> Block:
    """Columns I, Q, I, Q... as complex ones."""
    return np.ascontiguousarray(rails).view(np.result_type(rails.dtype, np.complex64))


@dataclass(frozen=True)
class Output:
    """What `create_recording` was asked for."""

    path: Path
    format: str
    rate: float
    channels: int
    is_complex: bool
    datatype: Datatype | None
    center_freq: float | None
    start_time: tuple[int, float] | None
    force: bool

    @property
    def rails(self) -> int:
        """The real numbers in a frame."""
        return self.channels * (2 if self.is_complex else 1)


class Writer(ABC):
    """Takes samples a block at a time, inside a `with`. `create_recording` makes one.

    Attributes:
        frames: how many have been written.
        notes: lines to tell the user, such as of clipping.
    """

    def __init__(self, output: Output) -> None:
        self.frames = 0
        self.notes: list[str] = []
        self._output = output
        self._datatype = output.datatype
        self._clipped = 0
        self._stack: ExitStack | None = None

    @abstractmethod
    def _open(self, stack: ExitStack) -> None:
        """Claim the files, and leave their closing to the stack."""

    @abstractmethod
    def _write(self, values: Block, datatype: Datatype) -> None:
        """Store rows of `Output.rails` values, which are already of the datatype."""

    @abstractmethod
    def _finish(self, datatype: Datatype) -> None:
        """Complete the files, after the last block."""

    def _claim(self, stack: ExitStack, path: Path | None = None) -> Path:
        return stack.enter_context(new_file(path or self._output.path, self._output.force))

    def write(self, block: ArrayLike) -> None:
        """Append an array of shape (n, channels), or (n,) for one channel."""
        out, x = self._output, units.array("samples", block)
        if self._stack is None:
            raise ValueError(f"{out.path} is not open; write to it inside a with statement")
        x = x[:, None] if x.ndim == 1 else x
        if x.ndim != 2 or x.shape[1] != out.channels:
            raise ValueError(f"{out.path} takes shape (n, {out.channels}), not {x.shape}")
        if np.iscomplexobj(x) and not out.is_complex:
            raise ValueError(f"{out.path} takes real samples, but these are complex")
        x = np.ascontiguousarray(x, np.result_type(x.dtype, "c8" if out.is_complex else "f4"))
        rails = x.view(x.real.dtype)
        self._datatype = self._datatype or Datatype("f", 8 * min(rails.itemsize, 8))
        values, clipped = self._datatype.encode(rails)
        self._write(values, self._datatype)
        self.frames += len(x)
        if clipped:
            if self._clipped:
                self.notes.pop()
            self._clipped += clipped
            self.notes.append(
                f"clipped {counted(self._clipped, 'value')} beyond ±1 in {out.path}; "
                "a floating-point format would keep them"
            )

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._open(stack)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *failure: Any) -> None:
        stack, self._stack = self._stack, None
        assert stack is not None
        if failure[0] is not None:
            stack.__exit__(*failure)
            return
        with stack:
            self._finish(self._datatype or Datatype("f", 32))
