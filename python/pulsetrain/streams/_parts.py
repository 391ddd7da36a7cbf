# SPDX-License-Identifier: GPL-3.0-or-later
"""What the encoder, the operator and the decoder share."""

import warnings

from ..kernels.streams import Part


def warn(text: str) -> None:
    warnings.warn(text, RuntimeWarning, stacklevel=3)


def parts_of(value: object) -> list[Part] | None:
    """A part by itself, or those of I and Q. None for anything else."""
    items = value if isinstance(value, tuple) and len(value) == 2 else (value,)
    parts = [item for item in items if isinstance(item, Part)]
    return parts if len(parts) == len(items) else None
