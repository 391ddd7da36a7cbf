# SPDX-License-Identifier: GPL-3.0-or-later
"""Records what an installed gr-ifc offers, for tests/test_released.py.

Usage: python record.py PREFIX FOLDER

Each folder beside this file is named after a released commit. Its data came from an install of
that commit, and its .grc files are copies from there. They are a promise: do not record them
again to make a test pass.
"""

import argparse
import ast
import importlib
import inspect
import json
import pickle
import pkgutil
import re
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pmt
import pulsetrain
import yaml
from gnuradio import blocks, gr, ifc
from gnuradio.ifc import cli, formats

HERE = Path(__file__).parent
PACKAGES = (ifc, pulsetrain)
#: The methods and thresholds are given, since their defaults may change.
CALLS = (
    "ifc.encode(wave, 1000, 0.01)",
    "ifc.encode(wave, 1000, 0.01, 5.0, 0.002, 1e-4, 0.05, 'hold')",
    "ifc.add(x, y, 'hold', 0.02)",
    "ifc.subtract(x, y, 'paper', 0.02)",
    "ifc.multiply(x, y, 'smooth', 0.005)",
    "ifc.divide(x, ifc.offset(y, 2, 'hold', 0.01), method='hold', threshold=0.005)",
    "ifc.scale(x, -1.5, 'hold', 0.02)",
    "ifc.lowpass(x, 10, 'hold', 0.01)",
    "ifc.weighted_sum([x, y], [0.5, -2], method='hold', threshold=0.02)",
    "ifc.complex_multiply(ifc.IQ(x, y), ifc.IQ(y, x), True, 'hold', 0.01)[0]",
    "ifc.encode(wave, 1000)",
    "ifc.encode(wave, 1000, clock=1e-6)",
    "ifc.encode(wave + 1j * wave[::-1], 1000)[1]",
    "ifc.encode(wave, 1000, 0.01, bias=1.5)",
    "ifc.encode(wave, 1000, 0.01, negative_threshold=0.004, initial=0.002)",
    "ifc.encode(wave, 1000, 0.002, bias=2.0, model='asdm')",
    "ifc.encode(wave, 1000, 0.3, model='delta')",
    "ifc.encode(wave, 1000, 0.01, interpolation='bandlimited')",
    "pulsetrain.abs(x, 'hold', 0.01)",
    "pulsetrain.abs(ifc.IQ(x, y), 'hold', 0.01)",
    "ifc.angle(ifc.IQ(x, y), 'hold', 0.02)",
    "ifc.fir_filter(x, [0.5, 0.3, 0.2], 1e-3, 'hold', 0.01, decimation=2)",
    "in_a_flowgraph(wave, ifc.encoder_f(1000))",
    "in_a_flowgraph(wave, ifc.encoder_f(1000, 0.01, 5.0, 0.002, 1e-4))",
    "in_a_flowgraph(wave, ifc.encoder_f(1000, 0.01, bias=1.5), ifc.multiply_const(0.5, 'hold'))",
)


def in_a_flowgraph(x, *chain):
    top, sink = gr.top_block(), ifc.train_sink()
    top.connect(blocks.vector_source_f(x), *chain, sink)
    top.run()
    return sink.train()


def fire(call):
    """The times of a call's pulses, with a minus sign for a negative one."""
    t = np.arange(200) / 1000
    wave = np.sin(2 * np.pi * 7 * t)
    x, y = (ifc.encode(s, 1000, 0.004, 3.0) for s in (wave, 0.2 + np.cos(2 * np.pi * 3 * t)))
    train = eval(call, globals() | {"wave": wave, "x": x, "y": y})
    return (train.times * train.polarities).tolist()


