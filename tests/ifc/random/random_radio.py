# SPDX-License-Identifier: GPL-3.0-or-later
"""A made-up radio: its samples, its tags, and the stock blocks that change its rate."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pmt
from gnuradio import blocks, filter
from graph_support import tag
from support import noise

EPOCH = 1_800_000_000


def _stock(stem, is_complex, real="fff", complex="ccf"):
    return getattr(filter, f"{stem}_{complex if is_complex else real}")


#: For each stock block: the ratios (up, down) to try, and how to make it for complex samples or
#: real ones. Sums of two halves do not depend on their order, and so not on the chunking.
# fmt: off
RATE_CHANGERS = {
    "fir_filter": ([(1, 1), (1, 2), (1, 5), (1, 10)],
                   lambda c, up, down: _stock("fir_filter", c)(down, [0.5, 0.5])),
    "keep_one_in_n": ([(1, 3), (1, 8)],
                      lambda c, up, down: blocks.keep_one_in_n(8 if c else 4, down)),
    "interp_fir_filter": ([(2, 1), (5, 1)],
                          lambda c, up, down: _stock("interp_fir_filter", c)(up, [0.5] * 2 * up)),
    "repeat": ([(3, 1)], lambda c, up, down: blocks.repeat(8 if c else 4, up)),
    "rational_resampler": ([(2, 3), (3, 2), (4, 25), (147, 160)],
                           lambda c, up, down: _stock("rational_resampler", c)(
                               up, down, [0.5] * 2 * up)),
    "mmse_resampler": ([(10, 13), (8, 5)],
                       lambda c, up, down: _stock("mmse_resampler", c, "ff", "cc")(0, down / up)),
}
# fmt: on


def waveform(shape, n, seed):
    """Samples of about 1 at the most."""
    rng, k = np.random.default_rng(seed), np.arange(n)
    tone = np.cos(k * rng.uniform(0.002, 0.2) + rng.uniform(0, 7))
    stretch = k // rng.integers(1 + n // 40, 2 + n // 3)
    levels = rng.uniform(-1, 1, 41) * rng.integers(0, 2, 41)
    match shape:
        case "tone":
            return tone
        case "white":
            return rng.uniform(-1, 1, n)
        case "slow":
            return noise(max(n, 100), seed)[:n] / 3
        case "keyed":
            return tone * levels[stretch]
        case "stairs":
            return levels[stretch]
        case "raised":
            return 0.7 + 0.3 * tone
        case "silence":
            return np.zeros(n)


SHAPES = ("tone", "white", "slow", "keyed", "keyed", "stairs", "raised", "silence")


class Event(NamedTuple):
    """At this item of the radio, its clock has this many seconds past EPOCH, and this rate."""

    kind: str  #: "start", "retune", "overflow" or "rate"
    item: int
    time: float
    rate: float


@dataclass
class Radio:
    rate: float
    items: int
    shapes: tuple  #: one for real samples, two for complex ones
    level: float
    seed: int
    stages: list  #: (name in RATE_CHANGERS, up, down)
    events: list
    marks: list  #: the items that have a tag which means nothing to gr-ifc

    @property
    def is_complex(self):
        return len(self.shapes) == 2

    @property
    def ratios(self):
        """Items after each stage, for one of the radio's."""
        steps = (up / down for _, up, down in self.stages)
        return list(itertools.accumulate(steps, lambda a, b: a * b, initial=1))

    @property
    def rounding(self):
        """How far the stages may move a tag, in the radio's items: one sample of each."""
        return sum(1 / ratio for ratio in self.ratios[1:])

    @property
    def restarts(self):
        """How often an encoder must begin again."""
        return self.count("overflow") + self.count("rate")

    def count(self, kind):
        return sum(event.kind == kind for event in self.events)

    def samples(self):
        rails = [waveform(s, self.items, self.seed + i) for i, s in enumerate(self.shapes)]
        if self.is_complex:
            return (self.level * (rails[0] + 1j * rails[1])).astype(np.complex64)
        return (self.level * rails[0]).astype(np.float32)

    def tags(self):
        tags = [tag(item, "mark", item) for item in self.marks]
        for _, item, time, rate in self.events:
            whole = pmt.from_uint64(EPOCH + math.floor(time))
            tags.append(tag(item, "rx_time", pmt.make_tuple(whole, pmt.from_double(time % 1))))
            tags += [tag(item, "rx_rate", rate), tag(item, "rx_freq", 1e8 + item)]
        return tags


def draw_radio(dice, items, level):
    """A radio that gives about this many items after its last stage."""
    stages = []
    for _ in range(dice.one_of(0, 0, 0, 1, 1, 2, 3) if items > 100 else 0):
        name = dice.one_of(*RATE_CHANGERS)
        stages.append((name, *dice.one_of(*RATE_CHANGERS[name][0])))
    shapes = tuple(dice.one_of(*SHAPES) for _ in range(dice.one_of(1, 2)))
    rate = dice.one_of(360.0, 44_100.0, 250e3, 1e6, 2.4e6)
    radio = Radio(rate, items, shapes, level, int(dice.integers(2**31)), stages, [], [])
    radio.items = min(round(items / radio.ratios[-1]), 300_000)
    radio.marks = sorted(set(dice.integers(0, radio.items, 3).tolist())) if items else []

    kinds = dice.one_of((), (), ("retune",), ("retune", "overflow"), ("retune", "overflow", "rate"))
    apart = math.ceil(20 * (radio.rounding + 1))  # so that no stage merges or drops events
    places = range(apart, radio.items - 2 * apart, apart)
    if kinds and places:
        radio.events.append(Event("start", 0, dice.uniform(0, 1), rate))
        for place in sorted({places[i] for i in dice.integers(0, len(places), 5)}):
            last, kind = radio.events[-1], dice.one_of(*kinds)
            item = place + int(dice.integers(apart // 2))
            lost = math.ceil(dice.between(4, 1e5) * (radio.rounding + 1)) * (kind == "overflow")
            time = last.time + (item - last.item + lost) / last.rate
            others = [r for r in (rate / 2, rate, rate * 1.28, rate * 2) if r != last.rate]
            new_rate = dice.one_of(*others) if kind == "rate" else last.rate
            radio.events.append(Event(kind, item, time, new_rate))
    return radio
