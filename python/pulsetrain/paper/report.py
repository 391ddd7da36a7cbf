# SPDX-License-Identifier: GPL-3.0-or-later
"""Run every experiment, print the table and save the pictures."""

from collections.abc import Sequence
from pathlib import Path

from . import experiments as ex
from . import pictures


def write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    paths = {number: folder / f"fig{number}.png" for number in (4, 5, 6, 7)}
    points: list[ex.Point] = []
    as_printed = []
    for experiment, span in [(ex.FIG_4, 0.02), (ex.FIG_7, 1 / 12)]:
        outcomes = ex.run(experiment)
        pictures.product(paths[experiment.figure], experiment, outcomes, span)
        points.append(ex.point(experiment, outcomes))
        figure = ex.snr_as_printed(experiment, outcomes[ex.OWN])
        as_printed.append(f"{figure:.1f} dB in Fig. {experiment.figure}")
    for sweep, setting, unit in [(ex.FIG_5, "clock", "s"), (ex.FIG_6, "threshold", "V·s")]:
        swept = [ex.point(experiment, ex.run(experiment)) for experiment in sweep]
        pictures.sweep(paths[sweep[0].figure], swept, setting, unit)
        points += swept[::2]  # the powers of ten

    print("SNR in dB from 0.1 to 0.9 s, for each method of product + method of reconstruction.")
    print(
        f"Threshold {ex.THRESHOLD:g}, leak {ex.LEAK:g}, clock {ex.CLOCK * 1e6:g} µs, "
        f"bandwidth {ex.BANDWIDTH:g} Hz. Figs. 5 and 6 vary Fig. 4.\n"
    )
    print(_table(sorted(points, key=lambda point: point.experiment.figure)))
    print("\nThe paper's text states no numbers for Figs. 5 and 6.")
    print(f"By the SNR formula that it prints, {ex.OWN} has {' and '.join(as_printed)}.")
    print("pictures: " + ", ".join(map(str, paths.values())))


def _table(points: Sequence[ex.Point]) -> str:
    rows = [
        ["", "", "the paper", *(f"{way.product or 'true product'} +" for way in ex.WAYS)],
        ["Fig.", "case", "reports", *(way.reading for way in ex.WAYS)],
    ]
    for experiment, snr in points:
        stated = [str(experiment.figure), experiment.name, str(experiment.reported or "-")]
        rows.append(stated + [f"{snr[way]:.1f}" for way in ex.WAYS])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column < 2 else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
