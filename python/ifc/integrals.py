# SPDX-License-Identifier: GPL-3.0-or-later
"""Inner products and convolution."""

__all__: list[str] = []
