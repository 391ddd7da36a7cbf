# SPDX-License-Identifier: GPL-3.0-or-later
"""From a plan to a flowgraph, and from its run to what came out."""

from functools import cached_property

import numpy as np
from gnuradio import blocks, gr, ifc
from gnuradio.ifc.sweeps import sweep_capture
from graph_support import Graph, offsets, run
from random_blocks import OPERATORS, in_seconds
from random_plan import Port
from random_radio import RATE_CHANGERS, waveform


class Record:
    """The items and tags of any port."""

    def __init__(self, graph, port, letter):
        self.sink = graph.feed(getattr(blocks, f"vector_sink_{letter}")(), port)
        self.dtype = complex if letter == "c" else float

    @cached_property
    def items(self):
        return np.array(self.sink.data(), self.dtype)

    @cached_property
    def tags(self):
        return self.sink.tags()

    def offsets(self, key):
        return offsets(self.tags, key)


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


def played(plan, index):
    """The samples that a train source or a file source stands for."""
    shape = plan.nodes[index].option
    return waveform(shape, plan.radio.items, plan.seed + index).astype(np.float32)


class Run:
    """A plan, built and run.

    The first run taps every pulse port. The second taps only those that nothing else reads,
    and has the plan's chunks and pulses_per_tag.
    """

    def __init__(self, plan, folder, second):
        self.plan, self.folder, self.graph = plan, folder, Graph()
        self.batching = {"pulses_per_tag": plan.pulses_per_tag} if second else {}
        self.blocks, self.ports, self.ends, self.joins, self.switched = {}, {}, {}, {}, {}

        radio, graph = plan.radio, self.graph
        self.stream = graph.source(radio.samples(), radio.tags())
        for name, up, down in radio.stages:
            stage = RATE_CHANGERS[name][1](radio.is_complex, up, down)
            self.stream = graph.feed(stage, self.stream)
        # A resampler that stops between two outputs of one input sends that input's tags after
        # their item, and any reader may miss them. So the stages keep their long chunks.
        stages = graph.kept[:] if radio.stages else []
        self.samples = Record(graph, self.stream, "c" if radio.is_complex else "f")
        for index, node in enumerate(plan.nodes):
            self.add(index, node, in_seconds(node.args, plan.rate))
        read = {port for node in plan.nodes for port in node.inputs} if second else ()
        self.taps = {port: Tap(graph, at) for port, at in self.ports.items() if port not in read}
        for block in graph.kept if second else ():
            if block not in stages:
                block.set_max_noutput_items(max(plan.chunk, block.output_multiple()))
        run(graph)

    def path(self, index):
        return self.folder / f"{index}.ifc"

    def rail(self, name):
        """The radio's samples, as floats."""
        if not self.plan.radio.is_complex:
            return self.stream
        return self.graph.feed(getattr(blocks, f"complex_to_{name}")(), self.stream)

    def add(self, index, node, args):
        feed, rate = self.graph.feed, self.plan.rate
        inputs = [self.ports[port] for port in node.inputs]
        match node.kind:
            case "encoder_f":
                block = feed(ifc.encoder_f(rate, **args, **self.batching), self.rail(node.option))
            case "encoder_c":
                block = feed(ifc.encoder_c(rate, **args, **self.batching), self.stream)
            case "train_source":
                train = ifc.encode(played(self.plan, index), rate, **args)
                block = feed(ifc.train_source(train, **self.batching))
            case "file_source":
                ifc.save(self.path(index), ifc.encode(played(self.plan, index), rate, **args))
                block = feed(ifc.file_source(self.path(index), **self.batching))
            case "constant_source" | "oscillator":
                block = feed(getattr(ifc, node.kind)(rate, **args, **self.batching))
            case "skiphead":
                block = feed(blocks.skiphead(1, args["items"]), *inputs)
            case "pdu_link":
                sender, block = OPERATORS[node.kind].block()
                self.graph.msg_connect(feed(sender, *inputs), "pdus", feed(block), "pdus")
            case kind if kind in OPERATORS:
                block = feed(OPERATORS[kind].block(**args), *inputs)
            case "file_sink":
                block = feed(ifc.file_sink(self.path(index), len(inputs)), *inputs)
            case "probe":
                block = feed(ifc.probe(), *inputs)
            case "sweep_capture":  # with one sweep for all of the stream
                span = 4 * (1 + self.plan.radio.items) / self.plan.radio.rate
                block = feed(sweep_capture(len(inputs), span), *inputs)
            case "switched_copy":
                block = blocks.copy(1)
                feed(block, feed(Switch(block, **args), *inputs))
                self.switched[index] = Tap(self.graph, block)
            case "inner_product" | "reconstructor_f" | "reconstructor_c":
                block = feed(getattr(ifc, node.kind)(**args), *inputs)
                letter = "c" if node.kind == "reconstructor_c" else "f"
                self.ends[index] = Record(self.graph, block, letter)
                if node.option:
                    self.join(index, node, block, letter)
        self.blocks[index] = block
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
        if node.skipped:
            samples = feed(blocks.skiphead(size, node.skipped), samples)
        if node.option == "subtract":
            difference = feed(getattr(blocks, f"sub_{letter}{letter}")(), samples, output)
            self.joins[index] = Record(self.graph, difference, letter)
        else:
            feed(blocks.null_sink(size), samples, output)
