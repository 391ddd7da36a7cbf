# SPDX-License-Identifier: GPL-3.0-or-later
"""Qt displays for pulse streams. Nothing else in gnuradio.ifc imports Qt."""

from ._sink import pulse_sink

__all__ = ["pulse_sink"]
