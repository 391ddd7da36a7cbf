# SPDX-License-Identifier: GPL-3.0-or-later
"""From a seed to the description of a flowgraph."""

from dataclasses import dataclass, field
from typing import NamedTuple

from random_blocks import ARGUMENTS, ENDS, OPERATORS, SOURCES, Dice
from random_radio import SHAPES, Radio, draw_radio


class Port(NamedTuple):
    node: int
    output: int


@dataclass
class Node:
    kind: str
    args: dict  #: the block's own, with time in sample periods
    inputs: list = field(default_factory=list)
    outputs: int = 0
    skipped: int = 0  #: items that the skipheads up to here have dropped
    from_radio: bool = False
    #: a source's "shape", the "rail" of a complex radio that an encoder_f takes, or the stock
    #: block in which a reconstructor's output meets the radio's samples again
    option: str | None = None


@dataclass
class Plan:
    seed: int
    radio: Radio
    chunk: int  #: the most items from a call of work, in the second run
    pulses_per_tag: int  #: in the second run
    nodes: list = field(default_factory=list)

    @property
    def rate(self):
        """Of the pulse streams, as they begin."""
        return self.radio.rate * self.radio.ratios[-1]

    def ports(self):
        return [Port(i, k) for i, node in enumerate(self.nodes) for k in range(node.outputs)]

    def __str__(self):
        head = f"seed {self.seed}: chunk {self.chunk}, {self.pulses_per_tag} pulses a tag"
        return "\n".join([head, str(self.radio), *(f"{i} {n}" for i, n in enumerate(self.nodes))])


def draw_arguments(dice, names):
    return {name: ARGUMENTS[name](dice) for name in names.split()}


def draw_converter(dice, steady):
    if steady:
        return {}
    args = {"threshold": dice.between(0.3, 10)}
    args["max_interval"] = dice.one_of(2048, 2048, 2048, 4, 90, 25_000)
    if dice.chance(0.4):
        extras = {
            "leak": dice.between(1e-4, 0.02),
            "refractory": args["threshold"] * dice.between(0.01, 0.3),
            "clock": dice.one_of(1 / 512, 0.1, 1, 6.5),
            "bias": dice.one_of(1.5, -2, 0.3),
        }
        args |= {name: value for name, value in extras.items() if dice.chance(0.4)}
    return args


def draw_source(dice, plan, steady):
    radio = plan.radio
    kinds = ["encoder_f", "encoder_c"] if radio.is_complex else ["encoder_f"]
    # Other sources must match the radio's length and rate, and so must know them.
    if plan.nodes and radio.items > 1 and not radio.stages and not radio.count("rate"):
        kinds = [kind for kind in SOURCES if kind != "encoder_c"]
    kind, args = dice.one_of(*kinds), draw_converter(dice, steady)
    node = Node(kind, args, outputs=SOURCES[kind], from_radio=kind.startswith("encoder"))
    if kind in ("constant_source", "oscillator"):
        args |= draw_arguments(dice, "frequency" if kind == "oscillator" else "value")
        return node
    node.option = dice.one_of("real", "imag") if node.from_radio else dice.one_of(*SHAPES)
    if not steady:
        args["interpolation"] = dice.one_of("linear", "hold")
        if node.from_radio and "bias" not in args and dice.chance(0.1):
            args |= {"target_rate": dice.between(0.05, 1), "min_threshold": 0.2}
    return node


def draw_reader(dice, plan, kind, inputs, args, outputs=0):
    """A node on ports of one length: a block that ends early would stop all that feed it."""
    ports = plan.ports()
    first = ports[-1] if dice.chance(0.6) else dice.one_of(*ports)
    skipped = plan.nodes[first.node].skipped
    peers = [port for port in ports if plan.nodes[port.node].skipped == skipped]
    chosen = [first, *(dice.one_of(*peers) for _ in range(inputs - 1))]
    from_radio = any(plan.nodes[port.node].from_radio for port in chosen)
    return Node(kind, args, chosen, outputs, skipped, from_radio)


def draw_end(dice, plan):
    kind = dice.one_of("reconstructor_f", "reconstructor_f", *ENDS)
    names = {"inner_product": "window method"}.get(
        kind, "method" if "reconstructor" in kind else ""
    )
    node = draw_reader(dice, plan, kind, ENDS[kind], draw_arguments(dice, names))
    if kind == "switched_copy":
        left = plan.radio.items * plan.radio.ratios[-1] - node.skipped
        if left < 50:
            return draw_end(dice, plan)
        off = int(dice.uniform(0.1, 0.4) * left)
        node.args = {"off": off, "on": off + int(dice.between(1, 0.4 * left))}
    if kind.startswith("reconstructor"):
        if dice.chance(0.2):
            node.args = {"method": "bandlimited", "bandwidth": dice.between(0.002, 0.1)}
        node.option = dice.one_of(None, "subtract", "subtract", "two-input sink")
    return node


def draw_plan(seed):
    dice = Dice(seed)
    # Long streams outgrow the buffers, and pass the place where the kernels move their origin.
    lengths = [dice.one_of(0, 1, 2, 3, 64, 65), dice.integers(17_000, 80_000)]
    items = int(dice.one_of(*lengths, *[dice.between(100, 12_000)] * 5))
    share_steady = dice.one_of(0, 0.5, 1)
    all_steady = share_steady == 1 and dice.chance(0.7)  # so any level will do
    radio = draw_radio(dice, items, dice.between(1e-4, 1e3) if all_steady else 1)
    if items > 2000:
        plan = Plan(seed, radio, dice.one_of(127, 1000, 4099), dice.one_of(30, 500, 60_000))
    else:
        plan = Plan(seed, radio, dice.one_of(3, 17, 100), dice.one_of(1, 5, 60_000))

    for _ in range(dice.integers(1, 4)):
        plan.nodes.append(draw_source(dice, plan, dice.chance(share_steady)))
    skip = int(dice.between(1, max(radio.items * radio.ratios[-1] / 4, 1)))
    for _ in range(dice.one_of(0, 1, 2, 3, 4, 5, 6, 10)):
        if items > 100 and dice.chance(0.08):
            node = draw_reader(dice, plan, "skiphead", 1, {"items": skip}, 1)
            node.skipped += skip
            if node.skipped > 2 * skip:
                continue
        else:
            kind = dice.one_of(*OPERATORS)
            row = OPERATORS[kind]
            args = draw_arguments(dice, row.arguments)
            if all_steady and "method" in args:
                args |= {"method": dice.one_of("auto", "exact"), "threshold": None}
            node = draw_reader(dice, plan, kind, row.inputs, args, row.outputs)
        plan.nodes.append(node)
    for _ in range(dice.integers(1, 4)):
        plan.nodes.append(draw_end(dice, plan))
    return plan
