# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains to and from the forms that tools for spiking networks and neuroscience take."""

from .neo import from_neo, to_neo
from .raster import from_raster, to_raster
from .tonic import from_tonic, to_tonic

__all__ = ["from_neo", "from_raster", "from_tonic", "to_neo", "to_raster", "to_tonic"]
