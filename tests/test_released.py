# SPDX-License-Identifier: GPL-3.0-or-later
"""A program, a command or a flowgraph written for a release keeps working.

released/record.py says where the data came from. Default values are no part of the promise.
"""

import importlib
import json
import pickle
import re
import subprocess
import sys
from operator import attrgetter

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ifc
from gnuradio.ifc import formats
from graph_support import Gate, Graph, tag, wait
from qt_support import application, window_class
from released import record
from support import DEADLINE, ROOT

RELEASES = ("42f59cc", "21b1d30")
NAMES, COMMANDS, COMPANION, PULSES = (
    {r: json.loads((record.HERE / r / f"{name}.json").read_text()) for r in RELEASES}
    for name in ("names", "commands", "companion", "pulses")
)
SAVED = [
    f"{release}/{path.name}"
    for release in RELEASES
    for path in sorted((record.HERE / release).iterdir())
    if path.stem in record.sample_trains()
]


def each_key(recorded):
    return [(release, key) for release, entries in recorded.items() for key in entries]


def takes_every_call(old, new):
    """Whether each call that suits the old arguments means the same to the new."""
    old, new = (record.parsed(text).parameters for text in (old, new))

    def by_position(parameters):
        return [p.name for p in parameters.values() if p.kind <= p.VAR_POSITIONAL]

    def required(parameters):
        starred = {p for p in parameters.values() if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
        return {p.name for p in parameters.values() if p.default is p.empty and p not in starred}

    return (
        by_position(new)[: len(by_position(old))] == by_position(old)
        and all(
            n in new and new[n].kind in (p.kind, p.POSITIONAL_OR_KEYWORD) for n, p in old.items()
        )
        and required(new) <= required(old)
    )


@pytest.mark.parametrize(
    ("new", "allowed"),
    [
        ("a, b=1, *, c=1", True),
        ("a=1, b=2, d=1, *, e=1, c=1, **more", True),
        ("a, b=1, c=1", True),
        ("a, d=1, b=1, *, c=1", False),
        ("a, b, *, c=1", False),
        ("a, *, b=1, c=1", False),
        ("a, /, b=1, *, c=1", False),
        ("x, b=1, *, c=1", False),
        ("a, b=1", False),
        ("a, b=1, *, c=1, d", False),
    ],
)
def test_the_rule_for_arguments(new, allowed):
    assert takes_every_call("a, b=1, *, c=1", new) == allowed


@pytest.mark.parametrize(("release", "module_name"), each_key(NAMES))
def test_a_module_keeps_its_names_and_their_arguments(release, module_name):
    module, faults = importlib.import_module(module_name), []
    for name, old in NAMES[release][module_name].items():
        try:
            new = record.arguments_of(attrgetter(name)(module))
        except AttributeError:
            faults.append(f"{name} is gone")
            continue
        if old is not None and (new is None or not takes_every_call(old, new)):
            faults.append(f"{name}({old}) is now {name}({new})")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("package", ["gnuradio.ifc", "pulsetrain"])
def test_the_plain_import_gives_every_name(package):
    names = {name for modules in NAMES.values() for name in modules.get(package, ())}
    wanted = {name for name in names if "." not in name and name[0] != "_"}
    assert wanted - set(record.starred_names(package)) == set()


@pytest.mark.parametrize("release", RELEASES)
def test_every_header_is_still_there(release):
    released = (record.HERE / release / "headers.txt").read_text().split()
    assert set(released) - set(record.headers(ROOT / "include")) == set()


@pytest.mark.parametrize(("release", "command"), each_key(COMMANDS))
def test_a_command_keeps_its_flags_and_arguments(release, command):
    old, new = COMMANDS[release][command], record.commands()[command]
    assert set(old) - set(new) == set()
    wider = {None: ("?", "+", "*"), "?": ("*",), "+": ("*",)}
    for key, was in old.items():
        now = new[key]
        assert now["nargs"] in (was["nargs"], *wider.get(was["nargs"], ())), key
        assert not (was["choices"] and now["choices"]) or {*was["choices"]} <= {*now["choices"]}, (
            key
        )
    assert [
        k for k, now in new.items() if now["required"] > old.get(k, {}).get("required", 0)
    ] == []


@pytest.mark.parametrize("release", RELEASES)
def test_companion_keeps_its_blocks_parameters_and_options(release):
    def entries(blocks):
        return {
            (block, name, option)
            for block, parameters in blocks.items()
            for name, options in {"id": [], **parameters}.items()
            for option in [None, *options]
        }

    assert entries(COMPANION[release]) - entries(record.companion_blocks(ROOT / "grc")) == set()


@pytest.mark.parametrize(("release", "call"), each_key({r: PULSES[r]["calls"] for r in RELEASES}))
def test_the_same_arguments_fire_the_same_pulses(release, call):
    np.testing.assert_allclose(record.fire(call), PULSES[release]["calls"][call], rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_train_loads(name):
    path = record.HERE / name
    wanted = record.sample_trains()[path.stem]
    loaders = {".pickle": lambda path: pickle.loads(path.read_bytes()), ".ifc": ifc.load}
    train = loaders.get(path.suffix, formats.read_pulses)(path)
    assert type(train) is ifc.PulseTrain
    for field in ("times", "polarities", "events", "stop", "samp_rate", "anchors", "center_freq"):
        np.testing.assert_equal(getattr(train, field), getattr(wanted, field), field)
    np.testing.assert_array_equal(ifc.reconstruct(train, 100), ifc.reconstruct(wanted, 100))


@pytest.mark.parametrize("name", ["steady_arrays.ifc", "steady_stream.ifc"])
def test_a_saved_steady_train_gives_its_samples(name):
    z = ifc.reconstruct(ifc.IQ(*ifc.load(record.HERE / "21b1d30" / name)), 1000)
    np.testing.assert_array_equal((z * 32768).round(), record.sample_signal() * 32768)


def test_stored_tags_give_their_samples(log_lines):
    stored, graph = json.loads((record.HERE / "21b1d30/steady_tags.json").read_text()), Graph()
    tags = [tag(n, "ifc_pulses", pmt.deserialize_str(bytes.fromhex(v))) for n, v in stored["tags"]]
    sink = graph.samples(blocks.vector_source_b(stored["items"], False, 1, tags))
    graph.finish()
    np.testing.assert_allclose(sink.data(), record.sample_signal().real, atol=1e-7)
    assert log_lines() == []


@pytest.fixture(scope="module", params=RELEASES)
def compiled(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    for path in (record.HERE / request.param).glob("*.grc"):
        text = path.read_text()
        if int(gr.minor_version()) >= 9:
            # Companion itself refuses this id, which tone_meter.grc gave to a stock block.
            text = re.sub(r"\bmatch\b", "phasor", text)
        (folder / path.name).write_text(text)
    command = ["grcc", "-o", folder, *sorted(folder.glob("*.grc"))]
    done = subprocess.run(command, capture_output=True, text=True, timeout=DEADLINE)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


def test_a_flowgraph_runs_as_a_program(compiled, tmp_path):
    command = [sys.executable, compiled / "square.py"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=DEADLINE)
    square = np.fromfile(tmp_path / "square.f32", np.float32)
    assert len(square) == 1000
    np.testing.assert_allclose(square[10:-10], 0.25, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "settings", "output", "items", "mean"),
    [
        ("pulse_product", {}, "reconstructor", 16000, 3),
        ("python_block", {"frequency": 73}, "meter", 24000, 73),
        ("tone_meter", {"noise_level": 0, "sent": 1000}, "share", 4, 1),
    ],
)
def test_an_example_gives_its_result(compiled, monkeypatch, name, settings, output, items, mean):
    application()
    monkeypatch.syspath_prepend(compiled)  # for the Embedded Python Block
    top, gate = window_class(compiled / f"{name}.py")(), Gate()
    for variable, value in settings.items():
        getattr(top, f"set_{variable}")(value)
    top.connect(getattr(top, output), gate)
    top.start()
    try:
        gate.wait_for(items)
    finally:
        top.stop()
        wait(top)
    assert gate.data()[items // 2 : items].mean() == pytest.approx(mean, rel=0.05)
