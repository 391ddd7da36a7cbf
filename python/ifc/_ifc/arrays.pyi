from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

class Params:
    samp_rate: float
    threshold: float
    leak: float
    refractory: float
    clock: float
    max_interval: float
    def __init__(
        self,
        samp_rate: float,
        threshold: float,
        leak: float,
        refractory: float,
        clock: float,
        max_interval: float,
    ) -> None: ...

class Event:
    start: ClassVar[Event]
    change: ClassVar[Event]
    gap: ClassVar[Event]
    name: str
    value: int

class Mark:
    kind: Event
    index: int
    time: float
    params: Params
    lead: float
    def __init__(
        self, kind: Event, index: int, time: float, params: Params, lead: float
    ) -> None: ...

class Train:
    times: NDArray[np.float64]
    polarities: NDArray[np.int8]
    marks: list[Mark]
    stop: float
    def __init__(
        self,
        times: NDArray[np.float64],
        polarities: NDArray[np.int8],
        marks: list[Mark],
        stop: float,
    ) -> None: ...

class Operation: ...

def sum_of(num_inputs: int) -> Operation: ...
def product() -> Operation: ...
def encode_float32(x: NDArray[np.float32], params: Params, interpolation: str) -> Train: ...
def encode_float64(x: NDArray[np.float64], params: Params, interpolation: str) -> Train: ...
def operate(
    operation: Operation, operands: list[Train], method: str, threshold: float | None
) -> list[Train]: ...
def reconstruct(
    train: Train, samp_rate: float, n: int, method: str, bandwidth: float | None
) -> NDArray[np.float64]: ...
