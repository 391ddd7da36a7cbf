from typing import Any

from gnuradio.gr.gr_python import block

class oscillator(block):
    def __init__(
        self,
        samp_rate: float,
        threshold: float | None = None,
        frequency: float | None = None,
        amplitude: float = 1.0,
        phase: float = 0.0,
        leak: float = 0.0,
        refractory: float = 0.0,
        clock: float = 0.0,
        max_interval: float | None = None,
        pulses_per_tag: int = 2048,
        **more: Any,
    ) -> None: ...
    def frequency(self) -> float: ...
    def set_frequency(self, frequency: float) -> None: ...

class complex_multiplier(block):
    def __init__(
        self, conjugate: bool = False, method: str = "auto", threshold: float | None = None
    ) -> None: ...

class magnitude_squared(block):
    def __init__(self, method: str = "auto", threshold: float | None = None) -> None: ...

class magnitude(block):
    def __init__(self, method: str = "auto", threshold: float | None = None) -> None: ...

class phase(block):
    def __init__(self, method: str = "auto", threshold: float | None = None) -> None: ...
