# SPDX-License-Identifier: GPL-3.0-or-later
"""From a file's name, or the format that the user names, to its reader or writer."""

from pathlib import Path

from . import audio, csv, names, npy, raw, sigmf
from ._base import Columns, Output, Recording, Writer, checked_rate
from ._datatypes import Datatype
from ._files import PathLike
from .options import option

FORMATS = ("sigmf", "wav", "rf64", "flac", "npy", "csv", *raw.FORMATS)

_SOUND = ("wav", "rf64", "flac")
_ONLY_READ = ("aif", "aiff", "au", "caf", "ogg", "w64")
_ALIASES = {
    "sigmf-meta": "sigmf",
    "sigmf-data": "sigmf",
    "wave": "wav",
    "tsv": "csv",
    "txt": "csv",
    "cfile": "cf32",
    "fc32": "cf32",
    "sc16": "cs16",
    "ci16": "cs16",
    "sc8": "cs8",
    "ci8": "cs8",
}
_MAGIC = {b"RIFF": "wav", b"RIFX": "wav", b"RF64": "wav", b"fLaC": "flac", b"\x93NUM": "npy"}


def _known(name: str) -> str | None:
    name = name.lower().lstrip(".")
    name = _ALIASES.get(name, name)
    return name if name in FORMATS else None


def format_of(path: Path, format: str | None = None, reading: bool = False) -> str:
    """One of FORMATS."""
    if format is not None:
        found = _known(format)
        if found is None:
            raise ValueError(f'"{format}" is not a format; use one of {", ".join(FORMATS)}')
    elif path.name.lower().endswith(sigmf.ARCHIVES):
        found = "sigmf"
    else:
        found = _known(path.suffix) or ("cf32" if names.is_gqrx(path) else None)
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
    if path.name and sigmf.sibling(path, sigmf.META).is_file():
        return "sigmf"
    with path.open("rb") as file:
        return "wav" if path.suffix[1:].lower() in _ONLY_READ else _MAGIC.get(file.read(4))


def open_recording(
    path: PathLike,
    *,
    format: str | None = None,
    rate: float | None = None,
    center_freq: float | None = None,
    iq: bool = False,
    columns: Columns | str | None = None,
) -> Recording:
    """Open a file of samples, or with "-" raw standard input.

    Args:
        format: one of FORMATS; by default the file's name tells.
        rate: in samples a second, where the file gives none or a wrong one.
        center_freq: in Hz, likewise.
        iq: take real channels in pairs, as I and Q.
        columns: the channels to keep, by number from 0 or by a CSV's headings; a list, or one
            string with commas.
    """
    path = Path(path)
    format = format_of(path, format, reading=True)
    columns = columns.split(",") if isinstance(columns, str) else columns
    if format != "sigmf" and str(path) != "-" and not path.is_fifo():
        path.open("rb").close()  # for the system's own word on a file that cannot be read
    recording: Recording
    if format == "sigmf":
        recording = sigmf.SigMFRecording(path)
    elif format in _SOUND:
        recording = audio.open_sound(path)
    elif format == "npy":
        recording = npy.NpyRecording(path)
    elif format == "csv":
        recording = csv.CsvRecording(path, columns)
        iq = iq or recording.is_iq
    else:
        recording = raw.RawRecording(path, format)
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
        return sigmf.SigMFWriter(output)
    if format in _SOUND:
        return audio.SoundWriter(output)
    if format == "npy":
        return npy.NpyWriter(output)
    if format == "csv":
        return csv.CsvWriter(output)
    return raw.RawWriter(output)
