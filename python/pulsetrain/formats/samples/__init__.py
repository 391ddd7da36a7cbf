# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings of samples. `choose` finds the reader or the writer of each format."""
