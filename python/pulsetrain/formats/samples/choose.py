# SPDX-License-Identifier: GPL-3.0-or-later
"""From a file's name, or the format that the user names, to its reader or writer."""

import re
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

from ..drafts import PathLike
from ..options import option
from ..segments import Segment
from ..tables.layout import Roles
from . import audio, coco, csv, file_meta, mat, names, npy, raw, sigmf, signals
from ._datatypes import Datatype
from ._tabular import Wishes
from .base import Columns, Output, Recording, Writer, checked_rate

FORMATS = ("sigmf", "wav", "rf64", "flac", "npy", "csv", *raw.FORMATS)

_SOUND = ("wav", "rf64", "flac")
_TABLES = {"csv": csv.CsvRecording, "mat": mat.MatRecording}
#: These have no name in FORMATS, and are only read.
_SIGNALS = {
    ".hea": signals.WfdbRecording,
    ".edf": signals.EdfRecording,
    ".bdf": signals.EdfRecording,
    ".sr": signals.SigrokRecording,
}
_ONLY_READ = ("aif", "aiff", "au", "caf", "ogg", "w64")
_OTHER_NAMES = {
    "sigmf": ("sigmf-meta", "sigmf-data"),
    "wav": ("wave",),
    "csv": ("tsv", "txt"),
    # inspectrum's come first. URH's count the bits of I and Q together.
    "cf64": ("fc64",),
    "cf32": ("cfile", "fc32", "complex"),
    "cs32": ("sc32", "c32", "ci32"),
    "cs16": ("sc16", "c16", "ci16", "complex32s"),
    "cu16": ("complex32u",),
    "cs8": ("sc8", "c8", "ci8", "complex16s"),
    "cu8": ("uc8", "complex16u"),
}
_ALIASES = {alias: name for name, aliases in _OTHER_NAMES.items() for alias in aliases}
# Other programs put other things under these, so a note says how they were read.
_RTL_433 = {".data": "cu8", ".am": "s16", ".fm": "s16", ".i": "f32", ".q": "f32"}
_NOT_READ = {
    ".ziq": "is compressed by SatDump; record or convert it as cs16 or cf32",
    ".ook": "is rtl_433's list of on and off times; save the samples with rtl_433 -w NAME.cu8",
    ".vcd": "is a list of logic levels, not of samples",
    ".sub": "is a Flipper's list of on and off times, not of samples",
}
_MAGIC = {b"RIFF": "wav", b"RIFX": "wav", b"RF64": "wav", b"fLaC": "flac", b"\x93NUM": "npy"}


def _known(name: str) -> str | None:
    name = name.lower().lstrip(".")
    name = _ALIASES.get(name, name)
    return name if name in FORMATS else None


def _named(path: Path, reading: bool) -> str | None:
    found = _known(path.suffix)
    if not found and names.is_gqrx(path):
        return "cf32"
    return (reading and names.read(path).format) or found


def format_of(path: Path, format: str | None = None, reading: bool = False) -> str:
    """One of FORMATS."""
    if format is not None:
        found = _known(format)
        if found is None:
            raise ValueError(f'"{format}" is not a format; use one of {", ".join(FORMATS)}')
    elif path.name.lower().endswith(sigmf.ARCHIVES):
        found = "sigmf"
    else:
        found = _named(path, reading)
    if str(path) == "-" or path.is_fifo():
        if found not in raw.FORMATS:
            raise ValueError(
                f"a pipe carries raw samples; say which, as in {option('format', 'cu8')} or f32"
            )
    elif found is None and reading:
        found = _recognise(path)
    if found is None:
        raise ValueError(
            f"the name of {path} gives no format; add {option('format')} "
            f"with one of {', '.join(FORMATS)}"
        )
    return found


def _recognise(path: Path) -> str | None:
    if path.suffix.lower() in (".mat", ".npz"):
        return "mat"
    if path.suffix.lower() == ".lvm":
        return "csv"
    if path.name and sigmf.sibling(path, sigmf.META).is_file():
        return "sigmf"
    with path.open("rb") as file:
        found = "wav" if path.suffix[1:].lower() in _ONLY_READ else _MAGIC.get(file.read(4))
    if not found and (cause := _NOT_READ.get(path.suffix.lower())):
        raise ValueError(f"{path} {cause}")
    words = set(re.split(r"[\W_]+", path.stem.lower())) & set(raw.FORMATS)  # as in a_cs16.iq
    return found or (words.pop() if len(words) == 1 else _RTL_433.get(path.suffix.lower()))


