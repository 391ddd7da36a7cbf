# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF: a pair of files, or an archive of the pair.

The sigmf package makes and checks metadata. Its sample readers are not used: they map or
unpack a whole dataset, and round it to float32.
"""

import gzip
import hashlib
import io
import json
import lzma
import math
import os
import re
import shutil
import tarfile
import tempfile
import time
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ...model.words import counted
from ..dates import is_date
from ..segments import Segment, Stamp
from . import _captures
from ._datatypes import Datatype
from ._packed import PackedRecording, Run
from .base import Block, Output, Writer, library

META, DATA = ".sigmf-meta", ".sigmf-data"
ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
_DATATYPE = re.compile(r"[rc](f32|f64|[iu](8|16|32|64))(_[lb]e)?")
# Extensions that describe a recording, and change nothing in how its samples are read.
_DESCRIPTIVE = ("adsb", "antenna", "capture_details", "signal", "spatial", "traceability", "wifi")
_DAMAGE = (
    tarfile.TarError,
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,  # zipfile's, for encryption and for methods that it lacks
)


def _is_archive(path: Path) -> bool:
    return path.name.lower().endswith(ARCHIVES)


def sibling(path: Path, suffix: str) -> Path:
    """One file of a pair, from the name of either or from their common stem."""
    if path.suffix.lower() == suffix:
        return path
    stem = path.stem if path.suffix.lower() in (META, DATA) else path.name
    return path.with_name(stem + suffix)


class SigMFRecording(PackedRecording):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._archive = path if _is_archive(path) else None
        meta = self._only_member(path) if self._archive else sibling(path, META)
        with self._open(meta) as (file, _):
            try:
                document = json.load(file)
                self._global = dict(document["global"])
                captures = [dict(capture) for capture in document.get("captures") or [{}]]
            except (ValueError, KeyError, TypeError) as error:
                cause = f"it lacks {error}" if isinstance(error, KeyError) else error
                raise ValueError(f"{meta} is not SigMF metadata: {cause}") from None
        dataset = self._global.get("core:dataset")
        self._data = meta.with_name(Path(str(dataset)).name) if dataset else sibling(meta, DATA)
        if self._global.get("core:metadata_only") and not (dataset and self._data.is_file()):
            raise ValueError(f"{path} is metadata only: it has no samples")
        self._check_extensions()
        self._read_global()
        with self._open(self._data) as (_, size):
            self._find_runs(captures, size)
        self._read_captures(captures)

    def _only_member(self, path: Path) -> Path:
        with self._members() as (members, _):
            found = [m for m in members if m.suffix == META and not m.name.startswith("._")]
        if len(found) != 1:
            remedy = "; unpack it and name one" if found else ""
            raise ValueError(f"{path} holds {counted(len(found), 'SigMF recording')}{remedy}")
        return found[0]

    @contextmanager
    def _members(self) -> Iterator[tuple[dict[Path, tuple[Any, int]], Any]]:
        """The archive's files with their sizes, and the function that opens one."""
        assert self._archive
        with self._archive.open("rb") as file:
            is_zip = file.read(4) == b"PK\x03\x04"
        try:
            if is_zip:
                with zipfile.ZipFile(self._archive) as z:
                    yield {Path(m.filename): (m, m.file_size) for m in z.infolist()}, z.open
            else:
                with tarfile.open(self._archive) as t:
                    yield {Path(m.name): (m, m.size) for m in t if m.isfile()}, t.extractfile
        except _DAMAGE:
            raise ValueError(f"{self.name} is cut off, damaged or not a SigMF archive") from None

    @contextmanager
    def _open(self, path: Path) -> Iterator[tuple[IO[bytes], int]]:
        if not self._archive:
            if not path.exists():
                raise FileNotFoundError(f"{path} is missing; SigMF needs both files of the pair")
            with path.open("rb") as file:
                yield file, path.stat().st_size
            return
        with self._members() as (members, open_member):
            if path not in members:
                raise ValueError(f"{self.name} lacks {path}")
            with open_member(members[path][0]) as file:
                yield file, members[path][1]

    def _number(self, fields: dict[str, Any], key: str) -> float | None:
        value = fields.get(f"core:{key}")
        try:
            return None if value is None else float(value)
        except (TypeError, ValueError):
            raise ValueError(f"{self.name} has core:{key} {value!r}, not a number") from None

    def _count(self, fields: dict[str, Any], key: str, least: int = 0) -> int:
        value = self._number(fields, key)
        if value is not None and not (value.is_integer() and value >= least):
            raise ValueError(f"{self.name} has core:{key} {value:g}, not a count from {least}")
        exact = fields.get(f"core:{key}")  # a float would round a count beyond 2**53
        return least if value is None else exact if isinstance(exact, int) else int(value)

    def _check_extensions(self) -> None:
        listed = self._global.get("core:extensions") or []
        if isinstance(listed, dict):  # before SigMF 1.0: each name's version, or "optional"
            listed = [{"name": k, "optional": v == "optional"} for k, v in listed.items()]
        required = [
            str(each.get("name"))
            for each in (listed if isinstance(listed, list) else [])
            if isinstance(each, dict) and each.get("optional") is False
            if each.get("name") != "core"
        ]
        if unknown := [name for name in required if name not in _DESCRIPTIVE]:
            raise ValueError(
                f"{self.name} requires the SigMF extension {' and '.join(unknown)}, which gr-ifc "
                "does not know; if the samples are as core:datatype says, mark it optional in "
                "core:extensions"
            )
        if required:
            self._note(
                f"left out the fields of the SigMF extension {' and '.join(required)}, "
                f"which {self.name} requires but its samples do not"
            )

    def _read_global(self) -> None:
        name = str(self._global.get("core:datatype")).lower()
        if not _DATATYPE.fullmatch(name):
            raise ValueError(f'{self.name} has core:datatype "{name}", not one like cf32_le')
        datatype = Datatype.parse(name)
        if "_" not in name and datatype.size > 1:
            self._note(f"{self.name} gives no byte order; read it as {name}_le")
        self._lay_out(datatype, self._count(self._global, "num_channels", 1), name[0] == "c")
        rate = self._number(self._global, "sample_rate")
        self.rate = math.nan if rate is None else rate

    def _first_index(self, captures: list[dict[str, Any]]) -> int:
        """The sample_start of the dataset's first sample. Not every writer adds the offset."""
        return min(self._count(self._global, "offset"), self._count(captures[0], "sample_start"))

    def _find_runs(self, captures: list[dict[str, Any]], size: int) -> None:
        """The offset and frames of each run of samples between a dataset's own headers."""
        size -= self._count(self._global, "trailing_bytes")
        first = self._first_index(captures)
        self._runs: list[Run] = []
        offset = 0
        for capture in captures:
            if header := self._count(capture, "header_bytes"):
                frames = self._count(capture, "sample_start") - first
                self._runs.append((offset, frames))
                offset += frames * self._frame_size + header
                first += frames
        if offset > size or any(frames < 0 for _, frames in self._runs):
            raise ValueError(f"the captures of {self.name} do not fit its {size:,} bytes of data")
        self._runs.append((offset, self._whole_frames(size - offset)))
        self.frames = sum(frames for _, frames in self._runs)

    def _read_captures(self, captures: list[dict[str, Any]]) -> None:
        first, resolutions = self._first_index(captures), []
        for capture in captures:
            time = None
            if text := capture.get("core:datetime"):
                try:
                    time, resolution = _captures.parse_time(str(text))
                    resolutions.append(resolution)
                except ValueError:
                    self._note(f"left out a core:datetime of {self.name}: {text!r} is not ISO 8601")
            start = max(self._count(capture, "sample_start") - first, 0)
            counter = first + start if capture is captures[0] else None
            if capture.get("core:global_index") is not None:
                counter = self._count(capture, "global_index")
            self._stamps.append(Stamp(start, time, self._number(capture, "frequency"), counter))
            # Some extensions give each capture a rate, which goes before the global one.
            for key, rate in capture.items():
                if key.endswith(":sample_rate") and type(rate) in (int, float) and rate > 0:
                    if not self._rates:
                        self.rate = self.rate if start and self.rate > 0 else float(rate)
                        self._rates.append((0, self.rate))
                    self._rates.append((start, rate))
        self._time_resolution = min(resolutions, default=0.0)

    def _read(self, frames: int) -> Iterator[Block]:
        with self._open(self._data) as (file, _):
            yield from self._unpack_runs(file, frames, self._runs)
            if wanted := self._global.pop("core:sha512", None):
                file.seek(0)
                digest = hashlib.sha512()
                while data := file.read(1 << 20):
                    digest.update(data)
                if digest.hexdigest() != str(wanted).lower():
                    self._note(f"{self.name} does not match its core:sha512, and may be damaged")


