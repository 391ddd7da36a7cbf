# SPDX-License-Identifier: GPL-3.0-or-later
"""The circuits, in Amaranth. lib/core/operate/circuit.cc is the model of `core`."""

import re
from collections.abc import Sequence
from typing import Any

from amaranth import Cat, ClockDomain, Const, Module, Mux, Signal, signed
from amaranth.back import verilog
from amaranth.lib.memory import Memory

from .plan import Input, Plan
from .words import FUNCTIONS, Code, Step, Word, shifted


def _divider(m: Module, port: Input, start: Any, interval: Any) -> Any:
    """dividend // interval, a bit in each cycle after `start`."""
    bits = port.quotient_bits
    divisor, remainder = (Signal.like(interval, name=f"{port.name}_{n}") for n in ("by", "left"))
    quotient = Signal(bits, name=f"{port.name}_quotient")  # the dividend leaves as it enters
    to_go = Signal(range(bits + 1), name=f"{port.name}_to_go")
    trial = Cat(quotient[-1], remainder)
    less = trial - divisor
    with m.If(start):
        m.d.sync += [divisor.eq(interval), to_go.eq(bits)]
        m.d.sync += Cat(quotient, remainder).eq(port.dividend)
    with m.Elif(to_go != 0):
        m.d.sync += [remainder.eq(Mux(less[-1], trial, less)), to_go.eq(to_go - 1)]
        m.d.sync += quotient.eq(Cat(~less[-1], quotient))
    return quotient


class _Reader:
    """One input's wires to its level, `plan.latency` - 1 ticks later."""

    def __init__(self, m: Module, plan: Plan, index: int, tick: Any, now: Any) -> None:
        port = plan.inputs[index]

        def signal(name: str, shape: Any = 1) -> Any:
            return Signal(shape, name=f"{port.name}_{name}")

        self.wires = pos, neg = signal("pos"), signal("neg")
        since = signal("since", range(plan.longest + 1))
        accepted = tick & (pos ^ neg) & (since >= port.shortest)
        negative, dividing = signal("negative"), signal("dividing")
        quotient = _divider(m, port, accepted, since)
        divided = tick & dividing & (since == plan.division)
        with m.If(accepted):
            m.d.sync += [since.eq(1), negative.eq(neg), dividing.eq(1)]
        with m.Elif(tick & (since != plan.longest)):
            m.d.sync += [since.eq(since + 1), dividing.eq(dividing & ~divided)]

        # Each entry has the time at which it leaves.
        entry = Cat(quotient, negative, (now + plan.longest)[: len(now)])
        address = range(max(plan.queue_depth, 2))
        head, tail = signal("head", address), signal("tail", address)
        count, due = signal("count", range(plan.queue_depth + 1)), signal("due")
        queue = m.submodules[f"{port.name}_queue"] = Memory(
            shape=len(entry), depth=1 << len(head), init=[]
        )
        write, read = queue.write_port(), queue.read_port()
        full = count == plan.queue_depth
        push, pop = divided & ~full, tick & due
        m.d.comb += [
            write.addr.eq(tail),
            write.data.eq(entry),
            write.en.eq(push),
            read.addr.eq(head),
        ]
        m.d.sync += [tail.eq(tail + push), head.eq(head + pop), count.eq(count + push - pop)]
        size, sign, leaves = (
            read.data[: len(quotient)],
            read.data[len(quotient)],
            read.data[-len(now) :],
        )
        m.d.sync += due.eq((count != 0) & (leaves == now))

        self.level = signal("level", signed(plan.words[index].bits))
        playing = Mux(count != 0, size, 0)
        m.d.sync += self.level.eq(port.rest + Mux(sign, -playing, playing))
        self.busy = dividing | (count != 0)
        self.overflow = (tick & (pos | neg) & ~accepted) | (divided & full)


def _formula(m: Module, levels: Sequence[Any], steps: Sequence[Step], words: Sequence[Word]) -> Any:
    """A register for each step. They settle between ticks."""
    values = list(levels)
    for code, operands, lefts, value in steps:
        if code == Code.CONSTANT:
            values.append(Const(value))
            continue
        x, y = (shifted(values[i], left) for i, left in zip(operands, lefts, strict=False))
        if code in (Code.MIN, Code.MAX):
            result = Mux(x < y, x, y) if code == Code.MIN else Mux(x < y, y, x)
        else:
            result = FUNCTIONS[code](x, y)
        word = Signal(signed(words[len(values)].bits), name=f"word{len(values)}")
        wired = words[len(values)].depth == words[operands[0]].depth  # it only adds 0
        m.d["comb" if wired else "sync"] += word.eq(shifted(result, lefts[2]))
        values.append(word)
    return values[-1]


class _Front:
    """All the inputs. Their `levels` count at each tick at which `counts` is high."""

    def __init__(self, plan: Plan) -> None:
        m = self.module = Module()
        tick, started = Signal(name="tick"), Signal(name="started")
        now = Signal(range(plan.latency), name="now")
        readers = [_Reader(m, plan, i, tick, now) for i in range(len(plan.inputs))]
        # It stands still while no level waits, so that an idle circuit is quiet.
        with m.If(tick & (~started | Cat(reader.busy for reader in readers).any())):
            m.d.sync += [now.eq(now + 1), started.eq(started | (now == plan.latency - 1))]
        self.levels = [reader.level for reader in readers]
        self.counts = tick & started
        self.overflow = Cat(reader.overflow for reader in readers).any()
        self.ports = [tick, *(wire for reader in readers for wire in reader.wires)]


