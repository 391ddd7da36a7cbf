from gnuradio.gr.gr_python import block

class encoder_f(block):
    def __init__(
        self,
        samp_rate: float,
        threshold: float,
        leak: float = 0.0,
        refractory: float = 0.0,
        clock: float = 0.0,
        max_interval: float | None = None,
        interpolation: str = "linear",
        pulses_per_tag: int = 2048,
    ) -> None: ...

class encoder_c(block):
    def __init__(
        self,
        samp_rate: float,
        threshold: float,
        leak: float = 0.0,
        refractory: float = 0.0,
        clock: float = 0.0,
        max_interval: float | None = None,
        interpolation: str = "hold",
        pulses_per_tag: int = 2048,
    ) -> None: ...
