# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that record and play .ifc files."""

import os

from pulsetrain.files import FilePath, load, save
from pulsetrain.model import checks

from ._ifc import pulse_files as _native
from ._ifc.tags import DEFAULT_PULSES_PER_TAG

__all__ = ["file_sink", "file_source", "load", "save"]


class file_sink(_native.file_sink):
    """Records pulse streams in an .ifc file, with their radio time and rx_freq tags.

    The file is whole whenever the flowgraph is stopped. A later run, or the stream after
    unlock(), is appended. On a full disk it logs an error and ends, and `fault()` says why.

    Args:
        path: replaced once the flowgraph runs.
        channels: how many. Each has one input.
        iq: each channel has two inputs: I, then Q.
        center_freq: in Hz. It replaces the rx_freq tag that opens a stream, which is stale
            behind a frequency shifter, and later tags move by the same difference.
    """

    def __init__(
        self, path: FilePath, channels: int = 1, iq: bool = False, center_freq: float | None = None
    ) -> None:
        super().__init__(os.fsencode(path), channels, iq, center_freq)


class file_source(_native.file_source):
    """Plays an .ifc file, with its changes, gaps, radio time and centre frequency.

    It has an output for each channel, or two for I and Q; the last may be left open. Each
    start of the flowgraph, and unlock(), plays from the beginning, as fast as the flowgraph
    takes it. At damage it logs an error and ends, and `fault()` says why.

    Args:
        path: the file.
        repeat: play for ever.
        start: where to begin, in seconds from the beginning of the file.
        samp_rate: in Hz, for trains written by `save`; by default their own.
        pulses_per_tag: the most in one tag.
    """

    def __init__(
        self,
        path: FilePath,
        repeat: bool = False,
        start: float = 0.0,
        samp_rate: float | None = None,
        pulses_per_tag: int = DEFAULT_PULSES_PER_TAG,
    ) -> None:
        rate = 0.0 if samp_rate is None else checks.positive("samp_rate", samp_rate)
        super().__init__(os.fsencode(path), repeat, start, rate, checks.batch_size(pulses_per_tag))
