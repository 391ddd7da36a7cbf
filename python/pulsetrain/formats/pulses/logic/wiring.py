# SPDX-License-Identifier: GPL-3.0-or-later
"""Which wires of a capture carry the pulses, and on which edges."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ...options import option
from .capture import HIGH, LOW, Capture

_EDGES = {"rising": HIGH, "falling": LOW, "both": None}
_SIGNS = {"high": HIGH, "low": LOW}


class Wire(NamedTuple):
    """`active` is the level that begins a pulse, or None for either; or that of a positive sign."""

    name: str
    place: Hashable
    active: int | None
    is_default: bool


class Wiring(NamedTuple):
    """`pulses` is one wire, or those of the positive and of the negative pulses."""

    pulses: list[Wire]
    sign: Wire | None

    @property
    def wires(self) -> list[Wire]:
        return [*self.pulses, self.sign] if self.sign else self.pulses

    def switching(self) -> "Wiring":
        """For an ASDM, whose one wire rises at a positive pulse and falls at a negative one."""
        if len(self.wires) > 1:
            return self
        wire = self.pulses[0]
        levels = (LOW, HIGH) if wire.active == LOW else (HIGH, LOW)
        return Wiring([wire._replace(active=level) for level in levels], None)


def _wire(capture: Capture, text: str, endings: dict[str, int | None] | dict[str, int]) -> Wire:
    name, _, ending = text.strip().rpartition(":")
    if ending in endings and name:
        return Wire(name, capture.find(name), endings[ending], False)
    try:
        return Wire(text.strip(), capture.find(text.strip()), HIGH, True)
    except ValueError as fault:
        allowed = f"; a name may end in :{' or :'.join(endings)}" if name else ""
        raise ValueError(f"{fault}{allowed}") from None


def _unasked(capture: Capture) -> list[str]:
    """The only wire, or the only two if they are named up and down."""
    names = list({place: name for name, place in capture.wires}.values())
    if len(names) == 1:
        return names
    ends = [re.sub(r".*[./]", "", name).lower() for name in names]
    if sorted(ends) == ["down", "up"]:
        return [names[ends.index("up")], names[ends.index("down")]]
    raise ValueError(
        f"name the wires of the pulses, as in {option('wires', 'UP,DOWN')}, "
        f"{option('wires', 'PULSE')}, or that and {option('sign_wire', 'SIGN')}; "
        f"{capture.listing()}"
    )


def choose_wiring(
    capture: Capture, wires: str | Sequence[str | int] | None, sign_wire: str | int | None
) -> Wiring:
    if not capture.wires:
        raise ValueError("it has no digital wires; export those that carry the pulses")
    if wires is None:
        wires = _unasked(capture)
    texts = str(wires).split(",") if isinstance(wires, str | int) else list(map(str, wires))
    if len(texts) not in ((1, 2) if sign_wire is None else (1,)):
        raise ValueError(
            f"{option('wires')} takes one wire or, with no {option('sign_wire')}, two; "
            f"not {len(texts)}"
        )
    pulses = [_wire(capture, text, _EDGES) for text in texts]
    wiring = Wiring(pulses, None if sign_wire is None else _wire(capture, str(sign_wire), _SIGNS))
    first, *others = wiring.wires
    for other in others:
        are_opposite = not wiring.sign and {first.active, other.active} == {LOW, HIGH}
        if other.place == first.place and not are_opposite:
            raise ValueError(f"{first.name} and {other.name} are the same wire; name two wires")
    return wiring
