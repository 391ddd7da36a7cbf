# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays that grow in a temporary file, so that a long capture needs little memory."""

import mmap
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_MOST_COPIED = 1 << 22  # bytes
_RELEASE_PERIOD = 0.01  # s

_mappings: "weakref.WeakSet[mmap.mmap]" = weakref.WeakSet()
_lock = threading.Lock()


def spooled(file: IO[bytes], dtype: DTypeLike) -> NDArray[Any]:
    """What was written to a temporary file, as a read-only array that outlasts its closing."""
    size = file.tell()
    file.seek(0)
    if size <= _MOST_COPIED:
        return np.frombuffer(file.read(), dtype)
    file.flush()
    mapping = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)
    with _lock:
        _mappings.add(mapping)
    return np.frombuffer(mapping, dtype)


@contextmanager
def read_once() -> Iterator[None]:
    """Meanwhile, keep handing the pages of such arrays back to the system."""
    done = threading.Event()

    def release() -> None:
        while not done.wait(_RELEASE_PERIOD):
            with _lock:
                for mapping in _mappings:
                    mapping.madvise(mmap.MADV_DONTNEED)

    thread = threading.Thread(target=release)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
