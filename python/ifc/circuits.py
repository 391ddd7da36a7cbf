# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that runs a circuit's bit-true model."""

from typing import Any

from pulsetrain.hardware import Design

from ._ifc import hardware as _native

__all__ = ["hardware_model"]


class hardware_model(_native.hardware_model):
    """Runs the bit-true model of a circuit, so that its word lengths can be heard or seen.

    It has a pulse input for each of `design.inputs`, and gives the pulses of `design.run`.
    An overflow is tagged ifc_saturated.

    Args:
        design: a `pulsetrain.hardware.Design`, or the formula for one.
        arguments: with a formula, the rest of that class's arguments.
    """

    def __init__(self, design: Design | str, *more: Any, **arguments: Any) -> None:
        if isinstance(design, str):
            design = Design(design, *more, **arguments)
        elif more or arguments:
            raise TypeError("a Design has its own arguments; give those with a formula instead")
        super().__init__(design.plan, design.converter, design.output_converter)
        self.design = design
