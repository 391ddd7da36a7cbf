# SPDX-License-Identifier: GPL-3.0-or-later
"""RTL-SDR captures: unsigned 8-bit I and Q, with the rate in the file's name."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

_RATE = re.compile(r"(?:^|[_-])(\d+(?:\.\d+)?)(k|[kM]?sps)(?=[_.-]|$)", re.IGNORECASE)


def rate_from_name(path: Path) -> float | None:
    """The rate in a name like rtl_433's `g001_433.92M_250k.cu8`, if there is one."""
    found = _RATE.findall(path.name)
    if not found:
        return None
    number, unit = found[-1]
    return float(number) * {"k": 1e3, "m": 1e6, "s": 1.0}[unit[0].lower()]


def read(path: Path) -> NDArray[np.complex64]:
    """The samples, scaled to +-1."""
    raw = np.fromfile(path, np.uint8)
    scaled = (raw[: len(raw) // 2 * 2].astype(np.float32) - 127.5) / 127.5
    return scaled.view(np.complex64)


def write(path: Path, samples: ArrayLike) -> None:
    """Write samples, clipped to +-1."""
    rails = np.ascontiguousarray(samples, np.complex64).view(np.float32)
    np.clip(np.rint(rails * 127.5 + 127.5), 0, 255).astype(np.uint8).tofile(path)
