# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays and filters."""

__all__: list[str] = []
