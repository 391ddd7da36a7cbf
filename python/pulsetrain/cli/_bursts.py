# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc decode --bursts: only what a gate let through."""

import argparse
from collections.abc import Callable
from itertools import groupby
from pathlib import Path

import numpy as np

from ..formats import Segment, Writer, create_recording
from ..formats.samples.sigmf import SigMFWriter
from ..model.words import counted
from ..streams.bursts import Burst, burst_samples, bursts_of, is_gated
from ..streams.files import PulseFile, is_pipe
from ._trains import report
from .console import note, progress

#: The raw formats that hold a datatype's complex samples, and that rtl_433 and URH both read.
_RAW = {"rtl": "cu8", "u8": "cu8", "i8": "cs8", "i16": "cs16"}


def write_bursts(
    args: argparse.Namespace,
    source: PulseFile,
    channel: int,
    create: Callable[..., Writer],
    datatype: Callable[[], str | None],
) -> None:
    """`create` makes a writer of the output, and `datatype` tells what that should store."""
    if not is_gated(source):
        note(f"{source.name} never pauses, so it is all one burst; encode --gate makes pauses")
    bursts = bursts_of(source, channel)
    total = sum(burst.end - burst.first for burst in bursts)
    exact = bool(args.datatype or source.layout.datatype)
    single = np.complex64 if source.layout.is_complex else np.float32
    blocks = (
        (number, block if exact else block.astype(single))
        for number, block in burst_samples(source, channel, bursts)
    )
    is_folder = args.output.is_dir() or not (args.output.suffix or is_pipe(args.output))
    with progress("decoding", total) as bar:
        if is_folder:
            writers = _files_for(args, source, bursts)
            groups = ((writers[n], own) for n, own in groupby(blocks, lambda block: block[0]))
        else:
            whole = create(datatype=datatype(), segments=_captures(bursts))
            if isinstance(whole, SigMFWriter):
                whole.bursts = [(burst.first, burst.end - burst.first) for burst in bursts]
            groups = (pair for pair in [(whole, blocks)])
        for writer, own in groups:
            with writer:
                for _, block in own:
                    writer.write(block)
                    bar.advance(len(block))
            for text in writer.notes:
                note(text)
    report(
        args.output, f"{args.output}: {counted(len(bursts), 'burst')}, {counted(total, 'sample')}"
    )


def _captures(bursts: list[Burst]) -> list[Segment]:
    starts = np.cumsum([0, *(burst.end - burst.first for burst in bursts)]).tolist()
    return [
        Segment(start, time=burst.time, center_freq=burst.center_freq)
        for start, burst in zip(starts, bursts, strict=False)
    ]


def _files_for(args: argparse.Namespace, source: PulseFile, bursts: list[Burst]) -> list[Writer]:
    """As g001_433.92M_250k.cu8, from which rtl_433 takes the frequency and the rate."""
    layout = source.layout
    suffix = args.format or (_RAW.get(layout.datatype, "cf32") if layout.is_complex else "f32")
    paths: list[Path] = []
    for number, burst in enumerate(bursts, 1):
        tuning = f"_{burst.center_freq / 1e6:.10g}M" if burst.center_freq else ""
        name = f"g{number:0{max(len(str(len(bursts))), 3)}}{tuning}_{layout.rate / 1e3:.10g}k"
        paths.append(args.output / f"{name}.{suffix}")
        if paths[-1].exists() and not args.force:
            raise FileExistsError(f"{paths[-1]} exists; add --force to overwrite it")
    args.output.mkdir(parents=True, exist_ok=True)
    return [
        create_recording(
            path,
            rate=layout.rate,
            channels=1,
            is_complex=layout.is_complex,
            datatype=args.datatype,
            center_freq=burst.center_freq,
            start_time=burst.time,
            force=args.force,
        )
        for path, burst in zip(paths, bursts, strict=True)
    ]
