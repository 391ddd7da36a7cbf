# SPDX-License-Identifier: GPL-3.0-or-later
"""The module beside another NumPy, and the scripts in conda environments."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support import DEADLINE, ROOT

SINE = """
import sys, numpy as np
print(np.__version__)
sys.modules["scipy"] = None  # its build may be for NumPy 1 too, and is not what this tests
import {package} as pt
x = np.sin(np.arange(20_000) / 300)
error = pt.reconstruct(pt.encode(x, 1e4, 1e-5), 1e4) - x
print(10 * np.log10(np.mean(x**2) / np.mean(error**2)))
"""


def under_numpy_2(*command):
    folders = [str(Path(sys.prefix, "numpy-2")), os.environ["PYTHONPATH"]]
    env = {**os.environ, "PYTHONPATH": os.pathsep.join(folders)}
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=DEADLINE)


@pytest.mark.parametrize("package", ["pulsetrain", "gnuradio.ifc"])
def test_under_numpy_2_a_sine_is_right_or_the_import_gives_the_cure(package):
    done = under_numpy_2(sys.executable, "-c", SINE.format(package=package))
    version, *result = done.stdout.split()
    assert version.startswith("2.")
    if done.returncode:
        refusal = rf"ImportError: .*NumPy {version} .*pip install 'numpy<2'.*"
        assert re.fullmatch(refusal, done.stderr.splitlines()[-1])
    else:
        assert float(result[0]) > 35


def test_under_numpy_2_the_command_works_or_gives_the_cure():
    done = under_numpy_2("gr_ifc", "--version")
    assert re.fullmatch(r"gr_ifc [\d.]+\n|gr_ifc: .*'numpy<2'.*\n", done.stdout + done.stderr)


def needs(group):
    return set(re.sub("#.*", "", (ROOT / f"scripts/needs/{group}.conda").read_text()).split())


def test_environment_yml_leaves_the_scripts_nothing_to_add():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    names = {line.partition(">")[0] for line in listed}
    wanted = {re.sub("^gnuradio-.*", "gnuradio", name) for name in needs("run") | needs("test")}
    assert names == wanted | {"python"}


@pytest.fixture
def checkout(tmp_path):
    shutil.copytree(ROOT / "scripts", tmp_path / "checkout/scripts")
    return tmp_path / "checkout"


def environment(folder, *packages):
    """A stand-in for a conda environment. Its installers only record their calls, and fail."""
    (folder / "conda-meta").mkdir(parents=True, exist_ok=True)
    (folder / "bin").mkdir(exist_ok=True)
    for package in ("python-3.10.1-h1_0_cpython", *packages):
        (folder / f"conda-meta/{package}.json").touch()
    for name in ("gnuradio-config-info", "micromamba", "apt-get", "sudo"):
        (folder / "bin" / name).write_text(f'#!/bin/sh\necho {name} "$@" >>{folder}/calls; exit 1')
        (folder / "bin" / name).chmod(0o755)
    return {"PATH": f"{folder}/bin:{os.defpath}"}


def test_no_two_environments_share_a_build_tree(checkout, tmp_path):
    def tree(env):
        command = ["bash", "-euc", f". {checkout}/scripts/common.sh; echo $build"]
        return subprocess.check_output(command, env=env, text=True, timeout=DEADLINE).strip()

    old, new = "gnuradio-core-3.10.11.0-py310_2", "gnuradio-core-3.10.12.0-py310_6"
    first = tree(environment(tmp_path / "a/radio", old))
    assert tree(environment(tmp_path / "a/radio", "ninja-1.13-h_0")) == first
    namesake = tree(environment(tmp_path / "b/radio", old))
    (tmp_path / f"a/radio/conda-meta/{old}.json").unlink()
    upgraded = tree(environment(tmp_path / "a/radio", new))
    system = tree({"PATH": os.defpath})
    assert system == f"{checkout}/build"
    assert len({first, namesake, upgraded, system}) == 4


def test_setup_asks_conda_for_what_is_missing_and_keeps_gnuradio(checkout, tmp_path):
    present = [f"{name}-1.0-h_0" for name in needs("run") - {"pybind11", "ninja"}]
    env = environment(tmp_path / "radio", "gnuradio-core-3.10.11.0-py310_2", *present)
    done = subprocess.run(
        [checkout / "scripts/setup"], env=env, capture_output=True, text=True, timeout=DEADLINE
    )
    assert done.returncode == 1
    assert "micromamba failed" in done.stderr and "environment.yml" in done.stderr
    [call] = (tmp_path / "radio/calls").read_text().splitlines()
    assert call.startswith(f"micromamba install --yes --prefix {tmp_path}/radio ")
    assert call.endswith(
        " conda-forge gnuradio-core=3.10.11.0=py310_2 python=3.10.1=h1_0_cpython ninja pybind11"
    )
