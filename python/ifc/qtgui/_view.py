# SPDX-License-Identifier: GPL-3.0-or-later
"""The pulse sink's widget: its timer, its menu and the mouse."""

import weakref
from collections.abc import Sequence

from PyQt5.QtCore import QSize, Qt, QTimer
from PyQt5.QtGui import QPainter, QPaintEvent, QWheelEvent
from PyQt5.QtWidgets import QAction, QSizePolicy, QWidget

from ..sweeps import sweep_capture
from . import _plot

#: Sweeps longer than this many seconds are drawn as they arrive.
SLOW_SWEEP = 0.5
#: The spans that the wheel reaches, in seconds.
SHORTEST, LONGEST = 1e-9, 3600.0


class PulseView(QWidget):
    """Shows what a capture block holds."""

    def __init__(
        self,
        capture: sweep_capture,
        style: str,
        title: str,
        labels: Sequence[str],
        update_time: float,
        parent: QWidget | None,
    ) -> None:
        super().__init__(parent)
        # The block owns this widget. In a cycle, any thread's garbage collection could
        # destroy the widget, which only Qt's own thread may do.
        self._capture = weakref.ref(capture)
        self._title, self._labels = title, labels
        self._sweep = capture.snapshot()
        self._stopped = self._switch("Stop", False)
        self._raster = self._switch("Raster", style == "raster")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setToolTip("Wheel: change the span. Right click: stop, or change the style.")
        timer = QTimer(self)
        timer.timeout.connect(self.refresh)
        timer.start(round(1000 * min(max(update_time, 0.01), LONGEST)))

    def _switch(self, text: str, on: bool) -> QAction:
        action = QAction(text, self)
        action.setCheckable(True)
        action.setChecked(on)
        action.toggled.connect(self.refresh)
        self.addAction(action)
        return action

    def refresh(self) -> None:
        """Take the latest sweep, unless stopped, and draw."""
        capture = self._capture()
        if capture is not None and not self._stopped.isChecked():
            sweep = capture.snapshot(capture.span() > SLOW_SWEEP)
            self._sweep = sweep if sweep.filled else capture.snapshot()
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(360, (4 + 3 * len(self._labels)) * self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return QSize(720, self.minimumSizeHint().height() * 3 // 2)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        capture = self._capture()
        if event is not None and capture is not None:
            span = capture.span() * 2 ** (-event.angleDelta().y() / 120)
            capture.set_span(min(max(span, SHORTEST), LONGEST))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        title = self._title + (" (stopped)" if self._stopped.isChecked() else "")
        style = "raster" if self._raster.isChecked() else "stems"
        with QPainter(self) as painter:
            _plot.draw(painter, self.rect(), self._sweep, style, title, self._labels)
