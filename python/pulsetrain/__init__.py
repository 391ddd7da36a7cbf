# SPDX-License-Identifier: GPL-3.0-or-later
"""Signal processing on the pulse trains of integrate-and-fire converters, in NumPy.

`encode` makes a train of samples, `add`, `multiply` and the rest work on trains, and
`reconstruct` gives samples back. `formats` reads and writes recordings, and `streams` works
on trains too long for memory. The same kernels run as GNU Radio blocks in gr-ifc's other package.
"""

from .kernels import __version__ as __version__  # first, so that a wrong NumPy is the error

# isort: split
from typing import TYPE_CHECKING

from . import calibration, files, spikes
from . import formats as formats
from . import hardware as hardware
from . import streams as streams
from .calibration import *
from .files import *
from .kernels.tuning import kernel_path as kernel_path
from .kernels.tuning import kernel_paths as kernel_paths
from .kernels.tuning import use_kernel_path as use_kernel_path
from .model import train
from .model.train import *
from .operations import (
    algebra,
    conversion,
    filters,
    generated,
    integrals,
    intervals,
    measures,
    mixing,
    repairs,
    sources,
)
from .operations.algebra import *
from .operations.conversion import *
from .operations.filters import *
from .operations.generated import *
from .operations.integrals import *
from .operations.intervals import *
from .operations.measures import *
from .operations.mixing import *
from .operations.repairs import *
from .operations.sources import *
from .spikes import *
from .thresholds import comparison, search
from .thresholds.comparison import *
from .thresholds.search import *

if not TYPE_CHECKING:  # a type checker follows the imports above, and cannot work this out
    _MODULES = (
        algebra,
        calibration,
        conversion,
        files,
        filters,
        generated,
        integrals,
        intervals,
        repairs,
        measures,
        comparison,
        mixing,
        search,
        sources,
        spikes,
        train,
    )
    __all__ = ["formats", "hardware", "kernel_path", "kernel_paths", "streams", "use_kernel_path"]
    __all__ += sorted({name for module in _MODULES for name in module.__all__})
