# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the folder for Python packages within the prefix that is the argument.

It is one that this Python searches, if there is one, and always three levels deep, so that
one relative RPATH suits every prefix.
"""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1] or "/").resolve()
searched = [Path(folder).resolve() for folder in site.getsitepackages()]
within = [folder.relative_to(prefix) for folder in searched if folder.parents[2] == prefix]
usual = f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"
print(within[0] if within else usual, end="")