def _open_by_content(path: Path, format: str | None) -> Recording | None:
    """The formats that have no name here: they are only read, and are known by their bytes."""
    if not path.is_file() or (format is not None and _known(format) not in raw.FORMATS):
        return None
    if path.suffix.lower() == ".coco":
        return coco.CocoRecording(path, _known(format or "cf32") or "")
    return file_meta.open_if_marked(path)


def _reader_of_signals(path: Path) -> Callable[[Path, Columns | None], Recording] | None:
    is_wfdb = path.suffix == ".dat" and path.with_suffix(".hea").is_file()
    return _SIGNALS.get(".hea" if is_wfdb else path.suffix.lower())


def open_recording(
    path: PathLike,
    *,
    format: str | None = None,
    rate: float | None = None,
    center_freq: float | None = None,
    iq: bool = False,
    columns: Columns | str | None = None,
    roles: Roles | None = None,
    time_unit: str | None = None,
    even_rows: bool = False,
) -> Recording:
    """Open a file of samples, or with "-" raw standard input.

    Args:
        format: one of FORMATS; by default the file's name tells.
        rate: in samples a second, where the file gives none or a wrong one.
        center_freq: in Hz, likewise.
        iq: take real channels in pairs, as I and Q.
        columns: the channels to keep, by number from 0 or by name in a table; a list, or one
            string with commas.
        roles: for some of a table's columns, "time", "signal" or "ignore", as in "0=time".
        time_unit: of a table's times, such as "ms", or "samples".
        even_rows: read a table's rows as they are, however uneven their times.
    """
    path = Path(path)
    columns = columns.split(",") if isinstance(columns, str) else columns
    recording = _open_by_content(path, format)
    if not recording and format is None and (reader := _reader_of_signals(path)):
        path.open("rb").close()
        recording, columns = reader(path, columns), None
    if recording:
        recording._settle(rate, center_freq, iq, columns)
        return recording
    by_custom = format is None and path.suffix.lower() in _RTL_433
    format = format_of(path, format, reading=True)
    if format != "sigmf" and str(path) != "-" and not path.is_fifo():
        path.open("rb").close()  # for the system's own word on a file that cannot be read
    if format == "npy" and zipfile.is_zipfile(path):
        format = "mat"
    if format == "sigmf":
        recording = sigmf.SigMFRecording(path)
    elif format in _SOUND:
        recording = audio.open_sound(path)
    elif format == "npy":
        recording = npy.NpyRecording(path)
    elif format in _TABLES:
        recording = table = _TABLES[format](
            path, columns, rate, Wishes(roles, time_unit, even_rows)
        )
        iq, columns = iq or table.is_iq, None  # it has picked them
    else:
        recording = raw.RawRecording(path, format)
        if by_custom:
            recording._note(
                f"read {path} as {format}, as rtl_433 does; {option('format')} overrides"
            )
    if format not in _TABLES and (roles or time_unit or even_rows):
        recording._note(f"{path} is no table, so it has no roles, time unit or rows to set")
    recording._settle(rate, center_freq, iq, columns)
    return recording


def create_recording(
    path: PathLike,
    *,
    rate: float,
    channels: int,
    is_complex: bool,
    format: str | None = None,
    datatype: str | None = None,
    center_freq: float | None = None,
    start_time: tuple[int, float] | None = None,
    force: bool = False,
    segments: Sequence[Segment] = (),
) -> Writer:
    """A writer for a `with` statement, at whose end the file appears. "-" is raw standard output.

    Args:
        format: one of FORMATS; by default the file's name tells.
        datatype: such as "i16" or "f32", or SigMF's "ci16_le". By default it is the blocks'
            own precision, where the format allows.
        center_freq: in Hz. Only SigMF keeps it.
        start_time: whole seconds since 1970 and a fraction. Only SigMF keeps it, and only
            if it is a date: a clock that started at 0 gives none.
        force: overwrite a file that exists.
        segments: its gaps, retunes and later times. Only SigMF keeps them.
    """
    path = Path(path)
    format = format_of(path, format)
    if channels < 1:
        raise ValueError(f"channels must be 1 or more, not {channels}")
    stored = None if datatype is None else Datatype.parse(datatype)
    rate = checked_rate(rate, path)
    output = Output(
        path, format, rate, int(channels), bool(is_complex), stored, center_freq, start_time, force
    )
    if format == "sigmf":
        return sigmf.SigMFWriter(output, segments)
    if format in _SOUND:
        return audio.SoundWriter(output)
    if format == "npy":
        return npy.NpyWriter(output)
    if format == "csv":
        return csv.CsvWriter(output)
    return raw.RawWriter(output)
