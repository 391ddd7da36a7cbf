# SPDX-License-Identifier: GPL-3.0-or-later
"""A converter's parameters, from its pulses for a known input."""

from .calibrate import calibrate
from .report import CalibratedTrain, Calibration

__all__ = ["CalibratedTrain", "Calibration", "calibrate"]