def sample_train():
    """A train with something in every field."""
    keywords = {
        "clock": 1e-3,
        "max_interval": 0.5,
        "samp_rate": 1000.0,
        "changes": [ifc.Change("gap", 2, 0.3, 0.02, 1.0, 0.002, 1e-3, 0.5)],
        "anchors": [ifc.Anchor(0.125, 1_800_000_000, 0.25)],
        "center_freq": 433.92e6,
        "lead": 0.01,
    }
    return ifc.PulseTrain([0.1, 0.25, 0.4, 0.7], [1, -1, -1, 1], 0.01, 2, 1e-3, 0.05, 1, **keywords)


def sample_trains():
    """Trains by name. All but the first need version 2 of each format."""
    times, ones, signs = [0.125, 0.25, 0.5, 0.625], [1, 1, 1, 1], [1, -1, 1, -1]
    span = {"start": 0, "stop": 1, "samp_rate": 16.0, "max_interval": 0.5}
    unequal = {"negative_threshold": 0.02, "initial": 0.005}
    return {
        "train": sample_train(),
        "biased": ifc.PulseTrain(times, ones, 0.25, bias=1.5, grid=1 / 16, **span),
        "unequal": ifc.PulseTrain(times, signs, 0.01, **unequal, **span),
        "asdm": ifc.PulseTrain(times, signs, 0.01, bias=2.0, model="asdm", **span),
        "delta": ifc.PulseTrain(times, signs, 0.1, model="delta", start_level=0.3, **span),
    }


def sample_signal():
    """What the steady files hold: 16-bit I and Q, with a burst that changes the range."""
    k = np.arange(400)
    z = np.exp(0.3j * k) * np.where(abs(k - 250) < 50, 20_000, 300)
    return z.round() / 32768


def write_trains(folder):
    for name, train in sample_trains().items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(train))
        ifc.save(folder / f"{name}.ifc", train)
        for suffix in ("csv", "mat", "vcd"):
            formats.write_pulses(folder / f"{name}.{suffix}", train, force=True)


def write_steady(folder):
    """From arrays, from the file sink, and as a stream's items and tags."""
    ifc.save(folder / "steady_arrays.ifc", ifc.encode(sample_signal(), 1000, clock=1e-9))
    top, encoder, sink = gr.top_block(), ifc.encoder_c(1000), blocks.vector_sink_b()
    recorder = ifc.file_sink(str(folder / "steady_stream.ifc"), 2)
    top.connect(blocks.vector_source_c(sample_signal()), encoder, recorder)
    top.connect((encoder, 1), (recorder, 1))
    top.connect(encoder, sink)
    top.run()
    tags = [(tag.offset, pmt.serialize_str(tag.value).hex()) for tag in sink.tags()]
    (folder / "steady_tags.json").write_text(json.dumps({"items": sink.data(), "tags": tags}))


def signature(function):
    """Python's signature, or the one that pybind11 writes in a docstring; else None."""
    try:
        return inspect.signature(function)
    except ValueError:
        found = re.match(r"\w+\((.*)\) -> ", function.__doc__ or "")
        if not found:
            return None
        arguments = ast.parse(f"def f({re.sub('<[^<>]*>', '0', found[1])}): pass").body[0].args
        for argument in ast.walk(arguments):
            if isinstance(argument, ast.arg):
                argument.annotation = None
        return parsed(ast.unparse(arguments))


def parsed(arguments):
    """The signature of arguments as Python writes them. Every default becomes `...`."""
    tree = ast.parse(f"lambda {arguments}: 0", mode="eval")
    given, anything = tree.body.args, ast.Constant(...)
    given.defaults = [anything for _ in given.defaults]
    given.kw_defaults = [default and anything for default in given.kw_defaults]
    return inspect.signature(eval(ast.unparse(tree)))


def arguments_of(thing):
    """Its arguments, with no types, default values or self; None if it takes no call."""
    if inspect.isclass(thing):
        thing = thing.__new__ if issubclass(thing, tuple) else thing.__init__
    found = signature(thing) if callable(thing) else None
    if found is None:
        return None
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in found.parameters.values()
        if p.name not in ("self", "_cls")
    ]
    return str(inspect.Signature(bare))[1:-1].replace("Ellipsis", "...")


