# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs and pictures of `gr_ifc demo`."""
