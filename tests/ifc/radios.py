# SPDX-License-Identifier: GPL-3.0-or-later
"""The replay device of tests/soapy, for the tests that need a radio."""

import functools
import os
import subprocess

import numpy as np
from support import ROOT


@functools.cache
def install():
    """Build the device and show it to SoapySDR, which looks once, at a process's first device."""
    folder = subprocess.check_output([ROOT / "tests/soapy/make"], text=True, timeout=170)
    os.environ["SOAPY_SDR_PLUGIN_PATH"] = folder.strip()


def replay(path, samples=None, /, **arguments):
    """Device arguments that play a file, which is first written if there are samples."""
    install()
    if samples is not None:
        np.asarray(samples, np.complex64).tofile(path)
    named = {"driver": "ifc_replay", "file": path, **arguments}
    return ",".join(f"{key}={value}" for key, value in named.items())
