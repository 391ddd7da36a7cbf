# SPDX-License-Identifier: GPL-3.0-or-later
"""The order of the work: align the input, find what it can tell apart, search, and estimate."""

from dataclasses import replace
from typing import NamedTuple

from ._estimate import confusions, estimated, separable
from ._input import KnownInput
from ._intervals import LINEAR, TIMING, Intervals, Values
from ._search import Found, improved, searched, spreads

_FEWEST, _SEARCHED, _ESTIMATED = 12, 2000, 1 << 16  # intervals
#: A later delay or interpolation is taken only if it leaves less than this share of the error.
_BETTER = 0.7
#: A fit that leaves this share of the input's spread has found nothing.
_UNEXPLAINED = 0.6
#: An input that varies by less than this share of its size may be a constant and some noise.
_FLAT = 0.02

MISMATCH = (
    "the pulses do not follow the known input; check that it is the one that made them, its "
    "sample rate, the wires and the model"
)


class Fit(NamedTuple):
    intervals: Intervals
    values: Values
    errors: Values
    confusions: list[tuple[str, ...]]


def _present(intervals: Intervals, names: list[str]) -> list[str]:
    """Without the threshold of a polarity that has no pulse."""
    has = {"threshold": intervals.is_positive.any() or intervals.one_threshold}
    has["negative_threshold"] = not intervals.is_positive.all()
    return [name for name in names if has.get(name, True)]


def _aligned(every: Intervals, nominal: Values, wanted: list[str], timings: list[Values]) -> Found:
    """The linear parameters, at the timing that suits them best."""
    best, least = None, 0.0
    for timing in timings:
        if len(some := every.covered(timing, _SEARCHED)) >= _FEWEST:
            free = [name for name in _present(some, wanted) if name in LINEAR]
            found = improved(some, nominal | timing, free)
            share = found.error / (spreads(some, found.values)[1] or 1.0)
            if best is None or share < _BETTER * least:
                best, least = found, share
    if best is None:
        raise ValueError(
            f"the known input covers fewer than {_FEWEST} intervals between pulses; "
            "give a longer one, or check its sample rate"
        )
    return best


def _require_positive(values: Values, free: list[str]) -> None:
    if any(values[name] <= 0 for name in free if name.endswith("threshold")):
        raise ValueError(
            "the pulses follow the known input turned over, if at all; "
            "if the chip inverts, swap its wires or negate the input"
        )


def fitted(
    every: Intervals,
    others: list[KnownInput],
    nominal: Values,
    wanted: list[str],
    timings: list[Values],
) -> Fit:
    """`wanted` is in the order in which parameters are fitted rather than held.

    `others` are the other interpolations that the input may have.
    """
    # A nominal refractory period or leak that is far too large would hide the signal.
    plain = nominal | {name: 0.0 for name in ("refractory", "leak") if name in wanted}
    found = _aligned(every, plain, wanted, timings)
    some = every.covered(found.values, _SEARCHED)
    free = _present(some, wanted)
    within, spread, size = spreads(some, found.values)
    if every.model != "delta" and spread <= _FLAT * size and found.error >= _UNEXPLAINED * within:
        free = [name for name in free if name.endswith("threshold")]
    elif every.model != "delta" and within <= 1e-9 * size:
        free = [name for name in free if name != "bias"]
        found = improved(some, plain, [name for name in free if name in LINEAR])
    elif found.error > _UNEXPLAINED * spread and "delay" not in free:
        raise ValueError(MISMATCH)
    if "bias" in free or every.model == "delta" or spread > _FLAT * size:
        free = separable(some, found.values, free)

    def with_held(values: Values) -> Values:
        """A timing that cannot be fitted finely is still as good as the alignment."""
        return values | {n: nominal[n] for n in nominal if n not in (*free, *TIMING)}

    found = searched(some, with_held(found.values), free)
    for x in others:
        rival = improved(replace(some, x=x), found.values, free)
        if rival.error < _BETTER * found.error - 1e-9 * size:
            found, every, some = rival, replace(every, x=x), replace(some, x=x)
    if spread > _FLAT * size and found.error > _UNEXPLAINED * spread:
        raise ValueError(MISMATCH)
    _require_positive(found.values, free)

    while True:
        intervals = every.covered(found.values, _ESTIMATED)
        if len(intervals) < _FEWEST or not free:
            raise ValueError(MISMATCH if free else "this input tells nothing of those parameters")
        values, errors, unsure = estimated(intervals, found.values, free)
        if not unsure or free[-1].endswith("threshold"):
            break
        # The last in order gives way, of those that are unsure or may be making the others so.
        free.remove(next((n for n in unsure[::-1] if not n.endswith("threshold")), free[-1]))
        found = improved(some, with_held(found.values), free)
    _require_positive(values, free)
    held = [name for name in wanted if name not in free]
    return Fit(intervals, values, errors, confusions(intervals, values, free, held))
