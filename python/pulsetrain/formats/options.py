# SPDX-License-Identifier: GPL-3.0-or-later
"""How a message names an option: as a keyword to a Python caller, or as a flag."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_flags: ContextVar[Mapping[str, str] | None] = ContextVar("flags", default=None)


@contextmanager
def options_as_flags(**renamed: str) -> Iterator[None]:
    """For a command line: meanwhile, messages say --rate where they would say rate=.

    Args:
        renamed: the flags that are not simply their keywords, as in center_freq="--freq".
    """
    token = _flags.set({**(_flags.get() or {}), **renamed})
    try:
        yield
    finally:
        _flags.reset(token)


def option(keyword: str, value: str | float | None = None) -> str:
    """An option, with or without a value, as the present caller would write it."""
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    if (flags := _flags.get()) is None:
        return f"{keyword}=" + (
            "" if value is None else f'"{text}"' if isinstance(value, str) else text
        )
    flag = flags.get(keyword, f"--{keyword.replace('_', '-')}")
    return flag if value is None or value is True else f"{flag} {text}"
