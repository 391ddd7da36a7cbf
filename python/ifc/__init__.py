# SPDX-License-Identifier: GPL-3.0-or-later
"""Signal processing on the pulse trains of integrate-and-fire converters.

Blocks (encoder_f, adder, ...) work in flowgraphs, and functions (encode, add, ...) on
whole arrays. Both run the same kernels.
"""

from ._ifc import __version__ as __version__
from ._ifc.arithmetic import add_const as add_const
from ._ifc.arithmetic import adder as adder
from ._ifc.arithmetic import constant_source as constant_source
from ._ifc.arithmetic import converter as converter
from ._ifc.arithmetic import divider as divider
from ._ifc.arithmetic import inverter as inverter
from ._ifc.arithmetic import multiplier as multiplier
from ._ifc.arithmetic import multiply_const as multiply_const
from ._ifc.arithmetic import negator as negator
from ._ifc.arithmetic import subtractor as subtractor
from ._ifc.encoders import encoder_c as encoder_c
from ._ifc.encoders import encoder_f as encoder_f
from ._ifc.endpoints import pdu_to_pulses as pdu_to_pulses
from ._ifc.endpoints import probe as probe
from ._ifc.endpoints import pulses_to_pdu as pulses_to_pdu
from ._ifc.reconstructors import reconstructor_c as reconstructor_c
from ._ifc.reconstructors import reconstructor_f as reconstructor_f
from ._ifc.tuning import kernel_path as kernel_path
from ._ifc.tuning import kernel_paths as kernel_paths
from ._ifc.tuning import use_kernel_path as use_kernel_path
from .algebra import *
from .conversion import *
from .files import *
from .filters import *
from .integrals import *
from .measures import *
from .mixing import *
from .tags import *
from .thresholds import *
from .train import *
from .train_blocks import *
