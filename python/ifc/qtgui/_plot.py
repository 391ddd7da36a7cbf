# SPDX-License-Identifier: GPL-3.0-or-later
"""Paints a sweep. The work depends on the pixels, and not on the number of pulses."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PyQt5.QtCore import QRect, Qt
from PyQt5.QtGui import QColor, QPainter

from ..sweeps import Sweep

STYLES = ("stems", "raster")
COLOURS = {1: QColor("#1f5fd0"), -1: QColor("#d62728"), 0: QColor("#ff9f00")}
PAPER, INK, GRID = QColor("white"), QColor("black"), QColor("#e4e4e4")
UNITS = ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
#: Stems get heads when they are this many pixels apart, on average.
HEAD_ROOM = 8

Align = Qt.AlignmentFlag
Columns = dict[int, NDArray[np.float64]]


def columns(strokes: NDArray[np.void], span: float, width: int) -> Columns:
    """For each polarity, the count in each of `width` columns of pixels."""
    times = np.asarray(strokes["time"], np.float64)
    x = np.clip(np.nan_to_num(times / span * width), 0, width - 1).astype(np.intp)
    return {
        polarity: np.bincount(
            x, strokes["count"] * (strokes["polarity"] == polarity), width
        ).astype(np.float64)
        for polarity in COLOURS
    }


def draw(
    painter: QPainter, whole: QRect, sweep: Sweep, style: str, title: str, labels: Sequence[str]
) -> None:
    metrics = painter.fontMetrics()
    line = metrics.height()
    left = max(map(metrics.horizontalAdvance, [*labels, "000.0 M/s"])) + line
    plot = whole.adjusted(left, line * 3 // 2, -line, -line * 5 // 2)
    if plot.isEmpty():
        return
    painter.drawText(QRect(left, 0, plot.width(), plot.top()), Align.AlignCenter, title)
    painter.fillRect(plot, PAPER)
    _draw_axis(painter, plot, sweep)

    height = plot.height() // len(labels)
    for port, (label, strokes) in enumerate(zip(labels, sweep.strokes(), strict=True)):
        lane = QRect(left, plot.top() + port * height, plot.width(), height)
        counts = columns(strokes, sweep.span, lane.width())
        _draw_lane(painter, lane, counts, style)
        if sweep.filled:
            label += "\n" + _rate((counts[1].sum() + counts[-1].sum()) / sweep.filled)
        painter.drawText(QRect(0, lane.top(), left, height), Align.AlignCenter, label)
    painter.setPen(INK)
    painter.drawRect(plot.adjusted(-1, -1, 0, 0))


def _rate(per_second: float) -> str:
    for size, prefix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if per_second >= size:
            return f"{per_second / size:.1f} {prefix}/s"
    return f"{per_second:.0f} /s"


def _draw_axis(painter: QPainter, plot: QRect, sweep: Sweep) -> None:
    line = painter.fontMetrics().height()
    size, unit = next((u for u in UNITS if sweep.span >= u[0]), UNITS[-1])
    span = sweep.span / size
    least = span / max(plot.width() / (5 * line), 1)
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(k * decade for k in (1, 2, 5, 10, 20) if k * decade >= least)
    for k in range(int(span / step + 1e-9) + 1):
        x = plot.left() + min(int(k * step / span * plot.width()), plot.width() - 1)
        painter.fillRect(x, plot.top(), 1, plot.height(), GRID)
        box = QRect(x - 2 * line, plot.bottom() + 3, 4 * line, line)
        painter.drawText(box, Align.AlignCenter, f"{k * step:g}")
    caption = f"Time ({unit}) after {sweep.start:.3f} s" if sweep.filled else "Waiting for pulses"
    box = QRect(plot.left(), plot.bottom() + line + 4, plot.width(), line)
    painter.drawText(box, Align.AlignCenter, caption)


def _draw_lane(painter: QPainter, lane: QRect, counts: Columns, style: str) -> None:
    """Positive pulses go up from the middle, and negative ones down.

    Where pulses share a column, their number sets a stem's height or a tick's shade.
    """
    middle, reach = lane.center().y(), max(lane.height() // 2 - 4, 1)
    painter.fillRect(lane.left(), middle, lane.width(), 1, GRID)
    for x in map(int, np.flatnonzero(counts[0])):
        painter.fillRect(lane.left() + x - 1, lane.top(), 3, lane.height(), COLOURS[0])
    peak = max(counts[1].max(), counts[-1].max())
    heads = style == "stems" and np.count_nonzero(counts[1] + counts[-1]) * HEAD_ROOM < lane.width()
    for polarity in (1, -1):
        colour = QColor(COLOURS[polarity])
        for x in map(int, np.flatnonzero(counts[polarity])):
            share, length = counts[polarity][x] / peak, reach
            if style == "stems":
                length = math.ceil(share * reach)
            else:
                colour.setAlphaF(0.2 + 0.8 * share)
            tip = middle - polarity * length
            painter.fillRect(lane.left() + x, min(tip, middle + 1), 1, length, colour)
            if heads:
                painter.fillRect(lane.left() + x - 1, tip - 1, 3, 3, colour)
