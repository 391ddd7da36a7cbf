# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens and tunes a SoapySDR receiver, allowing for what its driver gets wrong."""

import math

from gnuradio import soapy

_USB_USRPS = ("b100", "b200", "usrp1")
# Drivers that list no bufflen, and take seconds to open: they are not offered one.
_SLOW_TO_OPEN = ("lime", "plutosdr", "uhd")
_BUFFER_LENGTHS = [1 << n for n in range(14, 19)]  # bytes, two to a sample
_LOWEST_RADIO = 9e3  # Hz


def _arguments(device: str) -> dict[str, str]:
    pairs = (entry.partition("=") for entry in device.split(","))
    return {key.strip(): value.strip() for key, _, value in pairs}


def check_device(device: str) -> str:
    """The driver in SoapySDR device arguments. Raises ValueError if they invite a search."""
    named = _arguments(device)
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
    """A tuned source for a device's first channel. With no `gain` in dB, its AGC is on.

    `freq` may lie outside the range that the device reports, if it then reads back as tuned.
    """
    driver = check_device(device)
    try:
        radio = _open(device, "" if driver in _SLOW_TO_OPEN else f"bufflen={_bufflen(rate)}")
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

    # gr-soapy only logs a bad gain.
    _require_within("sample rate", rate, "Hz", radio.get_sample_rate_range(0))
    if gain is not None:
        _require_within("gain", gain, "dB", [radio.get_gain_range(0)])
    try:
        radio.set_sample_rate(0, rate)
        _tune(radio, freq)
        if radio.has_gain_mode(0):
            radio.set_gain_mode(0, gain is None)
        if gain is not None:
            radio.set_gain(0, gain)
    except RuntimeError as fault:
        raise OSError(f"the device '{device}' refused a setting: {fault}") from None
    return radio


def _bufflen(rate: float) -> int:
    """The longest buffer that fills within 1/30 s, since the driver queues only 15 of them."""
    return max((n for n in _BUFFER_LENGTHS if n / 2 <= rate / 30), default=_BUFFER_LENGTHS[0])


def _open(device: str, stream_args: str) -> soapy.source:
    try:
        return soapy.source(device, "fc32", 1, "", stream_args, [""], [""])
    except ValueError as fault:
        # gr-soapy has no other way to tell which stream arguments a driver takes.
        if not stream_args or "Unsupported stream argument" not in str(fault):
            raise
    return _open(device, "")


def _tune(radio: soapy.source, freq: float) -> None:
    """Reported ranges are too narrow, as for direct sampling, so the read-back decides."""
    ranges = radio.get_frequency_range(0)
    usual = _is_within(freq, ranges)
    lacking = _lacking("frequency", freq, "Hz", ranges)
    if not usual and not _LOWEST_RADIO <= freq < math.inf:
        raise ValueError(lacking)
    try:
        radio.set_frequency(0, freq)
    except (RuntimeError, ValueError) as fault:
        if usual:
            raise
        raise ValueError(f"{lacking}, and its driver says: {fault}") from None
    # A tuner's steps may be coarse, so within its range the band need only hold `freq`.
    tuned, slack = radio.get_frequency(0), radio.get_sample_rate(0) / (2 if usual else 100)
    if ranges and not abs(tuned - freq) <= slack:
        raise ValueError(f"{lacking}, and tuned to {tuned:.10g}")


def doubt_about_tuning(radio: soapy.source, device: str) -> str | None:
    """A warning if the radio is tuned outside its reported range, with nothing to explain it."""
    freq, ranges = radio.get_frequency(0), radio.get_frequency_range(0)
    has_direct = any(setting.key == "direct_samp" for setting in radio.get_setting_info())
    # Python's read_setting gives a setting's default, whatever was set.
    if _is_within(freq, ranges) or (
        has_direct and _arguments(device).get("direct_samp", "0") != "0"
    ):
        return None
    is_low = freq < min(r.minimum() for r in ranges)
    remedy = "; most RTL-SDRs need direct_samp=2 in the device's arguments for this"
    return (
        f"{freq:.10g} Hz is outside the device's range of {_offered(ranges)}. Its driver "
        f"claims to have tuned, but the tuner may not have locked{remedy * (has_direct and is_low)}"
    )


def _is_within(value: float, ranges: list[soapy.range_t]) -> bool:
    return not ranges or any(r.minimum() <= value <= r.maximum() for r in ranges)


def _offered(ranges: list[soapy.range_t]) -> str:
    spans = ((r.minimum(), r.maximum()) for r in ranges)
    return ", ".join(f"{a:.10g}" if a == b else f"{a:.10g} to {b:.10g}" for a, b in spans)


def _lacking(name: str, value: float, unit: str, ranges: list[soapy.range_t]) -> str:
    return f"the device has no {name} of {value:.10g} {unit}; it offers {_offered(ranges)}"


def _require_within(name: str, value: float, unit: str, ranges: list[soapy.range_t]) -> None:
    if not _is_within(value, ranges):
        raise ValueError(_lacking(name, value, unit, ranges))
