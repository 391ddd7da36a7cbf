# SPDX-License-Identifier: GPL-3.0-or-later
"""What NumPy's functions stand for on trains, by their names."""

import operator
from collections.abc import Callable
from typing import Any

from . import rules

REFUSAL = "a train is no array of samples; reconstruct it first, with reconstruct(a, samp_rate)"

RULES: dict[str, rules.Rule] = {
    "add": rules.add,
    "subtract": rules.subtract,
    "multiply": rules.multiply,
    "divide": rules.divide,
    "true_divide": rules.divide,
}
OPERATORS: dict[str, Callable[..., Any]] = {
    "absolute": abs,
    "fabs": abs,
    "negative": operator.neg,
    "positive": operator.pos,
    "square": lambda a: a * a,
    "reciprocal": lambda a: 1 / a,
    "conjugate": lambda a: a.conjugate() if hasattr(a, "q") else a,
    "mean": lambda a: a.mean(),
}
FORMULAS = {
    **{name: f"{name}(a)" for name in ("sign", "sqrt", "exp", "log", "log10", "sin", "cos")},
    "arctan2": "atan2(a, b)",
    "hypot": "sqrt(a*a + b*b)",
    "minimum": "min(a, b)",
    "maximum": "max(a, b)",
    "power": "a ** b",
    "less": "a < b",
    "less_equal": "a <= b",
    "greater": "a > b",
    "greater_equal": "a >= b",
    "clip": "clip(a, b, c)",
    "where": "where(a, b, c)",
}
