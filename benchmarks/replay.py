# SPDX-License-Identifier: GPL-3.0-or-later
"""The replay device of tests/soapy, for the benchmarks that run in real time."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import soapy
from gnuradio.ifc.live import open_radio
from numpy.typing import NDArray

#: The samples that may wait in the device before it overflows: 109 ms at 2.4 MS/s.
DEVICE_BUFFER = 262_144


def open_replay(z: NDArray[np.complex64], freq: float, rate: float) -> soapy.source:
    make = Path(__file__).resolve().parents[1] / "tests/soapy/make"
    os.environ["SOAPY_SDR_PLUGIN_PATH"] = subprocess.check_output([make], text=True).strip()
    with tempfile.NamedTemporaryFile(suffix=".cf32") as file:
        z.tofile(file.name)
        return open_radio(f"driver=ifc_replay,file={file.name},buffer={DEVICE_BUFFER}", freq, rate)
