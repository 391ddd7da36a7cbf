# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing a threshold."""

__all__: list[str] = []
