from gnuradio.gr.gr_python import block

class reconstructor_f(block):
    def __init__(self, method: str = "auto", bandwidth: float | None = None) -> None: ...

class reconstructor_c(block):
    def __init__(self, method: str = "auto", bandwidth: float | None = None) -> None: ...

class joint_reconstructor(block):
    def __init__(self, num_inputs: int, bandwidth: float) -> None: ...
