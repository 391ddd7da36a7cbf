# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc doctor: why Python or Companion cannot see the module, and the cure.

The launcher runs this file as a script, perhaps under an old Python with no GNU Radio, so it
imports the standard library only.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from shlex import quote
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from pulsetrain.cli.arguments import Commands

    Facts = dict[str, Any]  # what _probe.py tells of one Python

PACKAGE = Path(os.path.abspath(__file__)).parents[1]
PACKAGES = PACKAGE.parents[1]  # the folder that has to be on Python's path
A_BLOCK = "ifc_encoder_f.block.yml"
CONDA_NAMES = {"matplotlib": "matplotlib-base", "soundfile": "pysoundfile", "PyQt5": "pyqt=5"}
PATIENCE = 60  # seconds for one Python's imports
REBUILD = "build and install gr-ifc again, from an empty build folder"
SUMMARY = "find why Python or Companion cannot see the module"
DESCRIPTION = (
    "Check the Python of gr_ifc, the python3 on PATH, Companion's Python and Companion's "
    "blocks, and print the cure for each problem. It changes nothing. The status is 1 if "
    "there is a problem."
)


class Finding(NamedTuple):
    text: str
    cure: str | None = None
    minor: bool = False


def register(commands: Commands) -> None:
    commands.add_parser("doctor", help=SUMMARY, description=DESCRIPTION).set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    home = conda_home()
    companion = companions_python(home)
    roles = {
        "gr_ifc's Python": sys.executable,
        "python3 on PATH": shutil.which("python3"),
        "Companion's Python": companion,
    }
    usual = f"{home or '/usr'}/bin/python3"
    pythons = list(dict.fromkeys(filter(None, [companion, *roles.values(), usual])))
    with ThreadPoolExecutor() as pool:
        seen = {facts["python"]: facts for facts in pool.map(probe, pythons)}
    good = next((facts for facts in seen.values() if "gnuradio.gr" in facts), None)
    own = seen[sys.executable]

    findings = {}
    for python, facts in seen.items():
        if names := [role for role in roles if roles[role] == python]:
            findings[f"{', '.join(names)} ({python})"] = examine(facts, good, own)
    if not companion:
        cure = install(own, apt="gnuradio", conda="gnuradio-grc")
        findings["Companion"] = (
            Finding(f"it is not in {home}", cure, minor=True)
            if home
            else Finding("it is not on PATH", f"{cure}, or put its programs on PATH", minor=True)
        )
    elif "block_paths" in seen[companion]:
        findings["Companion's blocks"] = examine_blocks(seen[companion]["block_paths"])
    if "gnuradio.gr" in own:
        for name in own["lacks"]:
            findings[name] = lacking(name, own)

    for subject, finding in findings.items():
        verdict = "ok" if not finding.cure else "note" if finding.minor else "PROBLEM"
        print(f"{verdict:8}{subject}: {finding.text}")
        if finding.cure:
            print(f"{'':8}cure: {finding.cure}")
    return int(any(finding.cure and not finding.minor for finding in findings.values()))


def conda_home() -> Path | None:
    """The conda environment that this runs in, if it has a GNU Radio of its own."""
    home = Path(sys.base_prefix)
    return home if any(home.glob("conda-meta/gnuradio-core-*")) else None


def companions_python(home: Path | None) -> str | None:
    """The interpreter that Companion runs in, and runs flowgraphs with."""
    if home:
        return str(home / "bin/python3") if (home / "bin/gnuradio-companion").exists() else None
    program = shutil.which("gnuradio-companion") or shutil.which("grcc")
    if not program:
        return None
    with open(program, errors="replace") as script:
        words = script.readline(1000).lstrip("#!").split()
    named = [word for word in words if os.path.basename(word).startswith("python")]
    return shutil.which(named[0] if named else "python3")


def probe(python: str) -> Facts:
    facts: Facts = {"python": python, "failed": "anything"}
    command = [python, str(PACKAGE / "cli/_probe.py")]
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE
        )
    except (OSError, subprocess.TimeoutExpired) as fault:
        return {**facts, "error": str(fault)}
    for line in done.stdout.decode(errors="replace").splitlines():
        if line.startswith("fact: "):
            facts.update(json.loads(line.partition(" ")[2]))
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        facts["failed"] = facts["failed"] or "gnuradio.gr"
        facts.update(error=f"it died with status {done.returncode}. {last_words}", absent=False)
    return facts


def examine(facts: Facts, good: Facts | None, own: Facts) -> Finding:
    """The first thing wrong with a Python. `good` is one that has GNU Radio; `own` runs this."""
    has, wanted = facts.get("numpy_version"), facts.get("numpy_wanted")
    if has and wanted and has.split(".")[0] != wanted.split(".")[0]:
        return Finding(
            f"NumPy {has} in {facts['numpy']} hides the {wanted} that GNU Radio was built for",
            f"{pip(facts, 'uninstall')} numpy",
        )
    if not facts["failed"]:
        found = Path(facts["gnuradio.ifc"])
        text = f"gr-ifc {facts['ifc_version']} in {found}, GNU Radio {facts['gnuradio_version']}"
        if found.resolve() == PACKAGE.resolve():
            return Finding(text)
        cure = f"remove one of them, or {export_packages()}"
        return Finding(f"{text}; but this gr_ifc came with {PACKAGE}", cure, minor=True)
    if facts["failed"] != "gnuradio.ifc":
        cure = cure_gnuradio(facts, good)
    elif own.get("gnuradio.gr", facts["gnuradio.gr"]) == facts["gnuradio.gr"]:
        cure = cure_ifc(facts)
    else:  # this build must not be put on its path
        folder = quote(os.path.dirname(own["python"]))
        cure = (
            "it has another GNU Radio, so install gr-ifc for that one too, or put this "
            f"one's Python first: export PATH={folder}:$PATH"
        )
    return Finding(f"cannot import {facts['failed']}: {facts.get('error')}", cure)


