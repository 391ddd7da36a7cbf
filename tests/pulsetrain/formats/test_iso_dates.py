# SPDX-License-Identifier: GPL-3.0-or-later
"""Every Python reads the same spellings of a date."""

import pytest
from pulsetrain.backports import iso_datetime

BILLION = 1_000_000_000  # seconds from 1970 to 2001-09-09 01:46:40 UTC


@pytest.mark.parametrize(
    ("text", "later"),
    [
        ("2001-09-09T01:46:40Z", 0),
        ("2001-09-09 01:46:40", 0),
        ("20010909T014640Z", 0),
        ("2001-09-09T01:46:40.5Z", 0.5),
        ("2001-09-09T01:46:40,25", 0.25),
        ("2001-09-09T01:46:40.125000999Z", 0.125),
        ("2001-09-09T03:46:40+02", 0),
        ("2001-09-09T07:16:40+0530", 0),
        ("2001-09-09T01:16:40.5-00:30", 0.5),
        ("2001-09-09T01:46Z", -40),
        ("2001-09-09", -6400),
    ],
)
def test_a_spelling(text, later):
    assert iso_datetime(text).timestamp() == BILLION + later


@pytest.mark.parametrize("text", ["2001-02-30T01:46:40Z", "2001-09-09T01:46:40Q", "noon", ""])
def test_what_is_no_date(text):
    with pytest.raises(ValueError):
        iso_datetime(text)
