# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks of each block's values, given what went into it: by the array functions, and by NumPy.

Each check yields (what was checked, of which node, whether it held, what was found).
"""

import numpy as np
from gnuradio import ifc
from random_blocks import OPERATORS, in_seconds
from random_build import played
from random_plan import Port
from scipy import ndimage

FLOAT32 = 1e-6  #: a few roundings, over the peak
ROUNDING = 2.0**-29  #: a few roundings of a time in a stream, in sample periods
TIED_TO_A_RATE = {"fir", "one_pole", "converter", "decimating_fir", "channel_filter", "phase"}
TIED_TO_A_RATE |= {"iir", "dc_blocker", "fm_demodulator", "agc", "resampler", "squelch"}


def close(got, wanted, tolerance):
    if len(got) != len(wanted):
        return False, f"{len(got)} values, not {len(wanted)}"
    error = np.abs(got - wanted)
    wrong = np.flatnonzero(~(error <= tolerance))
    if not len(wrong):
        return True, ""
    at = wrong[0]
    return False, f"{len(wrong)} of {len(got)} are off; at {at}, {got[at]:.9g} for {wanted[at]:.9g}"


def peak(*signals):
    return max(np.nanmax(np.abs(x), initial=1e-30) for x in signals)


def faintest(train):
    """Behind its bias, a fainter signal than this has the same rounding errors."""
    return 1e-3 * max(abs(event.bias) for event in train.events)


def rails(x):
    return list(x) if isinstance(x, tuple) else [x]


def outputs_of(run, index):
    return [run.taps[Port(index, k)] for k in range(run.plan.nodes[index].outputs)]


def source_samples(run, index):
    """What each output of a source stands for."""
    node, x = run.plan.nodes[index], run.samples.items
    match node.kind:
        case "encoder_f":
            return [getattr(x, node.option) if np.iscomplexobj(x) else x]
        case "encoder_c":
            return [x.real, x.imag]
        case "constant_source":
            return [np.full(len(x), node.args["value"])]
        case "oscillator":
            phase = 2 * np.pi * node.args["frequency"] * np.arange(len(x))
            return [np.cos(phase), np.sin(phase)]
    return [played(run.plan, index).astype(float)]


def pulse_area(train, times):
    """The sum of the pulses' signed thresholds, up to each time."""
    counts = np.diff([*(event.index for event in train.events), len(train)])
    sizes = np.repeat([event.threshold for event in train.events], counts)
    return np.r_[0, np.cumsum(sizes * train.polarities)][train.times.searchsorted(times, "right")]


def level_noise(train, rate, n):
    """For each of n samples, what a bias makes of the rounding of the pulses' times."""
    starts, biases = np.array([(event.time, abs(event.bias)) for event in train.events]).T
    now = np.maximum(starts.searchsorted(np.arange(n) / rate, "right") - 1, 0)
    return ROUNDING * ndimage.maximum_filter1d(biases[now], 5)


def least_near(x):
    return ndimage.minimum_filter1d(x, 3)


def quotient_doubt(trains, limit, rate):
    """A small divisor magnifies the noise of the levels, up to the limit."""
    divisor = least_near(abs(ifc.reconstruct(trains[-1], rate)))
    *above, below = (level_noise(train, rate, len(divisor)) for train in trains)
    return np.minimum((limit * below + sum(above)) / np.maximum(divisor, 1e-200), 2 * limit)


def phase_doubt(trains, rate):
    """So does a small magnitude. Where Q is noise and I is negative, noise picks pi or -pi."""
    i, q = (ifc.reconstruct(train, rate) for train in trains)
    of_i, of_q = (level_noise(train, rate, len(i)) for train in trains)
    doubt = (of_i + of_q) / np.maximum(least_near(np.hypot(i, q)), 1e-200)
    on_the_cut = (least_near(abs(q)) < of_q) & (least_near(i) < 0)
    return np.where(on_the_cut, 2 * np.pi, np.minimum(doubt, 2 * np.pi))


def turn_doubt(trains, rate):
    """Likewise for the angle between two samples, which has its cut at a half turn."""
    i, q = (ifc.reconstruct(train, rate) for train in trains)
    noise = sum(level_noise(train, rate, len(i)) for train in trains) + 1e-9 * peak(i, q)
    doubt = 2 * noise / np.maximum(least_near(np.hypot(i, q)), 1e-200)
    on_the_cut = np.pi - abs(OPERATORS["fm_demodulator"].numpy(i, q)) <= doubt
    return np.where(on_the_cut, 2 * np.pi, np.minimum(doubt, 2 * np.pi))


