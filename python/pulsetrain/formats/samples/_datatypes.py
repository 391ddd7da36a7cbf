# SPDX-License-Identifier: GPL-3.0-or-later
"""How a number is stored, and its scaling to +-1."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...backports import Self

_NAME = re.compile(r"[rc]?(float|uint|int|pcm_?|[fisu])(8|16|24|32|64)(?:_([lb])e)?")
_KINDS = {"f": "f", "u": "u", "i": "i", "s": "i", "p": "i"}


@dataclass(frozen=True)
class Datatype:
    """One real number, or one rail of a complex one."""

    kind: str  # "f", "i" or "u"
    bits: int
    order: str = "<"
    mid_rise: bool = False  # 0 lies between two codes, as in an RTL-SDR

    @classmethod
    def parse(cls, name: str) -> Self:
        """From a name like i16, f32, cs16, float64 or SigMF's cu16_be."""
        found = _NAME.fullmatch(name.lower())
        if found:
            kind, bits = _KINDS[found[1][0]], int(found[2])
            if bits >= 32 or (kind != "f" and (kind, bits) != ("u", 24)):
                return cls(kind, bits, ">" if found[3] == "b" else "<")
        raise ValueError(
            f'"{name}" is not a datatype; use f32, f64, i8, i16, i24, i32, u8, u16 or u32'
        )

    @classmethod
    def of(cls, dtype: np.dtype[Any]) -> Self:
        order = ">" if dtype.str[0] == ">" else "<"
        if dtype.kind == "c":
            return cls("f", 4 * dtype.itemsize, order)
        return cls(dtype.kind, 8 * dtype.itemsize, order)

    def __str__(self) -> str:
        return f"{self.kind}{self.bits}"

    @property
    def name(self) -> str:
        """What `parse` takes. An RTL-SDR's, which only the format cu8 has, is "rtl"."""
        return "rtl" if self.mid_rise else f"{self}{'_be' * (self.order == '>')}"

    @property
    def step(self) -> float:
        """Of an integer: between two codes, when scaled to +-1."""
        return 1 / self._full_scale

    @property
    def size(self) -> int:
        """In bytes."""
        return self.bits // 8

    @property
    def dtype(self) -> np.dtype[Any]:
        """NumPy's narrowest type that holds it."""
        return np.dtype(f"{self.order}{self.kind}{1 << (self.size - 1).bit_length()}")

    @property
    def exact(self) -> type[np.floating[Any]]:
        """The narrowest float that loses nothing of it."""
        return np.float32 if self.bits <= (32 if self.kind == "f" else 24) else np.float64

    @property
    def _full_scale(self) -> float:
        return 2.0 ** (self.bits - 1) - 0.5 * self.mid_rise

    def decode(self, data: bytes) -> NDArray[Any]:
        """Packed values as floats."""
        spare = self.dtype.itemsize - self.size
        if spare:
            wide = np.zeros((len(data) // self.size, self.dtype.itemsize), np.uint8)
            top = slice(spare, None) if self.order == "<" else slice(self.size)
            wide[:, top] = np.frombuffer(data, np.uint8).reshape(-1, self.size)
            stored = wide.view(self.dtype).ravel() >> 8 * spare
        else:
            stored = np.frombuffer(data, self.dtype)
        values: NDArray[Any] = stored.astype(self.exact)
        if self.kind == "u":
            values -= self._full_scale
        if self.kind != "f":
            values /= self._full_scale
        return values

    def encode(self, values: NDArray[Any]) -> tuple[NDArray[Any], int]:
        """Floats as `dtype`, and how many of them were clipped."""
        if self.kind == "f":
            return values.astype(self.dtype, copy=False), 0
        if np.isnan(values).any():
            raise ValueError(f"a sample is not a number (NaN), which {self} cannot hold")
        clipped = int(np.count_nonzero(np.abs(values) > 1 + self.step / 2))
        scaled = np.clip(values, -1, 1).astype(np.result_type(values.dtype, self.exact))
        scaled *= self._full_scale
        if self.kind == "u":
            scaled += self._full_scale
        beyond = 2.0 ** (self.bits - (self.kind == "i"))
        highest = min(beyond - 1, float(np.nextafter(beyond, 0)))
        return np.minimum(np.rint(scaled), highest).astype(self.dtype), clipped
