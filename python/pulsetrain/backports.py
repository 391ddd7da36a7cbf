# SPDX-License-Identifier: GPL-3.0-or-later
"""What the package uses of Python 3.11, for Python 3.10."""

import re
import sys
from datetime import datetime, timezone
from typing import TYPE_CHECKING, TypeVar

if sys.version_info >= (3, 11):
    from typing import Self as Self
elif TYPE_CHECKING:
    from typing_extensions import Self as Self
else:
    Self = TypeVar("Self")

_ISO = re.compile(
    r"(\d{4})-?(\d\d)-?(\d\d)"
    r"(?:[T ](\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)? ?(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?"
)


def add_note(fault: BaseException, note: str) -> None:
    vars(fault).setdefault("__notes__", []).append(note)


def iso_datetime(text: str) -> datetime:
    """An ISO 8601 date, to the microsecond. It is in UTC unless it names a zone."""
    if found := _ISO.fullmatch(text):  # Python 3.10 reads only this spelling
        year, month, day, hour, minute, second, digits, hours, minutes = found.groups("00")
        zone = f"{hours:+>3}:{minutes}"
        text = f"{year}-{month}-{day}T{hour}:{minute}:{second}.{digits:0<6.6}{zone}"
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or timezone.utc)
