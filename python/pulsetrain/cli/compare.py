# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc compare: converters and readers side by side on a recording."""

import argparse
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ..formats import new_file
from ..thresholds.comparison import compare
from ._recordings import add_recording_options, open_given
from .arguments import Commands, add_command, add_force, amount, kept_channels, quantity
from .console import note, progress

_USUAL_SAMPLES = 1 << 15


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "compare",
        "find the converter that suits a recording",
        "Sweep the converters, their clocks and the readers on a recording, and show their error "
        "against events and bits a second, beside uniform samples. With --snr or --prd, "
        "recommend one.",
        "ecg.csv --rate 360 --prd 10 -o ecg.png",
        "speech.wav --start 1 --seconds 2 --snr 20 --fewest bits --json",
    )
    add = parser.add_argument
    add("input", type=Path, metavar="RECORDING")
    add("-o", "--output", type=Path, metavar="OUT.png", help="a picture: .png, .svg or .pdf")
    add_force(parser)
    add("--json", action="store_true", help="print every trial, in place of the table")
    wish = parser.add_mutually_exclusive_group()
    wish.add_argument("--snr", type=quantity, metavar="DB", help="recommend a converter for this")
    wish.add_argument("--prd", type=quantity, metavar="PERCENT", help="or for this error")
    add("--fewest", choices=("events", "bits"), default="events", help="default: events")
    add("--bandwidth", type=quantity, metavar="HZ", help="try the method bandlimited too")
    add("--jitter", type=amount, metavar="S", help="of each pulse's time, RMS")
    add("--threshold-noise", type=amount, metavar="SHARE", help="of each pulse's threshold, RMS")
    add("--channel", type=int, default=0, metavar="N", help="default: 0")
    add("--start", type=amount, default=0, metavar="S", help="of the part to try (default: 0)")
    add("--seconds", type=quantity, metavar="S", help=f"default: {_USUAL_SAMPLES:,} samples")
    add_recording_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    with ExitStack() as stack:
        recording = stack.enter_context(open_given(args))
        draft = args.output and stack.enter_context(new_file(args.output, args.force))
        [channel] = kept_channels(args.channel, recording.channels, recording.name)
        rate = recording.rate
        first = round(args.start * rate)
        last = first + (round(args.seconds * rate) if args.seconds else _USUAL_SAMPLES)
        parts, seen = [np.empty(0)], 0
        for block in recording.blocks():
            parts.append(block[max(first - seen, 0) : last - seen, channel].copy())
            if (seen := seen + len(block)) > last:
                break
        for text in recording.notes:
            note(text)
        if seen > last and not args.seconds:
            note(f"trying {_USUAL_SAMPLES / rate:.3g} s; --start and --seconds pick another part")
        flaws = {
            name: value for name in ("jitter", "threshold_noise") if (value := getattr(args, name))
        }
        with progress("comparing", 100) as bar:
            result = compare(
                np.concatenate(parts),
                rate,
                snr=args.snr,
                prd=args.prd,
                fewest=args.fewest,
                bandwidth=args.bandwidth,
                progress=lambda done, total: bar.reach(100 * done / total),
                **flaws,
            )
        if draft:
            result.draw(draft, args.output.suffix[1:] or "png")
    print(result.json() if args.json else result)
