# SPDX-License-Identifier: GPL-3.0-or-later
"""The experiments, table and pictures of `gr_ifc paper`."""
