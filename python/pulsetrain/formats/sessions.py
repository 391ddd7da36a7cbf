# SPDX-License-Identifier: GPL-3.0-or-later
"""sigrok's and PulseView's .sr: a ZIP archive of settings, and of logic or analog samples."""

import configparser
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_BYTES_AT_ONCE = 1 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, configparser.Error)
_PREFIXES = {"": "e0", "k": "e3", "m": "e6", "g": "e9"}


def hertz(text: str) -> float:
    """A rate as sigrok writes it, such as "24 MHz"; 0 for other text."""
    found = re.fullmatch(r"(\d+(?:\.\d+)?) *([kmg]?)(hz)?", text.strip().lower())
    return float(found[1] + _PREFIXES[found[2]]) if found else 0.0


class Session:
    """Its faults are ValueErrors that do not name it.

    Attributes:
        device: the settings of its one device.
        rate: in Hz, or 0.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        settings = configparser.ConfigParser(interpolation=None, strict=False, delimiters=["="])
        with self._archive() as archive:
            if (version := archive.read("version").strip()) not in (b"1", b"2"):
                raise ValueError(f"its version, {version[:9]!r}, is unknown; export it as VCD")
            settings.read_string(archive.read("metadata").decode(errors="replace"))
            self._sizes = {member.filename: member.file_size for member in archive.infolist()}
        devices = [dict(settings[name]) for name in settings if name.startswith("device")]
        if len(devices) > 1:
            raise ValueError("it has several devices; export one of them as VCD")
        self.device = devices[0] if devices else {}
        self.rate = hertz(self.device.get("samplerate", ""))

    def channels(self, kind: str) -> dict[int, str]:
        """The names of those that are a "probe", or "analog", by their numbers from 1."""
        found = (
            (re.fullmatch(rf"{kind}([1-9]\d*)", key), name) for key, name in self.device.items()
        )
        return {int(number[1]): name for number, name in found if number}

    @contextmanager
    def _archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._path) as archive:
                yield archive
        except (*_DAMAGE, KeyError) as fault:
            raise ValueError(
                f"it is not a whole sigrok session ({fault}); save the capture again"
            ) from None

    def _members(self, stem: str) -> list[str]:
        """Those that hold the samples: one named `stem`, or several that are numbered from 1."""
        if stem in self._sizes:
            return [stem]
        count = sum(member.startswith(f"{stem}-") for member in self._sizes)
        return [f"{stem}-{number}" for number in range(1, count + 1)]

    def size(self, stem: str) -> int:
        return sum(self._sizes.get(member, 0) for member in self._members(stem))

    def blocks(self, stem: str) -> Iterator[bytes]:
        with self._archive() as archive:
            for member in self._members(stem):
                with archive.open(member) as file:
                    while block := file.read(_BYTES_AT_ONCE):
                        yield block
