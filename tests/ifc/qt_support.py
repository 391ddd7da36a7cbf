# SPDX-License-Identifier: GPL-3.0-or-later
"""Qt without a screen."""

import functools
import runpy

import numpy as np
from PyQt5.QtGui import QImage
from PyQt5.QtWidgets import QApplication


@functools.cache
def application():
    return QApplication(["tests", "-platform", "offscreen"])


@functools.cache
def window_class(script):
    """The top block's class in a script from grcc.

    The cache keeps it alive. If a window and its class are garbage at once, PyQt can abort.
    """
    return runpy.run_path(script)[script.stem]


def pixels(widget):
    """What a widget shows, as rows of red, green and blue."""
    image = widget.grab().toImage().convertToFormat(QImage.Format_RGBA8888)
    data = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    return data.reshape(image.height(), image.width(), 4)[..., :3].astype(int)
