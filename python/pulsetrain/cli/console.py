# SPDX-License-Identifier: GPL-3.0-or-later
"""Notes, progress bars and signals."""

import io
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from ..streams.progress import Bar


def note(text: str) -> None:
    """One line on standard error, in place of any progress bar."""
    erase = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{erase}gr_ifc: {' '.join(text.splitlines())}", file=sys.stderr)


@contextmanager
def progress(label: str, total: int | None) -> Iterator[Bar]:
    """A progress bar, which shows only on a terminal."""
    if not sys.stderr.isatty():
        yield Bar(lambda _: None)
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=total, unit="S", unit_scale=True, leave=False) as bar:
        yield Bar(bar.update)


@contextmanager
def _at_first(
    numbers: list[signal.Signals], act: Callable[[], None], grace: float = 0.0
) -> Iterator[None]:
    first = math.inf

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def handle(number: int, _: object) -> None:
        nonlocal first
        if first == math.inf:
            first = time.monotonic()
            act()
        elif time.monotonic() >= first + grace:
            restore()
            signal.raise_signal(number)

    allowed = threading.current_thread() is threading.main_thread()
    usual = {number: signal.getsignal(number) for number in numbers if allowed}
    for number in usual:
        signal.signal(number, handle)
    try:
        yield
    finally:
        restore()


def on_interrupt(act: Callable[[], None], grace: float = 0.0) -> AbstractContextManager[None]:
    """Call `act` at the first Ctrl-C, SIGTERM or hangup.

    Another has its usual effect, unless it comes within `grace` seconds.
    """
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    numbers = [signal.SIGINT, signal.SIGTERM] + [signal.SIGHUP] * (not under_nohup)
    return _at_first(numbers, act, grace)


def unwinding_at_sigterm() -> AbstractContextManager[None]:
    """Exit by an exception at SIGTERM, so that unfinished output is removed."""
    return _at_first([signal.SIGTERM], lambda: sys.exit(128 + signal.SIGTERM))


@contextmanager
def any_names() -> Iterator[None]:
    """Let standard output take the name of a file that is not text."""
    if not isinstance(out := sys.stdout, io.TextIOWrapper):
        yield
        return
    usual = out.errors
    out.reconfigure(errors="surrogateescape")
    try:
        yield
    finally:
        out.reconfigure(errors=usual)
