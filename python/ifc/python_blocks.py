# SPDX-License-Identifier: GPL-3.0-or-later
"""What blocks written in Python, and Companion's programs, need."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import ArrayLike
from pulsetrain.model import checks

from .tags import PulseBatch, is_pulse_tag, read_tag

__all__ = ["adjust", "pulse_block"]


def adjust(name: str, change: Callable[[], object]) -> None:
    """Call `change`, which sets an argument of the block `name`. A refusal is only logged.

    A slider needs that: an exception in its callback ends a Qt program.
    """
    try:
        change()
    except Exception as fault:
        gr.logger(name).error(f"kept the old value: {fault}")


class pulse_block(gr.sync_block):
    """The base of a Python block that takes one pulse stream and writes another.

    Override `pulses`. The train's parameters, its events, the stream's bytes and other blocks'
    tags are carried along. If `pulses` fails, the cause is logged and the stream ends.
    """

    def __init__(self, name: str = "pulse block") -> None:
        super().__init__(name, in_sig=[np.int8], out_sig=[np.int8])
        self.set_tag_propagation_policy(gr.TPP_DONT)  # or the old pulses would come out too
        self.__forget()

    def __forget(self) -> None:
        self.__items = np.zeros(0, np.int64)  # of the pulses whose bytes are still to come
        self.__signs = np.zeros(0, np.int8)
        self.__last: tuple[int, float] | None = None  # a tag's offset, and a time after it
        self.__added = 0

    def pulses(self, batch: PulseBatch) -> tuple[ArrayLike, ArrayLike]:
        """The times and polarities to send in place of those of `batch`.

        Times count items after `batch.offset`. They must be in order, and not before
        `batch.event_time` or the last that was sent.
        """
        raise NotImplementedError("override pulses(self, batch), and return times and polarities")

    def work(self, input_items: Any, output_items: Any) -> int:
        first, n = self.nitems_written(0), len(output_items[0])
        if first == 0:
            self.__forget()
        try:
            for tag in self.get_tags_in_window(0, 0, n):
                value = self.__rewritten(tag) if is_pulse_tag(tag) else tag.value
                self.add_item_tag(0, tag.offset, tag.key, value, tag.srcid)
        except Exception as fault:  # it would kill this thread, and leave the others waiting
            gr.logger(self.name()).error(f"stopping: {type(fault).__name__}: {fault}")
            return -1
        due = np.searchsorted(self.__items, first + n)
        counts = np.bincount(self.__items[:due] - first, self.__signs[:due], n)
        output_items[0][:] = counts.clip(-127, 127)
        self.__items, self.__signs = self.__items[due:], self.__signs[due:]
        return n

    def __rewritten(self, tag: gr.tag_t) -> Any:
        batch = read_tag(tag)
        times, signs = checks.pulses(*self.pulses(batch))
        if batch.event in ("start", "gap"):
            self.__last = None
        last = self.__last[0] - tag.offset + self.__last[1] if self.__last else 0
        if len(times) and not max(last, batch.event_time) <= times[0] <= times[-1] < 1 << 16:
            raise ValueError(
                f"these times must lie from {max(last, batch.event_time)} to below 65,536 items "
                f"after the batch's offset, not from {times[0]} to {times[-1]}"
            )
        fields = {
            "times": pmt.init_f64vector(len(times), times.tolist()),
            "polarities": pmt.init_u8vector(len(signs), signs.view(np.uint8).tolist()),
        }
        if pmt.is_uint64(count := pmt.dict_ref(tag.value, pmt.intern("count"), pmt.PMT_NIL)):
            fields["count"] = pmt.from_uint64(max(pmt.to_uint64(count) + self.__added, 0))
        if self.__last:
            fields["previous"] = pmt.from_double(last)
        self.__added += len(times) - len(batch)
        self.__last = (tag.offset, float(times[-1])) if len(times) else self.__last
        items = np.append(self.__items, tag.offset + times.astype(np.int64))
        order = np.argsort(items, kind="stable")
        self.__items, self.__signs = items[order], np.append(self.__signs, signs)[order]
        value = tag.value
        for key, field in fields.items():
            value = pmt.dict_add(value, pmt.intern(key), field)
        return value
