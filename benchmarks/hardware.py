# SPDX-License-Identifier: GPL-3.0-or-later
"""A circuit's model: its speed, and a million pulses of it against the Verilog."""

from functools import partial

import numpy as np
import pulsetrain as pt
from harness import measure, noise, seconds, table


def main() -> None:
    design = pt.hardware.Design("a*b", 1e-4, 1e-5, 4, output_threshold=2e-4)
    x, y = (np.clip(noise(1 << 19, seed), -4, 4) for seed in (0, 1))
    a, b = (pt.encode(v, 10e3, 1e-4, clock=1e-5) for v in (x, y))
    pulses, model = len(a) + len(b), design.run(a=a, b=b)
    got = measure(
        {
            "model": lambda: pulses / seconds(partial(design.run, a=a, b=b)) / 1e6,
            "paper": lambda: pulses / seconds(partial(pt.multiply, a, b, "paper", 2e-4)) / 1e6,
        }
    )
    results = {"model": model, "paper": pt.multiply(a, b, "paper", 2e-4)}
    table(
        "A product",
        ("by", "SNR, dB", "M pulses/s in", "÷ floating point"),
        (
            [k, f"{pt.snr(x * y, pt.reconstruct(z, 10e3)):.1f}", got[k], got[k] / got["paper"]]
            for k, z in results.items()
        ),
    )
    circuit = design.simulate(a=a, b=b)
    fields = "times", "polarities", "overflow"
    same = all(np.array_equal(getattr(circuit, n), getattr(model, n)) for n in fields)
    row = f"{pulses:,}", f"{len(model):,}", "the same" if same else "DIFFERENT"
    table("The Verilog against the model", ("pulses in", "out", "tick for tick"), [row])
    raise SystemExit(not same)


if __name__ == "__main__":
    main()
