# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from hypothesis import settings

pytest.register_assert_rewrite("support")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture
def log_lines(capfd):
    """A function that returns GNU Radio's warning and error lines since its last call."""

    def read():
        lines = "".join(capfd.readouterr()).splitlines()
        return [line for line in lines if ":warning:" in line or ":error:" in line]

    return read


@pytest.fixture
def sh(tmp_path, monkeypatch, capfd):
    """Runs gr_ifc's commands on files, in an empty folder."""
    from cli_support import Shell

    monkeypatch.chdir(tmp_path)
    return Shell(capfd)
