// SPDX-License-Identifier: GPL-3.0-or-later
// An operator's arguments, between Python's objects and kernel::value.
#pragma once

#include "submodule.h"

#include <gnuradio/ifc/kernel/operators.h>
#include <pybind11/complex.h>

namespace gr::ifc::bindings {

//! Taken as complex, since NumPy would drop an imaginary part with a mere warning.
inline kernel::complex_list numbers_from(const kernel::argument& wanted,
                                         const py::handle& given)
{
    const auto numbers = flat_array<std::complex<double>>::ensure(given);
    if (!numbers || given.is_none() || py::isinstance<py::str>(given)) {
        throw py::cast_error();
    }
    const bool rows = wanted.kind == kernel::takes::sections;
    if (rows ? numbers.ndim() < 1 || numbers.ndim() > 2 ||
                   numbers.shape(numbers.ndim() - 1) != 6
             : numbers.ndim() != 1) {
        throw std::invalid_argument(
            std::string(wanted.name) + " must be " +
            (rows ? R"(rows of six numbers, as from SciPy's output="sos" or tf2sos)"
                  : "a 1-D list of numbers") +
            ", not of shape " + std::string(py::str(numbers.attr("shape"))));
    }
    return std::vector(numbers.data(), numbers.data() + numbers.size());
}

inline kernel::value value_from(const kernel::operator_row& row,
                                const std::string& name,
                                const py::handle& given)
{
    const kernel::argument* wanted = row.find(name);
    if (!wanted) {
        throw py::type_error(std::string(row.name) + " has no argument " + name);
    }
    const char* what = "a number";
    try {
        switch (wanted->kind) {
        case kernel::takes::optional:
            return given.cast<std::optional<double>>();
        case kernel::takes::text:
            what = "text";
            return given.cast<std::string>();
        case kernel::takes::names:
            what = R"(a list of names, such as ["a", "b"])";
            return given.cast<kernel::value::name_list>();
        case kernel::takes::constants:
            what = R"(a dictionary of numbers, such as {"level": 0.1})";
            return given.is_none() ? kernel::value::number_map()
                                   : given.cast<kernel::value::number_map>();
        case kernel::takes::reals:
        case kernel::takes::complexes:
        case kernel::takes::sections:
            what = "a list of numbers";
            return given.is_none() && wanted->usual ? *wanted->usual
                                                    : numbers_from(*wanted, given);
        default:
            return given.cast<double>();
        }
    } catch (const py::cast_error&) {
        throw py::type_error(name + " must be " + what + ", not " +
                             std::string(py::str(py::type::of(given).attr("__name__"))));
    }
}

inline kernel::values values_from(const kernel::operator_row& row, const py::dict& given)
{
    kernel::values all;
    for (const auto& [key, value] : given) {
        all[py::str(key)] = value_from(row, py::str(key), value);
    }
    return all;
}

inline py::object object_of(const kernel::argument& own, const kernel::value& held)
{
    switch (own.kind) {
    case kernel::takes::whole:
        return py::int_(held.whole());
    case kernel::takes::flag:
        return py::bool_(held.flag());
    case kernel::takes::text:
        return py::str(held.text());
    case kernel::takes::names:
        return py::cast(held.names());
    case kernel::takes::constants:
        return py::cast(held.constants());
    case kernel::takes::reals:
        return py::cast(held.reals());
    case kernel::takes::sections:
        return py::array(py::cast(held.reals())).attr("reshape")(-1, 6).attr("tolist")();
    case kernel::takes::complexes:
        return py::cast(std::vector<std::complex<double>>(held.complexes()));
    default:
        return py::cast(held.optional());
    }
}

} // namespace gr::ifc::bindings
