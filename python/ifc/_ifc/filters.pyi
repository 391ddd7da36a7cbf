from gnuradio.gr.gr_python import block
from numpy.typing import ArrayLike

class delay_line(block):
    def __init__(self, seconds: float) -> None: ...
    def delay(self) -> float: ...
    def set_delay(self, seconds: float) -> None: ...

class weighted_adder(block):
    def __init__(
        self, weights: ArrayLike, method: str = "auto", threshold: float | None = None
    ) -> None: ...

class fir(block):
    def __init__(
        self,
        taps: ArrayLike,
        spacing: float,
        method: str = "auto",
        threshold: float | None = None,
        decimation: int = 1,
    ) -> None: ...

class channel_filter(block):
    def __init__(
        self,
        taps: ArrayLike,
        frequency: float,
        decimation: int = 1,
        method: str = "auto",
        threshold: float | None = None,
    ) -> None: ...
    def frequency(self) -> float: ...
    def set_frequency(self, frequency: float) -> None: ...

class rate_changer(block):
    def __init__(self, interpolation: int = 1, decimation: int = 1) -> None: ...

class one_pole(block):
    def __init__(
        self, cutoff: float, method: str = "auto", threshold: float | None = None
    ) -> None: ...
