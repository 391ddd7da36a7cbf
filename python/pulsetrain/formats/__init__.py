# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings and trains in other programs' files, read and written in bounded memory.

`samples` has the recordings, and `pulses` the tables and captures of trains. They share the rest:
`tables` for text and MATLAB files, and the modules beside it.

Every failure is a ValueError or an OSError of one line.
"""

import sys

from .drafts import new_file
from .options import option, options_as_flags
from .pulses import is_pulse_table, read_pulses, write_pulses
from .samples import audio, coco, csv, file_meta, mat, names, npy, raw, sigmf
from .samples.base import Recording, Writer
from .samples.choose import FORMATS, create_recording, open_recording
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

# Released programs import these from here.
for _module in (audio, coco, csv, file_meta, mat, names, npy, raw, sigmf):
    sys.modules[_module.__name__.replace(".samples.", ".")] = _module