def pole_doubt(train, result, cutoff, rate):
    """A low-pass follows its curve by cubics, which are exact only over an input's whole cell.

    Whether a cell begins a new cubic depends on the last bit of its level.
    """
    x, y = (ifc.reconstruct(a, rate) for a in (train, result))
    cell = max(event.grid for event in train.events) * rate
    aligned = cell == 1 and all(abs((e.time * rate + 0.5) % 1 - 0.5) < 1e-6 for e in starts(train))
    step = min(2 * np.pi * cutoff * cell, 0.5)  # in time constants
    return (not aligned) * step**4 / 384 * ndimage.maximum_filter1d(abs(x - y), 5)


def starts(train):
    return [event for event in train.events if event.kind != "change"]


def doubt_of(run, node, result):
    """How far each of an operator's samples may be from the array function's, for a cause."""
    trains, rate = [run.taps[port].train for port in node.inputs], run.plan.rate_of(node)
    if "limit" in node.args:
        return quotient_doubt(trains, node.args["limit"], rate)
    if node.kind == "phase":
        return phase_doubt(trains, rate)
    if node.kind == "fm_demodulator":
        return turn_doubt(trains, rate)
    if node.kind == "one_pole":
        return pole_doubt(trains[0], result, node.args["cutoff"], rate)
    return np.zeros(result.sample_count(rate))


def same_pulses(got, wanted, rate):
    """Whether two trains differ only as far as a stream rounds each time."""
    sizes = (
        [(e.index, e.threshold, e.bias) for e in a.events if e.index < len(a)]
        for a in (got, wanted)
    )
    if not np.array_equal(*sizes) or not np.array_equal(got.polarities, wanted.polarities):
        return False, f"{got}, not {wanted}"
    return close(got.times * rate, wanted.times * rate, ROUNDING)


def same_signal(run, node, got, wanted, scale, error):
    """Whether two trains differ by no more than the rounding of their times explains."""
    rate = run.plan.rate_of(node)
    # Some trains are all but unreadable, and the same pulses need no reading.
    if (result := same_pulses(got, wanted, min(rate, run.plan.rate_into(node))))[0]:
        return result
    if node.kind == "rate_changer":
        return result
    doubt = doubt_of(run, node, wanted)
    if all(event.steady for event in got.events):
        y, z = (ifc.reconstruct(train, rate) for train in (got, wanted))
        return close(y, z, error * peak(z, scale) + doubt)
    # A signal that only just reaches the threshold may fire in one and not in the other.
    times = np.union1d(got.times, wanted.times)
    blur = np.add.outer([-got.clock, 0, got.clock], [-0.01 / rate, 0.01 / rate]).reshape(-1, 1)
    times = times[times < got.end - 2 * blur.max()]
    near = pulse_area(wanted, times + blur)
    area = pulse_area(got, times)
    most = 2.001 * max(event.threshold for event in got.events)
    most += np.interp(times * rate, np.arange(len(doubt)) - 0.5, np.cumsum(doubt)) / rate
    return close(area, np.clip(area, near.min(0), near.max(0)), most)


def endless(run, index):
    """The trains of a constant source or an oscillator, to some way past the stream's end."""
    node, rate = run.plan.nodes[index], run.plan.rate
    make = ifc.constant if node.kind == "constant_source" else ifc.oscillate
    duration = (len(run.samples.items) + 100) / rate
    return rails(make(duration=duration, samp_rate=rate, **in_seconds(node.args, rate)))


def by_arrays(run, index):
    """What the array functions give for a node, or None if none does its job."""
    plan, node = run.plan, run.plan.nodes[index]
    rate, trains = plan.rate_into(node), [run.taps[port].train for port in node.inputs]
    args = in_seconds(node.args, rate)
    duration = len(run.samples.items) / plan.rate
    match node.kind:
        case "constant_source" | "oscillator":
            return [train[:duration] for train in endless(run, index)]
        case "encoder_f" | "encoder_c" if plan.radio.restarts or "target_rate" in args:
            return None
        case "encoder_f" | "encoder_c" if "gate_level" in args and plan.radio.count("retune"):
            return None  # the gate learns the offset again at a retune, and an array has none
        case "encoder_c" if "gate_level" in args:
            return rails(ifc.encode(run.samples.items, rate, **args))
        case "encoder_f" | "encoder_c" | "train_source" | "file_source":
            return [ifc.encode(x, rate, **args) for x in source_samples(run, index)]
        case "reconstructor_f" | "reconstructor_c" if not plan.radio.count("rate"):
            train = ifc.IQ(*trains) if len(trains) == 2 else trains[0]
            return ifc.reconstruct(train, rate, **args)
        case "inner_product":
            return ifc.inner(*trains, args["method"])
        case kind if kind in TIED_TO_A_RATE and plan.radio.count("rate"):
            return None  # an array has one samp_rate, and its cells cannot overlap at a new one
        case kind if kind in OPERATORS:
            return rails(OPERATORS[kind].array(*trains, **args))
    return None


