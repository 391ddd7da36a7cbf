# SPDX-License-Identifier: GPL-3.0-or-later
"""Unfinished files, and what a failure leaves of them."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..backports import add_note


def holds_data(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


@contextmanager
def cleared(path: Path, keep: bool) -> Iterator[None]:
    """Remove `path` at a failure or, with `keep`, add a note to the exception that it stays."""
    try:
        yield
    except BaseException as fault:
        if keep and holds_data(path):
            add_note(fault, f"what was recorded is kept in {path}")
        else:
            path.unlink(missing_ok=True)
        raise


@contextmanager
def scratch_file(folder: Path | None = None, keep: bool = False) -> Iterator[Path]:
    """Yield an empty .ifc file, by default in the temporary folder. `keep` is as in `cleared`."""
    descriptor, name = tempfile.mkstemp(".ifc", "gr_ifc.", folder)
    os.close(descriptor)
    with cleared(path := Path(name), keep):
        yield path
    path.unlink()
