from gnuradio.gr.gr_python import block

class adder(block):
    def __init__(
        self, num_inputs: int = 2, method: str = "hold", threshold: float | None = None
    ) -> None: ...

class multiplier(block):
    def __init__(self, method: str = "hold", threshold: float | None = None) -> None: ...
