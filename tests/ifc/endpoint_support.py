# SPDX-License-Identifier: GPL-3.0-or-later
"""Helpers for the tests of the blocks that pulse streams begin and end in."""

import numpy as np
import pmt
import pytest
from gnuradio import gr, ifc
from support import assert_same_pulses

RATE = 1024.0
EPOCH = 1_800_000_000


def eventful():
    """200 s with a change, a long silence, a gap, two anchors and a pulse at the very end."""
    rng = np.random.default_rng(1)
    times = np.concatenate([np.sort(rng.uniform(a, a + 4, 5000)) for a in (0, 5, 190)] + [[200]])
    return ifc.PulseTrain(
        times,
        rng.choice([-1, 1], len(times)),
        1e-3,
        stop=200,
        max_interval=2,
        samp_rate=RATE,
        changes=[
            ifc.Change("change", 5000, times[4999], 2e-3, leak=3, max_interval=2),
            ifc.Change("gap", 10000, 150, 2e-3, leak=3, max_interval=2),
        ],
        anchors=[(0, EPOCH, 0.25), (150, EPOCH + 400, 0.5)],
        center_freq=433.92e6,
    )


def assert_same_train(got, wanted):
    assert_same_pulses(got, wanted, 1e-12)
    for name in ("start", "stop", "threshold", "samp_rate", "anchors", "center_freq"):
        assert getattr(got, name) == getattr(wanted, name)
    for a, b in zip(got.changes, wanted.changes, strict=True):
        assert vars(a) == pytest.approx(vars(b), rel=0, abs=1e-12)


class Inbox(gr.basic_block):
    """Keeps messages in its queue, where they are safe however the flowgraph ends."""

    def __init__(self):
        super().__init__("inbox", None, None)
        self.port = pmt.intern("in")
        self.message_port_register_in(self.port)

    def messages(self):
        return [self.delete_head_nowait(self.port) for _ in range(self.nmsgs(self.port))]
