# SPDX-License-Identifier: GPL-3.0-or-later
"""Which readings of a clock are dates."""

_DAY = 86_400
_YEAR_1980 = 315_532_800
_YEAR_1 = -62_135_596_800
_YEAR_10000 = 253_402_300_800


def is_date(time: tuple[int, float] | None) -> bool:
    """Whether whole seconds and a fraction can be taken to count from 1970.

    Most radios start their clocks at 0, so a reading of less than ten years is no date.
    """
    if time is None:
        return False
    return _YEAR_1 <= time[0] < -_DAY or _YEAR_1980 <= time[0] < _YEAR_10000 - 1
