# SPDX-License-Identifier: GPL-3.0-or-later
"""The variables of a MATLAB file, or the arrays of NumPy's .npz."""

import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _flattened(name: str, value: object) -> Iterator[tuple[str, NDArray[Any]]]:
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _flattened(f"{name}.{field}", value[field].item())
    else:
        yield name, value


def _load_arrays(path: Path) -> dict[str, NDArray[Any]]:
    try:
        with np.load(path) as arrays:
            return {name: np.atleast_2d(arrays[name]) for name in arrays}
    except ValueError:
        raise ValueError(f"{path} holds Python objects; save only arrays of numbers") from None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise ValueError(f"{path} is damaged; save it again") from None


def load_variables(path: Path) -> dict[str, NDArray[Any]]:
    """Each array by its name. The fields of a structure are named as in MATLAB: `scope.dt`."""
    from scipy import io

    with path.open("rb") as file:
        if (start := file.read(6)).startswith(b"PK"):
            return _load_arrays(path)
        file.seek(0)
        try:
            loaded = io.loadmat(file)
        except NotImplementedError:
            raise ValueError(f"{path} is a version 7.3 file; save it again with -v7") from None
        except (io.matlab.MatReadError, ValueError, TypeError, LookupError, OSError, zlib.error):
            fault = "is damaged" if start == b"MATLAB" else "is not a MATLAB or .npz file"
            raise ValueError(f"{path} {fault}; save it again, in MATLAB with -v7") from None
    named = (item for item in loaded.items() if not item[0].startswith("__"))
    return dict(pair for name, value in named for pair in _flattened(name, value))


def field_of(name: str) -> str:
    """`dt` for `scope.dt`."""
    return name.rpartition(".")[2]
