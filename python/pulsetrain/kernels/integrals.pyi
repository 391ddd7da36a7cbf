import numpy as np
from numpy.typing import NDArray

from .arrays import Params, Train

def inner(a: Train, b: Train, method: str) -> float: ...
def read_levels(train: Train) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
def fire_lines(
    times: NDArray[np.float64], values: NDArray[np.float64], params: Params
) -> Train: ...
