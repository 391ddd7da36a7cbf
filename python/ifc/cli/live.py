# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc live: turn a radio's samples into pulses, and report on them."""

import argparse
import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from pulsetrain.cli.arguments import (
    Commands,
    add_command,
    add_converter,
    add_flaws,
    add_force,
    add_gate,
    converter_given,
    flaws_given,
    gate_given,
    quantity,
)
from pulsetrain.cli.console import note, on_interrupt
from pulsetrain.model.words import counted

if TYPE_CHECKING:
    from gnuradio import soapy

    from ..live import Receiver, Status


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "live",
        "encode a SoapySDR receiver's samples as they arrive",
        "Encode a receiver's I and Q as pulses, with a status line every second, "
        "until the duration is over or Ctrl-C is pressed.",
        "--device driver=rtlsdr --freq 433.92M --rate 250k --target-rate 50k",
        "--device driver=rtlsdr --freq 433.92M --rate 250k --exact --duration 10 -o sensor.ifc",
        "--device driver=rtlsdr --freq 433.92M --rate 250k --gain 40 --gate -o night.ifc",
        "--device driver=rtlsdr,direct_samp=2 --freq 7.1M --rate 250k --exact",
    )
    parser.add_argument(
        "--device",
        required=True,
        metavar="ARGS",
        help="SoapySDR's arguments, which must name a driver, as in driver=rtlsdr",
    )
    parser.add_argument(
        "--freq", required=True, type=quantity, metavar="HZ", help="the centre, as in 433.92M"
    )
    parser.add_argument(
        "--rate", required=True, type=quantity, metavar="HZ", help="the sample rate, as in 250k"
    )
    parser.add_argument(
        "--gain", type=float, metavar="DB", help="default: automatic, if the device can"
    )
    level = parser.add_mutually_exclusive_group()
    level.add_argument(
        "--exact", action="store_true", help="make steady trains, which keep every sample"
    )
    level.add_argument(
        "--threshold", type=quantity, metavar="VS", help="in volt-seconds (default: 0.05 / rate)"
    )
    level.add_argument(
        "--target-rate",
        type=quantity,
        metavar="HZ",
        help="adapt the threshold to hold this many pulses a second on each of I and Q",
    )
    add_gate(parser)
    add_converter(parser.add_argument_group("the converter"))
    add_flaws(parser)
    parser.add_argument(
        "--duration", type=quantity, metavar="SECONDS", help="default: until Ctrl-C"
    )
    parser.add_argument(
        "--ignore-radio-time",
        action="store_true",
        help="count samples in place of the radio's clock; lost samples then make no gap",
    )
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.ifc", help="record the pulses")
    add_force(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..live import Receiver

    converter = gate_given(args, "threshold", "target_rate") | converter_given(args)
    converter |= flaws_given(args)
    if args.output is not None:
        _check_output(args.output, args.force)
    radio, driver = open_device(args.device, args.freq, args.rate, args.gain)
    radio_time = not args.ignore_radio_time
    receiver = Receiver(
        radio, args.threshold, args.target_rate, args.duration, args.exact, radio_time, **converter
    )
    sink = None if args.output is None else receiver.record(args.output)
    follow(receiver, driver)
    if sink is not None:
        if fault := sink.fault():
            raise OSError(fault)
        print(f"{args.output}: {counted(args.output.stat().st_size, 'byte')}")


def open_device(
    device: str, freq: float, rate: float, gain: float | None
) -> tuple["soapy.source", str]:
    """A tuned radio and its driver's name. What is doubtful about them is printed."""
    from ..live import check_device, doubt_about_tuning, open_radio

    driver = check_device(device)
    if driver == "plutosdr":
        note("Pluto's driver searches the network for devices, even when it is given an address")
    radio = open_radio(device, freq, rate, gain)
    if doubt := doubt_about_tuning(radio, device):
        note(doubt)
    return radio, driver


def _check_output(path: Path, force: bool) -> None:
    """A reception cannot be repeated, so it goes straight to its name, where a crash leaves it."""
    if str(path) == "-" or path.suffix.lower() not in (".ifc", ""):
        raise ValueError("live records an .ifc file, which gr_ifc decode or convert then takes")
    if path.is_file() and not force:
        raise FileExistsError(f"{path} exists; add --force to overwrite it")


def _why_losses_are_unseen(receiver: "Receiver", driver: str) -> str | None:
    if driver == "lime":
        return "A LimeSDR's driver reports no overflows, so lost samples cannot be counted."
    if not receiver.radio.has_hardware_time(""):
        return "This device has no clock, so gaps cannot be counted; 'sO' marks an overflow."
    if not receiver.radio_time:
        return "The radio's clock is ignored, so gaps cannot be counted; 'sO' marks an overflow."
    return None


def follow(receiver: "Receiver", driver: str = "") -> None:
    """Run a receiver to its end, with status lines and then the totals."""
    from ..live import Status

    radio, last = receiver.radio, Status()
    # On a terminal each line replaces the one before.
    ending = "\x1b[K\r" if sys.stdout.isatty() else "\n"
    with on_interrupt(receiver.finish), closing(receiver.watch()) as statuses:
        print(
            f"receiving {radio.get_frequency(0) / 1e6:.10g} MHz "
            f"at {receiver.samp_rate:,.0f} samples/s",
            flush=True,
        )
        if unseen := _why_losses_are_unseen(receiver, driver):
            print(unseen)
        try:
            for status in statuses:
                # The moment between the last second and the end is too short for a rate.
                if status.seconds - last.seconds > 0.5 or not last.seconds:
                    line = _line(last, status, receiver)
                    print(line, end=ending, flush=True)
                last = status
        finally:
            print(
                f"total: {last.samples:,} samples, {last.pulses:,} pulses, "
                + f"bursts {last.bursts}, " * receiver.gated
                + _trouble(last)
                + ("; any lost samples were not counted" if unseen else ""),
                end=ending.replace("\r", "\n"),
            )


def _line(before: "Status", now: "Status", receiver: "Receiver") -> str:
    threshold = receiver.encoder.threshold()
    state = f"bursts {now.bursts}" if receiver.gated else f"threshold {threshold:.3g}"
    span = now.seconds - before.seconds
    return (
        f"{now.seconds:.0f} s: {(now.samples - before.samples) / span:,.0f} samples/s, "
        f"{(now.pulses - before.pulses) / span:,.0f} pulses/s, "
        f"{state}, {_trouble(now)}"
    )


def _trouble(status: "Status") -> str:
    saturations = f", saturations {status.saturations}" if status.saturations else ""
    return f"gaps {status.gaps}{saturations}"
