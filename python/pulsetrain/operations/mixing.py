# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex signals: mixing, power and phase."""

from typing import Any

from ..kernels import operations
from ..model.rules import Rails, Settings, fire
from ..model.train import IQ, joined, rails_of

__all__ = ["abs_squared", "angle", "complex_multiply"]


def complex_multiply(
    a: IQ, b: IQ, conjugate: bool = False, method: str = "auto", threshold: float | None = None
) -> Any:
    """The (I, Q) trains of a * b, or with `conjugate` of a * conj(b). Each fires once.

    Both have the parameters of a's I. `method` and `threshold` are as for `add`.
    """
    rails = (*complex_rails("a", a), *complex_rails("b", b))
    return joined(fire(operations.complex_product(conjugate), rails, Settings(method, threshold)))


def abs_squared(a: IQ, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of I^2 + Q^2, which fires once. The other arguments are as for `add`."""
    return joined(
        fire(operations.magnitude_squared(), complex_rails("a", a), Settings(method, threshold))
    )


def angle(a: IQ, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of the phase, atan2(Q, I), from -pi to pi. It fires once; silence has phase 0.

    The result is steady unless there is a `threshold`, in radian-seconds: that of a sparse
    input suits its volts, and says nothing about radians. `method` is as for `add`.
    """
    rails = complex_rails("a", a)
    operation = operations.phase(0 if threshold is not None else rails[0].steady_grid)
    return joined(fire(operation, rails, Settings(method, threshold)))


def complex_rails(name: str, value: object) -> Rails:
    if not (isinstance(value, tuple) and len(value) == 2):
        raise TypeError(
            f"{name} must be an (I, Q) pair of trains, not {type(value).__name__}; "
            "encode makes one from complex samples"
        )
    return rails_of(value)
