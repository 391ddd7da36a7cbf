# SPDX-License-Identifier: GPL-3.0-or-later
"""Records what an installed gr-ifc offers, for tests/test_released.py.

Usage: python record.py PREFIX

The data in this folder came from an install of version 1.0.0 (commit 42f59cc), and the .grc files
are copies from that commit. They are a promise: do not record them again to make a test pass.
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
import yaml
from gnuradio import ifc
from gnuradio.ifc import cli, formats

HERE = Path(__file__).parent
TABLES = ("train.csv", "train.mat")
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
)


def fire(call):
    """The times of a call's pulses, with a minus sign for a negative one."""
    t = np.arange(200) / 1000
    wave = np.sin(2 * np.pi * 7 * t)
    x, y = (ifc.encode(s, 1000, 0.004, 3.0) for s in (wave, 0.2 + np.cos(2 * np.pi * 3 * t)))
    train = eval(call, {"ifc": ifc, "wave": wave, "x": x, "y": y})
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
    return str(getattr(thing, "__module__", "")).startswith("gnuradio.ifc")


def members(cls):
    operators = "r?(add|sub|mul|truediv)|neg|len|getitem|iter|enter|exit"
    return {
        name
        for base in filter(is_ours, cls.__mro__)
        for name in vars(base)
        if re.fullmatch(f"[a-z].*|__({operators})__", name)
    }


def starred_names():
    """What `import *` gives in a new process, where no other import has added a submodule."""
    command = [sys.executable, "-c", "from gnuradio.ifc import *; print(*dir())"]
    printed = subprocess.check_output(command, text=True, timeout=90)
    return [name for name in printed.split() if not name.startswith("_")]


def public_names(module):
    """Those in __all__, if it has one, and otherwise those that it defines."""
    if module is ifc:
        return [*starred_names(), "__version__"]
    if hasattr(module, "__all__"):
        return module.__all__
    return [
        name
        for name, value in vars(module).items()
        if not name.startswith("_") and getattr(value, "__module__", None) == module.__name__
    ]


def modules():
    found = (module.name for module in pkgutil.walk_packages(ifc.__path__, "gnuradio.ifc."))
    return ["gnuradio.ifc", *sorted(name for name in found if "._" not in name)]


def names(module_name):
    """The arguments of each public name, and of each member of a class."""
    if module_name.startswith("gnuradio.ifc.cli."):
        return {}  # what these offer is the commands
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


def write(name, groups):
    """As JSON, with a line for each entry of each group."""
    parts = []
    for title, group in groups.items():
        lines = ",".join(f"\n  {json.dumps(k)}: {json.dumps(v)}" for k, v in group.items())
        parts.append(f"{json.dumps(title)}: {{{lines}\n}}")
    (HERE / f"{name}.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")


def main(prefix):
    write("names", {module: names(module) for module in modules()})
    write("commands", commands())
    write("companion", companion_blocks(prefix / "share/gnuradio/grc/blocks"))
    write("pulses", {"calls": {call: np.round(fire(call), 12).tolist() for call in CALLS}})
    (HERE / "headers.txt").write_text("\n".join(headers(prefix / "include")) + "\n")
    (HERE / "train.pickle").write_bytes(pickle.dumps(sample_train()))
    for name in TABLES:
        formats.write_pulses(HERE / name, sample_train(), force=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
