# SPDX-License-Identifier: GPL-3.0-or-later
"""What recording programs put in a file's name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timezone
from decimal import Decimal
from pathlib import Path


@dataclass(frozen=True)
class Named:
    """What a name says.

    Attributes:
        program: whose convention it follows. With none, the numbers come from loose words.
        seconds: since 1970, if the name has a time that is marked as UTC.
        is_iq: whether the program writes I and Q under such a name; None if it does not tell.
        format: the raw format, where the program means another than its extension does to us.
        doubts: words that have two readings, by the attribute that they would have given.
    """

    program: str | None = None
    rate: float | None = None
    center_freq: float | None = None
    seconds: int | None = None
    is_iq: bool | None = None
    format: str | None = None
    doubts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Convention:
    program: str
    pattern: str  # with any of the groups freq, rate and utc
    is_iq: bool | None = True
    formats: Mapping[str, str] = field(default_factory=dict)  # by extension


_PLAIN = r"\d+(?:\.\d+)?"
_URH = r"(?:\d{1,3}[_,.]\d{1,3}|\d+)[KkMG]?"  # it writes the decimal point as _
_URH_START = r"(?<![^\W_])(?<![.,])(?!(?<=_)\d_[1-9]\d\dM)"  # door_2_868MHz has a serial number
_FLOAT = rf"{_PLAIN}(?:e[+-]?\d\d?)?"
_UTC = r"(?P<utc>\d{8}[_T]\d{6})Z"
_HERTZ = rf"(?P<freq>{_PLAIN}[kM]?)(?i:Hz)"

# The first that matches counts.
_CONVENTIONS = (
    _Convention(
        "Gqrx", r"(?i)gqrx_\d{8}_\d{6}_(?P<freq>\d+)_(?P<rate>\d+)_fc", formats={".raw": "cf32"}
    ),
    _Convention("URH", rf"{_URH_START}(?P<freq>{_URH})Hz[- ](?P<rate>{_URH})Sps"),
    _Convention("osmocom_fft", rf"-f(?P<freq>{_FLOAT})-s(?P<rate>{_FLOAT})-t\d{{14}}"),
    _Convention("osmocom_fft", r"-f(?P<freq>\d\.\d+e\+\d\d)-s(?P<rate>\d\.\d+e\+\d\d)"),
    _Convention(
        "SatDump",
        r"(?:^|_)(?P<rate>\d+)SPS_(?P<freq>\d+)Hz",
        formats={".f32": "cf32", ".s32": "cs32", ".s16": "cs16", ".s8": "cs8", ".u8": "cu8"},
    ),
    _Convention("SDR++", rf"baseband_{_HERTZ}"),
    _Convention("SDR++", rf"audio_{_HERTZ}_\d\d-\d\d-\d\d", is_iq=False),
    _Convention("SDRconnect", rf"SDRconnect_IQ_\d{{8}}_\d{{6}}_{_HERTZ}"),
    _Convention("SDR# or HDSDR", rf"{_UTC}_{_HERTZ}_AF", is_iq=False),
    _Convention("SDR# or HDSDR", rf"(?:{_UTC}|\d{{8}}_\d{{6}})_{_HERTZ}_(?:IQ|RF|IF)"),
    _Convention("SDRuno", rf"(?i:SDRuno)_{_UTC}_{_HERTZ}"),
    _Convention("SDRuno", rf"(?i:SDRuno)_\d{{8}}_\d{{6}}_{_HERTZ}", is_iq=None),
    _Convention("KiwiSDR", rf"{_UTC}_(?P<freq>\d+)_(?:.*_)?iq\b"),
    _Convention(
        "rtl_433",
        rf"(?:^|_)g\d{{3,}}_(?P<freq>{_PLAIN}M)_(?P<rate>{_PLAIN}k)(?=\.\D|$)",
        is_iq=None,
        formats={".iq": "cu8"},
    ),
)

# Words anywhere in a name, as rtl_433 reads them. The first unit that occurs counts.
_LOOSE_UNITS = {
    "rate": ("(?i:[kMG]?sps)", "[kK]"),
    "center_freq": ("(?i:[kMG]?Hz)", r"M|(?<=[\d.]{3})m"),  # 40m is a wavelength
}
_PREFIXES = {"k": 10**3, "m": 10**6, "g": 10**9}
# A number that may be the whole part of the next, as in 2_4Msps. A date's or a time's is not.
_WHOLE_PART = re.compile(r"(?:^|(?<!\d)[_\s-]|(?<=\d{3})[_\s-])(?!20\d\d)([1-9]\d{0,3})_$")


def _number(text: str | None) -> float | None:
    found = re.match(rf"({_FLOAT})(.?)", re.sub("[_,]", ".", text or ""))
    return (found and float(Decimal(found[1]) * _PREFIXES.get(found[2].lower(), 1))) or None


def _seconds(text: str | None) -> int | None:
    try:
        moment = datetime.strptime(re.sub(r"\D", "", text or ""), "%Y%m%d%H%M%S")
    except ValueError:
        return None
    return int(moment.replace(tzinfo=timezone.utc).timestamp())


def _with_whole_part(word: re.Match[str]) -> str | None:
    """The word with the number before it, if the _ between them may be a decimal point."""
    before = _WHOLE_PART.search(word.string[: word.start()])
    digits, unit = word[1], word[2].lower()
    if not before or "." in digits or len(digits) > 3:
        return None
    # After a serial number, 250k and 868M are far more likely than 1.250k and 2.868M.
    serial = unit[0] == "k" or (len(before[1]) == 1 and unit in ("m", "mhz"))
    return None if serial and int(digits) >= 100 else f"{before[1]}_{word[0]}"


def _loose(name: str) -> Named:
    values: dict[str, float | None] = {}
    doubts: dict[str, str] = {}
    for key, units in _LOOSE_UNITS.items():
        for unit in units:
            if words := list(re.finditer(rf"(?<![^_\s-])({_PLAIN})({unit})(?![^_\s.-])", name)):
                split = [text for word in words if (text := _with_whole_part(word))]
                if split or len({_number(word[0]) for word in words}) > 1:
                    doubts[key] = " and ".join(split or [word[0] for word in words])
                else:
                    values[key] = _number(words[0][0])
                break
    is_iq = bool(re.search(r"(?i)(?<![a-z])(iq|baseband)(?![a-z])", name)) or None
    return Named(None, values.get("rate"), values.get("center_freq"), is_iq=is_iq, doubts=doubts)


def read(path: Path) -> Named:
    """By the convention of a known program, or else from loose words such as 250k."""
    loose = _loose(path.name)
    for convention in _CONVENTIONS:
        if found := re.search(convention.pattern, path.name):
            groups = found.groupdict()
            return Named(
                convention.program,
                _number(groups.get("rate")) or loose.rate,
                _number(groups["freq"]),
                _seconds(groups.get("utc")),
                convention.is_iq,
                convention.formats.get(path.suffix.lower()),
            )
    return loose


def read_beside(path: Path) -> Named:
    """`read`, with what a PortaPack says in the .TXT beside its recording."""
    named = read(path)
    for beside in (path.with_suffix(end) for end in (".TXT", ".txt") if path.suffix):
        if beside.is_file():
            with beside.open(errors="replace") as file:
                said = dict(re.findall(r"^(\w+)=(\d+)\s*$", file.read(1024), re.MULTILINE))
            if rate := _number(said.get("sample_rate")):
                return Named("PortaPack", rate, _number(said.get("center_frequency")), is_iq=True)
    return named


def is_gqrx(path: Path) -> bool:
    """Whether it is named like `gqrx_20240131_120000_433920000_1800000_fc.raw`."""
    return read(path).program == "Gqrx"


def rate(path: Path) -> float | None:
    return read(path).rate


def center_freq(path: Path) -> float | None:
    return read(path).center_freq
