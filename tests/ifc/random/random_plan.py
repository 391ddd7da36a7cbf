# SPDX-License-Identifier: GPL-3.0-or-later
"""From a seed to the description of a flowgraph."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from random_blocks import ARGUMENTS, BRIEF, ENDS, OPERATORS, SOURCES, TRUNK_OPERATORS, Dice
from random_radio import SHAPES, Radio, draw_radio

MOST_ITEMS = 150_000  #: behind a rate changer


class Port(NamedTuple):
    node: int
    output: int


class Route(NamedTuple):
    """What becomes of a source's items on their way to a port."""

    steps: tuple = ()  #: each skips so many items, and multiplies their rate by a ratio

    def then(self, skip, ratio):
        return self if (skip, ratio) == (0, 1) else Route((*self.steps, (skip, ratio)))

    @property
    def skipped(self):
        return sum(skip for skip, _ in self.steps)

    @property
    def ratio(self):
        return math.prod(ratio for _, ratio in self.steps)

    @property
    def changes_rate(self):
        return any(ratio != 1 for _, ratio in self.steps)

    def carry(self, items, marks):
        """How many of so many items arrive, and at which of them the tags of `marks` do."""
        for skip, ratio in self.steps:
            items = math.ceil(max(items - skip, 0) * ratio)
            places = ((mark - skip) * ratio for mark in marks if mark >= skip)
            marks = [min(math.floor(place + Fraction(1, 2)), items - 1) for place in places]
        return items, marks


@dataclass
class Node:
    kind: str
    args: dict  #: the block's own, with time in its input's sample periods
    inputs: list = field(default_factory=list)
    outputs: int = 0
    route: Route = field(default_factory=Route)  #: up to its outputs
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
    #: how the second run's blocks came to start again: after a whole "run", or at an "unlock"
    restart: str | None = None
    locked_at: int = 0  #: the radio's items before that

    @property
    def rate(self):
        """Of the pulse streams, as they begin."""
        return self.radio.rate * self.radio.ratios[-1]

    def rate_of(self, node):
        return self.rate * node.route.ratio

    def rate_into(self, node):
        return self.rate_of(self.nodes[node.inputs[0].node] if node.inputs else node)

    def length(self, node):
        """About how many items it gives."""
        items = self.radio.items * self.radio.ratios[-1]
        for skip, ratio in node.route.steps:
            items = (items - skip) * ratio
        return items

    def ports(self):
        return [Port(i, k) for i, node in enumerate(self.nodes) for k in range(node.outputs)]

    def __str__(self):
        head = f"seed {self.seed}: chunk {self.chunk}, {self.pulses_per_tag} pulses a tag"
        head += f", restart {self.restart}, locked at {self.locked_at}"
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


def draw_reader(dice, plan, kind, inputs, args, outputs=0, shared=False):
    """A node on ports of one length: a block that ends early would stop all that feed it."""
    ports = plan.ports()
    first = ports[-1] if dice.chance(0.6) else dice.one_of(*ports)
    route = plan.nodes[first.node].route
    peers = [first] if shared else [port for port in ports if plan.nodes[port.node].route == route]
    chosen = [first, *(dice.one_of(*peers) for _ in range(inputs - 1))]
    from_radio = any(plan.nodes[port.node].from_radio for port in chosen)
    ratio = args.get("ratio", Fraction(1, args.get("decimation", 1)))
    return Node(kind, args, chosen, outputs, route.then(args.get("items", 0), ratio), from_radio)


def draw_operator(dice, plan, kind, all_steady, shared=False):
    row = OPERATORS[kind]
    args = draw_arguments(dice, row.arguments)
    if all_steady and "method" in args:
        args |= {"method": dice.one_of("auto", "exact"), "threshold": None}
    return draw_reader(dice, plan, kind, row.inputs, args, row.outputs, shared)


def draw_end(dice, plan, shared=False):
    kind = dice.one_of("reconstructor_f", "reconstructor_f", *ENDS)
    names = {"inner_product": "window method"}.get(
        kind, "method" if "reconstructor" in kind else ""
    )
    node = draw_reader(dice, plan, kind, ENDS[kind], draw_arguments(dice, names), shared=shared)
    if kind == "switched_copy":
        left = plan.length(node)
        if left < 50:
            return draw_end(dice, plan, shared)
        off = int(dice.uniform(0.1, 0.4) * left)
        node.args = {"off": off, "on": off + int(dice.between(1, 0.4 * left))}
    if kind.startswith("reconstructor"):
        if dice.chance(0.2):
            node.args = {"method": "bandlimited", "bandwidth": dice.between(0.002, 0.1)}
        if not node.route.changes_rate:
            node.option = dice.one_of(None, "subtract", "subtract", "two-input sink")
    return node


def draw_trunk(dice, plan, share_steady, all_steady, items):
    """Sources, and blocks that keep their rate."""
    radio = plan.radio
    for _ in range(dice.integers(1, 4)):
        plan.nodes.append(draw_source(dice, plan, dice.chance(share_steady)))
    skip = int(dice.between(1, max(radio.items * radio.ratios[-1] / 4, 1)))
    for _ in range(dice.one_of(0, 1, 2, 3, 4, 5, 6, 10)):
        if items > 100 and dice.chance(0.08):
            node = draw_reader(dice, plan, "skiphead", 1, {"items": skip}, 1)
        else:
            node = draw_operator(dice, plan, dice.one_of(*TRUNK_OPERATORS), all_steady)
        if node.route.skipped <= 2 * skip:
            plan.nodes.append(node)
    for _ in range(dice.integers(1, 4)):
        plan.nodes.append(draw_end(dice, plan))


def draw_branches(dice, plan, all_steady):
    """More blocks on the trunk's ports: mostly those that it lacks, and often on one port twice."""
    lacking = [kind for kind in OPERATORS if kind not in TRUNK_OPERATORS]
    for _ in range(count := dice.one_of(0, 1, 2, 3, 4)):
        if dice.chance(0.08):
            node = draw_reader(dice, plan, "skiphead", 1, {"items": int(dice.between(1, 50))}, 1)
            fits = plan.length(node) > 100
        else:
            kind = dice.one_of(*(lacking if dice.chance(0.6) else OPERATORS))
            node = draw_operator(dice, plan, kind, all_steady, shared=dice.chance(0.3))
            fits = plan.length(node) < MOST_ITEMS and 1 / 1000 < node.route.ratio < 20
        if fits:
            plan.nodes.append(node)
    if count:
        plan.nodes.append(draw_end(dice, plan, shared=dice.chance(0.3)))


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
    draw_trunk(dice, plan, share_steady, all_steady, items)

    # With dice of their own, the branches can change and leave each seed's trunk as it is.
    dice = Dice([seed, 1])
    draw_branches(dice, plan, all_steady)
    plan.restart = dice.one_of(None, None, "run", "unlock" if radio.items > 1 else None)
    plan.locked_at = int(dice.uniform(0.5, 1) * radio.items)
    for node in plan.nodes:
        if node.kind.startswith("encoder") and not node.args and dice.chance(0.4):
            node.args |= {"gate_level": plan.radio.level * dice.between(0.05, 1), **BRIEF}
    return plan
