from gnuradio.gr.gr_python import block

class inner_product(block):
    def __init__(self, window: float, method: str = "auto") -> None: ...
