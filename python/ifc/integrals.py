# SPDX-License-Identifier: GPL-3.0-or-later
"""Inner products and convolution: the block, and the array functions."""

from pulsetrain import convolve, inner

from ._ifc.integrals import inner_product

__all__ = ["convolve", "inner", "inner_product"]
