from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .operations import Operation

Params: TypeAlias = dict[str, float]
Train: TypeAlias = tuple[
    NDArray[np.float64], NDArray[np.int8], list[tuple[str, int, float, Params, float]], float
]

class StopFlag:
    def __init__(self) -> None: ...
    def watch(self) -> None: ...
    def set(self) -> None: ...

def encode_float32(
    x: NDArray[np.float32], params: Params, interpolation: str, flaws: dict[str, Any]
) -> Train: ...
def encode_float64(
    x: NDArray[np.float64], params: Params, interpolation: str, flaws: dict[str, Any]
) -> Train: ...
def encode_gated(x: NDArray[Any], params: Params, gate: dict[str, Any]) -> list[Train]: ...
def operate(
    operation: Operation,
    operands: list[Train],
    method: str,
    threshold: float | None,
    samp_rate: float = 0,
) -> list[Train]: ...
def reconstruct(
    trains: list[Train], samp_rate: float, n: int, method: str, bandwidth: float | None
) -> NDArray[np.float64]: ...
def oscillate(
    frequency: float, amplitude: float, phase: float, params: Params, start: float, stop: float
) -> tuple[Train, Train]: ...
