# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def run_circuit(
    plan: object, inputs: Sequence[tuple[NDArray[np.int64], NDArray[np.int8]]], until: int
) -> tuple[NDArray[np.int64], NDArray[np.int8], list[tuple[int, int]]]: ...
