from collections.abc import Sequence

from gnuradio.gr.gr_python import block
from numpy.typing import ArrayLike

from .arrays import Operation

class delay_line(block):
    def __init__(self, seconds: float) -> None: ...

class weighted_adder(block):
    def __init__(
        self, weights: ArrayLike, method: str = "hold", threshold: float | None = None
    ) -> None: ...

class fir(block):
    def __init__(
        self, taps: ArrayLike, spacing: float, method: str = "hold", threshold: float | None = None
    ) -> None: ...

class one_pole(block):
    def __init__(
        self, cutoff: float, method: str = "hold", threshold: float | None = None
    ) -> None: ...

def weighted(weights: Sequence[complex]) -> Operation: ...
def tapped(taps: Sequence[complex], spacing: float) -> Operation: ...
def smoothed(cutoff: float) -> Operation: ...
