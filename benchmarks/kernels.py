# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernels alone, on one core, through the array functions."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from gnuradio import ifc
from harness import DENSITIES, LEAK, Figure, capture, measure, noise, seconds, table
from numpy.typing import NDArray

X, Y = noise(seed=0), noise(seed=1)

#: Work to time, and how many samples or pulses it handles.
Job = tuple[Callable[[], object], int]


def encode(x: NDArray[Any], density: float, leak: float, between: str = "hold") -> ifc.PulseTrain:
    train: ifc.PulseTrain = ifc.encode(x, 1, 1 / density, leak * density, interpolation=between)
    return train


def repeated(x: NDArray[Any], density: float, pulses: float) -> NDArray[Any]:
    return np.resize(x, int(min(pulses / density, 8e6)))


def encoding(x: NDArray[Any], between: str, density: float, leak: float) -> Job:
    x = repeated(x, density, 5e5)
    return partial(encode, x, density, leak, between), len(x)


def operating(operator: Callable[..., object], method: str, density: float, leak: float) -> Job:
    pulses = 1e5 if method == "smooth" else 5e5
    a, b = (encode(repeated(x, density, pulses), density, leak) for x in (X, Y))
    return partial(operator, a, b, method), len(a) + len(b)


def reconstructing(method: str, density: float, leak: float, pulses: float = 1e5) -> Job:
    x = repeated(X, density, pulses)
    a = encode(x, density, leak)
    return partial(ifc.reconstruct, a, 1, method, 0.01), len(a) if method == "bandlimited" else len(
        x
    )


def millions(job: Job, path: str) -> float:
    ifc.use_kernel_path(path)
    return job[1] / seconds(job[0]) / 1e6


def by_density(best: str) -> None:
    rows: dict[str, Callable[[float, float], Job]] = {
        'encode, `"hold"` (MS/s)': partial(encoding, X, "hold"),
        'encode, `"linear"` (MS/s)': partial(encoding, X, "linear"),
        'add, `"hold"` (M pulses/s in)': partial(operating, ifc.add, "hold"),
        'multiply, `"hold"` (M pulses/s in)': partial(operating, ifc.multiply, "hold"),
        'multiply, `"paper"` (M pulses/s in)': partial(operating, ifc.multiply, "paper"),
        'multiply, `"smooth"` (M pulses/s in)': partial(operating, ifc.multiply, "smooth"),
        'reconstruct, `"hold"` (MS/s)': partial(reconstructing, "hold"),
        'reconstruct, `"smooth"` (MS/s)': partial(reconstructing, "smooth"),
        'reconstruct, `"bandlimited"` (M pulses/s)': partial(reconstructing, "bandlimited"),
    }
    if (z := capture()) is not None:
        rows["encode a capture's I rail (MS/s)"] = partial(encoding, z.real.copy(), "hold")
    lines = []
    for name, make in rows.items():
        cases = {
            (d, leak): partial(millions, make(d, leak), best)
            for leak in (0, LEAK)
            for d in DENSITIES
        }
        got = measure(cases)
        lines.append(
            (
                name,
                *(got[d, 0] for d in DENSITIES),
                ", ".join(f"{(got[d, LEAK] / got[d, 0]).median:.2f}" for d in DENSITIES),
            )
        )
    table("Kernels", ("pulses a sample", *map(str, DENSITIES), "with leak ÷ without"), lines)


def by_path() -> None:
    jobs = {
        "encode, 0.01": encoding(X, "hold", 0.01, 0),
        "encode, 0.01, leak": encoding(X, "hold", 0.01, LEAK),
        "encode, 0.25": encoding(X, "hold", 0.25, 0),
        "multiply, 0.25": operating(ifc.multiply, "hold", 0.25, 0),
        "multiply, 0.25, leak": operating(ifc.multiply, "hold", 0.25, LEAK),
        "reconstruct, 0.25": reconstructing("hold", 0.25, 0),
    }
    paths, lines = ifc.kernel_paths(), []
    for name, job in jobs.items():
        got = measure({path: partial(millions, job, path) for path in paths})
        lines.append((name, got["plain"], *(got[path] / got["plain"] for path in paths[1:])))
    table(
        "Tuned kernels ÷ the plain ones",
        ("kernel, pulses a sample", "plain (M/s)", *paths[1:]),
        lines,
    )


def growth() -> None:
    def ratio(make: Callable[[int], Callable[[], object]]) -> Figure:
        got = measure({n: partial(seconds, make(n)) for n in (1_000_000, 10_000_000)})
        return got[10_000_000] / got[1_000_000]

    def train(x: NDArray[Any], n: int) -> ifc.PulseTrain:
        return encode(np.resize(x, n), 0.1, 0)

    rows: dict[str, Callable[[int], Callable[[], object]]] = {
        "encode": lambda n: partial(encode, np.resize(X, n), 0.1, 0),
        'multiply, `"hold"`': lambda n: partial(ifc.multiply, train(X, n), train(Y, n)),
        'multiply, `"smooth"`': lambda n: partial(ifc.multiply, train(X, n), train(Y, n), "smooth"),
        'reconstruct, `"bandlimited"`': lambda n: partial(
            ifc.reconstruct, train(X, n), 1, "bandlimited", 0.01
        ),
    }
    table(
        "Ten times the length",
        ("kernel", "time ÷ that of the short one"),
        [(name, ratio(make)) for name, make in rows.items()],
    )


def channels() -> None:
    x = np.stack([np.resize(X, 8_000_000), np.resize(Y, 8_000_000)])
    got = measure(
        {
            "apart": partial(seconds, lambda: [encode(row, 0.25, 0) for row in x]),
            "together": partial(seconds, partial(encode, x, 0.25, 0)),
        }
    )
    table(
        "Two channels",
        ("measure", "result"),
        [("one after the other ÷ as a 2-D array", got["apart"] / got["together"])],
    )


def main() -> None:
    warnings.filterwarnings("ignore", "the pulses are too sparse")
    best = ifc.kernel_path()
    by_density(best)
    by_path()
    ifc.use_kernel_path(best)
    growth()
    channels()


if __name__ == "__main__":
    main()
