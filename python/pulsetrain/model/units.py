# SPDX-License-Identifier: GPL-3.0-or-later
"""Plain numbers from the types that carry a unit or a mask, which NumPy's casts would drop.

No such library is imported: each is known by its methods.
"""

import datetime
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")

_ARGUMENTS = {
    "s": "times start stop duration seconds spacing lead refractory clock max_interval "
    "grid grid_phase pre_roll hang jitter",
    "Hz": "samp_rate pulse_rate frequency center_freq cutoff bandwidth",
    "V": "x y samples value amplitude limit bias start_level noise_floor gate_level",
    "V*s": "threshold negative_threshold initial",
    "1/s": "leak",
    "rad": "phase",
}
#: The unit of every argument of that name. The others are pure numbers.
_UNITS = {name: unit for unit, names in _ARGUMENTS.items() for name in names.split()}
#: What gives a quantity in a named unit: in Pint, in Astropy and unyt, and in quantities and Neo.
_CONVERTERS = ("m_as", "to_value", "rescale")
#: The labels that stand for a unit in the `attrs` of xarray, pandas and HDF5.
_SPELLINGS = {"s": ("sec", "second", "seconds"), "V": ("volt", "volts", "Volt", "Volts")}
_PLAIN = {bool, int, float, complex, str, type(None)} | {
    np.dtype(code).type for code in "?" + np.typecodes["AllInteger"] + np.typecodes["AllFloat"]
}


def scalar(name: str, value: T) -> T:
    """The argument `name` in its own unit. A plain number, or None, stays as it is."""
    if type(value) in _PLAIN:
        return value
    values = array(name, value)
    return cast(T, values.item() if values.ndim == 0 else values)


def array(name: str, value: Any) -> NDArray[Any]:
    """The argument `name` in its own unit. A plain array is not copied."""
    if isinstance(value, list | tuple) and not set(map(type, value)) <= _PLAIN:
        return np.array([array(name, item) for item in value])
    values = np.asarray(_without_unit(name, _without_mask(name, value)))
    if values.dtype.kind in "mM":
        return _seconds(name, values)
    return _from_objects(name, values) if values.dtype == object else values


def _without_mask(name: str, value: Any) -> Any:
    if isinstance(value, np.ma.MaskedArray) or hasattr(type(value), "unmasked"):
        missing, remedy = value.mask, "filled"
    elif hasattr(type(value), "isna"):
        missing, remedy = value.isna(), "fillna"
    else:
        return value
    if np.any(missing := np.asarray(missing)):
        place = f"[{', '.join(map(str, np.argwhere(missing)[0]))}]" if missing.ndim else ""
        raise ValueError(
            f"{name}{place} is masked or missing, and a train has no such values; "
            f"leave them out, or replace them, as with {name}.{remedy}(0)"
        )
    return value


def _without_unit(name: str, value: Any) -> Any:
    unit = _UNITS.get(name, "")
    if hasattr(type(value), "dims") and _converter(inner := getattr(value, "data", None)):
        value = inner  # xarray, around a quantity
    elif hasattr(type(value), "quantity") and getattr(value, "unit", None) is not None:
        value = value.quantity  # a column of an Astropy table
    if convert := _converter(value):
        for wanted in (unit, ""):  # a pure number stands for itself, as everywhere
            try:
                return convert(wanted or "dimensionless" * (convert.__name__ != "to_value"))
            except (TypeError, ValueError, ArithmeticError):
                continue
        label = getattr(value, "unit", None) or getattr(value, "units", type(value).__name__)
        label = getattr(label, "dimensionality", label) if hasattr(label, "rescale") else label
    else:
        label = (
            getattr(value, "attrs", {}).get("units", "") if hasattr(type(value), "attrs") else ""
        )
        if label in ("", "1", unit, *_SPELLINGS.get(unit, ())):
            return value
    raise ValueError(
        f"{name} is in '{label}', where {unit or 'a pure number'} is wanted; "
        "convert it, and give the plain numbers"
    )


def _converter(value: Any) -> Any:
    return next((getattr(value, how) for how in _CONVERTERS if hasattr(type(value), how)), None)


def _seconds(name: str, values: NDArray[Any]) -> NDArray[Any]:
    if _UNITS.get(name) != "s":
        raise TypeError(f"{name} is not a time, so it cannot be {values.dtype}; give numbers")
    if values.dtype.kind == "M":
        raise TypeError(
            f"{name} must count from the train's own zero, and cannot be a date ({values.dtype}); "
            "subtract the date at which the recording began"
        )
    if np.datetime_data(values.dtype)[0] in ("generic", "Y", "M"):
        raise TypeError(f"{name} is {values.dtype}, which has no fixed length; give seconds")
    return np.asarray(values / np.timedelta64(1, "s"))


def _from_objects(name: str, values: NDArray[Any]) -> NDArray[Any]:
    """Objects as numbers, if they all are. The caller refuses what is left."""
    items = [_from_object(name, item) for item in values.flat]
    if all(isinstance(item, int | float | complex | np.number | np.bool_) for item in items):
        return np.array(items).reshape(values.shape)
    return values


def _from_object(name: str, item: Any) -> Any:
    if isinstance(item, datetime.date):
        return _seconds(name, np.zeros((), "M8[us]"))
    if isinstance(item, datetime.timedelta):
        # That of pandas has nanoseconds too.
        item = item.to_timedelta64() if hasattr(item, "to_timedelta64") else np.timedelta64(item)
    if isinstance(item, np.timedelta64 | np.datetime64) or _converter(item):
        return scalar(name, item)
    return item
