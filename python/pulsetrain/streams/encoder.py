# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks of samples to parts."""

from collections import deque
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..formats import Segment
from ..kernels import streams
from ..model import channels, checks
from ..model.tables import PARAMETERS, flaws_among, gate_among, stream_converter
from ..model.train import joined
from ._parts import warn


class Encoder:
    """`encode`, a block of samples at a time. How they are cut changes no pulse.

    The arguments are those of `encode`, but max_interval defaults to 2,048 samples.

    Args:
        watch: warn if the threshold is far too coarse for the signal.
        start_time: of the first sample, as whole seconds since 1970 and a fraction.
        segments: a recording's, whose gaps and times the train is to have.
        endless: False to judge the threshold at the end, and not by the first seconds.
    """

    def __init__(
        self,
        samp_rate: float,
        threshold: float | None = None,
        leak: float = 0.0,
        refractory: float = 0.0,
        clock: float = 0.0,
        max_interval: float | None = None,
        interpolation: str | None = None,
        *,
        start_time: tuple[int, float] | None = None,
        watch: bool = True,
        segments: Iterable[Segment] = (),
        endless: bool = True,
        **more: Any,
    ) -> None:
        self._more = gate_among(more) | flaws_among(more)
        self._params = stream_converter(
            samp_rate,
            threshold=threshold,
            leak=leak,
            refractory=refractory,
            clock=clock,
            max_interval=max_interval,
            **more,
        )
        self._interpolation, self._start_time = interpolation, start_time
        self._kernel: streams.Encoder | None = None
        self._watch, self._endless, self._closed = watch, endless, False
        self._segments = deque(sorted(segments, key=lambda segment: segment.start))
        self._taken = 0

    def encode(self, x: ArrayLike) -> Any:
        """The pulses that the next samples complete: a Part or, if complex, an IQ of them."""
        samples = channels.one_channel(
            x, self._params["samp_rate"], "give each channel an encoder of its own"
        )
        if self._closed:
            raise ValueError("this encoder has been closed; make a new one")
        rails = 1 + np.iscomplexobj(samples)
        encoder = self._begun(rails)
        if rails != encoder.rails():
            raise ValueError(
                "the blocks must all be real or all be complex; convert them with astype"
            )
        rows = np.ascontiguousarray(samples, complex if rails == 2 else float)[:, None].view(float)
        first, done = self._taken, 0
        self._taken += len(samples)
        while self._segments and self._segments[0].start < self._taken:
            segment = self._segments.popleft()
            cut = max(segment.start - first, 0)
            encoder.encode(rows[done:cut])
            if segment.gap:
                encoder.gap(self._params)
            if segment.time:
                encoder.anchor(*segment.time)
            if segment.center_freq is not None:
                encoder.retune()
            done = cut
        encoder.encode(rows[done:])
        return joined(encoder.take())

    def set(self, **values: float | None) -> None:
        """Change parameters, such as the threshold, at the next pulse.

        A threshold of None begins a steady train, and a number a sparse one again.
        """
        adjustable = [row.name for row in PARAMETERS if row.adjustable]
        if fixed := [name for name in values if name not in adjustable]:
            raise TypeError(f"set takes {', '.join(adjustable)}, and not {fixed[0]}")
        now = {**self._params, "threshold": self._params["threshold"] or None, **values}
        params = stream_converter(now.pop("samp_rate") or 1, **now)
        if self._kernel:
            self._kernel.request(params)
        self._params = params

    def close(self) -> Any:
        """End the train, and return its last part."""
        encoder = self._begun(1)
        if not self._closed:
            encoder.close()
        self._closed = True
        return joined(encoder.take())

    def _begun(self, rails: int) -> streams.Encoder:
        if not self._kernel:
            held = rails == 2 or not self._params["threshold"]
            between = checks.interpolation(self._interpolation, held)
            self._kernel = streams.Encoder(rails, self._params, between, self._more, warn)
            if self._start_time is not None:
                self._kernel.anchor(*self._start_time)
            if not self._watch:
                self._kernel.trust_threshold()
            if not self._endless:
                self._kernel.watch_to_the_end()
        return self._kernel
