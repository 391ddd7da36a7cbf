# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc info: what a pulse file holds, or how a recording or a table would be read."""

import argparse
import json
import math
import sys
from contextlib import suppress
from datetime import datetime, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..files import SIGNATURE, is_table
from ..formats import is_pulse_table
from ..formats.samples.base import NoRate
from ..formats.tables.layout import IGNORE, SIGNAL, TIME, Column, pairs_of
from ..kernels.tables import is_steady
from ..model.tables import PARAMETER_NAMES
from ..model.words import counted
from ..streams.bursts import bursts_of, is_gated, levels_of
from ..streams.files import Layout, PulseFile, is_pipe
from ._recordings import add_recording_options, open_given
from ._trains import PULSE_INPUT, add_table_options, describe, open_trains
from .arguments import Commands, add_command

_EVENTS = ("changes", "gaps", "saturations", "retunes")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "info",
        "say what a file holds, and how it is read",
        "Check a whole pulse file, and print its channels, parameters and counts. For a recording "
        "or a table, show how it would be read, and why.",
        "scope.csv",
        "speech.ifc",
        "capture.ifc --json",
        "night.ifc --quick",
    )
    parser.add_argument("input", type=Path, metavar="FILE", help=f"a recording, or {PULSE_INPUT}")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--quick",
        action="store_true",
        help="skip the check, the count of negative pulses and the bursts' levels",
    )
    add_table_options(parser)
    add_recording_options(parser, beside_tables=True)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    layout: list[Column] = []
    try:
        facts, lines = (
            _of_pulses(args, layout) if _holds_pulses(args) else _of_samples(args, layout)
        )
    except ValueError as fault:
        # What was found may show the remedy.
        for column in fault.layout if isinstance(fault, NoRate) else layout:
            print(column, file=sys.stderr if args.json else sys.stdout)
        if isinstance(fault, NoRate) and len(fault.layout) == 1:
            raise ValueError(f"{fault}; or, if it holds pulse times, add --threshold") from None
        raise
    facts |= {"columns": [column._asdict() for column in layout]} if layout else {}
    print(json.dumps(facts, indent=2) if args.json else "\n".join([*lines, *map(str, layout)]))


def _holds_pulses(args: argparse.Namespace) -> bool:
    path, roles = args.input, {role for _, role in pairs_of(args.roles)}
    if args.format or args.iq or args.even_rows or SIGNAL in roles:
        return False
    if is_pipe(path) or path.suffix.lower() == ".ifc" or args.table_threshold or args.wires:
        return True
    if is_table(path):
        return bool(roles - {TIME, IGNORE}) or is_pulse_table(path)
    with suppress(OSError), path.open("rb") as file:
        return bool(file.read(len(SIGNATURE)) == SIGNATURE)
    return True


def _of_pulses(args: argparse.Namespace, layout: list[Column]) -> tuple[dict[str, Any], list[str]]:
    with open_trains(args.input, args, math.inf if args.quick else None, layout=layout) as source:
        facts = _facts(source, args.quick)
    return facts, _lines(source, facts)


def _of_samples(args: argparse.Namespace, layout: list[Column]) -> tuple[dict[str, Any], list[str]]:
    with open_given(args) as recording:
        layout += recording.layout
    frames, rate, freq = recording.frames or 0, recording.rate, recording.center_freq
    facts = {
        "file": recording.name,
        "holds": "samples",
        "channels": recording.channels,
        "complex": recording.is_complex,
        "datatype": recording.datatype and str(recording.datatype),
        "samp_rate": rate,
        "samples": frames,
        "duration": frames / rate,
        "center_freq": freq,
        "start_time": _reading(recording.start_time),
        "names": recording.names,
        "units": recording.units,
        "notes": recording.notes,
    }
    shape = Layout(recording.channels, recording.is_complex, rate, freq)
    stored = f", as {recording.datatype}" if recording.datatype else ""
    lines = [f"{recording.name}: {describe(shape, frames)}, {frames / rate:.6g} s{stored}"]
    lines += [f"centre frequency {freq / 1e6:.10g} MHz"] if freq is not None else []
    if not layout:
        named = enumerate(zip(recording.names, recording.units, strict=True))
        lines += [f"channel {i}: {name}" + f", in {unit}" * bool(unit) for i, (name, unit) in named]
    return facts, lines + recording.notes


