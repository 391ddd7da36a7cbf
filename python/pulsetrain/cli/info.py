# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc info: what a pulse file holds."""

import argparse
import json
import math
from datetime import datetime, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..kernels.tables import is_steady
from ..model.tables import PARAMETER_NAMES
from ..model.words import counted
from ..streams.bursts import bursts_of, is_gated, levels_of
from ..streams.files import PulseFile
from ._trains import PULSE_INPUT, add_table_options, describe, open_trains
from .arguments import Commands, add_command

_EVENTS = ("changes", "gaps", "saturations", "retunes")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "info",
        "check a pulse file, and say what it holds",
        "Check a whole pulse file, and print its channels, parameters and counts.",
        "speech.ifc",
        "capture.ifc --json",
        "night.ifc --quick",
    )
    parser.add_argument("input", type=Path, metavar="IN.ifc", help=PULSE_INPUT)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--quick",
        action="store_true",
        help="skip the check, the count of negative pulses and the bursts' levels",
    )
    add_table_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    with open_trains(args.input, args, math.inf if args.quick else None) as source:
        facts = _facts(source, args.quick)
    print(json.dumps(facts, indent=2) if args.json else "\n".join(_lines(source, facts)))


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
