# SPDX-License-Identifier: GPL-3.0-or-later
"""scripts/tidy.py skips only what has passed as it is."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import DEADLINE, ROOT

pytestmark = pytest.mark.skipif(not shutil.which("clang-tidy"), reason="there is no clang-tidy")


def clone(root, header, check="modernize-use-nullptr", flags=""):
    """Lints a project of one unit. Returns the status, and whether the unit was skipped."""
    shutil.copytree(ROOT / "scripts", root / "scripts", dirs_exist_ok=True)
    (root / "lib").mkdir(exist_ok=True)
    (root / "lib/unit.h").write_text(header)
    (root / "lib/unit.cc").write_text('#include "unit.h"\n')
    (root / ".clang-tidy").write_text(f"Checks: '-*,{check}'\nWarningsAsErrors: '*'\n")
    file = str(root / "lib/unit.cc")
    entry = {"directory": str(root), "file": file, "command": f"c++ {flags} -o unit.o -c {file}"}
    (root / "compile_commands.json").write_text(json.dumps([entry]))
    done = subprocess.run(
        [sys.executable, root / "scripts/tidy.py", root],
        env={**os.environ, "XDG_CACHE_HOME": str(root.parent / "cache")},
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )
    assert not done.stderr
    return done.returncode, "1 are unchanged" in done.stdout


def test_a_pass_holds_for_another_clone_until_an_input_changes(tmp_path):
    header = "using pointer = int*;\n#ifdef OLD\npointer p = 0;\n#endif\ntypedef int number;\n"
    assert clone(tmp_path / "a", header) == (0, False)
    assert clone(tmp_path / "b", header) == (0, True)
    assert clone(tmp_path / "b", header, flags="-DOLD") == (1, False)
    assert clone(tmp_path / "b", header, check="modernize-use-using") == (1, False)
    assert clone(tmp_path / "b", "int* p = 0; // NOLINT\n") == (0, False)
    for _ in range(2):
        assert clone(tmp_path / "b", "int* p = 0;\n") == (1, False)
    assert clone(tmp_path / "b", '#include "absent.h"\n') == (1, False)
