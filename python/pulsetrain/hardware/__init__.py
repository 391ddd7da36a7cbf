# SPDX-License-Identifier: GPL-3.0-or-later
"""A formula on pulses as a circuit: its bit-true model, its Verilog, and what it costs.

The model needs nothing more. The Verilog needs Amaranth, which is the extra "hardware".
"""

from .design import Design as Design
from .design import Output as Output
from .ends import Reconstructor as Reconstructor
from .ends import synchroniser as synchroniser
from .tools import Cost as Cost

__all__ = ["Cost", "Design", "Output", "Reconstructor", "synchroniser"]
