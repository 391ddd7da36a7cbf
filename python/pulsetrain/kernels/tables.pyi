from typing import Any

PARAMETERS: list[dict[str, Any]]
METHODS: list[dict[str, Any]]
UNARY_OPERATORS: list[dict[str, Any]]
DEFAULT_MAX_INTERVAL: float

def checked(params: dict[str, float | None]) -> dict[str, float]: ...
def check_event(kind: str) -> None: ...
