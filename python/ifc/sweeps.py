# SPDX-License-Identifier: GPL-3.0-or-later
"""The half of a pulse display that needs no Qt."""

from ._ifc.sweeps import CELLS, Sweep, sweep_capture

__all__ = ["CELLS", "Sweep", "sweep_capture"]
