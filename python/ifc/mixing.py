# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex signals: oscillators, mixing and power."""

__all__: list[str] = []
