# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a plan twice, and checks what the blocks promise of any stream.

Each check yields (what was checked, of which node, whether it held, what was found).
"""

import tempfile
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from gnuradio import ifc
from random_build import Run
from random_plan import Port
from random_radio import EPOCH
from random_values import (
    FLOAT32,
    against_arrays,
    close,
    cuts,
    endless,
    peak,
    sparse_against_numpy,
    steady_against_numpy,
)


def equal(got, wanted):
    return got == wanted, f"{got}, not {wanted}"


def identical(*pairs):
    results = [close(got, wanted, 0) for got, wanted in pairs]
    return min(results, key=lambda result: result[0])


def items_and_tags(run):
    """N items give N times the ratio, and a foreign tag comes out once, at its item."""
    records = [(port.node, r) for port, tap in run.taps.items() for r in (tap, tap.read)]
    records += [(i, r) for i, r in run.ends.items() if run.plan.nodes[i].kind != "inner_product"]
    total, sent = len(run.samples.items), run.samples.offsets("mark")
    for index, record in records:
        node = run.plan.nodes[index]
        items, marks = node.route.carry(total, sent if node.from_radio else [])
        yield "items", index, *equal(len(record.items), items)
        yield "foreign tags", index, *equal(record.offsets("mark"), marks)


def joins(run):
    for index, difference in run.joins.items():
        x, y = run.samples.items[run.plan.nodes[index].route.skipped :], run.ends[index].items
        wanted = (x if np.iscomplexobj(y) else x.real)[: len(y)] - y
        yield "stock join", index, *close(difference.items, wanted, FLOAT32 * peak(x, y))


def radio_time(run):
    """An encoder has the true rate and time, and a gap for each overflow and nothing else."""
    radio = run.plan.radio
    ratio = radio.ratios[-1]
    for index, node in enumerate(run.plan.nodes):
        if not node.kind.startswith("encoder"):
            continue
        encoder, tap = run.blocks[index], run.taps[Port(index, 0)]
        counts = encoder.gaps(), len(tap.read.offsets("ifc_gap"))
        yield "gaps", index, *equal(counts, (radio.count("overflow"),) * 2)
        if not radio.events:
            continue
        rates = np.array([event.rate for event in radio.events]) * ratio
        yield "rate", index, *close(np.array([encoder.samp_rate()]), rates[-1:], 1e-6 * rates[-1])

        # Read the train's clock halfway between each two events.
        edges = np.array([*run.samples.offsets("rx_time"), len(run.samples.items)])
        spans = np.diff(edges) / rates
        clock = []
        for time in np.cumsum(spans) - spans / 2:
            at, seconds, fraction = max(a for a in tap.train.anchors if a.time <= time)
            clock.append(seconds - EPOCH + fraction + time - at)
        middles = (edges[:-1] + edges[1:]) / 2 / ratio
        true = [e.time + (m - e.item) / e.rate for e, m in zip(radio.events, middles, strict=True)]
        most = 1e-9 + radio.rounding * ratio / rates.min()
        yield "radio time", index, *close(np.array(clock), np.array(true), most)


def sinks(run):
    for index, node in enumerate(run.plan.nodes):
        taps = [run.taps[port] for port in node.inputs]
        rounding = 1e-6 / run.plan.rate_of(node)
        if node.kind == "probe":
            counted = run.blocks[index].items(), run.blocks[index].pulses()
            yield "probe", index, *equal(counted, (len(taps[0].items), len(taps[0].train)))
        elif node.kind == "sweep_capture" and not run.plan.radio.count("rate"):
            lanes = run.blocks[index].snapshot(under_way=True).strokes()
            drawn = [lane["count"][lane["polarity"] != 0].sum() for lane in lanes]
            for count, tap in zip(drawn, taps, strict=True):
                least = np.sum(tap.train.times < tap.train.end - rounding)
                yield "sweep", index, *equal(count, np.clip(count, least, len(tap.train)))
        elif node.kind == "file_sink":
            for stored, tap in zip(ifc.load(run.path(index)), taps, strict=True):
                a, b = (np.r_[t.times * t.polarities, t.end] for t in (stored, tap.train))
                yield "file", index, *close(a, b, rounding)


def cut_at_a_pulse(run):
    """The nodes behind a `head` that cuts at the very time of a pulse, which may count or not."""
    found, rate = set(), run.plan.rate
    for index, node in enumerate(run.plan.nodes):
        trains = endless(run, index) if node.kind in ("constant_source", "oscillator") else []
        at_cut = any(np.any(abs(a.times * rate - len(run.samples.items)) < 1e-9) for a in trains)
        if at_cut or any(port.node in found for port in node.inputs):
            found.add(index)
    return found


def chunking(first, second):
    """No bit depends on the chunks, on pulses_per_tag, on what else reads a port or ran before."""
    sent = [
        (run.samples.items.tobytes(), [(tag.offset, str(tag.key)) for tag in run.samples.tags])
        for run in (first, second)
    ]
    if sent[0] != sent[1]:
        return  # a stock resampler made no such promise
    unsure = cut_at_a_pulse(first)
    for port, tap in second.taps.items():
        if port.node in unsure:
            continue
        a, b = tap, first.taps[port]
        pairs = (a.train.times, b.train.times), (a.train.polarities, b.train.polarities)
        pairs += (a.items, b.items), (a.read.items, b.read.items)
        yield "chunking", port.node, *identical(*pairs)
    for index, end in second.ends.items():
        if index not in unsure:
            yield "chunking", index, *identical((end.items, first.ends[index].items))


def sound_run(plan, folder, second):
    """A run in which the stock blocks gave ours all of the radio's tags."""
    for _ in range(5):
        run = Run(plan, Path(tempfile.mkdtemp(dir=folder)), second)
        if not run.lost_a_late_tag():
            return run
    raise AssertionError("the stock blocks lost one of the radio's tags in every run")


def findings(plan, folder):
    runs = []
    for second in (False, True):
        runs.append(sound_run(plan, folder, second))
        counts = list(items_and_tags(runs[-1]))
        yield from counts
        if not all(held for check, _, held, _ in counts if check == "items"):
            return  # streams of different lengths have no values to compare
        yield from joins(runs[-1])
    if len(runs[0].samples.items):  # an empty stream has no train
        yield from chunking(*runs)
        for check in (radio_time, sinks, cuts, against_arrays):
            yield from check(runs[0])
        yield from steady_against_numpy(runs[0])
        yield from sparse_against_numpy(runs[0])


def judge(plan, folder):
    """The faults of a plan's flowgraph, and how often each check was made."""
    faults, made = [], Counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of coarse thresholds and saturation
        for check, index, held, found in findings(plan, folder):
            made[check] += 1
            if not held:
                faults.append(f"{check}: node {index}, {plan.nodes[index].kind}: {found}")
    return faults, made
