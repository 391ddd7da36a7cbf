# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks many random flowgraphs, each in a process of its own, and names the seeds that fail.

scripts/run python tests/ifc/random/run_seeds.py 0 2000
"""

import argparse
import multiprocessing
import os
import sys
import tempfile
import traceback
from collections import Counter
from pathlib import Path

sys.path += [str(folder) for folder in Path(__file__).resolve().parents[1:3]]

from random_check import judge
from random_plan import draw_plan


def child(seed, folder, verbose, pipe):
    if verbose:
        print(draw_plan(seed), flush=True)
    else:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # GNU Radio's log
    try:
        pipe.send(judge(draw_plan(seed), folder))
    except BaseException:  # pytest's failures are no Exception
        pipe.send(([traceback.format_exc(limit=-3)], {}))


def judge_apart(seed, deadline, verbose):
    """As `judge`, but a hang or a crash is one more fault."""
    forking = multiprocessing.get_context("fork")
    ours, theirs = forking.Pipe(duplex=False)
    with tempfile.TemporaryDirectory() as folder, ours:
        process = forking.Process(target=child, args=(seed, Path(folder), verbose, theirs))
        process.start()
        theirs.close()
        try:
            return ours.recv() if ours.poll(deadline) else ([f"no end in {deadline:g} s"], {})
        except EOFError:
            process.join()
            return [f"crashed with exit code {process.exitcode}"], {}
        finally:
            process.kill()
            process.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("count", type=int, nargs="?", default=1, help="how many seeds")
    parser.add_argument("--deadline", type=float, default=60, help="for each seed, in seconds")
    parser.add_argument("-v", "--verbose", action="store_true", help="show each plan and its log")
    args = parser.parse_args()

    failed, checks = [], Counter()
    for seed in range(args.first, args.first + args.count):
        faults, made = judge_apart(seed, args.deadline, args.verbose)
        checks.update(made)
        failed += [seed] * bool(faults)
        for fault in faults if args.verbose else faults[:3]:
            print(f"seed {seed}: {fault}", flush=True)
    print("checks made:", ", ".join(f"{name} {n}" for name, n in sorted(checks.items())))
    print(f"{len(failed)} of {args.count} seeds failed", *failed)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