def _text(m: Module, name: str, ports: Sequence[Any]) -> str:
    text = verilog.convert(m, name=name, ports=list(ports), emit_src=False)
    # Yosys starts its `always @*` blocks by a declaration's value, which in SystemVerilog is no
    # event. They would stay unknown there.
    text = re.sub(r"\\\$auto\$verilog_backend\S+ ", "startup", text)
    return text.replace("reg startup = 0;", "reg startup;\n  initial startup = 0;")


def core(plan: Plan) -> str:
    front = _Front(plan)
    m = front.module
    rate = _formula(m, front.levels, plan.steps, plan.words)
    y_pos, y_neg, overflow = (Signal(name=name) for name in ("y_pos", "y_neg", "overflow"))
    total = Signal(range(-plan.limit, plan.limit), name="total")
    added = Signal(signed(max(len(total), len(rate)) + 1), name="added")
    up, down = Signal(name="up"), Signal(name="down")
    ahead = total + (rate >> 1)
    rises = Mux(rate[-1], total, ahead) >= plan.trigger
    falls = Mux(rate[-1], ahead, total) <= -plan.trigger
    m.d.sync += [up.eq(rises), down.eq(falls & ~rises)]
    m.d.sync += added.eq(total + rate)

    left = added + Mux(up, -plan.threshold, Mux(down, plan.threshold, 0))
    top = left[len(total) - 1 :]
    saturated = top.any() & ~top.all()
    with m.If(front.counts):
        m.d.sync += total.eq(Mux(saturated, Mux(top[-1], -plan.limit, plan.limit - 1), left))
    m.d.sync += [y_pos.eq(front.counts & up), y_neg.eq(front.counts & down)]
    m.d.sync += overflow.eq(front.overflow | (front.counts & saturated))
    return _text(m, "pulse_core", [*front.ports, y_pos, y_neg, overflow])


def reconstructor(plan: Plan, period: int, shift: int, bits: int) -> str:
    """Each sample is the sum of the levels of `period` ticks, less its last `shift` bits."""
    front = _Front(plan)
    m, level = front.module, plan.words[0]
    total = Signal(range(period * level.low, period * level.high + 1), name="total")
    phase = Signal(range(period + 1), name="phase")
    sample = Signal(signed(bits), name="sample")
    valid, overflow = Signal(name="valid"), Signal(name="overflow")
    added = total + front.levels[0]
    last = phase == period - 1
    with m.If(front.counts & last):
        m.d.sync += [sample.eq(shifted(added, -shift)), total.eq(0), phase.eq(0)]
    with m.Elif(front.counts):
        m.d.sync += [total.eq(added), phase.eq(phase + 1)]
    m.d.sync += [valid.eq(front.counts & last), overflow.eq(front.overflow)]
    return _text(m, "pulse_reconstructor", [*front.ports, sample, valid, overflow])


def on_samples(levels: int, steps: Sequence[Step], words: Sequence[Word]) -> str:
    """The same formula on samples, which it takes at each `tick`."""
    m, tick = Module(), Signal(name="tick")
    given = [Signal(signed(words[i].bits), name=f"x{i}") for i in range(levels)]
    held = [Signal.like(x, name=f"{x.name}_held") for x in given]
    with m.If(tick):
        m.d.sync += [own.eq(x) for own, x in zip(held, given, strict=True)]
    y = Signal(signed(words[-1].bits), name="y")
    m.d.comb += y.eq(_formula(m, held, steps, words))
    return _text(m, "sample_core", [tick, *given, y])


def synchroniser() -> str:
    m, tick = Module(), Signal(name="tick")
    given = [Signal(name=name) for name in ("async_pos", "async_neg")]
    outputs = [Signal(name=name) for name in ("pos", "neg")]
    crowded = Signal(name="crowded")
    again = []
    for wire, output in zip(given, outputs, strict=True):
        # The pulse itself clocks a toggle, so it may be far shorter than a cycle.
        domain = ClockDomain(f"{output.name}_edge", reset_less=True, local=True)
        m.domains += domain
        m.d.comb += domain.clk.eq(wire)
        toggle = Signal(name=f"{output.name}_toggle")
        m.d[domain.name] += toggle.eq(~toggle)
        stages = Signal(3, name=f"{output.name}_stages", reset_less=True)
        m.d.sync += stages.eq(Cat(toggle, stages))
        came, waits = stages[1] ^ stages[2], Signal(name=f"{output.name}_waits")
        m.d.sync += waits.eq(came | (waits & ~tick))
        m.d.comb += output.eq(waits | crowded)
        again.append(came & waits)
    m.d.sync += crowded.eq((crowded | Cat(again).any()) & ~tick)
    return _text(m, "pulse_synchroniser", [tick, *given, *outputs])
