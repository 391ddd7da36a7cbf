from typing import TypeAlias

from .arrays import Train

_Stored: TypeAlias = tuple[Train, bool, float | None, float | None, list[tuple[float, int, float]]]

def save(path: bytes, rails: list[_Stored], iq: bool, listed: bool) -> None: ...
def load(path: bytes, start: float, stop: float) -> tuple[list[_Stored], bool, bool, bool, str]: ...
