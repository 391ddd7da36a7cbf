# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings and tables of pulses on disk, read and written in bounded memory.

Every failure is a ValueError or an OSError of one line.
"""

from ._base import Recording, Writer
from ._choose import FORMATS, create_recording, open_recording
from ._files import new_file
from .options import option, options_as_flags
from .pulses import is_pulse_table, read_pulses, write_pulses
from .segments import Segment

__all__ = [
    "FORMATS",
    "Recording",
    "Segment",
    "Writer",
    "create_recording",
    "is_pulse_table",
    "new_file",
    "open_recording",
    "option",
    "options_as_flags",
    "read_pulses",
    "write_pulses",
]
