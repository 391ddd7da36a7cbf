# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc add, subtract, multiply and divide: arithmetic on pulse files."""

import argparse
import math
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from .._ifc.arithmetic import DEFAULT_LIMIT
from .._ifc.streams import Part
from ._arguments import Commands, add_command, add_output, number, quantity
from ._console import note, progress
from ._network import Network, Settings, Value
from ._trains import (
    PULSE_OUTPUT,
    Layout,
    Source,
    add_table_options,
    new_trains,
    open_trains,
    report_output,
    save_rails,
    writing,
)

_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}
_STEP = 2048  # items at a time, which bounds the pulses that even a saturated result makes


def register(commands: Commands) -> None:
    for name, sign in _SIGNS.items():
        parser = add_command(
            commands,
            name,
            f"compute A {sign} B on pulses",
            f"Compute A {sign} B from pulse times alone, channel by channel. A single channel "
            "goes with each of the other operand's. The result ends with the shorter operand.",
            "a.ifc b.ifc -o result.ifc",
            "a.ifc 0.5 --method smooth --threshold 1u -o result.ifc",
        )
        for operand in "ab":
            parser.add_argument(
                operand, metavar=operand.upper(), help="an .ifc file, a table of pulses or a number"
            )
        add_output(parser, "OUT.ifc", PULSE_OUTPUT)
        parser.add_argument(
            "--method",
            choices=("hold", "smooth", "paper"),
            default="hold",
            help="how the pulses are read (default: hold)",
        )
        parser.add_argument(
            "--threshold",
            type=quantity,
            metavar="VS",
            help="of the result, in volt-seconds (default: the first file's)",
        )
        if name == "divide":
            parser.add_argument(
                "--limit",
                type=quantity,
                metavar="VOLTS",
                help=f"where the quotient saturates (default: {DEFAULT_LIMIT:g})",
            )
        add_table_options(parser, "--table-threshold")
        parser.set_defaults(run=run, operation=name, limit=DEFAULT_LIMIT)


def run(args: argparse.Namespace) -> None:
    with ExitStack() as stack:
        operands = [
            stack.enter_context(open_trains(Path(text), args))
            if math.isnan(number(text)) or Path(text).is_file()
            else number(text)
            for text in (args.a, args.b)
        ]
        sources = [operand for operand in operands if isinstance(operand, Source)]
        layout = _common_layout(sources)
        # Saved arrays count in seconds, and may have no rate or no end; so do unlike rates.
        streaming = all(not s.summary.starts and s.layout.rate == layout.rate for s in sources)
        period = 1 if streaming else sources[-1].layout.rate and 1 / sources[-1].layout.rate
        network = Network(
            sum(source.layout.rails for source in sources),
            Settings(args.method, args.threshold, args.limit, period),
        )
        outputs = [
            rail
            for channel in range(layout.channels)
            for rail in getattr(network, args.operation)(*_values(operands, channel))
        ]
        with new_trains(args.output, layout, args.force) as temporary:
            work = _stream if streaming else _in_memory
            frames, pulses = work(sources, network, outputs, temporary, layout)
    if streaming and any(source.frames != frames for source in sources):
        note(f"the operands differ in length, so the result ends after {frames:,} samples")
    report_output(args.output, layout, frames, pulses)


def _stream(
    sources: list[Source], network: Network, outputs: list[int], path: Path, layout: Layout
) -> tuple[int, int]:
    """Write the result, and return its samples and pulses."""
    pulses = 0
    frames = min(source.frames for source in sources)
    with writing(path, layout) as write, progress("computing", frames) as bar:
        readers = [source.parts(_STEP) for source in sources]
        inputs: list[list[Part]] = [[] for _ in sources]
        while True:
            # An operand that has ended repeats its last parts, which the processors ignore.
            inputs = list(map(next, readers, inputs))
            trains = network.process(list(chain(*inputs)))
            results = [trains[rail] for rail in outputs]
            write(results)
            pulses += sum(map(len, results))
            bar.reach(min(part.horizon for part in results))
            if all(part.closed for part in results):
                return bar.done, pulses


def _in_memory(
    sources: list[Source], network: Network, outputs: list[int], path: Path, layout: Layout
) -> tuple[int, int]:
    """Likewise."""
    trains = network.apply([train for source in sources for train in source.trains()])
    results = [trains[rail] for rail in outputs]
    save_rails(path, results, layout.is_complex)
    return results[0].sample_count(layout.rate) if layout.rate else 0, sum(map(len, results))


def _common_layout(sources: list[Source]) -> Layout:
    if not sources:
        raise ValueError("both operands are numbers; at least one must be a pulse file")
    a, b = sources[0].layout, sources[-1].layout
    first, second = sources[0].name, sources[-1].name
    if a.channels != b.channels and 1 not in (a.channels, b.channels):
        raise ValueError(
            f"{first} has {a.channels} channels and {second} has {b.channels}; "
            "pick one with gr_ifc convert --channel"
        )
    channels, is_complex = max(a.channels, b.channels), a.is_complex or b.is_complex
    return a._replace(channels=channels, is_complex=is_complex, rate=a.rate or b.rate)


def _values(operands: list[Source | float], channel: int) -> list[Value]:
    values: list[Value] = []
    first = 0
    for operand in operands:
        if isinstance(operand, Source):
            layout = operand.layout
            values.append([first + rail for rail in layout.rails_of(channel % layout.channels)])
            first += layout.rails
        else:
            values.append(operand)
    return values
