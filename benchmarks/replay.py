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

#: For so many seconds, samples may wait in the device before it overflows.
DEVICE_BUFFER = 262_144 / 2.4e6


def open_replay(z: NDArray[np.complex64], freq: float, rate: float) -> soapy.source:
    make = Path(__file__).resolve().parents[1] / "tests/soapy/make"
    os.environ["SOAPY_SDR_PLUGIN_PATH"] = subprocess.check_output([make], text=True).strip()
    with tempfile.NamedTemporaryFile(suffix=".cf32") as file:
        z.tofile(file.name)
        room = round(DEVICE_BUFFER * rate)
        return open_radio(f"driver=ifc_replay,file={file.name},buffer={room}", freq, rate)