def cure_gnuradio(facts: Facts, good: Facts | None) -> str:
    if not good:
        if facts.get("absent"):
            cure = install(facts, apt="gnuradio", conda="gnuradio")
            return f"{cure}, or put the GNU Radio that you built on PYTHONPATH"
        cure = install(facts, apt="--reinstall gnuradio", conda="--force-reinstall gnuradio-core")
        return f"take other GNU Radios and NumPys off PYTHONPATH and LD_LIBRARY_PATH, or {cure}"
    python = quote(good["python"])
    if facts.get("venv"):
        return (
            "make the environment again, so that it sees GNU Radio: "
            f"{python} -m venv --system-site-packages {quote(facts['prefix'])}"
        )
    folder = quote(os.path.dirname(good["python"]))
    return f"run {python}, which has GNU Radio, or put it first: export PATH={folder}:$PATH"


def cure_ifc(facts: Facts) -> str:
    error = facts.get("error", "")
    built = [module.name for module in PACKAGE.glob("_ifc.*.so")]
    searched = PACKAGES.resolve() in [Path(folder).resolve() for folder in facts["path"]]
    if facts.get("absent") and not searched:
        return export_packages()
    if "cannot open shared object" in error:
        library = error.split(": ")[1]
        for prefix in list(PACKAGE.parents)[:5]:
            for found in [*prefix.glob(f"lib*/{library}"), *prefix.glob(f"lib/*/{library}")]:
                return export("LD_LIBRARY_PATH", found.parent)
        return f"{library} was removed, or replaced by an upgrade: {REBUILD}"
    if "unknown base type" in error:
        cure = install(facts, apt="pybind11-dev", conda="pybind11 pybind11-abi")
        return f"pybind11 has to be GNU Radio's own ({cure}): {REBUILD}"
    if built and not any(f"-{facts['version'].replace('.', '')}" in name for name in built):
        return f"{built[0]} is not for Python {facts['version']}: {REBUILD}"
    return REBUILD


def examine_blocks(searched: list[str]) -> Finding:
    folders = ("share/gnuradio/grc/blocks", "grc")
    places = (parent / folder for parent in PACKAGE.parents for folder in folders)
    own = next((place for place in places if (place / A_BLOCK).exists()), None)
    seen = {Path(folder).resolve() for folder in searched if any(Path(folder).rglob(A_BLOCK))}
    if len(seen) > 1:
        text = f"there are copies in {' and '.join(sorted(map(str, seen)))}"
        return Finding(text, "remove the install that you do not use", minor=True)
    if seen:
        return Finding(f"in {seen.pop()}")
    if not own:
        return Finding("they are not installed", REBUILD)
    return Finding(
        f"Companion does not search {own}",
        f"{export('GRC_BLOCKS_PATH', own)}\n{'':14}or, under [grc] in ~/.gnuradio/config.conf: "
        f"local_blocks_path = {own}",
    )


def lacking(name: str, facts: Facts) -> Finding:
    if name != "sigmf":
        cure = install(facts, apt=f"python3-{name.lower()}", conda=CONDA_NAMES.get(name, name))
        return Finding("it is not installed, and some commands or blocks need it", cure, minor=True)
    numpy = f"numpy=={facts['numpy_version']}"  # or pip may replace it
    cure = f"{pip(facts, 'install')} sigmf {numpy}"
    return Finding("it is not installed, and SigMF recordings need it", cure, minor=True)


def install(facts: Facts, apt: str, conda: str) -> str:
    """The command that installs packages for a Python, whichever kind it is."""
    if not facts.get("conda"):
        return f"apt install {apt}"
    programs = [os.environ.get("MAMBA_EXE"), os.environ.get("CONDA_EXE"), "micromamba", "mamba"]
    program = next((name for name in programs if name and shutil.which(name)), "conda")
    return f"{quote(program)} install -p {quote(facts['conda'])} -c conda-forge {conda}"


def pip(facts: Facts, verb: str) -> str:
    words = [quote(facts["python"]), "-m", "pip", verb]
    if not facts["venv"]:
        if verb == "install" and not facts["conda"]:
            words.append("--user")
        if facts["guarded"]:
            words.append("--break-system-packages")
    return " ".join(words)


def export_packages() -> str:
    for checkout in list(PACKAGE.parents)[1:4]:
        if (checkout / "scripts/run").exists() and (checkout / "grc" / A_BLOCK).exists():
            return f"start programs through {quote(str(checkout / 'scripts/run'))}"
    return export("PYTHONPATH", PACKAGES)


def export(variable: str, folder: Path) -> str:
    rest = f":${variable}" if os.environ.get(variable) else ""
    return f"export {variable}={quote(str(folder))}{rest}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="gr_ifc doctor", description=DESCRIPTION)
    sys.exit(run(parser.parse_args(sys.argv[2:])))
