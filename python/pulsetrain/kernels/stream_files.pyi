from .arrays import Params
from .streams import Part

class RailSummary:
    pulses: int
    negative: int
    params: Params | None
    changes: int
    gaps: int
    saturations: int
    center_freq: float | None
    retunes: int
    #: The first item and the one after the last, likewise in seconds, and the noise floor.
    pauses: list[tuple[int, int, float, float, float]]
    start_time: tuple[int, float] | None

class Summary:
    items: int
    duration: float
    size: int
    rails: list[RailSummary]
    missing: str
    channels: int
    iq: bool
    datatype: str
    samp_rate: float
    center_freq: float | None
    host_time: tuple[int, float] | None
    origin: float
    starts: list[float]

def summarize(path: bytes, samp_rate: float) -> Summary: ...
def skim(path: bytes, samp_rate: float, stop: float) -> Summary: ...

class Reader:
    def __init__(self, path: bytes, samp_rate: float, start: float) -> None: ...
    def read(self, until: float | None) -> list[Part]: ...

class Writer:
    def __init__(
        self,
        path: bytes,
        channels: int,
        iq: bool,
        samp_rate: float,
        center_freq: float | None,
        datatype: str,
        host_time: tuple[int, float] | None = None,
    ) -> None: ...
    def write(self, parts: list[Part]) -> None: ...
    def flush(self) -> None: ...
    def close(self) -> None: ...
