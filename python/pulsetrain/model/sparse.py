# SPDX-License-Identifier: GPL-3.0-or-later
"""For searches and sweeps, which try thresholds that are too large on purpose."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def tolerating_sparse_pulses() -> Iterator[None]:
    """Drop the warnings that pulses are too sparse or a threshold too coarse, and no other."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*too (sparse|coarse)", RuntimeWarning)
        yield
