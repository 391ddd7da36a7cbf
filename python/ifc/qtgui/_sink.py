# SPDX-License-Identifier: GPL-3.0-or-later
"""The pulse sink: a capture block and the widget that shows it."""

from collections.abc import Sequence

from pulsetrain.model import checks
from PyQt5.QtWidgets import QApplication, QWidget

from ..sweeps import sweep_capture
from ._plot import STYLES
from ._view import PulseView


class pulse_sink(sweep_capture):
    """Draws pulse streams at their true times, one lane for each input.

    Args:
        num_inputs: how many pulse ports it has.
        span: the seconds across the plot.
        style: "stems", or "raster" for ticks of one height.
        title: shown above the plot.
        labels: names for the first inputs.
        update_time: the seconds between redraws.
        parent: of the widget.
    """

    def __init__(
        self,
        num_inputs: int = 1,
        span: float = 0.01,
        style: str = "stems",
        title: str = "",
        labels: Sequence[str] = (),
        update_time: float = 0.1,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(num_inputs, span)
        if style not in STYLES:
            raise ValueError(f"style must be {' or '.join(map(repr, STYLES))}, not {style!r}")
        if isinstance(labels, str) or len(labels) > num_inputs:
            raise ValueError(f"labels must be a list of at most {num_inputs} names, not {labels!r}")
        checks.positive("update_time", update_time)
        if not isinstance(QApplication.instance(), QApplication):
            # Qt would abort the process.
            raise RuntimeError(
                "pulse_sink needs a QApplication: make one first, "
                "or in Companion set Generate Options to QT GUI"
            )
        names = [*map(str, labels), *(f"in {port}" for port in range(len(labels), num_inputs))]
        self._view = PulseView(self, style, title, names, update_time, parent)

    def qwidget(self) -> PulseView:
        """The widget, to show or to add to a layout. Unlike a stock sink's, it needs no sip."""
        return self._view
