# SPDX-License-Identifier: GPL-3.0-or-later
"""A capture as a train."""

import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.events import Change
from ...model.train import PulseTrain
from .capture import Capture
from .edges import Edges
from .saleae import SaleaeCapture
from .sigrok import SigrokCapture
from .spool import spooled
from .vcd import VcdCapture
from .wiring import Wiring

#: The formats that a suffix tells. Any other capture is a CSV.
FORMATS: dict[str, Callable[[Path, float], Capture]] = {".vcd": VcdCapture, ".sr": SigrokCapture}


def open_capture(path: Path, clock: float) -> Capture:
    """`clock` is the analyser's period, for a file that only counts samples."""
    return FORMATS.get(path.suffix.lower(), SaleaeCapture)(path, clock)


def read_capture(capture: Capture, wiring: Wiring, settings: dict[str, Any]) -> PulseTrain:
    """`settings` are PulseTrain's keywords. The pulses of a long capture stay on disk."""
    changes, stop = settings.get("changes", []), settings.get("stop")
    given = {name: value for name, value in settings.items() if name not in ("changes", "stop")}
    PulseTrain([], [], **given)  # a fault in these need not wait for the whole file

    edges = Edges(capture, wiring.switching() if given.get("model") == "asdm" else wiring)
    with tempfile.TemporaryFile() as time_file, tempfile.TemporaryFile() as polarity_file:
        for times, polarities in edges.blocks():
            time_file.write(times.tobytes())
            polarity_file.write(polarities.tobytes())
        times, polarities = spooled(time_file, np.float64), spooled(polarity_file, np.int8)

    if "threshold" in capture.stored:  # gr-ifc wrote it, with all that the train had
        empty = PulseTrain([], [], **given)
        events = [*empty.events, *changes]
    else:
        for doubt in edges.doubts():
            warnings.warn(f"{capture.path}: {doubt}", RuntimeWarning, stacklevel=3)
        found: dict[str, Any] = {
            "start": edges.starts[0][1],
            "clock": capture.period or edges.period.seconds,
            "anchors": [(0.0, *capture.date)] if capture.date else [],
        }
        empty = PulseTrain([], [], **found | given)
        first = empty.events[0]
        gaps = [replace(first, kind="gap", index=i, time=t, lead=0) for i, t in edges.starts[1:]]
        events = [first if "lead" in given else _joined(first, times)]
        events += [_joined(gap, times) for gap in gaps]
        stop = edges.end if stop is None else stop
    train = empty.remade(times, polarities, tuple(events), stop, empty.anchors)
    train.check()
    return train.placed(capture.origin)


def _joined(start: Change, times: NDArray[np.float64]) -> Change:
    """A capture may begin just before a pulse, which would then read as a spike in the signal."""
    like = 2 if start.model == "asdm" else 1  # the next interval of the same polarity
    lengths = np.diff(times[start.index : start.index + like + 1], prepend=start.time)
    if len(lengths) <= like or start.initial or start.model == "delta":
        return start
    first, later = float(lengths[0]), float(lengths[like])
    return (
        replace(start, lead=later - first) if 0 <= 2 * first < later - start.refractory else start
    )
