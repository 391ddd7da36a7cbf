# SPDX-License-Identifier: GPL-3.0-or-later
"""The docs' examples print what the docs say, and their links lead somewhere.

A page's examples run in order, in one process and one folder. A `python` block must print exactly
the `text` block right under it, or nothing if it has none. In a `console` block, each command after
a `$` must print the lines under it. Three dots stand for the rest of a line. Other blocks are
not run.
"""

import re
import shlex
import subprocess
import sys
from typing import NamedTuple

import pytest
from support import DEADLINE, ROOT

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)

FLAGS = re.DOTALL | re.MULTILINE
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n?```text\n(.*?)^```\n)?", FLAGS)
COMMAND = re.compile(r"^\$ ([^\n]*)\n(.*?)(?=^\$ |\Z)", FLAGS)
SEPARATOR = "-- the end of an example --\n"


class Example(NamedTuple):
    code: str
    output: str


def examples_in(text):
    for language, body, output in BLOCK.findall(text):
        if language == "python":
            yield Example(body, output)
        elif language == "console":
            for command, printed in COMMAND.findall(body):
                call = f"import subprocess\nsubprocess.run({shlex.split(command)}, check=True)"
                yield Example(call, printed)


def outputs_of(examples, folder):
    program = "".join(f"{example.code}\nprint(end={SEPARATOR!r})\n" for example in examples)
    done = subprocess.run(
        [sys.executable, "-u", "-c", program],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split(SEPARATOR)[:-1]


def check_examples(text, folder):
    examples = list(examples_in(text))
    outputs = outputs_of(examples, folder)
    assert len(outputs) == len(examples)
    for (code, shown), printed in zip(examples, outputs, strict=True):
        pattern = ".*\n".join(map(re.escape, shown.split("...\n")))
        assert re.fullmatch(pattern, printed), f"{code}\nprints\n{printed}\nand not\n{shown}"


def links_in(page):
    """The file and the heading, which may be empty, of each link within the repository."""
    for path, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page)):
        yield (page.parent / path).resolve() if path else page, heading


def headings_in(page):
    """The names by which GitHub links to a page's headings."""
    titles = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def prose_of(page):
    return BLOCK.sub("", page.read_text())


@each_page
def test_the_examples_print_what_the_page_says(page, tmp_path):
    check_examples(page.read_text(), tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "```python\nprint(0.25)\n```\n```text\n0.26\n```\n",
        "```python\nprint(0.25)\n```\n",
        "```python\npass\n```\n```text\n0.25\n```\n",
        "```python\nraise SystemExit\n```\n",
        "```console\n$ echo 0.25\n0.26\n```\n",
        "```console\n$ false\n```\n",
    ],
    ids=["wrong", "not shown", "not printed", "ends early", "wrong command", "failed command"],
)
def test_a_false_example_is_caught(text, tmp_path):
    with pytest.raises(AssertionError):
        check_examples(text, tmp_path)


@each_page
def test_the_links_lead_somewhere(page):
    broken = [
        f"{path.name}#{heading}"
        for path, heading in links_in(page)
        if not path.exists() or (heading and heading not in headings_in(path))
    ]
    assert broken == []


def test_the_index_lists_every_page():
    index = ROOT / "docs/index.md"
    assert set(PAGES[1:]) <= {index, *(path for path, _ in links_in(index))}
