# SPDX-License-Identifier: GPL-3.0-or-later
from .files import outdated

for path, text in outdated().items():
    path.write_text(text)
    print(f"wrote {path}")
