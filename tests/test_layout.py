# SPDX-License-Identifier: GPL-3.0-or-later
"""What may import what, and that each table is followed everywhere."""

import ast
import dataclasses
import graphlib
import re
import subprocess
import sys
from collections import Counter

import pulsetrain
import pytest
from gnuradio import gr, ifc
from pulsetrain.model.tables import OPERATORS, PARAMETERS
from support import DEADLINE, ROOT

PACKAGES = {"pulsetrain": ROOT / "python/pulsetrain", "gnuradio.ifc": ROOT / "python/ifc"}
MODULES = {
    ".".join([package, *path.relative_to(folder).with_suffix("").parts]).removesuffix(
        ".__init__"
    ): path
    for package, folder in PACKAGES.items()
    for path in [*folder.rglob("*.py"), *folder.rglob("*.pyi")]
}


def package_of(name):
    return name if MODULES[name].stem == "__init__" else name.rpartition(".")[0]


def imported(path, package=""):
    """Every dotted name that a file imports, inside functions and for typing too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package.split(".")[: len(package.split(".")) + 1 - node.level] * bool(node.level)
            for alias in node.names:
                yield ".".join(filter(None, [*base, node.module, alias.name]))


def test_no_import_cycle():
    def module_of(name):
        return name if name in MODULES else name.rpartition(".")[0]

    graph = {
        name: {module_of(x) for x in imported(path, package_of(name))} & set(MODULES)
        for name, path in MODULES.items()
    }
    assert "pulsetrain.model.train" in graph["pulsetrain.operations.algebra"]
    graphlib.TopologicalSorter(graph).prepare()  # it raises at a cycle


def test_a_private_name_is_imported_only_within_its_package():
    users = {path: package_of(name) for name, path in MODULES.items()}
    users |= {
        path: "" for folder in ("benchmarks", "examples") for path in (ROOT / folder).glob("*.py")
    }
    for path, package in users.items():
        for name in imported(path, package):
            if found := re.match(r"((pulsetrain|gnuradio\.ifc).*?)\._[a-z]", name):
                assert found[1] == package, f"{path} imports {name}"


def test_no_folder_is_crowded():
    sources = (path for top in ("lib", "python", "tests") for path in (ROOT / top).rglob("*"))
    counts = Counter(path.parent for path in sources if path.suffix in (".py", ".cc", ".h"))
    assert {folder: n for folder, n in counts.items() if n > 30} == {}


def test_the_cores_sources_include_no_gnuradio():
    folders = (
        "lib/core",
        "include/gnuradio/ifc/kernel",
        "include/gnuradio/ifc/file",
        "python/bindings",
        "python/pulsetrain/bindings",
    )
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.[ch]*")):
        for header in re.findall(r"#include <(\w+/.*)>", path.read_text()):
            assert re.match("gnuradio/ifc/(kernel|file)/|pybind11/|sys/|FLAC/", header), path


def test_pulsetrain_imports_and_loads_no_gnuradio():
    for name in (name for name in MODULES if name.startswith("pulsetrain")):
        assert [x for x in imported(MODULES[name]) if re.match("gnuradio|pmt", x)] == []
    code = "import pulsetrain.cli; print(open('/proc/self/maps').read())"
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=DEADLINE
    )
    assert "libpulsetrain" in done.stdout and "libgnuradio" not in done.stdout


def test_without_gnuradio_the_command_works_and_says_what_needs_it(tmp_path):
    (tmp_path / "gnuradio.py").write_text("raise ImportError('there is none')")

    def gr_ifc(*words):
        code = f"import runpy; runpy.run_path({str(ROOT / 'apps/gr_ifc')!r})"
        command = [sys.executable, "-c", code, *words]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, timeout=DEADLINE
        )

    assert "1 channel" in gr_ifc(
        "info", str(ROOT / "tests/data/version1_stream.ifc")
    ).stdout.replace("complex ", "")
    for words in (["demo"], ["live", "--device", "driver=none", "--freq", "1M"]):
        done = gr_ifc(*words)
        assert done.returncode == 1
        assert re.fullmatch(f"gr_ifc: {words[0]} needs GNU Radio; .*\n", done.stderr)


def test_ifc_offers_all_of_pulsetrain_and_its_blocks():
    for name in set(pulsetrain.__all__) - set(OPERATORS):
        assert getattr(ifc, name) is getattr(pulsetrain, name)
    blocks = [
        n
        for n, x in vars(ifc).items()
        if isinstance(x, type) and issubclass(x, gr.gr_python.basic_block)
    ]
    assert {*pulsetrain.__all__, *blocks} <= set(ifc.__all__)


@pytest.mark.parametrize("row", PARAMETERS, ids=lambda row: row.name)
def test_a_parameter_is_a_field_wherever_fields_are_named(row):
    fields = {field.name: field for field in dataclasses.fields(pulsetrain.Change)}
    assert fields[row.name].default in (row.default, dataclasses.MISSING)
    assert isinstance(getattr(pulsetrain.PulseTrain, row.name), property)
    assert row.name in {field.name for field in dataclasses.fields(ifc.PulseBatch)}


@pytest.mark.parametrize("row", OPERATORS.values(), ids=lambda row: row.name)
def test_an_operator_has_its_function_and_its_block(row):
    assert row.function.removeprefix("=") in pulsetrain.__all__
    assert issubclass(getattr(ifc, row.name), gr.gr_python.block)


def test_the_generated_files_follow_the_tables(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    from generator.files import outdated

    assert list(outdated()) == [], "run scripts/generate"
    written = outdated(tmp_path)
    assert {path.name for path in ROOT.glob("grc/*.yml")} <= {path.name for path in written}
