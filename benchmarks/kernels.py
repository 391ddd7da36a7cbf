# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernels alone, on one core, through the array functions."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from gnuradio import ifc
from harness import DENSITIES, LEAK, Figure, measure, noise, seconds, table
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
    return partial(ifc.reconstruct, a, 1, method), len(x)


def millions(job: Job, path: str) -> float:
    ifc.use_kernel_path(path)
    return job[1] / seconds(job[0]) / 1e6


def by_density(best: str) -> None:
    def model(density: float, _: float, **settings: Any) -> Job:
        x = repeated(X, density, 5e5)
        step = float(np.abs(np.diff(X)).mean()) if settings["model"] == "delta" else 7.5
        return partial(ifc.encode, x, 1, step / density, **settings), len(x)

    rows: dict[str, Callable[[float, float], Job]] = {
        f'encode, `"{between}"` (MS/s)': partial(encoding, X, between)
        for between in ("hold", "linear", "bandlimited")
    } | {
        "encode, send-on-delta (MS/s)": partial(model, model="delta"),
        "encode, ASDM (MS/s)": partial(model, model="asdm", bias=8),
        'multiply, `"hold"` (M pulses/s in)': partial(operating, ifc.multiply, "hold"),
        'multiply, `"smooth"` (M pulses/s in)': partial(operating, ifc.multiply, "smooth"),
        'reconstruct, `"hold"` (MS/s)': partial(reconstructing, "hold"),
        'reconstruct, `"smooth"` (MS/s)': partial(reconstructing, "smooth"),
        'reconstruct, `"consistent"` (MS/s)': partial(reconstructing, "consistent"),
    }
    got = measure(
        {
            (name, d): partial(millions, make(d, 0), best)
            for name, make in rows.items()
            for d in DENSITIES
        }
    )
    lines: list[list[object]] = [[name, *(got[name, d] for d in DENSITIES)] for name in rows]
    linear, curved = list(rows)[1:3]
    ratios = (got[linear, d] / got[curved, d] for d in DENSITIES)
    lines.append(['time of `"bandlimited"` ÷ that of `"linear"`', *ratios])
    for method in ("hold", "smooth", "consistent"):
        back = (ifc.reconstruct(encode(X, d, 0), 1, method) for d in DENSITIES)
        lines.append([f'SNR, read by `"{method}"` (dB)', *(f"{ifc.snr(X, y):.0f}" for y in back)])
    table("Kernels", ("pulses a sample", *map(str, DENSITIES)), lines)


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
        'reconstruct, `"consistent"`': lambda n: partial(
            ifc.reconstruct, train(X, n), 1, "consistent"
        ),
        'reconstruct, `"bandlimited"`': lambda n: partial(
            ifc.reconstruct, train(X, n), 1, "bandlimited", 0.01
        ),
    }
    table(
        "Ten times the length",
        ("kernel", "time ÷ that of the short one"),
        [(name, ratio(make)) for name, make in rows.items()],
    )


def main() -> None:
    warnings.filterwarnings("ignore", "the pulses are too sparse|.*far too coarse")
    best = ifc.kernel_path()
    by_density(best)
    by_path()
    ifc.use_kernel_path(best)
    growth()


if __name__ == "__main__":
    main()