def against_arrays(run):
    for index, node in enumerate(run.plan.nodes):
        inputs, rate = [run.taps[port] for port in node.inputs], run.plan.rate_of(node)
        if node.args.get("method") == "exact" and not all(tap.train.grid for tap in inputs):
            continue  # a function refuses what a block reads by "hold"
        # Sparse pulses leave samples open, and a stream settles those over shorter stretches.
        open_samples = node.args.get("method") == "exact" and not all(
            tap.train.steady for tap in inputs
        )
        if open_samples and any(tap.train.steady for tap in outputs_of(run, index)):
            continue
        if (wanted := by_arrays(run, index)) is None:
            continue
        read = [tap.read.items for tap in inputs]
        scale = peak(0, *read, *(faintest(tap.train) for tap in inputs))
        if node.kind == "inner_product":
            # The function counts the first and last held samples for whole cells.
            edges = max(tap.train.grid for tap in inputs)
            # A train that was cut ends in half a cell that has no sample.
            a, b = (peak(ifc.reconstruct(t.train, 4 * rate), faintest(t.train)) for t in inputs)
            most = a * b * (1e-5 * inputs[0].train.end + edges)
            total = run.ends[index].items.sum(keepdims=True)
            yield "integral as arrays", index, *close(total, np.array([wanted]), most)
        elif index in run.ends and open_samples:
            most = 2 * max(tap.train.threshold for tap in inputs) * rate
            areas = np.cumsum(run.ends[index].items), np.cumsum(wanted)
            yield "areas as arrays", index, *close(*areas, most)
        elif index in run.ends:
            most = (1e-3 if "bandwidth" in node.args else 1e-5) * peak(wanted, scale)
            yield "samples as arrays", index, *close(run.ends[index].items, wanted, most)
        else:
            # Reading a sparse train magnifies the rounding of its times.
            error = FLOAT32 if all(tap.train.steady for tap in inputs) else 1e-4
            for tap, train in zip(outputs_of(run, index), wanted, strict=True):
                result = same_signal(run, node, tap.train, train, scale, error)
                yield "pulses as arrays", index, *result


def formula(node, signals):
    args = {k: v for k, v in node.args.items() if k not in ("method", "threshold")}
    return rails(OPERATORS[node.kind].numpy(*signals, **args))


def pauses(run, node):
    return any(event.paused for port in node.inputs for event in run.taps[port].train.events)


def steady_against_numpy(run):
    """Steady trains on the samples' own grid do arithmetic on samples."""
    radio, on_grid = run.plan.radio, set()
    for index, node in enumerate(run.plan.nodes):
        if node.args.get("threshold") or node.args.get("method", "auto") not in ("auto", "exact"):
            continue
        if not all(port.node in on_grid for port in node.inputs):
            continue
        read = [run.taps[port].read.items for port in node.inputs]
        rate = run.plan.rate_of(node)
        if node.kind == "inner_product" and not (radio.restarts or node.route.skipped):
            y, window = run.ends[index].items * rate, node.args["window"]
            most = FLOAT32 * peak(read[0]) * peak(read[1]) * window
            whole = int((len(read[0]) - 0.5) / window)  # the windows that end within the cells
            edges = np.arange(whole + 1) * window
            area = np.r_[0, np.cumsum(read[0] * read[1])]
            wanted = np.diff(np.interp(edges, np.arange(len(area)) - 0.5, area))
            yield "windows as NumPy", index, *close(y[:whole], wanted, most)
        if not node.outputs:
            continue
        delay = node.args.get("seconds", 0)
        if not (delay % 1 or (delay and radio.count("rate")) or node.args.get("ratio", 1) != 1):
            on_grid.add(index)
        if node.kind == "skiphead" or (node.kind == "agc" and pauses(run, node)):
            continue
        if read and OPERATORS[node.kind].memory and radio.restarts:
            continue  # it begins again there
        wanted = formula(node, read) if read else source_samples(run, index)
        # Rounding is in proportion to the terms of a sum, however small the sum.
        terms = formula(node, np.abs(read)) if read else []
        most = FLOAT32 * peak(*wanted, *terms, *read)
        is_filter = node.kind in ("fir", "one_pole") or (
            node.kind == "decimating_fir" and node.args["decimation"] == 1
        )
        for tap, y in zip(outputs_of(run, index), wanted, strict=True):
            # A train starts within a cell, whose sample is then the mean over the rest of it.
            # One that a delay cuts off after a single sample has too few pulses to fix it.
            start = max(event.time for event in tap.train.events if event.index == 0)
            first = int(start * rate + 1e-6) if delay else 0
            if not (delay % 1 or is_filter or 0 < first == len(y) - 1):
                first = -1
            if node.kind == "rate_changer" and start > 0:
                first = int((start - tap.train.grid / 2) * rate + 0.5)
            judged = (np.arange(len(y)) != first) & ~np.isnan(y)
            # A gate drops only blocks of 64 samples whose RMS is below its level, about an offset.
            judged &= (tap.read.items != 0) | (
                abs(y - np.median(y)) > 16 * node.args.get("gate_level", -1)
            )
            if node.kind == "fm_demodulator":
                judged &= turn_doubt([run.taps[port].train for port in node.inputs], rate) < most
            yield "steady as NumPy", index, *close(tap.read.items[judged], y[judged], most)


