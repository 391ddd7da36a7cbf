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

from ....model.events import Change
from ....model.train import PulseTrain
from ...options import option
from .capture import Capture
from .edges import Edges
from .sigrok import SigrokCapture
from .spool import spooled
from .table import TableCapture
from .vcd import VcdCapture
from .wiring import Wiring

#: The formats that a suffix tells. Any other capture is a CSV.
FORMATS: dict[str, Callable[[Path, float, float | None], Capture]] = {
    ".vcd": VcdCapture,
    ".sr": SigrokCapture,
}


def open_capture(path: Path, clock: float, ticks: float | None) -> Capture:
    """`clock` is the analyser's period, and `ticks` the user's unit of time, or None."""
    return FORMATS.get(path.suffix.lower(), TableCapture)(path, clock, ticks)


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
    if capture.glitches and not len(times):  # then those are its pulses
        capture.keeps_glitches = True
        return read_capture(capture, wiring, settings)

    if "threshold" in capture.stored:  # gr-ifc wrote it, with all that the train had
        empty = PulseTrain([], [], **given)
        events = [*empty.events, *changes]
    else:
        _check_pace(times, given.get("clock", 0.0))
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
        stop = next(time for time in (stop, edges.lost, edges.end) if time is not None)
    train = empty.remade(times, polarities, tuple(events), stop, empty.anchors)
    train.check()
    return train.placed(capture.origin)


def _check_pace(times: NDArray[np.float64], clock: float) -> None:
    """Times that are far finer than the clock, or than any wire, are in another unit."""
    if len(times) > 2 and 0 < (usual := (times[-1] - times[0]) / len(times)) < max(
        clock / 8, 1e-11
    ):
        raise ValueError(
            f"its pulses would be {usual:.2g} s apart, which no wire or clock here can carry; give "
            f"the unit of its times, as in {option('time_unit', 'ns')}, or "
            f"{option('time_unit', 'samples')} with {option('clock')}"
        )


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
