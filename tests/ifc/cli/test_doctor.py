# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc doctor on broken installs: it names the fault, and its cure works."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pulsetrain
import pytest
from gnuradio import ifc
from gnuradio.ifc.cli import doctor
from support import DEADLINE, ROOT

SYSTEM = Path(sys.base_prefix, "bin/python3")
CONDA = Path(sys.base_prefix, "conda-meta").exists()
BUILD = Path(ifc.__file__).parents[3]
SITE = "lib/python3/site-packages"

pytestmark = pytest.mark.skipif(
    any(
        Path(p, "share/gnuradio/grc/blocks/ifc_adder.block.yml").exists()
        for p in ([sys.base_prefix] if CONDA else ["/usr", "/usr/local"])
    ),
    reason="a system-wide gr-ifc would stand in for the broken one",
)


@pytest.fixture
def prefix(tmp_path):
    """A copy of the build, laid out as an install."""
    prefix = tmp_path / "a prefix"
    shutil.copytree(Path(ifc.__file__).parent, prefix / SITE / "gnuradio/ifc")
    shutil.copytree(Path(pulsetrain.__file__).parent, prefix / SITE / "pulsetrain")
    shutil.copytree(ROOT / "grc", prefix / "share/gnuradio/grc/blocks")
    shutil.copytree(ROOT / "apps", prefix / "bin")
    return prefix


def shell(prefix, script, on_paths=True):
    """Runs a script in the prefix, with nothing of the test's own environment."""
    env = {"HOME": str(prefix), "PATH": f"{prefix}/bin:{SYSTEM.parent}:{os.defpath}"}
    if on_paths:
        env["PYTHONPATH"] = str(prefix / SITE)
        env["GRC_BLOCKS_PATH"] = str(prefix / "share/gnuradio/grc/blocks")
    return subprocess.run(
        ["bash", "-ec", script],
        cwd=prefix,
        env=env,
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )


def problems(done):
    """Each problem with its cure."""
    assert (done.returncode, done.stderr) == (1, ""), done.stdout
    return re.findall(r"^PROBLEM (.*)\n +cure: (.*)", done.stdout, re.MULTILINE)


def assert_cured(done):
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"^ok .*Companion's Python.*gr-ifc", done.stdout, re.MULTILINE)
    assert "ok      Companion's blocks" in done.stdout


def test_a_prefix_that_is_not_on_the_paths(prefix):
    (python, cure_python), (blocks, cure_blocks) = problems(shell(prefix, "gr_ifc doctor", False))
    assert "cannot import gnuradio.ifc" in python
    assert "does not search" in blocks
    assert_cured(shell(prefix, f"{cure_python}; {cure_blocks}; gr_ifc doctor", False))


def test_the_command_finds_its_own_package(prefix):
    assert ifc.__version__ in shell(prefix, "gr_ifc --version", False).stdout


def test_an_environment_that_hides_gnuradio(prefix):
    enter = f"PATH={prefix.parent}/env/bin:$PATH"
    shell(prefix, "python3 -m venv --without-pip ../env")
    failed = shell(prefix, f"{enter}; gr_ifc --help")
    assert failed.returncode == 1
    assert re.fullmatch("gr_ifc: cannot import .*gnuradio.gr.*gr_ifc doctor.*\n", failed.stderr)
    [(problem, cure)] = problems(shell(prefix, f"{enter}; gr_ifc doctor"))
    assert "cannot import gnuradio.gr" in problem
    remake = cure.partition(": ")[2]
    assert_cured(shell(prefix, f"{remake} --without-pip; {enter}; gr_ifc doctor"))


def test_another_python_first_on_the_path(prefix):
    other = prefix / "bin/python3"
    other.write_text(f'#!/bin/sh\nexec {SYSTEM} -S "$@"\n')  # -S: no packages
    other.chmod(0o755)
    [(problem, cure)] = problems(shell(prefix, "gr_ifc doctor"))
    assert f"python3 on PATH ({other})" in problem
    assert_cured(shell(prefix, f"{cure.partition(': ')[2]}; gr_ifc doctor"))


def test_a_numpy_that_gnuradio_was_not_built_for(prefix):
    (prefix / SITE / "numpy.py").write_text("__version__ = '99.0.0'")
    [(problem, cure)] = problems(shell(prefix, "gr_ifc doctor"))
    assert f"NumPy 99.0.0 in {prefix / SITE}" in problem
    assert re.search("pip uninstall .*numpy", cure)