def _facts(source: PulseFile, skimmed: bool) -> dict[str, Any]:
    layout, summary = source.layout, source.summary
    trains = []
    for i, rail in enumerate(summary.rails):
        values = {name: (rail.params or {}).get(name, math.inf) for name in PARAMETER_NAMES}
        trains.append(
            {
                "channel": i // 2 if layout.is_complex else i,
                "rail": "IQ"[i % 2] if layout.is_complex else None,
                "steady": bool(rail.params and is_steady(rail.params)),
                "pulses": rail.pulses,
                "negative": None if skimmed else rail.negative,
                "pulse_rate": rail.pulses / summary.duration if summary.duration else None,
                **{name: None if value == math.inf else value for name, value in values.items()},
                **{name: getattr(rail, name) for name in _EVENTS},
            }
        )
    return {
        "file": str(source.name),
        "bytes": source.name.stat().st_size if source.is_table else summary.size,
        "channels": layout.channels,
        "complex": layout.is_complex,
        "samp_rate": layout.rate or None,
        "samples": source.frames if layout.rate else None,
        "duration": summary.duration,
        "center_freq": layout.center_freq,
        "start_time": _reading(source.start_time),
        "start_clock": source.start_clock,
        "radio_time": _reading(summary.rails[0].start_time),
        "pulses": sum(rail.pulses for rail in summary.rails),
        "missing": summary.missing or None,
        "trains": trains,
        **({"bursts": _bursts(source, skimmed)} if is_gated(source) else {}),
    }


def _bursts(source: PulseFile, skimmed: bool) -> list[dict[str, Any]]:
    rows = []
    for channel in range(source.layout.channels):
        bursts = bursts_of(source, channel)
        unread = skimmed or not source.layout.rate
        levels = [None] * len(bursts) if unread else levels_of(source, channel, bursts)
        rows += [
            {
                "channel": channel,
                "start": burst.start,
                "stop": burst.stop,
                "duration": burst.stop - burst.start,
                "time": _reading(burst.time),
                "level": level,
                "level_db": 20 * math.log10(level) if level else None,
            }
            for burst, level in zip(bursts, levels, strict=True)
        ]
    return rows


def _burst_line(source: PulseFile, burst: dict[str, Any]) -> str:
    words = [f"channel {burst['channel']}"] * (source.layout.channels > 1)
    words += [f"at {burst['start']:.6f} s", f"{burst['duration'] * 1e3:.2f} ms long"]
    if burst["level_db"] is not None:
        words.append(f"{burst['level_db']:.1f} dB")
    if burst["time"] and source.start_clock != "radio":
        words.append(_moment(burst["time"]["seconds"], burst["time"]["fraction"], "utc"))
    return "  " + ", ".join(words)


def _lines(source: PulseFile, facts: dict[str, Any]) -> list[str]:
    each = f" ({facts['bytes'] / facts['pulses']:.3g} a pulse)" if facts["pulses"] else ""
    lines = [
        f"{source.name}: {describe(source.layout, source.frames)}, {facts['duration']:.6g} s",
        f"{counted(facts['pulses'], 'pulse')} in {counted(facts['bytes'], 'byte')}{each}",
    ]
    if facts["center_freq"] is not None:
        lines.append(f"centre frequency {facts['center_freq'] / 1e6:.10g} MHz")
    if source.start_time is not None:
        lines.append(f"starts at {_moment(*source.start_time, source.start_clock)}")
    for train in facts["trains"]:
        name = f"channel {train['channel']} {train['rail'] or ''}".strip()
        negative = "" if train["negative"] is None else f" ({train['negative']:,} negative)"
        items = [counted(train["pulses"], "pulse") + negative]
        items += ["steady"] * train["steady"]
        if train["pulse_rate"]:
            items.append(f"{train['pulse_rate']:,.1f} pulses/s")
        items += [f"model {train['model']}"] * (train["model"] not in ("ifc", None))
        items += [
            f"{key} {train[key]:.6g}" for key in PARAMETER_NAMES if key != "model" and train[key]
        ]
        items += [counted(train[key], key[:-1]) for key in _EVENTS if train[key]]
        lines.append(f"{name}: {', '.join(items)}")
    if (bursts := facts.get("bursts")) is not None:
        share = sum(burst["duration"] for burst in bursts) / (facts["duration"] or 1)
        lines.append(
            f"{counted(len(bursts), 'burst')}, {share / facts['channels']:.1%} of the time"
        )
        lines += [_burst_line(source, burst) for burst in bursts]
    return lines


def _reading(time: tuple[int, float] | None) -> dict[str, float] | None:
    return None if time is None else {"seconds": time[0], "fraction": time[1]}


def _moment(seconds: int, fraction: float, clock: str | None) -> str:
    if clock == "radio":
        # Before the clock's zero, the unsigned seconds have wrapped around.
        signed = seconds - 2**64 * (seconds >= 2**63)
        return f"{signed + Decimal(fraction):.9f} s on the radio's clock, which has no date"
    whole = f"{datetime.fromtimestamp(seconds, timezone.utc):%Y-%m-%dT%H:%M:%S}"
    if clock == "host":
        return f"{whole}.{int(fraction * 1e3):03d}Z, by the clock of the computer that recorded it"
    return f"{whole}.{min(round(fraction * 1e9), 999_999_999):09d}Z"
