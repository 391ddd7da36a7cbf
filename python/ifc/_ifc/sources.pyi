# SPDX-License-Identifier: GPL-3.0-or-later
from typing import Any

from gnuradio.gr.gr_python import block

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
    def amplitude(self) -> float: ...
    def set_amplitude(self, amplitude: float) -> None: ...
    def phase(self) -> float: ...
    def set_phase(self, phase: float) -> None: ...
