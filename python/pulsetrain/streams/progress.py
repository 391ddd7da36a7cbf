# SPDX-License-Identifier: GPL-3.0-or-later
"""How long work on files tells its caller how far it is."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TypeAlias


class Bar:
    """Counts samples, and shows them through `update`."""

    def __init__(self, update: Callable[[int], object]) -> None:
        self._update = update
        self.done = 0

    def advance(self, count: int) -> None:
        self.done += count
        self._update(count)

    def reach(self, item: float) -> None:
        self.advance(math.ceil(item) - self.done)


#: Opens a bar for a task with this label, and this many samples if that is known.
Progress: TypeAlias = Callable[[str, int | None], AbstractContextManager[Bar]]


def unseen(label: str, total: int | None) -> AbstractContextManager[Bar]:
    return nullcontext(Bar(lambda _: None))
