# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc hardware: a formula's circuit in Verilog, with its test bench and its cost."""

import argparse
from pathlib import Path

from ..files import load
from ..formats import new_file
from ..hardware import Design, Reconstructor, folder, power
from .arguments import Commands, add_command, add_output, amount, quantity, signed
from .console import note


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "hardware",
        "write a formula's circuit in Verilog",
        "Write the circuit of a formula on sparse trains, a synchroniser and a reconstructor, a "
        "self-checking test bench with its vectors, and a report. The formula may have + - *, "
        "numbers, abs, min, max and comparisons.",
        '"a*b" --threshold 1m --clock 1u --peak 3 -o multiplier --synthesize',
        '"abs(a - b)" --threshold 1m --clock 10u --peak 1 --test a=A.ifc b=B.ifc -o distance',
    )
    parser.add_argument("formula", metavar="FORMULA", help="in quotes")
    add_output(parser, "FOLDER", "for the files")
    add = parser.add_argument
    add("--threshold", type=quantity, required=True, metavar="VS", help="of the inputs")
    add("--clock", type=quantity, required=True, metavar="S", help="the length of a tick")
    add("--peak", type=quantity, required=True, metavar="VOLTS", help="the largest input")
    add("--leak", type=amount, default=0, metavar="PER_S", help="of the converters (default: 0)")
    add("--bias", type=signed, default=0, metavar="VOLTS", help="likewise (default: 0)")
    add("--max-interval", type=quantity, metavar="S", help="the longest interval, and the latency")
    add("--output-threshold", type=quantity, metavar="VS", help="default: that of the inputs")
    add("--level-bits", type=int, metavar="N", help="of each input's level (default: 26 to 31)")
    add("--word-bits", type=int, metavar="N", help="of each result (default: 4 more)")
    add("--queue-depth", type=int, metavar="N", help="default: all the levels that can come")
    add("--rate", type=quantity, metavar="HZ", help="of the reconstructor's samples")
    add(
        "--test",
        nargs="+",
        type=_named,
        metavar="NAME=FILE",
        help="your own trains, for the vectors",
    )
    add("--synthesize", action="store_true", help="report the cost on an iCE40 UP5K")
    add(
        "--power",
        action="store_true",
        help="report toggles a second, beside samples; takes minutes",
    )
    parser.set_defaults(run=run)


def _named(text: str) -> tuple[str, Path]:
    name, _, path = text.partition("=")
    if not (name and path):
        raise argparse.ArgumentTypeError(f"'{text}' is not an input and its file, such as a=x.ifc")
    return name, Path(path)


def run(args: argparse.Namespace) -> None:
    design = Design(
        args.formula,
        args.threshold,
        args.clock,
        args.peak,
        leak=args.leak,
        bias=args.bias,
        max_interval=args.max_interval,
        output_threshold=args.output_threshold,
        level_bits=args.level_bits,
        word_bits=args.word_bits,
        queue_depth=args.queue_depth,
    )
    period = 1 << (4 * design.plan.inputs[0].shortest).bit_length()
    end = Reconstructor(design, args.rate or 1 / (period * design.clock))
    try:
        trains = {name: load(path) for name, path in args.test or ()}
        stimulus = design.stimulus(trains) if trains else folder.own_stimulus(design)
    except TypeError as fault:
        raise ValueError(f"--test needs one real train for each input: {fault}") from None
    if trains:
        design.run(**trains)  # for its warnings
    files = folder.files(design, stimulus, end)
    if not args.force and (old := [name for name in files if (args.output / name).exists()]):
        raise ValueError(f"{args.output / old[0]} exists; give --force to overwrite it")
    args.output.mkdir(parents=True, exist_ok=True)

    def write(name: str) -> None:
        with new_file(args.output / name, force=True) as draft:
            draft.write_text(files[name], "utf-8")

    def report(text: str) -> None:
        print(text, end="", flush=True)
        files["report.txt"] += text
        write("report.txt")

    for name in files:
        write(name)
    print(files["report.txt"], end="", flush=True)
    if args.synthesize:
        cost = design.synthesize()
        report(f"{'cost':15}{cost}\n")
        if cost.max_clock < design.cycles_per_tick / design.clock:
            note("that is too slow for this clock; lengthen --clock, or shorten the words")
    if args.power:
        measured = power.measure(design)
        measured.draw(args.output / "power.png")
        report(f"\n{measured}\n")
