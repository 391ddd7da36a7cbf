# SPDX-License-Identifier: GPL-3.0-or-later
"""compare, on signals whose best coding is known."""

import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pulsetrain as pt
import pytest
from support import noise

X = noise(1500) / noise(1500).std()


def test_the_flags_give_what_was_recommended(sh):
    np.save("x.npy", X + 5)
    found = json.loads(sh("compare x.npy --rate 1k --prd 5 --json -o both.png"))["recommended"]
    assert 4 < found["prd"] <= 5 and Path("both.png").stat().st_size > 10_000
    sh(f"encode x.npy --rate 1k {found['flags']} -o a.ifc")
    a = pt.load("a.ifc")
    assert len(a) / 1.5 == pytest.approx(found["events"], rel=0.02)
    assert pt.prd(X - X.mean(), pt.reconstruct(a, 1e3, found["method"]) - 5 - X.mean()) < 5.1


def test_samples_of_white_noise_cost_what_theory_says():
    x = np.random.default_rng(0).standard_normal(3000)
    result = pt.compare(x, 1)
    # A uniform quantiser needs a quarter of a bit more than the bound of SNR / 6.02.
    assert 0.2 < result.cost("samples", 20, "bits") - 20 / 6.02 < 0.6
    assert result.cost("samples", 20, "events") == pytest.approx(1, rel=0.05)
    assert result.recommended is None and "samples" in str(result)


def test_any_executor_gives_the_same_and_progress_is_told():
    told, x = [], X[:300] + 1j * X[300:600]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        there = pt.compare(x, 1e3, snr=15, executor=pool, progress=lambda *n: told.append(n))
    assert there == pt.compare(x, 1e3, snr=15)
    assert told == [(n + 1, len(told)) for n in range(len(told))]


def test_encode_chooses_a_coarser_threshold_for_a_better_method(sh):
    np.save("x.npy", X)
    for method in ("hold", "consistent"):
        sh(f"encode x.npy --rate 1k --snr 25 --method {method} -o {method}.ifc")
    a = pt.load("consistent.ifc")
    assert len(a) < 0.7 * len(pt.load("hold.ifc"))
    assert pt.snr(X, pt.reconstruct(a, 1e3, "consistent")) > 24
