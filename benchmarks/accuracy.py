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
from harness import noise, table
from matplotlib.figure import Figure
from numpy.typing import NDArray
from pulsetrain.formats.samples.raw import read_cu8
from pulsetrain.model.sparse import tolerating_sparse_pulses
from scipy import fft
from scipy.io import wavfile

FILES = (
    "wav/speech_librivox_austen_0870.wav",
    "ecg/mitdb_100_60s.csv",
    "rtl433/acurite_tower_433.92M_250k.cu8",
)
METHODS = ("hold", "smooth", "bandlimited", "exact")
DROOP_ORDERS = {"hold": 1, "linear": 2}  # the power of sinc in each interpolation's response
DENSITIES = (0.25, 0.5, 1, 2, 4, 8, 16)  # pulses a sample, in each train
NOISE_BAND = 1 / 256  # cycles a sample
NYQUIST_DENSITIES = (2, 4, 8, 16)  # pulses a Nyquist interval
BIASES = (0, 1.5, 3)  # times the signal's peak
TOP = 80  # of the picture, in dB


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
    """The SNR of each method at `density` pulses a sample, but "exact" only for held samples."""
    _, x, rate = recording
    threshold = ifc.suggest_threshold(
        x, rate, pulse_rate=density * rate, interpolation=interpolation
    )
    with tolerating_sparse_pulses():
        train = ifc.encode(x, rate, threshold, interpolation=interpolation)
        return [
            recording.snr(ifc.reconstruct(train, rate, m, rate / 2 if m == "bandlimited" else None))
            for m in METHODS
            if m != "exact" or interpolation == "hold"
        ]


def steady(recording: Recording) -> tuple[float, float]:
    """The pulses a sample of a steady train, and its SNR."""
    _, x, rate = recording
    train = ifc.encode(x, rate)
    pulses = np.mean([len(train.i), len(train.q)]) if np.iscomplexobj(x) else len(train)
    return float(pulses / len(x)), recording.snr(ifc.reconstruct(train, rate))


def biased(density: float, bias: float) -> str:
    """The SNRs by "smooth" of band-limited noise, and of a product before and after firing.

    Each operand has `density` pulses a Nyquist interval, and a bias of `bias` times its peak.
    """

    def converter(x: NDArray[Any]) -> dict[str, Any]:
        level = bias * np.abs(x).max()
        return {"threshold": np.abs(x + level).mean() / (density * 2 * NOISE_BAND), "bias": level}

    x, y = (noise(seed=seed, cutoff=NOISE_BAND).astype(float) for seed in (0, 1))
    with tolerating_sparse_pulses():
        a, b = (ifc.encode(signal, 1, **converter(signal)) for signal in (x, y))
        product = ifc.multiply(a, b, "smooth")
    read_a, read_b, fired = (ifc.reconstruct(train, 1, "smooth") for train in (a, b, product))
    pairs = ((x, read_a), (x * y, read_a * read_b), (x * y, fired))
    return " / ".join(f"{Recording('noise', wanted, 1).snr(got):.0f}" for wanted, got in pairs)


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
    rows, exact_rows = [], []
    for recording, axes in zip(load(folder), figure.subplots(1, len(FILES)), strict=True):
        for interpolation, style in zip(DROOP_ORDERS, ("-", "--"), strict=True):
            results = np.array([snrs(recording, interpolation, d) for d in DENSITIES])
            cells = [" / ".join(f"{value:.1f}" for value in row[:3]) for row in results[::2]]
            limit = f"{droop(recording, interpolation):.1f}"
            rows.append([recording.name, f'`"{interpolation}"`', *cells, limit])
            if interpolation == "hold":
                density, quality = steady(recording)
                exact = [f"{value:.1f}" for value in results[::2, METHODS.index("exact")]]
                exact_rows.append([recording.name, *exact, f"{quality:.0f} at {density:.2f}"])
                axes.annotate(
                    f"steady: {quality:.0f} dB",
                    (density * recording.rate, TOP),
                    (density * recording.rate, 0.85 * TOP),
                    horizontalalignment="center",
                    arrowprops={"arrowstyle": "->"},
                )
            for i, method in enumerate(METHODS[: results.shape[1]]):
                rates = np.array(DENSITIES) * recording.rate
                label = method if style == "-" else None
                axes.semilogx(rates, results[:, i], style, color=f"C{i}", label=label)
        axes.axvline(recording.rate, color="0.5", linestyle=":", label="a pulse a sample")
        axes.set(title=recording.name, xlabel="pulses/s", ylim=(0, TOP))
        axes.grid(alpha=0.3)
    table(
        f"SNR in dB of {' / '.join(METHODS[:3])}, by pulses a sample",
        ["signal", "`interpolation`", *map(str, DENSITIES[::2]), "droop alone"],
        rows,
    )
    table(
        "SNR in dB of exact, on sparse trains by pulses a sample, and on steady ones",
        ["signal", *map(str, DENSITIES[::2]), "steady"],
        exact_rows,
    )
    table(
        "SNR in dB of smooth on noise / a product / that fired, by pulses a Nyquist interval",
        ["bias ÷ peak", *map(str, NYQUIST_DENSITIES)],
        [[bias, *(biased(density, bias) for density in NYQUIST_DENSITIES)] for bias in BIASES],
    )
    if picture:
        figure.suptitle(
            'Sparse trains. Solid: interpolation="hold". Dashed: interpolation="linear".'
        )
        figure.axes[0].set_ylabel("SNR (dB)")
        figure.axes[1].legend(fontsize="x-small", loc="lower right")
        figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main()