class SigMFWriter(Writer):
    def __init__(self, output: Output, segments: Sequence[Segment] = ()) -> None:
        super().__init__(output)
        self._sigmf = library("sigmf", "writing SigMF")
        #: If each segment is a burst: its place in the whole recording, and its length.
        self.bursts: Sequence[tuple[int, int]] = ()
        self._digest = hashlib.sha512()
        self._segments = sorted(segments, key=lambda segment: segment.start)
        if unmeasured := sum(s.gap and s.time is None for s in segments):
            self.notes.append(
                f"{output.path} has {counted(unmeasured, 'gap')} of unknown length, "
                "which SigMF shows only as a new capture"
            )
        self._metadata(output.datatype or Datatype("f", 32))  # to fail before the work
        if output.start_time and not is_date(output.start_time):
            self.notes.append(
                f"{output.path} has no core:datetime, since the start time is no date; "
                "most radios count it from 0"
            )

    def _metadata(self, datatype: Datatype) -> bytes:
        out = self._output
        if datatype.kind != "f" and datatype.bits not in (8, 16, 32):
            raise ValueError(f"SigMF cannot hold {datatype}; use i32 or f32")
        order = "" if datatype.size == 1 else "_be" if datatype.order == ">" else "_le"
        meta = self._sigmf.SigMFFile(
            global_info={
                "core:datatype": f"{'c' if out.is_complex else 'r'}{datatype}{order}",
                "core:sample_rate": out.rate,
                "core:num_channels": out.channels,
                "core:recorder": "gr-ifc",
                "core:sha512": self._digest.hexdigest(),
            }
        )
        for start, capture in _captures.of(
            out, [s for s in self._segments if s.start < self.frames]
        ):
            meta.get_captures().append({"core:sample_start": start, **capture})
        for capture, (place, count) in zip(meta.get_captures(), self.bursts, strict=False):
            capture["core:global_index"] = place
            span = {"core:sample_start": capture["core:sample_start"], "core:sample_count": count}
            meta.get_annotations().append(span | {"core:label": "burst"})
        try:
            meta.validate()
        except library("jsonschema", "writing SigMF").ValidationError as error:
            raise ValueError(f"SigMF forbids this {error.path[-1]}: {error.message}") from None
        return f"{meta.dumps()}\n".encode()

    def _open(self, stack: ExitStack) -> None:
        path = self._output.path
        self._data: IO[bytes]
        if _is_archive(path):
            self._path = self._claim(stack)
            self._data = stack.enter_context(tempfile.TemporaryFile(dir=self._path.parent))  # noqa: SIM115
        else:
            self._path = self._claim(stack, sibling(path, META))
            self._data = stack.enter_context(self._claim(stack, sibling(path, DATA)).open("wb"))

    def _write(self, values: Block, datatype: Datatype) -> None:
        data = values.tobytes()
        self._digest.update(data)
        self._data.write(data)

    def _finish(self, datatype: Datatype) -> None:
        if _is_archive(self._output.path):
            self._pack(self._metadata(datatype))
        else:
            self._path.write_bytes(self._metadata(datatype))

    def _pack(self, metadata: bytes) -> None:
        name = self._output.path.name
        stem, compression = name[: name.lower().rindex(".sigmf")], name.lower().rsplit(".")[-1]
        stem = os.fsencode(stem).decode(errors="replace")  # in an archive, names are text
        base, size = PurePosixPath(stem, stem), self._data.tell()
        self._data.seek(0)
        files: list[tuple[str, IO[bytes], int]] = [
            (f"{base}{META}", io.BytesIO(metadata), len(metadata)),
            (f"{base}{DATA}", self._data, size),
        ]
        if compression == "zip":
            with zipfile.ZipFile(self._path, "w", zipfile.ZIP_DEFLATED) as zipped:
                for member, source, _ in files:
                    with zipped.open(member, "w", force_zip64=True) as sink:
                        shutil.copyfileobj(source, sink)
            return
        mode: Any = "w" if compression == "sigmf" else f"w:{compression}"
        with tarfile.open(self._path, mode, format=tarfile.PAX_FORMAT) as tar:
            for member, source, length in files:
                info = tarfile.TarInfo(member)
                info.size, info.mtime = length, int(time.time())
                tar.addfile(info, source)
