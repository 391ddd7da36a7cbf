# SPDX-License-Identifier: GPL-3.0-or-later
"""A SoapySDR receiver whose samples become pulses: the flowgraph of `gr_ifc live`."""

import threading
import time
from collections.abc import Generator
from dataclasses import dataclass

from gnuradio import blocks, gr, soapy
from pulsetrain.files import FilePath

from . import encoder_c, probe
from .files import file_sink

#: Seconds without a sample after which a device counts as lost.
PATIENCE = 5.0
#: The threshold times the sample rate that suits samples of full scale 1.
DEFAULT_STEP = 0.05

_ENDLESS = 2**63
_USB_USRPS = ("b100", "b200", "usrp1")


def check_device(device: str) -> str:
    """The driver in SoapySDR device arguments. Raises ValueError if they invite a search."""
    pairs = (entry.partition("=") for entry in device.split(","))
    named = {key.strip(): value.strip() for key, _, value in pairs}
    driver = named.get("driver")
    if not driver:
        raise ValueError(
            f"the device '{device}' names no driver, so every installed one would search for "
            "it, some on the network; add one, as in driver=rtlsdr"
        )
    if driver == "remote" and not named.get("remote"):
        raise ValueError("driver=remote alone would search the network; add remote=ADDRESS")
    if driver == "uhd" and not named.get("addr") and named.get("type") not in _USB_USRPS:
        raise ValueError(
            "driver=uhd alone would search the network; add addr=ADDRESS, or type=b200 for USB"
        )
    return driver


def open_radio(device: str, freq: float, rate: float, gain: float | None = None) -> soapy.source:
    """A tuned source for a device's first channel. With no `gain` in dB, its AGC is on."""
    driver = check_device(device)
    try:
        radio = soapy.source(device, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as fault:
        if "make() no match" in str(fault):
            raise OSError(
                f"SoapySDR has no driver '{driver}'; check the spelling, or install its module "
                "(on Debian, a package like soapysdr-module-rtlsdr)"
            ) from None
        raise OSError(
            f"cannot open the device '{device}': {fault}; check that it is attached, that no "
            "other program has it, and that you may use it"
        ) from None

    # gr-soapy lets a bad frequency through, and only logs a bad gain.
    _require_within("sample rate", rate, "Hz", radio.get_sample_rate_range(0))
    _require_within("frequency", freq, "Hz", radio.get_frequency_range(0))
    if gain is not None:
        _require_within("gain", gain, "dB", [radio.get_gain_range(0)])
    try:
        radio.set_sample_rate(0, rate)
        radio.set_frequency(0, freq)
        if radio.has_gain_mode(0):
            radio.set_gain_mode(0, gain is None)
        if gain is not None:
            radio.set_gain(0, gain)
    except RuntimeError as fault:
        raise OSError(f"the device '{device}' refused a setting: {fault}") from None
    return radio


def _require_within(name: str, value: float, unit: str, ranges: list[soapy.range_t]) -> None:
    spans = [(r.minimum(), r.maximum()) for r in ranges]
    if spans and not any(low <= value <= high for low, high in spans):
        offered = ", ".join(f"{a:.10g}" if a == b else f"{a:.10g} to {b:.10g}" for a, b in spans)
        raise ValueError(f"the device has no {name} of {value:.10g} {unit}; it offers {offered}")


@dataclass(frozen=True)
class Status:
    """A receiver's totals, `seconds` after its start. Pulses are those of I and Q together."""

    seconds: float = 0.0
    samples: int = 0
    pulses: int = 0
    gaps: int = 0
    saturations: int = 0


class Receiver(gr.top_block):
    """A radio, an encoder, and a probe on each of its ports.

    `rails` are the I and Q pulse ports: connect more to them before `watch`. `duration` is
    in seconds of samples, and `target_rate` in pulses a second on each rail. `exact` makes
    steady trains, which take no threshold or target rate.
    """

    def __init__(
        self,
        radio: soapy.source,
        threshold: float | None = None,
        target_rate: float | None = None,
        duration: float | None = None,
        exact: bool = False,
    ) -> None:
        super().__init__("ifc_live")
        self.radio = radio
        self.samp_rate: float = radio.get_sample_rate(0)
        usual = None if exact else DEFAULT_STEP / self.samp_rate
        self.encoder = encoder_c(self.samp_rate, threshold or usual, target_rate=target_rate or 0)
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
        self._sink = file_sink(path, iq=True, center_freq=self.radio.get_frequency(0))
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
        )
