# SPDX-License-Identifier: GPL-3.0-or-later
"""An array function from pulse files to a pulse file, channel by channel."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ..kernels.streams import Part
from ..model.train import joined, rails_of, require_trains
from ._parts import parts_of, warn
from .files import Layout, PulseFile, new_trains, save_rails, writing
from .operator import Operator
from .progress import Progress, unseen

Operands: TypeAlias = Sequence[PulseFile | float]

_STEP = 2048  # items at a time, which bounds the pulses that even a saturated result makes


class Result(NamedTuple):
    layout: Layout
    frames: int
    pulses: int


def compute(
    function: Callable[..., Any],
    operands: Operands,
    output: Path,
    force: bool = False,
    progress: Progress = unseen,
) -> Result:
    """Write function(*operands). A single channel goes with each of the other operand's."""
    sources = [operand for operand in operands if isinstance(operand, PulseFile)]
    layout = _common_layout(sources)
    # Saved arrays count in seconds, and may have no rate or no end; so do unlike rates.
    if any(s.summary.starts or s.layout.rate != layout.rate for s in sources):
        return _in_memory(function, operands, layout, output, force)

    operators = [Operator(function) for _ in range(layout.channels)]
    readers = [source.parts(_STEP) for source in sources]
    inputs: list[list[Part]] = [[] for _ in sources]

    def advance() -> list[Part]:
        # An operand that has ended repeats its last parts, which the processors ignore.
        inputs[:] = list(map(next, readers, inputs))
        results = (op.process(*_channel(operands, inputs, i)) for i, op in enumerate(operators))
        return [part for result in results for part in parts_of(result) or ()]

    parts, pulses = advance(), 0
    layout = layout._replace(is_complex=len(parts) > layout.channels)
    with (
        new_trains(output, layout, force) as temporary,
        writing(temporary, layout) as write,
        progress("computing", min(source.frames for source in sources)) as bar,
    ):
        while True:
            write(parts)
            pulses += sum(map(len, parts))
            bar.reach(min(part.horizon for part in parts))
            if all(part.closed for part in parts):
                break
            parts = advance()
    if any(source.frames != bar.done for source in sources):
        warn(f"the operands differ in length, so the result ends after {bar.done:,} samples")
    return Result(layout, bar.done, pulses)


def copy(
    source: PulseFile,
    rails: list[int],
    layout: Layout,
    output: Path,
    force: bool = False,
    progress: Progress = unseen,
) -> Result:
    """Write some of a file's rails as they are, to a file of this layout."""
    with new_trains(output, layout, force) as temporary:
        if source.is_table:  # it has just been saved, and may be long
            source.copy_to(temporary)
        elif source.summary.starts:  # saved arrays, whose times stay in seconds
            trains = source.trains()
            save_rails(temporary, [trains[rail] for rail in rails], layout.is_complex)
        else:
            with writing(temporary, layout) as write, progress("copying", source.frames) as bar:
                for parts in source.parts():
                    write([parts[rail] for rail in rails])
                    bar.reach(parts[0].horizon)
    return Result(layout, source.frames, sum(source.summary.rails[rail].pulses for rail in rails))


def _in_memory(
    function: Callable[..., Any], operands: Operands, layout: Layout, output: Path, force: bool
) -> Result:
    inputs = [operand.trains() for operand in operands if isinstance(operand, PulseFile)]
    results = (function(*_channel(operands, inputs, i)) for i in range(layout.channels))
    trains = require_trains(*(rail for result in results for rail in rails_of(result)))
    layout = layout._replace(is_complex=len(trains) > layout.channels)
    with new_trains(output, layout, force) as temporary:
        save_rails(temporary, trains, layout.is_complex)
    frames = trains[0].sample_count(layout.rate) if layout.rate else 0
    return Result(layout, frames, sum(map(len, trains)))


def _common_layout(sources: list[PulseFile]) -> Layout:
    if not sources:
        raise ValueError("all the operands are numbers; at least one must be a pulse file")
    widest = max(sources, key=lambda source: source.layout.channels)
    for other in sources:
        if other.layout.channels not in (1, widest.layout.channels):
            first, second = sorted((other, widest), key=sources.index)
            raise ValueError(
                f"{first.name} has {first.layout.channels} channels and {second.name} has "
                f"{second.layout.channels}; pick one with gr_ifc convert --channel"
            )
    return sources[0].layout._replace(
        channels=widest.layout.channels,
        rate=next((s.layout.rate for s in sources if s.layout.rate), sources[0].layout.rate),
        datatype="",
        host_time=next((s.layout.host_time for s in sources if s.layout.host_time), None),
    )


def _channel(operands: Operands, inputs: Sequence[Sequence[Any]], channel: int) -> list[Any]:
    """The arguments for one channel. `inputs` has the rails of each operand that is a file."""
    files = iter(inputs)

    def pick(layout: Layout, rails: Sequence[Any]) -> Any:
        return joined([rails[rail] for rail in layout.rails_of(channel % layout.channels)])

    return [pick(x.layout, next(files)) if isinstance(x, PulseFile) else x for x in operands]
