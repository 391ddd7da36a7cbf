# SPDX-License-Identifier: GPL-3.0-or-later
"""Read and write pulse tags, as an Embedded Python Block or a test needs to.

docs/reference/tag-format.md describes the format.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import ArrayLike, NDArray
from pulsetrain import PulseTrain
from pulsetrain.model import checks
from pulsetrain.model.tables import stream_converter

from ._ifc import tags as _native
from ._ifc.tags import GAP_KEY, PULSE_KEY, SATURATED_KEY

__all__ = [
    "GAP_KEY",
    "PULSE_KEY",
    "SATURATED_KEY",
    "PulseBatch",
    "from_stream",
    "is_pulse_tag",
    "make_tag",
    "read_tag",
    "read_tags",
    "to_stream",
]


@dataclass(frozen=True, eq=False)
class PulseBatch:
    """One pulse tag. `times`, `event_time` and `previous` count items after `offset`."""

    offset: int
    times: NDArray[np.float64]
    polarities: NDArray[np.int8]
    samp_rate: float
    threshold: float
    leak: float
    refractory: float
    clock: float
    max_interval: float
    event: str | None
    event_time: float
    previous: float | None
    rx_time: tuple[int, float] | None
    bias: float = 0.0
    grid: float = 0.0
    grid_phase: float = 0.0
    negative_threshold: float = 0.0
    initial: float = 0.0
    model: str = "ifc"
    start_level: float = 0.0
    paused: float = 0.0
    noise_floor: float = 0.0

    def __len__(self) -> int:
        return len(self.times)

    @property
    def seconds(self) -> NDArray[np.float64]:
        """The pulse times in seconds from item 0, for a stream whose rate has not changed."""
        return np.asarray((self.offset + self.times) / self.samp_rate, np.float64)

    def absolute_times(self) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Each pulse's time on the radio's clock, as whole seconds and a fraction."""
        if self.rx_time is None:
            raise ValueError("this tag has no rx_time: its source sent none")
        whole, fraction = np.divmod(self.rx_time[1] + self.times / self.samp_rate, 1.0)
        return self.rx_time[0] + whole.astype(np.int64), fraction


def is_pulse_tag(tag: gr.tag_t) -> bool:
    """Whether the tag carries pulses, and not something else."""
    return bool(pmt.eq(tag.key, PULSE_KEY))


def read_tag(tag: gr.tag_t) -> PulseBatch:
    """The contents of a pulse tag. Raises ValueError for any other, or a malformed one."""
    if not is_pulse_tag(tag):
        raise ValueError(
            f"tag must have the key {PULSE_KEY}, not {tag.key}; read_tags skips the others"
        )
    fields = _native.unpack_batch(tag.value)
    return PulseBatch(offset=tag.offset, **fields.pop("params"), **fields)


def read_tags(tags: Iterable[gr.tag_t]) -> list[PulseBatch]:
    """The contents of the pulse tags among these."""
    return [read_tag(tag) for tag in tags if is_pulse_tag(tag)]


def make_tag(
    offset: int,
    times: ArrayLike,
    polarities: ArrayLike,
    samp_rate: float,
    threshold: float,
    leak: float = 0.0,
    refractory: float = 0.0,
    clock: float = 0.0,
    max_interval: float | None = None,
    event: str | None = None,
    event_time: float = 0.0,
    **more: Any,
) -> gr.tag_t:
    """A pulse tag for item `offset`, with `times` in items after it.

    A train starts at its first tag, unless `event="start"` and `event_time` say otherwise.
    The other arguments are the encoder's.
    """
    params = stream_converter(
        samp_rate,
        threshold=threshold,
        leak=leak,
        refractory=refractory,
        clock=clock,
        max_interval=max_interval,
        **more,
    )
    tag = gr.tag_t()
    tag.offset = offset
    tag.key = PULSE_KEY
    tag.value = _native.pack_batch(
        *checks.pulses(times, polarities),
        params,
        event,
        event_time,
    )
    return tag


def to_stream(
    train: PulseTrain,
    samp_rate: float,
    zero: float | None = None,
    pulses_per_tag: int = _native.DEFAULT_PULSES_PER_TAG,
) -> tuple[NDArray[np.uint8], list[gr.tag_t]]:
    """The items and tags of a train's pulse stream, as `blocks.vector_source_b` takes them.

    Item 0 stands for the time `zero`, by default the train's start. View the items as int8
    to see their signs.
    """
    zero = train.start if zero is None else checks.finite("zero", zero)
    if zero > train.start:
        raise ValueError(f"zero must not be after the train's start, {train.start}, but is {zero}")
    near = train.since(train.origin)
    items, tags = _native.write_stream(
        near.pack(),
        list(near.anchors),
        samp_rate,
        near.start - (train.start - zero) if train.origin else zero,
        train.sample_count(samp_rate, zero),
        checks.batch_size(pulses_per_tag),
    )
    return items.view(np.uint8), tags


def from_stream(tags: Iterable[gr.tag_t], n_items: int) -> PulseTrain:
    """The train in the tags of a stream of `n_items` items, as `blocks.vector_sink_b` keeps them.

    Times count from item 0.
    """
    train, anchors = _native.read_stream(sorted(tags, key=lambda tag: tag.offset), n_items)
    if not train[2]:  # it has no marks
        raise ValueError(f"tags must include a pulse tag within the {n_items} items")
    return PulseTrain.unpack_stream(train, anchors)
