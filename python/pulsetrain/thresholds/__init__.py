# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing thresholds: for an array, for a long recording, and for a pipe."""
