# SPDX-License-Identifier: GPL-3.0-or-later
from gnuradio.gr.gr_python import block

class hardware_model(block):
    def __init__(self, plan: object, input: dict[str, float], output: dict[str, float]) -> None: ...
