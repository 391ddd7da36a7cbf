# SPDX-License-Identifier: GPL-3.0-or-later
"""sigrok's and PulseView's .sr: a ZIP archive of settings and of samples, with a bit a wire."""

import configparser
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from .capture import Capture, Levels, hertz

_BYTES_AT_ONCE = 1 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, configparser.Error)


class SigrokCapture(Capture):
    def __init__(self, path: Path, clock: float) -> None:
        super().__init__(path)
        settings = configparser.ConfigParser(interpolation=None, strict=False, delimiters=["="])
        with self._archive() as archive:
            if (version := archive.read("version").strip()) not in (b"1", b"2"):
                raise ValueError(f"its version, {version[:9]!r}, is unknown; export it as VCD")
            settings.read_string(archive.read("metadata").decode(errors="replace"))
            devices = [device for device in settings.values() if "capturefile" in device]
            if not devices:
                raise ValueError("it has no logic channels; capture the pulses on those")
            if len(devices) > 1:
                raise ValueError("it has several devices; export one of them as VCD")
            device = devices[0]
            self._members = _in_order(archive.namelist(), device["capturefile"])
            self._width = int(device["unitsize"])
        self.wires = [
            (name, int(key[5:]) - 1)
            for key, name in device.items()
            if re.fullmatch(r"probe[1-9]\d*", key)
        ]
        if rate := hertz(device.get("samplerate", "")):
            self.resolution = self.period = 1 / rate
        else:
            self.count_samples(clock, "it has no sample rate")
        self._rate = rate or 1 / clock

    @contextmanager
    def _archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as archive:
                yield archive
        except (*_DAMAGE, KeyError) as fault:
            raise ValueError(
                f"it is not a whole sigrok session ({fault}); save the capture again"
            ) from None

    def levels(self, wires: Sequence[int]) -> Iterator[Levels]:
        if max(wires) >= 8 * self._width:
            raise ValueError("its samples have fewer bits than it has wires; save it again")
        done, rest, last = 0, b"", None
        for block in self._blocks():
            block = rest + block
            count = len(block) // self._width
            samples = np.frombuffer(block, np.uint8, count * self._width).reshape(-1, self._width)
            rest = block[samples.size :]
            if count:
                bits = [samples[:, wire // 8] & np.uint8(1 << wire % 8) for wire in wires]
                changed = np.logical_or.reduce([bit[1:] != bit[:-1] for bit in bits])
                rows = np.concatenate([[0], np.flatnonzero(changed) + 1])
                last = np.column_stack([bit[rows] > 0 for bit in bits]).astype(np.uint8)
                yield (done + rows) / self._rate, last
                done += count
        if rest:
            raise ValueError("it ends in the middle of a sample; save the capture again")
        if last is not None:
            yield np.array([done / self._rate]), last[-1:]

    def _blocks(self) -> Iterator[bytes]:
        with self._archive() as archive:
            for member in self._members:
                with archive.open(member) as file:
                    while block := file.read(_BYTES_AT_ONCE):
                        yield block


def _in_order(members: list[str], stem: str) -> list[str]:
    """Those that hold the samples: one named `stem`, or several that are numbered from 1."""
    if stem in members:
        return [stem]
    count = sum(member.startswith(f"{stem}-") for member in members)
    return [f"{stem}-{number}" for number in range(1, count + 1)]
