# SPDX-License-Identifier: GPL-3.0-or-later
"""The variables of a MATLAB file."""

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


def load_variables(path: Path) -> dict[str, NDArray[Any]]:
    """Each array by its name. The fields of a structure are named as in MATLAB: `scope.dt`."""
    from scipy import io

    with path.open("rb") as file:
        try:
            loaded = io.loadmat(file)
        except NotImplementedError:
            raise ValueError(f"{path} is a version 7.3 file; save it again with -v7") from None
        except (io.matlab.MatReadError, ValueError, TypeError, LookupError, OSError, zlib.error):
            raise ValueError(f"{path} is damaged, or is not a MATLAB file") from None
    named = (item for item in loaded.items() if not item[0].startswith("__"))
    return dict(pair for name, value in named for pair in _flattened(name, value))


def field_of(name: str) -> str:
    """`dt` for `scope.dt`."""
    return name.rpartition(".")[2]
