# SPDX-License-Identifier: GPL-3.0-or-later
"""SNR against pulse rate on recordings, for docs/choosing.md.

Usage: IFC_TEST_DATA=FOLDER scripts/run python benchmarks/accuracy.py [PICTURE]
"""

import argparse
import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import ifc
from harness import table
from matplotlib.figure import Figure
from numpy.typing import NDArray
from pulsetrain.formats.raw import read_cu8
from pulsetrain.model.sparse import tolerating_sparse_pulses
from scipy import fft
from scipy.io import wavfile

FILES = (
    "wav/speech_librivox_austen_0870.wav",
    "ecg/mitdb_100_60s.csv",
    "rtl433/acurite_tower_433.92M_250k.cu8",
)
METHODS = ("hold", "smooth", "bandlimited")
DROOP_ORDERS = {"hold": 1, "linear": 2}  # the power of sinc in each interpolation's response
DENSITIES = (0.25, 0.5, 1, 2, 4, 8, 16)  # pulses a sample, in each train


class Recording(NamedTuple):
    name: str
    x: NDArray[Any]
    rate: float

    def snr(self, y: NDArray[Any]) -> float:
        """Without the first and last hundredth."""
        middle = slice(len(y) // 100, -(len(y) // 100))
        return float(ifc.snr(self.x[middle], y[middle]))


def load(folder: Path) -> list[Recording]:
    speech, ecg, radio = (folder / name for name in FILES)
    rate, voice = wavfile.read(speech)
    return [
        Recording("speech, 16 kS/s", voice / 32768, rate),
        Recording("ECG, 360 S/s", np.loadtxt(ecg, delimiter=",", skiprows=1)[:, 1], 360),
        Recording("I/Q, 250 kS/s", read_cu8(radio), 250e3),
    ]


def snrs(recording: Recording, interpolation: str, density: float) -> list[float]:
    """The SNR of each method, at `density` pulses a sample."""
    _, x, rate = recording
    threshold = ifc.suggest_threshold(
        x, rate, pulse_rate=density * rate, interpolation=interpolation
    )
    train = ifc.encode(x, rate, threshold, interpolation=interpolation)
    with tolerating_sparse_pulses():
        return [
            recording.snr(ifc.reconstruct(train, rate, m, rate / 2 if m == "bandlimited" else None))
            for m in METHODS
        ]


def droop(recording: Recording, interpolation: str) -> float:
    """The SNR of the interpolated samples behind an ideal low-pass filter, with no pulses."""
    response = np.sinc(fft.fftfreq(len(recording.x))) ** DROOP_ORDERS[interpolation]
    return recording.snr(fft.ifft(fft.fft(recording.x) * response))


def main() -> None:
    parser = argparse.ArgumentParser(description="SNR against pulse rate on recordings.")
    parser.add_argument("picture", nargs="?", type=Path, help="where to save the curves")
    picture = parser.parse_args().picture
    folder = Path(os.environ.get("IFC_TEST_DATA", "")) / "data"
    if missing := [name for name in FILES if not (folder / name).exists()]:
        raise SystemExit(f"set IFC_TEST_DATA to a folder whose data/ has {', '.join(missing)}")

    figure = Figure(figsize=(11, 3.8), layout="constrained")
    rows = []
    for recording, axes in zip(load(folder), figure.subplots(1, len(FILES)), strict=True):
        for interpolation, style in zip(DROOP_ORDERS, ("-", "--"), strict=True):
            results = np.array([snrs(recording, interpolation, d) for d in DENSITIES])
            cells = [" / ".join(f"{value:.1f}" for value in row) for row in results[::2]]
            limit = f"{droop(recording, interpolation):.1f}"
            rows.append([recording.name, f'`"{interpolation}"`', *cells, limit])
            for i, method in enumerate(METHODS):
                rates = np.array(DENSITIES) * recording.rate
                label = method if style == "-" else None
                axes.semilogx(rates, results[:, i], style, color=f"C{i}", label=label)
        axes.axvline(recording.rate, color="0.5", linestyle=":", label="a pulse a sample")
        axes.set(title=recording.name, xlabel="pulses/s")
        axes.grid(alpha=0.3)
    table(
        f"SNR in dB of {' / '.join(METHODS)}, by pulses a sample",
        ["signal", "`interpolation`", *map(str, DENSITIES[::2]), "droop alone"],
        rows,
    )
    if picture:
        figure.suptitle('Solid: interpolation="hold". Dashed: interpolation="linear".')
        figure.axes[0].set_ylabel("SNR (dB)")
        figure.axes[0].legend(title="method", fontsize="small")
        figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main()
