from typing import Any

from gnuradio.gr.gr_python import block

class adder(block):
    def __init__(
        self, num_inputs: int = 2, method: str = "auto", threshold: float | None = None
    ) -> None: ...

class multiplier(block):
    def __init__(self, method: str = "auto", threshold: float | None = None) -> None: ...

class subtractor(block):
    def __init__(self, method: str = "auto", threshold: float | None = None) -> None: ...

class divider(block):
    def __init__(
        self, method: str = "auto", threshold: float | None = None, limit: float = 100.0
    ) -> None: ...

class inverter(block):
    def __init__(
        self, method: str = "auto", threshold: float | None = None, limit: float = 100.0
    ) -> None: ...

class multiply_const(block):
    def __init__(self, k: float, method: str = "auto", threshold: float | None = None) -> None: ...
    def k(self) -> float: ...
    def set_k(self, k: float) -> None: ...

class add_const(block):
    def __init__(self, k: float, method: str = "auto", threshold: float | None = None) -> None: ...
    def k(self) -> float: ...
    def set_k(self, k: float) -> None: ...

class negator(block):
    def __init__(self) -> None: ...

class converter(block):
    def __init__(self, threshold: float | None = None, method: str = "auto") -> None: ...

class constant_source(block):
    def __init__(
        self,
        samp_rate: float,
        threshold: float | None = None,
        value: float = 1.0,
        leak: float = 0.0,
        refractory: float = 0.0,
        clock: float = 0.0,
        max_interval: float | None = None,
        pulses_per_tag: int = 2048,
        **more: Any,
    ) -> None: ...
    def value(self) -> float: ...
    def set_value(self, value: float) -> None: ...

class unary_operator(block):
    def __init__(self, name: str, method: str, threshold: float | None) -> None: ...
