# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex signals: mixing, power and phase."""

from .generated import abs_squared, angle, complex_multiply

__all__ = ["abs_squared", "angle", "complex_multiply"]
