# SPDX-License-Identifier: GPL-3.0-or-later
"""A pipe whose reader can be told to stop waiting."""

import io
import os
import select
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, cast

_PATIENCE = 100  # ms between looks at whether to stop
_CAPACITY = 1 << 20  # the most bytes that Linux lets a pipe hold, by default


class _Pipe:
    def __init__(self, stream: Any, ending: threading.Event, note: Callable[[str], None]) -> None:
        self._stream, self._ending, self._note = stream, ending, note
        self._ahead = bytearray()
        self._left = _CAPACITY  # to read once it is ending, so that a fast writer cannot go on
        self._poll: select.poll | None = select.poll()
        try:
            self._poll.register(stream, select.POLLIN)
        except io.UnsupportedOperation:  # bytes in memory, which never stall
            self._poll = None

    def read(self, size: int) -> bytes:
        """`size` bytes, or fewer if they are the last."""
        data = self.peek(size)
        del self._ahead[:size]
        return data

    def peek(self, size: int) -> bytes:
        """The same, but they remain to be read."""
        while len(self._ahead) < size and self._left > 0:
            ending = self._ending.is_set()
            if self._poll and not self._poll.poll(_PATIENCE):
                self._left *= not ending
                continue
            try:
                more = self._stream.read1(size - len(self._ahead))
            except OSError as fault:
                self._note(f"the pipe failed, and the recording ends there: {fault.strerror}")
                more = b""
            self._ahead += more
            self._left = self._left - len(more) * ending if more else 0
        return bytes(self._ahead[:size])


def _without_waiting(path: str, flags: int) -> int:
    """Opening a named pipe would wait for its writer."""
    descriptor = os.open(path, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


@contextmanager
def open_pipe(
    path: Path, ending: threading.Event, note: Callable[[str], None]
) -> Iterator[io.BufferedReader]:
    """A pipe or a device, or with "-" standard input. It has only `read` and `peek`.

    Once `ending` is set, it ends after what has already arrived.
    """
    with (
        nullcontext(sys.stdin.buffer)
        if str(path) == "-"
        else open(path, "rb", opener=_without_waiting)
    ) as stream:
        yield cast(io.BufferedReader, _Pipe(stream, ending, note))
