# SPDX-License-Identifier: GPL-3.0-or-later
"""Every generated file."""

from pathlib import Path

from . import companion, cpp, python, reference

ROOT = Path(__file__).parents[2]


def outdated(root: Path = ROOT) -> dict[Path, str]:
    """The files that must change, each with its new text."""
    wanted = {
        root / name: text
        for module in (companion, cpp, python, reference)
        for name, text in module.files().items()
    }
    return {
        path: text
        for path, text in wanted.items()
        if not path.exists() or path.read_text(encoding="utf-8") != text
    }
