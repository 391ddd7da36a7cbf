# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc, run in a test's own folder."""

import re
import shlex

import numpy as np
from pulsetrain.cli import main


class Shell:
    def __init__(self, capfd):
        self._capfd = capfd

    def __call__(self, line, status=0):
        """Run a command, and return what it printed. What it noted is then in `notes`."""
        try:
            got = main(shlex.split(line))
        except SystemExit as end:
            got = end.code
        out, self.notes = self._capfd.readouterr()
        assert got == status, self.notes
        return out

    def encode(self, x, name="x", more=""):
        np.save(f"{name}.npy", x)
        return self(f"encode {name}.npy --rate 8k -o {name}.ifc -f {more}")

    def decode(self, name="x", more=""):
        self(f"decode {name}.ifc -o back.npy -f {more}")
        return np.load("back.npy")


def snrs(x, y):
    """Each column's SNR about its mean, in dB. A constant is its own signal."""
    assert x.shape == y.shape
    x, y = (a.reshape(len(a), -1).astype(complex) for a in (x, y))
    power = np.where(x.var(0) > 0, x.var(0), abs(x[0]) ** 2)
    return 10 * np.log10(len(x) * power / (np.sum(abs(x - y) ** 2, 0) + 1e-300))


def printed_snrs(text):
    return [float(found) for found in re.findall(r"SNR (\S+) dB", text)]
