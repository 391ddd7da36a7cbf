# SPDX-License-Identifier: GPL-3.0-or-later
"""For searches and sweeps, which try thresholds that are too large on purpose."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def tolerating_sparse_pulses() -> Iterator[None]:
    """Drop the warning that pulses are too sparse for a bandwidth, and no other."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*too sparse", RuntimeWarning)
        yield
