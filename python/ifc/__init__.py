# SPDX-License-Identifier: GPL-3.0-or-later
"""Signal processing on the pulse trains of integrate-and-fire converters, in GNU Radio.

Blocks (encoder_f, adder, ...) work in flowgraphs. Everything in the package pulsetrain, such as
PulseTrain and the array functions (encode, add, ...), is here too. Both run the same kernels.
Where a block and a function share a name, as formula and agc do, here it is the block's.
"""

from ._ifc.encoders import encoder_c as encoder_c  # first, so that a lack of GNU Radio is the error
from ._ifc.encoders import encoder_f as encoder_f

# isort: split
from importlib import import_module
from typing import TYPE_CHECKING

import pulsetrain
from pulsetrain import __version__ as __version__

from . import _aliases  # noqa: F401
from ._ifc.endpoints import burst_sink as burst_sink
from ._ifc.endpoints import pdu_to_pulses as pdu_to_pulses
from ._ifc.endpoints import probe as probe
from ._ifc.endpoints import pulses_to_pdu as pulses_to_pdu
from ._ifc.reconstructors import joint_reconstructor as joint_reconstructor
from ._ifc.reconstructors import reconstructor_c as reconstructor_c
from ._ifc.reconstructors import reconstructor_f as reconstructor_f

# isort: split
from pulsetrain import *

from .circuits import *
from .files import *
from .filters import *
from .generated import *  # type: ignore[assignment]  # a block hides a function of its name
from .integrals import *
from .mixing import *
from .operators import *
from .python_blocks import *
from .tags import *
from .train_blocks import *

if not TYPE_CHECKING:  # a type checker follows the imports above, and cannot work this out
    _MODULES = ("algebra", "conversion", "files", "filters", "integrals", "measures", "mixing")
    _MODULES += (
        "circuits",
        "generated",
        "operators",
        "python_blocks",
        "tags",
        "thresholds",
        "train",
        "train_blocks",
    )
    __all__ = sorted(
        {"encoder_c", "encoder_f", "joint_reconstructor", "reconstructor_c", "reconstructor_f"}
        | {"burst_sink", "pdu_to_pulses", "probe", "pulses_to_pdu", *pulsetrain.__all__, *_MODULES}
        | {name for module in _MODULES for name in import_module(f".{module}", __name__).__all__}
    )
