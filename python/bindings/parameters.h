// SPDX-License-Identifier: GPL-3.0-or-later
// The two modules may be built with different versions of pybind11, so they share no
// classes. A converter's parameters cross as a dictionary, and an event as its name.
#pragma once

#include "submodule.h"

#include <gnuradio/ifc/kernel/flaws.h>
#include <gnuradio/ifc/kernel/gate.h>
#include <gnuradio/ifc/kernel/pulses.h>

namespace gr::ifc::bindings {

inline double model_code(const py::handle& name)
{
    const auto& names = kernel::models::names;
    const auto* found = std::find(names.begin(), names.end(), std::string(py::str(name)));
    if (found == names.end()) {
        throw std::invalid_argument(R"(model must be "ifc", "asdm" or "delta", not )" +
                                    std::string(py::repr(name)));
    }
    return static_cast<double>(found - names.begin());
}

//! A number, or for the model its name.
inline py::object value_of(const kernel::train_params& params,
                           const kernel::parameter& row)
{
    if (row.range == kernel::allowed::model_code) {
        return py::str(kernel::models::names.at(static_cast<size_t>(params.model)));
    }
    return py::float_(params.*row.field);
}

//! \p params with the entries of \p values. None leaves a value as it is.
inline kernel::train_params updated(kernel::train_params params, const py::dict& values)
{
    for (const auto& [key, value] : values) {
        const std::string name = py::str(key);
        const kernel::parameter* row = kernel::find_parameter(name);
        if (!row && name != "samp_rate") {
            throw py::type_error("unexpected keyword argument '" + name + "'");
        }
        py::detail::make_caster<double> number;
        if (row && row->range == kernel::allowed::model_code) {
            params.model = value.is_none() ? params.model : model_code(value);
        } else if (number.load(value, true)) {
            (row ? params.*row->field : params.samp_rate) = number;
        } else if (!value.is_none()) {
            throw py::type_error(name + " must be a number, not " +
                                 std::string(py::repr(value)));
        }
    }
    return params;
}

//! Remove a keyword from \p values, and return it unless it is None.
inline std::optional<double> take_number(const py::dict& values, const char* name)
{
    const py::object value = values.attr("pop")(name, py::none());
    return value.is_none() ? std::nullopt : std::optional<double>(py::float_(value));
}

//! Python's `gate`, which may also be True or False.
inline std::optional<double> margin_from(const py::object& gate)
{
    if (py::isinstance<py::bool_>(gate) || gate.is_none()) {
        return py::bool_(gate) ? std::optional(kernel::default_gate) : std::nullopt;
    }
    return py::float_(gate);
}

//! Remove a gate's keywords from \p values, and return them. None leaves one at its
//! default.
inline kernel::gate_settings gating_from(const py::dict& values)
{
    kernel::gate_settings gating{ margin_from(values.attr("pop")("gate", py::none())),
                                  take_number(values, "gate_level") };
    gating.pre_roll = take_number(values, "pre_roll").value_or(gating.pre_roll);
    gating.hang = take_number(values, "hang").value_or(gating.hang);
    return gating;
}

//! Likewise for the keywords of a converter's flaws.
inline kernel::flaws flaws_from(const py::dict& values)
{
    kernel::flaws flaws{ take_number(values, "jitter").value_or(0),
                         take_number(values, "threshold_noise").value_or(0),
                         take_number(values, "loss").value_or(0),
                         {} };
    if (const py::object seed = values.attr("pop")("seed", py::none()); !seed.is_none()) {
        const py::object whole = py::module_::import("operator").attr("index")(seed);
        flaws.seed = PyLong_AsUnsignedLongLongMask(whole.ptr());
    }
    return flaws;
}

//! In the order of kernel::event.
inline constexpr std::array event_names = { "start", "change", "gap" };

} // namespace gr::ifc::bindings

namespace pybind11::detail {

template <>
struct type_caster<gr::ifc::kernel::train_params> {
    PYBIND11_TYPE_CASTER(gr::ifc::kernel::train_params, const_name("Params"));

    bool load(handle source, bool /*convert*/)
    {
        if (!isinstance<dict>(source)) {
            return false;
        }
        value = gr::ifc::bindings::updated({}, reinterpret_borrow<dict>(source));
        if (value.self_ranging()) { // which only a converter may be
            gr::ifc::kernel::checked_settings(value, false);
        } else {
            value.validate();
        }
        return true;
    }

    static handle cast(const gr::ifc::kernel::train_params& params,
                       return_value_policy /*policy*/,
                       handle /*parent*/)
    {
        dict values;
        values["samp_rate"] = params.samp_rate;
        for (const auto& row : gr::ifc::kernel::parameters) {
            values[row.name] = gr::ifc::bindings::value_of(params, row);
        }
        return values.release();
    }
};

template <>
struct type_caster<gr::ifc::kernel::event> {
    PYBIND11_TYPE_CASTER(gr::ifc::kernel::event, const_name("str"));

    bool load(handle source, bool /*convert*/)
    {
        const auto& names = gr::ifc::bindings::event_names;
        const std::string name = str(source);
        const auto* found = std::find(names.begin(), names.end(), name);
        if (found == names.end()) {
            throw std::invalid_argument(
                R"(an event must be "start", "change" or "gap", not ")" + name + '"');
        }
        value = static_cast<gr::ifc::kernel::event>(found - names.begin());
        return true;
    }

    static handle
    cast(gr::ifc::kernel::event kind, return_value_policy /*policy*/, handle /*parent*/)
    {
        return str(gr::ifc::bindings::event_names.at(static_cast<size_t>(kind)))
            .release();
    }
};

} // namespace pybind11::detail
