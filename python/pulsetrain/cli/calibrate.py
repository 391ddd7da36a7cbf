# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc calibrate: a converter's parameters, from its pulses for a known input."""

import argparse
import dataclasses
import json
from contextlib import nullcontext
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..calibration.calibrate import MOST_SAMPLES, calibrate
from ..files import save
from ..formats import FORMATS, open_recording, options_as_flags
from ..streams.files import new_trains
from ._trains import PULSE_INPUT, PULSE_OUTPUT, add_table_options, open_trains, report
from .arguments import Commands, add_command, add_even_rows, add_force, add_roles, quantity, signed
from .console import note


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "calibrate",
        "fit a converter's parameters to its pulses for a known input",
        "Fit both thresholds, the leak, the refractory period and the bias to the pulses that a "
        "converter made of a known input. It prints them, the residual, and what that input "
        "cannot tell apart. A capture needs a --threshold, which may be far off.",
        "chip.sr tones.wav --wires D0,D1 --threshold 1u -o calibrated.ifc",
        "chip.ifc scope.csv --known-column CH1 --fit threshold,bias --json",
    )
    parser.add_argument("input", type=Path, metavar="PULSES", help=PULSE_INPUT)
    parser.add_argument("known", type=Path, metavar="KNOWN", help="a recording of the input, in V")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=f"for the calibrated train: {PULSE_OUTPUT}"
    )
    add_force(parser)
    parser.add_argument("--fit", metavar="A,B", help="the parameters to fit (default: all)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    known = parser.add_argument_group("the known input")
    known.add_argument(
        "--known-rate", type=quantity, metavar="HZ", help="its rate (default: --rate, or its own)"
    )
    known.add_argument(
        "--known-format", metavar="NAME", help=f"if the name does not tell: {', '.join(FORMATS)}"
    )
    known.add_argument("--known-column", metavar="A", help="its channel, by name or number from 0")
    add_roles(known, "known-")
    add_even_rows(known, "known-")
    known.add_argument(
        "--delay",
        type=signed,
        metavar="S",
        help="of its first sample after the train's start (default: found)",
    )
    known.add_argument(
        "--interpolation",
        choices=("bandlimited", "linear", "hold"),
        help="what it does between samples (default: what fits best)",
    )
    add_table_options(parser)
    parser.set_defaults(run=run)


def _known_input(args: argparse.Namespace) -> tuple[NDArray[np.float64], float]:
    flags = {"rate": "--known-rate", "format": "--known-format", "columns": "--known-column"}
    table = {name: getattr(args, f"known_{name}") for name in ("roles", "time_unit", "even_rows")}
    flags |= {name: f"--known-{name.replace('_', '-')}" for name in table}
    with (
        options_as_flags(**flags),
        open_recording(
            args.known,
            format=args.known_format,
            rate=args.known_rate or args.rate,
            columns=args.known_column,
            **table,
        ) as recording,
    ):
        if recording.channels != 1 or recording.is_complex:
            raise ValueError(f"{args.known} is not one real channel; pick one with --known-column")
        blocks: list[NDArray[np.float64]] = [np.empty(0)]
        count = 0
        for block in recording.blocks():
            blocks.append(block[:, 0])
            if (count := count + len(block)) >= MOST_SAMPLES:
                break
    for text in recording.notes:
        note(text)
    return np.concatenate(blocks), recording.rate


def run(args: argparse.Namespace) -> None:
    x, rate = _known_input(args)
    with open_trains(args.input, args) as source:
        if (layout := source.layout).rails > 1:
            raise ValueError(
                f"{args.input} has {layout.rails} trains; "
                "pick one with gr_ifc convert --channel and --rail"
            )
        (train,) = source.trains()
    with new_trains(args.output, layout, args.force) if args.output else nullcontext() as draft:
        result = calibrate(train, x, rate, args.fit, args.delay, args.interpolation)
        result.samp_rate = result.samp_rate or rate
        if draft:
            save(draft, result)
    found = result.calibration
    flags = (
        f"--{name.replace('_', '-')}={value if name == 'model' else format(value, '.9g')}"
        for name, value in found.parameters.items()
        if value
    )
    text = f"{found}\nfor its other captures: {' '.join(flags)}"
    report(
        args.output or Path(),
        json.dumps(dataclasses.asdict(found), indent=2) if args.json else text,
    )
