# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts in messages."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
