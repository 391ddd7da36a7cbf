# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole numbers that define a circuit, from its converter, its peaks and its word lengths."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from .words import Code, Program, Step, Word

#: An input may pass its peak by this factor before its pulses come too soon.
HEADROOM = 1.25
#: Without a bias, the longest interval is so many of the shortest. A queue is then 512 deep.
_USUAL_RANGE = 511


class Input(NamedTuple):
    """An interval of D ticks has the level ±(dividend // D) + rest."""

    name: str
    shortest: int
    dividend: int
    rest: int

    @property
    def quotient_bits(self) -> int:
        return max((self.dividend // self.shortest).bit_length(), 1)


class Plan(NamedTuple):
    """As kernel::circuit_plan, with what only the Verilog needs."""

    inputs: list[Input]
    steps: list[Step]
    words: list[Word]
    longest: int
    division: int
    queue_depth: int
    threshold: int
    limit: int
    cycles_per_tick: int
    level_bits: int
    word_bits: int

    @property
    def latency(self) -> int:
        return self.longest + self.division + 1

    @property
    def trigger(self) -> int:
        return self.threshold - (self.threshold >> 12)


def area_of(threshold: float, leak: float) -> float:
    """What a pulse stands for by the paper's rule, in volt-seconds."""
    if leak * threshold >= 1:
        raise ValueError(
            f"the paper's rule needs leak * threshold < 1, not {leak * threshold:g}; lower one"
        )
    return -math.log1p(-leak * threshold) / leak if leak else threshold


def _whole(name: str, value: int | None, usual: int, least: int, most: int) -> int:
    value = usual if value is None else value
    if not (least <= value <= most and value == int(value)):
        raise ValueError(f"{name} must be a whole number from {least} to {most:,}, not {value}")
    return int(value)


def _input(name: str, peak: float, area: float, bias: float, bits: int) -> tuple[Input, Word]:
    """`area` is in volt-ticks."""
    shortest = max(int(area / (peak + abs(bias)) / HEADROOM), 1)
    exponent = math.frexp((area / shortest + abs(bias)) * (1 + 2.0 ** (2 - bits)))[1] - (bits - 1)
    dividend, rest = (round(math.ldexp(volts, -exponent)) for volts in (area, -bias))
    most = dividend // shortest
    word = Word(rest - most, rest + most, exponent, (-peak, peak))
    return Input(name, shortest, dividend, rest), word


def make_plan(
    text: str,
    peaks: Mapping[str, float],
    converter: Mapping[str, float],
    output_threshold: float,
    max_interval: float | None,
    level_bits: int | None,
    word_bits: int | None,
    queue_depth: int | None,
) -> Plan:
    clock, bias, peak = converter["clock"], converter["bias"], max(peaks.values())
    area, output_area = (
        area_of(threshold, converter["leak"]) / clock
        for threshold in (converter["threshold"], output_threshold)
    )
    ticks = area / (peak + abs(bias))
    if not 1 <= ticks < 2**24:
        raise ValueError(
            f"at the peak an interval lasts {ticks:.3g} ticks, and a circuit needs from 1 to "
            f"16 million; {'shorten' if ticks < 1 else 'lengthen'} the clock"
        )
    # A finer clock allows a higher SNR.
    level_bits = _whole(
        "level_bits", level_bits, min(max(int(ticks).bit_length() + 14, 26), 31), 3, 31
    )
    word_bits = _whole("word_bits", word_bits, min(level_bits + 4, 31), 3, 31)
    inputs, levels = zip(
        *(_input(*named, area, bias, level_bits) for named in peaks.items()), strict=True
    )

    shortest = min(each.shortest for each in inputs)
    slowest = max(each.shortest for each in inputs)
    longest = _USUAL_RANGE * slowest
    if abs(bias) > peak:
        longest = min(math.ceil(HEADROOM * area / (abs(bias) - peak)) + 1, longest)
    if max_interval is not None:
        longest = round(min(max_interval / clock, 2**41))
    if not slowest < longest <= 2**40:
        raise ValueError(
            f"max_interval must be over {slowest * clock:g} s, the shortest interval, and at most "
            "2⁴⁰ ticks: the circuit is late by that much"
        )
    queue_depth = _whole("queue_depth", queue_depth, longest // shortest + 1, 1, 2**20)

    program = Program(levels, word_bits)
    result = program.formula(text, list(peaks))
    usual = max(abs(volts + bias) for volts in program.words[result].usual)
    if usual > output_area:
        raise ValueError(
            f"the result may reach {usual:.3g} V, which takes {usual / output_area:.3g} pulses a "
            "tick, and the output has one at most; raise output_threshold, or shorten the clock"
        )
    # The accumulator keeps all of the result, and a threshold of as many bits.
    size = math.frexp(output_area)[1]
    exponent = max(min(program.words[result].exponent, size - word_bits), size - 56)
    if program.words[program.apply(Code.ADD, result, program.constant(bias), exponent)].bits > 61:
        raise ValueError("this formula's range is too wide for 64 bits; lower its degree")
    threshold = round(math.ldexp(output_area, -exponent))

    # A level takes three cycles to leave its queue, and the accumulator one to decide.
    cycles = 4 + program.words[-1].depth
    dividing = max(each.quotient_bits for each in inputs) + 1
    cycles = max(cycles, math.ceil(dividing / shortest))
    return Plan(
        list(inputs),
        program.steps,
        program.words,
        longest,
        math.ceil(dividing / cycles),
        queue_depth,
        threshold,
        1 << (4 * threshold - 1).bit_length(),
        cycles,
        level_bits,
        word_bits,
    )
