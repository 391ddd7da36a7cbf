# SPDX-License-Identifier: GPL-3.0-or-later
"""What a calibration found."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..backports import Self
from ..model.tables import PARAMETERS
from ..model.train import PulseTrain
from ..model.words import counted


@dataclass(frozen=True)
class Calibration:
    """Printing it gives all of this as text.

    Attributes:
        parameters: the converter's, as keywords for its other trains.
        errors: the standard error of each that was fitted, and of "delay" if that was.
        ambiguous: for each parameter that was left as it was because the input cannot tell it
            from others, its name and then theirs. A name alone has no effect on these pulses.
        residual: the RMS difference between the input's mean over each interval and what the
            pulses say of it, in volts.
        residual_before: the same with the parameters that the train had.
        signal: the RMS of those means, in volts.
        delay: how long after the train's start the input's first sample came, in seconds.
        interpolation: what the input was taken to do between its samples.
        intervals: how many were fitted.
        outliers: how many of them miss by so much that a pulse was probably lost or added.
        clock_error: how much faster the input's clock ran than the train's, as a share; or 0.
    """

    parameters: dict[str, Any]
    errors: dict[str, float]
    ambiguous: tuple[tuple[str, ...], ...]
    residual: float
    residual_before: float
    signal: float
    delay: float
    interpolation: str
    intervals: int
    outliers: int
    clock_error: float = 0.0

    def ambiguities(self) -> Iterator[str]:
        """Those that make fitted values doubtful, in words."""
        for name, *others in self.ambiguous:
            if others:
                yield f"the input cannot tell {name} from {' and '.join(others)}"

    def __str__(self) -> str:
        units = {row.name: row.unit for row in PARAMETERS} | {"delay": "s"}
        if self.parameters.get("model") == "delta":
            units |= {"threshold": "V", "negative_threshold": "V"}
        why = {name: "not told apart" if rest else "no effect" for name, *rest in self.ambiguous}
        lines = []
        for name, value in (self.parameters | {"delay": self.delay}).items():
            if name != "model":
                error = f"± {self.errors[name]:.1g}" if name in self.errors else "as given"
                reason = f": {why[name]}" if name in why else ""
                lines.append(f"{name:19}{f'{value:.6g} {units[name]}':18}{error}{reason}")
        if self.clock_error:
            lines.append(f"the input's clock is off by {1e6 * self.clock_error:+.1f} ppm")
        lines.append(
            f"residual {self.residual:.2g} V RMS, of a signal of {self.signal:.3g} V; "
            f"it was {self.residual_before:.2g} V"
        )
        lines.append(
            f"from {counted(self.intervals, 'interval')}, with {counted(self.outliers, 'outlier')}"
            f", and the input as {self.interpolation}"
        )
        return "\n".join(lines)


class CalibratedTrain(PulseTrain):
    """A PulseTrain whose `calibration` tells how its parameters were found."""

    calibration: Calibration

    def remade(self, *parts: Any, **named: Any) -> Self:
        made = super().remade(*parts, **named)
        made.calibration = self.calibration
        return made
