# SPDX-License-Identifier: GPL-3.0-or-later
"""Output that appears whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from .options import option

PathLike: TypeAlias = str | os.PathLike[str]


def _check_free(path: Path, force: bool) -> None:
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; name a file")
    if path.exists() and not force:
        raise FileExistsError(f"{path} exists; add {option('force', True)} to overwrite it")
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))


@contextmanager
def new_file(path: PathLike, force: bool = False) -> Iterator[Path]:
    """Yield a temporary path, which becomes `path` on success and is removed on failure.

    It is an empty file in the same folder, with the same suffix. A device or a named pipe,
    which must not be replaced, is yielded itself. A file that is replaced keeps its permissions.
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
        raise OSError(error.errno, f"cannot write {path}: {cause}") from None
    try:
        yield temporary
        _check_free(path, force)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        if not error.errno or temporary.name not in str(error):
            raise
        raise OSError(error.errno, os.strerror(error.errno), str(path)) from None
    finally:
        temporary.unlink(missing_ok=True)
