# SPDX-License-Identifier: GPL-3.0-or-later
"""Output that appears whole or not at all, unless it could not be made again."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from ..kernels.files import hand_on_permissions, require_unwritten
from .options import option
from .scratch import cleared

PathLike: TypeAlias = str | os.PathLike[str]


def _check_free(path: Path, force: bool) -> None:
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; name a file")
    if path.exists() and not force:
        raise FileExistsError(f"{path} exists; add {option('force', True)} to overwrite it")
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    require_unwritten(os.fsencode(path))


def _draft_for(target: Path, suffix: str, keep: bool) -> Path:
    """A new name in the same folder, which is short enough however long the target's is."""
    name = f"{target.stem[:40]}.{secrets.token_hex(4)}.part{suffix[:16]}"
    return target.with_name(name if keep else f".{name}")


@contextmanager
def new_file(path: PathLike, force: bool = False, keep: bool = False) -> Iterator[Path]:
    """Yield a temporary path, which becomes `path` on success and is removed on failure.

    It is an empty file in the same folder, with the same suffix. A device or a named pipe,
    which must not be replaced, is yielded itself. A file that is replaced keeps its permissions.
    One that this process is writing is refused.

    Args:
        keep: what is written cannot be made again, so a failure leaves it. If there is no old
            file to spare, it has its own name from the start.
    """
    path = Path(os.fsdecode(path))
    if path.is_char_device() or path.is_fifo():
        yield path
        return
    _check_free(path, force)
    target = Path(os.path.realpath(path))  # a symbolic link is written through
    replacing = target.exists()
    draft = target if keep and not replacing else _draft_for(target, path.suffix, keep)
    try:
        draft.touch(0o600 if replacing else 0o666, exist_ok=False)
    except OSError as error:
        cause = error.strerror if target.parent.is_dir() else f"there is no folder {path.parent}"
        raise OSError(error.errno, f"cannot write {path}: {cause}") from None
    with cleared(draft, keep):
        try:
            yield draft
            if draft != target:
                _check_free(path, force)
                with suppress(FileNotFoundError):
                    hand_on_permissions(bytes(target), bytes(draft))
                draft.replace(target)
        except OSError as error:
            if not error.errno or draft.name not in f"{error.filename} {error.strerror}":
                raise
            raise OSError(error.errno, os.strerror(error.errno), str(path)) from None
