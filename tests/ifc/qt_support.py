# SPDX-License-Identifier: GPL-3.0-or-later
"""Qt without a screen."""

import functools

import numpy as np
from PyQt5.QtGui import QImage
from PyQt5.QtWidgets import QApplication


@functools.cache
def application():
    return QApplication(["tests", "-platform", "offscreen"])


def pixels(widget):
    """What a widget shows, as rows of red, green and blue."""
    image = widget.grab().toImage().convertToFormat(QImage.Format_RGBA8888)
    data = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    return data.reshape(image.height(), image.width(), 4)[..., :3].astype(int)
