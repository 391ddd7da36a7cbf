# SPDX-License-Identifier: GPL-3.0-or-later
"""From a plan to a flowgraph, and from its run to what came out."""

import threading
from functools import cached_property

import numpy as np
from gnuradio import blocks, gr, ifc
from gnuradio.ifc.sweeps import sweep_capture
from graph_support import Graph, offsets, run, wait
from random_blocks import OPERATORS, in_seconds
from random_plan import Port
from random_radio import RATE_CHANGERS, waveform
from support import DEADLINE

RADIO_KEYS = ("rx_time", "rx_rate")


class Record:
    """The items and tags of any port."""

    def __init__(self, graph, port, letter):
        self.sink = graph.feed(self.make_sink(letter), port)
        self.dtype = complex if letter == "c" else float

    @staticmethod
    def make_sink(letter):
        return getattr(blocks, f"vector_sink_{letter}")()

    @cached_property
    def items(self):
        return np.array(self.sink.data(), self.dtype)

    @cached_property
    def tags(self):
        return self.sink.tags()

    def offsets(self, key):
        return offsets(self.tags, key)


class Laggard(gr.basic_block):
    """A sink that leaves its newest items in the buffer, and looks at their tags again."""

    LAG = 16

    def __init__(self, dtype):
        super().__init__("laggard", [dtype], None)
        self.parts, self.left = [(np.zeros(0, dtype), [])], 0

    def forecast(self, noutput_items, ninputs):
        return [self.left + 1]

    def general_work(self, input_items, output_items):
        x = input_items[0]
        self.left = min(len(x), self.LAG)
        taken = len(x) - self.left
        self.parts[-1:] = [
            (x[begin:end].copy(), self.get_tags_in_window(0, begin, end))
            for begin, end in ((0, taken), (taken, len(x)))
        ]
        self.consume(0, taken)
        return 0

    def data(self):
        return np.concatenate([items for items, _ in self.parts])

    def tags(self):
        return [tag for _, tags in self.parts for tag in tags]


class Reference(Record):
    """The radio's samples and tags, as the encoders get them.

    A resampler that stops between two outputs of one input sends that input's tags after their
    item. An encoder waits for those, and a stock sink may miss them.
    """

    @staticmethod
    def make_sink(letter):
        return Laggard(np.complex64 if letter == "c" else np.float32)


class Tap(Record):
    """A pulse port, also as a train and as the samples that a reconstructor makes of it."""

    def __init__(self, graph, port):
        super().__init__(graph, port, "b")
        self.trains = graph.feed(ifc.train_sink(), port)
        self.read = Record(graph, graph.feed(ifc.reconstructor_f(), port), "f")

    @cached_property
    def train(self):
        return self.trains.train()


class Switch(gr.sync_block):
    """Passes bytes to a stock copy, and has it disabled from the item `off` to before `on`."""

    def __init__(self, copy, off, on):
        super().__init__("switch", [np.int8], [np.int8])
        self.copy, self.due = copy, [off, on]

    def work(self, input_items, output_items):
        done = self.nitems_written(0)
        if self.due and self.copy.nitems_read(0) == self.due[0]:
            self.copy.set_enabled(not self.copy.enabled())
            del self.due[0]
        n = min([len(output_items[0]), *(item - done for item in self.due)])
        output_items[0][:n] = input_items[0][:n]
        return n


class Brake(gr.sync_block):
    """Passes so many samples, and then holds the radio until it is released."""

    def __init__(self, dtype, items):
        super().__init__("brake", [dtype], [dtype])
        self.items, self.reached, self.released = items, threading.Event(), threading.Event()

    def work(self, input_items, output_items):
        n = min(len(output_items[0]), self.items - self.nitems_written(0))
        output_items[0][:n] = input_items[0][:n]
        if n == 0:
            self.reached.set()
            self.released.wait(DEADLINE)
        return n


def remembers(plan, node):
    """Whether the block is meant to keep something through a restart, and so is made anew."""
    # An encoder keeps its last rate, and behind stages finds the first again only to its last bit.
    retimed = node.kind.startswith("encoder") and plan.radio.stages and plan.radio.count("rate")
    return node.kind in ("skiphead", "switched_copy") or "target_rate" in node.args or retimed


def played(plan, index):
    """The samples that a train source or a file source stands for."""
    shape = plan.nodes[index].option
    return waveform(shape, plan.radio.items, plan.seed + index).astype(np.float32)


