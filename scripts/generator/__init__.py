# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes all that follows from the kernels' tables. scripts/generate runs it."""
