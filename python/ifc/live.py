# SPDX-License-Identifier: GPL-3.0-or-later
"""A SoapySDR receiver whose samples become pulses: the flowgraph of `gr_ifc live`."""

import threading
import time
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

from gnuradio import blocks, gr, soapy
from pulsetrain.files import FilePath
from pulsetrain.model.tables import gate_among

from . import encoder_c, probe
from ._radio import check_device, doubt_about_tuning, open_radio
from .files import file_sink

__all__ = [
    "DEFAULT_STEP",
    "PATIENCE",
    "Receiver",
    "Status",
    "check_device",
    "doubt_about_tuning",
    "open_radio",
]

#: Seconds without a sample after which a device counts as lost.
PATIENCE = 5.0
#: The threshold times the sample rate that suits samples of full scale 1.
DEFAULT_STEP = 0.05

_ENDLESS = 2**63
#: In sample periods. It keeps 16-bit samples, and lets a file store just those.
_STEADY_TICK = 2.0**-23


@dataclass(frozen=True)
class Status:
    """A receiver's totals, `seconds` after its start. Pulses are those of I and Q together."""

    seconds: float = 0.0
    samples: int = 0
    pulses: int = 0
    gaps: int = 0
    saturations: int = 0
    bursts: int = 0


class Receiver(gr.top_block):
    """A radio, an encoder, and a probe on each of its ports.

    `rails` are the I and Q pulse ports: connect more to them before `watch`. `duration` is
    in seconds of samples, and `target_rate` in pulses a second on each rail. `exact` makes
    steady trains, which take no threshold or target rate. Without `radio_time`, the encoder
    ignores the radio's clock and counts samples. `converter` has the encoder's other
    keywords, such as `gate`.
    """

    def __init__(
        self,
        radio: soapy.source,
        threshold: float | None = None,
        target_rate: float | None = None,
        duration: float | None = None,
        exact: bool = False,
        radio_time: bool = True,
        **converter: Any,
    ) -> None:
        super().__init__("ifc_live")
        self.radio, self.radio_time = radio, radio_time
        self.samp_rate: float = radio.get_sample_rate(0)
        self.gated = bool(gate_among(converter.copy()))
        threshold = threshold or (None if exact or self.gated else DEFAULT_STEP / self.samp_rate)
        if not threshold:
            converter.setdefault("clock", _STEADY_TICK / self.samp_rate)
        converter |= {"target_rate": target_rate or 0, "radio_time": radio_time}
        self.encoder = encoder_c(self.samp_rate, threshold, **converter)
        self.rails = [(self.encoder, 0), (self.encoder, 1)]
        self.probes = [probe(), probe()]
        length = max(round(min(duration * self.samp_rate, _ENDLESS)), 1) if duration else _ENDLESS
        self._head = blocks.head(gr.sizeof_gr_complex, length)
        self._finishing = False
        self.connect(radio, self._head, self.encoder)
        for rail, meter in zip(self.rails, self.probes, strict=True):
            self.connect(rail, meter)

    def record(self, path: FilePath) -> file_sink:
        """Before `watch`: also write the pulses to an .ifc file, which is replaced."""
        # The source's rx_freq tags give the frequency, even if it is retuned before the start.
        self._sink = file_sink(path, iq=True)
        for port, rail in enumerate(self.rails):
            self.connect(rail, (self._sink, port))
        return self._sink

    def finish(self) -> None:
        """End the stream after the samples already taken. Unlike `stop`, this drains it."""
        self._finishing = True
        self._head.set_length(0)

    def watch(
        self, interval: float = 1.0, patience: float = PATIENCE
    ) -> Generator[Status, None, None]:
        """Run, and yield the totals every `interval` seconds and at the end.

        Raises OSError if the device sends nothing for `patience` seconds.
        """
        self.start()
        began = time.monotonic()
        waiter = threading.Thread(target=self.wait, daemon=True)
        waiter.start()
        moved = Status()
        try:
            while True:
                waiter.join(interval)
                ended = not waiter.is_alive()
                status = self._status(time.monotonic() - began)
                if status.samples > moved.samples:
                    moved = status
                yield status
                if ended:
                    return
                if self._finishing and status is not moved:
                    return  # only a sample would wake the head, and none is coming
                if status.seconds - moved.seconds >= patience:
                    raise OSError(
                        f"the device has sent no samples for {patience:g} s; "
                        "check its cable and power"
                    )
        finally:
            self.stop()
            waiter.join(patience)

    def _status(self, seconds: float) -> Status:
        return Status(
            seconds,
            min(meter.items() for meter in self.probes),
            sum(meter.pulses() for meter in self.probes),
            self.encoder.gaps(),
            max(meter.saturations() for meter in self.probes),
            self.probes[0].bursts(),
        )
