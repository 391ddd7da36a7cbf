# SPDX-License-Identifier: GPL-3.0-or-later
"""Output that appears whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]


def _check_free(path: Path, force: bool) -> None:
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; name a file")
    if path.exists() and not force:
        raise FileExistsError(f"{path} exists; add --force to overwrite it")


@contextmanager
def new_file(path: PathLike, force: bool = False) -> Iterator[Path]:
    """Yield a temporary path, which becomes `path` on success and is removed on failure.

    It is an empty file in the same folder, with the same suffix. A device or a named pipe,
    which must not be replaced, is yielded itself.
    """
    path = Path(path)
    if path.is_char_device() or path.is_fifo():
        yield path
        return
    _check_free(path, force)
    target = Path(os.path.realpath(path))  # a symbolic link is written through
    temporary = target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}.part{path.suffix}")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        cause = error.strerror if target.parent.is_dir() else f"there is no folder {path.parent}"
        raise type(error)(f"cannot write {path}: {cause}") from None
    try:
        yield temporary
        _check_free(path, force)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
