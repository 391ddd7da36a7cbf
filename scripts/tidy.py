# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs clang-tidy on each unit of the build tree that is the argument, the longest first.

A unit is skipped if it has passed on this machine with the same clang-tidy, settings and command,
and the same bytes in every file that it includes. The marks are in ~/.cache/gr-ifc/tidy.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
MARKS = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "gr-ifc/tidy")
TIDY = [
    "clang-tidy",
    "--quiet",
    f"--config-file={ROOT}/.clang-tidy",
    f"--header-filter=^{ROOT}/(include|lib|python|tests|benchmarks)/",
    "--extra-arg=-Wno-ignored-optimization-argument",
    "--extra-arg=-fsized-deallocation",
]


class Unit(NamedTuple):
    file: str
    size: int
    mark: Path | None  # none if its files are unknown


def survey(entry: dict[str, str], version: bytes) -> Unit:
    command = shlex.split(entry["command"])
    output = command.index("-o")
    listing = [*command[:output], *command[output + 2 :], "-M"]
    done = subprocess.run(listing, cwd=entry["directory"], capture_output=True, text=True)
    if done.returncode:
        return Unit(entry["file"], 0, None)
    names = shlex.split(done.stdout.replace("\\\n", ""))[1:]
    paths = [ROOT / ".clang-tidy", *(Path(entry["directory"], name) for name in names)]
    texts = [path.read_bytes() for path in paths]
    key = hashlib.sha256()
    for text in [version, *map(os.fsencode, [*TIDY, *command, *names]), *texts]:
        key.update(hashlib.sha256(text.replace(os.fsencode(f"{ROOT}/"), b"\0")).digest())
    return Unit(entry["file"], sum(map(len, texts)), MARKS / key.hexdigest())


def passes(unit: Unit, tree: Path) -> bool:
    done = subprocess.run(
        [*TIDY, f"-p={tree}", unit.file],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    print(re.sub(r"(?m)^\d+ warnings? generated\.\n", "", done.stdout), end="", flush=True)
    return done.returncode == 0


def main(tree: Path) -> int:
    entries = json.loads((tree / "compile_commands.json").read_text())
    version = subprocess.check_output([TIDY[0], "--version"])
    MARKS.mkdir(parents=True, exist_ok=True)

    def check(entry: dict[str, str], unit: Unit) -> bool:
        passed = passes(unit, tree)
        if passed and unit.mark and survey(entry, version) == unit:  # not edited meanwhile
            unit.mark.touch()
        return passed

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        units = zip(entries, pool.map(lambda entry: survey(entry, version), entries), strict=True)
        due = [(entry, unit) for entry, unit in units if not (unit.mark and unit.mark.exists())]
        due.sort(key=lambda pair: -pair[1].size)
        results = list(pool.map(lambda pair: check(*pair), due))
    print(f"clang-tidy: {sum(results)} units pass, {results.count(False)} fail,", end=" ")
    print(f"{len(entries) - len(due)} are unchanged since they passed")
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