def is_plain(train):
    return not (train.leak or train.refractory or train.clock or train.bias or train.changes)


def held_level(train, times):
    """Each pulse's area, spread evenly over its interval."""
    begins = np.maximum(
        np.r_[train.start - train.lead, train.times[:-1]], train.times - train.max_interval
    )
    levels = train.polarities * train.threshold / (train.times - begins)
    which = train.times.searchsorted(times)
    return np.where(times > np.r_[begins, np.inf][which], np.r_[levels, 0][which], 0)


def sparse_against_numpy(run):
    """The pulses' area stays within one threshold of the signal's."""
    rate = run.plan.rate
    for index, node in enumerate(run.plan.nodes):
        made = [tap.train for tap in outputs_of(run, index)]
        trains = [run.taps[port].train for port in node.inputs]
        if not made or node.route.skipped or not all(map(is_plain, made + trains)):
            continue
        if "interpolation" in node.args:
            signals = source_samples(run, index)
            times = np.arange(len(signals[0])) / rate  # here, lines and held samples agree
            areas = [(np.cumsum(x) - x / 2 - x[0] / 2) / rate for x in signals]
        elif node.args.get("method") in ("auto", "hold", "paper"):
            if OPERATORS[node.kind].memory or "limit" in node.args:
                continue
            edges = [edge for a in trains for edge in (a.times, a.times - a.max_interval)]
            cuts = np.unique(np.concatenate([[0], *edges]).clip(0))
            levels = [held_level(a, (cuts[:-1] + cuts[1:]) / 2) for a in trains]
            times, areas = cuts[1:], [np.cumsum(y * np.diff(cuts)) for y in formula(node, levels)]
        else:
            continue
        for a, area in zip(made, areas, strict=True):
            yield "sparse as NumPy", index, *close(pulse_area(a, times), area, 1.001 * a.threshold)


def away_from(cut, tap, rate):
    """Which items lie outside the interval that a cut falls in."""
    reach = 2 * np.ceil(max(tap.train.grid * rate - 1e-9, 1)) + 2 * np.ceil(tap.train.clock * rate)
    items = np.arange(len(tap.items))
    if all(np.isclose(abs(e.bias) * e.grid, 1.75 * e.threshold, atol=0) for e in tap.train.events):
        return abs(items - cut) > reach  # it ranges itself
    # Behind any other bias, samples depend on each other up to a cell with two pulses.
    fired = np.r_[0, np.flatnonzero(abs(tap.items) > tap.train.steady), len(items)]
    before, after = fired[fired < cut - reach], fired[fired > cut + reach]
    return (items < before.max(initial=0)) | (items > after.min(initial=len(items)))


def cuts(run):
    """What a skiphead or a disabled copy leaves reads as it did, but for the interval cut."""
    for index, node in enumerate(run.plan.nodes):
        if node.kind == "skiphead":
            rest, off, on = run.taps[Port(index, 0)], 0, node.args["items"]
        elif node.kind == "switched_copy":
            rest, off, on = run.switched[index], node.args["off"], node.args["on"]
            gaps = rest.read.offsets("ifc_gap")
            if on < len(run.taps[node.inputs[0]].items):  # resamplers shorten a stream
                yield "gap at a cut", index, off in gaps, f"gaps at {gaps}, and none at {off}"
        else:
            continue
        whole, rate = run.taps[node.inputs[0]], run.plan.rate_of(node)
        if whole.train.refractory and whole.train.clock:
            continue  # its intervals may be read in groups, which count from the start
        judged = away_from(on, whole, rate)
        judged[:off] = away_from(off, whole, rate)[:off]
        wanted, judged = (np.delete(x, slice(off, on)) for x in (whole.read.items, judged))
        most = np.where(judged, FLOAT32 * peak(whole.read.items), np.inf)
        yield "cut", index, *close(rest.read.items, wanted, most)
