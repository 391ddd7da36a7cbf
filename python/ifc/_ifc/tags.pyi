from typing import Any

import numpy as np
from gnuradio.gr import tag_t
from numpy.typing import NDArray
from pmt import pmt_base
from pulsetrain.kernels.arrays import Params, Train

PULSE_KEY: pmt_base
GAP_KEY: pmt_base
SATURATED_KEY: pmt_base
DEFAULT_PULSES_PER_TAG: int

def pack_batch(
    times: NDArray[np.float64],
    polarities: NDArray[np.int8],
    params: Params,
    event: str | None,
    event_time: float,
) -> pmt_base: ...
def unpack_batch(value: pmt_base) -> dict[str, Any]: ...
def write_stream(
    train: Train,
    anchors: list[tuple[float, int, float]],
    samp_rate: float,
    zero: float,
    n: int,
    pulses_per_tag: int,
) -> tuple[NDArray[np.int8], list[tag_t]]: ...
def read_stream(tags: list[tag_t], n: int) -> tuple[Train, list[tuple[float, int, float]]]: ...
