# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts in messages."""


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
