# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex signals: mixing and power."""

from typing import Any

from ..kernels import operations
from ..model.rules import Rails, Settings, fire
from ..model.train import IQ, joined, rails_of

__all__ = ["abs_squared", "complex_multiply"]


def complex_multiply(
    a: IQ, b: IQ, conjugate: bool = False, method: str = "auto", threshold: float | None = None
) -> Any:
    """The (I, Q) trains of a * b, or with `conjugate` of a * conj(b). Each fires once.

    Both have the parameters of a's I. `method` and `threshold` are as for `add`.
    """
    rails = (*_pair("a", a), *_pair("b", b))
    return joined(fire(operations.complex_product(conjugate), rails, Settings(method, threshold)))


def abs_squared(a: IQ, method: str = "auto", threshold: float | None = None) -> Any:
    """The train of I^2 + Q^2, which fires once. The other arguments are as for `add`."""
    return joined(fire(operations.magnitude_squared(), _pair("a", a), Settings(method, threshold)))


def _pair(name: str, value: object) -> Rails:
    if not (isinstance(value, tuple) and len(value) == 2):
        raise TypeError(
            f"{name} must be an (I, Q) pair of trains, not {type(value).__name__}; "
            "encode makes one from complex samples"
        )
    return rails_of(value)