class Run:
    """A plan, built and run.

    The first run taps every pulse port. The second taps only those that nothing else reads,
    and has the plan's chunks and pulses_per_tag. With a `restart`, our blocks have been at work
    before it, between another radio and other taps.
    """

    def __init__(self, plan, folder, second):
        self.plan, self.folder, self.second, self.graph = plan, folder, second, Graph()
        self.batching = {"pulses_per_tag": plan.pulses_per_tag} if second else {}
        self.blocks = {}
        graph, restart = self.graph, second and plan.restart
        if restart == "unlock":
            brake = Brake(plan.radio.samples().dtype, plan.locked_at)
            self.wire(brake)
            graph.start()
            assert brake.reached.wait(DEADLINE), "the flowgraph stalled before lock()"
            graph.lock()
            brake.released.set()
            self.wire()
            graph.unlock()
            wait(graph)
            return
        for _ in range(2 if restart else 1):
            self.wire()
            run(graph)

    def wire(self, brake=None):
        """Connect the plan's blocks, in place of all that was connected."""
        plan, radio, graph = self.plan, self.plan.radio, self.graph
        graph.disconnect_all()
        self.retired, graph.kept = graph.kept, []  # their threads may not have ended yet
        self.ports, self.ends, self.joins, self.switched, self.rails = {}, {}, {}, {}, []
        self.stream = graph.source(radio.samples(), radio.tags())
        if brake:
            self.stream = graph.feed(brake, self.stream)
        for name, up, down in radio.stages:
            stage = RATE_CHANGERS[name][1](radio.is_complex, up, down)
            self.stream = graph.feed(stage, self.stream)
        self.samples = Reference(graph, self.stream, "c" if radio.is_complex else "f")
        # The stages keep their long chunks, so that they send few tags late.
        stages = graph.kept[:] if radio.stages else []
        for index, node in enumerate(plan.nodes):
            self.add(index, node)
        read = {port for node in plan.nodes for port in node.inputs} if self.second else ()
        self.taps = {port: Tap(graph, at) for port, at in self.ports.items() if port not in read}
        for block in graph.kept if self.second else ():
            if block not in stages:
                block.set_max_noutput_items(max(plan.chunk, block.output_multiple()))

    def lost_a_late_tag(self):
        """Whether a stock block missed a tag that a resampler sent after its item."""
        sent = len(self.plan.radio.events)
        return any(len(self.samples.offsets(key)) < sent for key in RADIO_KEYS) or any(
            len(rail.tags) < len(self.samples.tags) for rail in self.rails
        )

    def path(self, index):
        return self.folder / f"{index}.ifc"

    def rail(self, name):
        """The radio's samples, as floats."""
        if not self.plan.radio.is_complex:
            return self.stream
        rail = self.graph.feed(getattr(blocks, f"complex_to_{name}")(), self.stream)
        if self.plan.radio.stages:
            self.rails.append(Record(self.graph, rail, "f"))
        return rail

    def make(self, index, node):
        rate = self.plan.rate_into(node)
        args = in_seconds(node.args, rate)
        match node.kind:
            case "encoder_f" | "encoder_c" | "constant_source" | "oscillator":
                return getattr(ifc, node.kind)(rate, **args, **self.batching)
            case "train_source":
                train = ifc.encode(played(self.plan, index), rate, **args)
                return ifc.train_source(train, **self.batching)
            case "file_source":
                ifc.save(self.path(index), ifc.encode(played(self.plan, index), rate, **args))
                return ifc.file_source(self.path(index), **self.batching)
            case "skiphead":
                return blocks.skiphead(1, args["items"])
            case "switched_copy":
                return blocks.copy(1)
            case "file_sink":
                return ifc.file_sink(self.path(index), len(node.inputs))
            case "sweep_capture":  # with one sweep for all of the stream
                span = 4 * (1 + self.plan.radio.items) / self.plan.radio.rate + 4 / rate
                return sweep_capture(len(node.inputs), span)
            case "pdu_link":  # disconnect_all() leaves a connection of messages
                sender, receiver = OPERATORS[node.kind].block()
                self.graph.msg_connect(sender, "pdus", receiver, "pdus")
                return sender, receiver
            case kind if kind in OPERATORS:
                return OPERATORS[kind].block(**args)
        return getattr(ifc, node.kind)(**args)

    def add(self, index, node):
        if index not in self.blocks or remembers(self.plan, node):
            self.blocks[index] = self.make(index, node)
        block, feed = self.blocks[index], self.graph.feed
        inputs = [self.ports[port] for port in node.inputs]
        match node.kind:
            case "encoder_f":
                feed(block, self.rail(node.option))
            case "encoder_c":
                feed(block, self.stream)
            case "pdu_link":
                sender, block = block
                feed(sender, *inputs)
                feed(block)
            case "switched_copy":
                feed(block, feed(Switch(block, **node.args), *inputs))
                self.switched[index] = Tap(self.graph, block)
            case "inner_product" | "reconstructor_f" | "reconstructor_c":
                letter = "c" if node.kind == "reconstructor_c" else "f"
                self.ends[index] = Record(self.graph, feed(block, *inputs), letter)
                if node.option:
                    self.join(index, node, block, letter)
            case _:
                feed(block, *inputs)
        for output in range(node.outputs):
            port = (block, output)
            if node.kind in ("constant_source", "oscillator"):  # they are endless
                port = feed(blocks.head(1, self.plan.radio.items), port)
            self.ports[Port(index, output)] = port

    def join(self, index, node, output, letter):
        """Bring the radio's samples and a reconstructor's together in a stock block."""
        feed, size = self.graph.feed, 8 if letter == "c" else 4
        samples = self.rail("real") if letter == "f" else self.stream
        if letter == "c" and not self.plan.radio.is_complex:
            samples = feed(blocks.float_to_complex(), samples)
        if node.route.skipped:
            samples = feed(blocks.skiphead(size, node.route.skipped), samples)
        if node.option == "subtract":
            difference = feed(getattr(blocks, f"sub_{letter}{letter}")(), samples, output)
            self.joins[index] = Record(self.graph, difference, letter)
        else:
            feed(blocks.null_sink(size), samples, output)