def is_ours(thing):
    return str(getattr(thing, "__module__", "")).startswith(("gnuradio.ifc", "pulsetrain"))


def members(cls):
    operators = "r?(add|sub|mul|truediv)|neg|abs|len|getitem|iter|enter|exit"
    return {
        name
        for base in filter(is_ours, cls.__mro__)
        for name in vars(base)
        if re.fullmatch(f"[a-z].*|__({operators})__", name)
    }


def starred_names(package):
    """What `import *` gives in a new process, where no other import has added a submodule."""
    command = [sys.executable, "-c", f"from {package} import *; print(*dir())"]
    printed = subprocess.check_output(command, text=True, timeout=90)
    return [name for name in printed.split() if not name.startswith("_")]


def public_names(module):
    if module in PACKAGES:
        return [*starred_names(module.__name__), "__version__"]
    return module.__all__


def modules():
    """The packages, and those of their public modules that have an __all__."""
    found = [m.name for p in PACKAGES for m in pkgutil.walk_packages(p.__path__, f"{p.__name__}.")]
    public = [name for name in sorted(found) if "._" not in name]
    listed = [name for name in public if hasattr(importlib.import_module(name), "__all__")]
    return [*(package.__name__ for package in PACKAGES), *listed]


def names(module_name):
    """The arguments of each public name, and of each member of a class."""
    module, found = importlib.import_module(module_name), {}
    for name in public_names(module):
        value = getattr(module, name)
        found[name] = arguments_of(value)
        if inspect.isclass(value) and (module is ifc or getattr(ifc, name, None) is not value):
            found |= {f"{name}.{m}": arguments_of(getattr(value, m)) for m in members(value)}
    return dict(sorted(found.items()))


def commands():
    """For each command of gr_ifc, and for none: its flags, and its positional arguments."""

    def describe(parser):
        found, positional = {}, 0
        for action in parser._actions:
            positional += not action.option_strings
            for key in action.option_strings or [f"argument {positional}"]:
                found[key] = {
                    "nargs": action.nargs,
                    "required": action.required,
                    "choices": action.choices and sorted(map(str, action.choices)),
                }
        return found

    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.return_value = argparse.Namespace(run=lambda args: 0)
        cli.main([])
    top = parse.call_args.args[0]
    parsers = {"gr_ifc": top, **top._subparsers._group_actions[0].choices}
    return {name: describe(parser) for name, parser in sorted(parsers.items())}


def companion_blocks(folder):
    """For each block, its parameters and their options."""
    blocks = (yaml.safe_load(path.read_text()) for path in sorted(folder.glob("ifc_*.block.yml")))
    return {
        block["id"]: {p["id"]: p.get("options", []) for p in block.get("parameters", [])}
        for block in blocks
    }


def headers(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.glob("gnuradio/ifc/**/*.h"))


def write(path, groups):
    """As JSON, with a line for each entry of each group."""
    parts = []
    for title, group in groups.items():
        lines = ",".join(f"\n  {json.dumps(k)}: {json.dumps(v)}" for k, v in group.items())
        parts.append(f"{json.dumps(title)}: {{{lines}\n}}")
    path.write_text("{\n" + ",\n".join(parts) + "\n}\n")


def main(prefix, folder):
    write(folder / "names.json", {module: names(module) for module in modules()})
    write(folder / "commands.json", commands())
    write(folder / "companion.json", companion_blocks(prefix / "share/gnuradio/grc/blocks"))
    pulses = {call: np.round(fire(call), 12).tolist() for call in CALLS}
    write(folder / "pulses.json", {"calls": pulses})
    (folder / "headers.txt").write_text("\n".join(headers(prefix / "include")) + "\n")
    write_trains(folder)
    write_steady(folder)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
