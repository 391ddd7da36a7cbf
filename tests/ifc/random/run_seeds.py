# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks many random flowgraphs, each in a process of its own, and names the seeds that fail.

scripts/run python tests/ifc/random/run_seeds.py 0 2000
"""

import argparse
import gc
import multiprocessing
import os
import shutil
import sys
import tempfile
import time
import traceback
from collections import Counter, deque
from multiprocessing import connection
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core already has a seed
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


class Trial:
    """As `judge`, in a process of its own, so that a hang or a crash is one more fault."""

    def __init__(self, seed, deadline, verbose):
        forking = multiprocessing.get_context("fork")
        self.seed, self.deadline, self.due = seed, deadline, time.monotonic() + deadline
        self.folder = tempfile.mkdtemp()
        self.pipe, theirs = forking.Pipe(duplex=False)
        self.process = forking.Process(
            target=child, args=(seed, Path(self.folder), verbose, theirs), daemon=True
        )
        self.process.start()
        theirs.close()

    def is_over(self):
        return time.monotonic() >= self.due or self.pipe.poll()

    def result(self):
        try:
            return (
                self.pipe.recv() if self.pipe.poll() else ([f"no end in {self.deadline:g} s"], {})
            )
        except EOFError:
            self.process.join()
            return [f"crashed with exit code {self.process.exitcode}"], {}
        finally:
            self.process.kill()
            self.process.join()
            self.pipe.close()
            shutil.rmtree(self.folder)


def results(seeds, jobs, deadline, verbose):
    """Each seed, its faults and the checks made, in the order in which they end."""
    waiting, running = deque(seeds), []
    while waiting or running:
        while waiting and len(running) < jobs:
            running.append(Trial(waiting.popleft(), deadline, verbose))
        connection.wait([trial.pipe for trial in running], running[0].due - time.monotonic())
        for trial in [trial for trial in running if trial.is_over()]:
            running.remove(trial)
            yield trial.seed, *trial.result()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("count", type=int, nargs="?", default=1, help="how many seeds")
    parser.add_argument("--deadline", type=float, default=60, help="for each seed, in seconds")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count(), help="seeds at a time")
    parser.add_argument("-v", "--verbose", action="store_true", help="show each plan and its log")
    args = parser.parse_args()

    failed, checks = [], Counter()
    seeds, jobs = range(args.first, args.first + args.count), 1 if args.verbose else args.jobs
    gc.freeze()  # or each process would copy all that is imported, to look for garbage
    for seed, faults, made in results(seeds, max(jobs, 1), args.deadline, args.verbose):
        checks.update(made)
        failed += [seed] * bool(faults)
        for fault in faults if args.verbose else faults[:3]:
            print(f"seed {seed}: {fault}", flush=True)
    print("checks made:", ", ".join(f"{name} {n}" for name, n in sorted(checks.items())))
    print(f"{len(failed)} of {args.count} seeds failed", *sorted(failed))
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