def test_a_library_that_is_missing_and_then_misplaced(prefix):
    [module] = (prefix / SITE).glob("gnuradio/ifc/_ifc.*.so")
    module.write_bytes(module.read_bytes().replace(b"libgnuradio-ifc.so", b"libgnuradio-xyz.so"))
    [(problem, cure)] = problems(shell(prefix, "gr_ifc doctor"))
    library = re.search(r"libgnuradio-xyz[.\w]+", problem)[0]
    assert "install gr-ifc again" in cure
    shutil.copy(BUILD / "lib/libgnuradio-ifc.so", prefix / "lib" / library)
    [(_, cure)] = problems(shell(prefix, "gr_ifc doctor"))
    assert_cured(shell(prefix, f"{cure}; gr_ifc doctor"))


def test_bindings_for_another_python(prefix):
    [module] = (prefix / SITE).glob("gnuradio/ifc/_ifc.*.so")
    module.rename(module.with_name("_ifc.cpython-36m-x86_64-linux-gnu.so"))
    [(_, cure)] = problems(shell(prefix, "gr_ifc doctor"))
    assert "cpython-36m" in cure


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("import os; os.kill(os.getpid(), 9)", "died with status -9"),
        (
            "raise ImportError('referenced unknown base type \"gr::block\"')",
            "conda-forge pybind11 pybind11-abi" if CONDA else "apt install pybind11-dev",
        ),
    ],
)
def test_an_import_that_fails(prefix, code, words):
    (prefix / SITE / "gnuradio/ifc/__init__.py").write_text(code)
    [problem] = problems(shell(prefix, "gr_ifc doctor"))
    assert words in " ".join(problem)


def test_a_checkout_without_its_script(prefix):
    (_, cure), _ = problems(shell(prefix, f"'{ROOT}/apps/gr_ifc' doctor", False))
    assert f"{ROOT}/scripts/run" in cure


def test_a_python_with_another_gnuradio_is_not_given_this_build(prefix):
    (prefix / "other/gnuradio").mkdir(parents=True)
    (prefix / "other/gnuradio/__init__.py").touch()
    (prefix / "other/gnuradio/gr.py").write_text("def version(): return '3.10.0'")
    other = prefix / "bin/python3"
    other.write_text(f'#!/bin/sh\nPYTHONPATH="{prefix}/other" exec {SYSTEM} "$@"\n')
    other.chmod(0o755)
    command = f"{SYSTEM} bin/gr_ifc doctor"
    [(problem, cure)] = problems(shell(prefix, command))
    assert f"python3 on PATH ({other})" in problem and "another GNU Radio" in cure
    assert_cured(shell(prefix, f"{cure.partition(': ')[2]}; {command}"))


def test_in_conda_the_companion_is_the_environments_own(tmp_path, monkeypatch):
    assert shutil.which("gnuradio-companion")  # one from elsewhere
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    (tmp_path / "conda-meta").mkdir()
    assert doctor.companions_python(doctor.conda_home())  # while it has no GNU Radio
    (tmp_path / "conda-meta/gnuradio-core-3.10.12.0-py312_0.json").touch()
    assert doctor.companions_python(doctor.conda_home()) is None
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/gnuradio-companion").touch()
    assert doctor.companions_python(doctor.conda_home()) == str(tmp_path / "bin/python3")


@pytest.mark.parametrize(
    ("conda", "guarded", "soundfile", "sigmf"),
    [
        ("/radio", False, "install -p /radio -c conda-forge pysoundfile", "install"),
        (None, False, "apt install python3-soundfile", "install --user"),
        (None, True, "apt install python3-soundfile", "install --user --break-system-packages"),
    ],
    ids=["conda", "Ubuntu 22.04", "Debian 12"],
)
def test_a_cure_suits_its_python(conda, guarded, soundfile, sigmf):
    facts = {"python": "py", "venv": False, "numpy_version": "1.0"}
    facts |= {"conda": conda, "guarded": guarded}
    assert doctor.lacking("soundfile", facts).cure.endswith(soundfile)
    assert doctor.lacking("sigmf", facts).cure == f"py -m pip {sigmf} sigmf numpy==1.0"
