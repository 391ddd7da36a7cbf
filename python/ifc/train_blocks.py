# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that take a PulseTrain into a flowgraph, and out of one."""

import warnings

from pulsetrain import PulseTrain
from pulsetrain.formats.dates import for_playing
from pulsetrain.model import checks

from ._ifc import endpoints as _native
from ._ifc.tags import DEFAULT_PULSES_PER_TAG

__all__ = ["train_sink", "train_source"]


class train_source(_native.train_source):
    """Plays a train as a pulse stream, with its changes, gaps, anchors and center_freq.

    Item 0 is the train's start, and Unix times give it an rx_time tag. It plays as fast as the
    flowgraph takes it.

    Args:
        train: what to play.
        samp_rate: of the stream, in Hz; by default the train's. Pulses keep their times at
            any rate.
        repeat: play for ever. Each pass lasts a whole number of items.
        pulses_per_tag: the most in one tag.
    """

    def __init__(
        self,
        train: PulseTrain,
        samp_rate: float | None = None,
        repeat: bool = False,
        pulses_per_tag: int = DEFAULT_PULSES_PER_TAG,
    ) -> None:
        if not isinstance(train, PulseTrain):
            raise TypeError(
                f"train must be a PulseTrain, not {type(train).__name__}; "
                "the .i and .q of a complex signal need a source each"
            )
        rate = train.samp_rate if samp_rate is None else samp_rate
        if rate is None:
            raise ValueError("samp_rate must be given, since this train has none of its own")
        near = for_playing(train)
        super().__init__(
            near.pack(),
            rate,
            max(train.sample_count(rate), 1),
            repeat,
            list(near.anchors),
            train.center_freq,
            checks.batch_size(pulses_per_tag),
        )


class train_sink(_native.train_sink):
    """Collects a pulse stream in memory. A later run is appended.

    Args:
        max_pulses: the train ends where it would pass this many, and later input is
            discarded. A pulse takes 9 bytes. Each later change, gap or anchor counts as 16.
    """

    def __init__(self, max_pulses: int = _native.DEFAULT_MAX_PULSES) -> None:
        super().__init__(int(checks.positive("max_pulses", max_pulses)))

    def train(self) -> PulseTrain:
        """A copy of what has arrived, with times from the first item. Safe while running.

        Warns if max_pulses has cut it short, and raises ValueError if no train has started.
        """
        train, anchors, center_freq = self._collected()
        _, _, marks, stop = train
        if not marks:
            raise ValueError(
                "no pulse tag has reached this sink: run the flowgraph first, "
                "and feed the sink from an IFC block"
            )
        if self.full():
            warnings.warn(
                f"the train was cut short at {stop:g} s; raise max_pulses to keep more",
                RuntimeWarning,
                stacklevel=2,
            )
        return PulseTrain.unpack_stream(train, anchors, center_freq)
