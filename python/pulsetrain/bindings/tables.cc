// SPDX-License-Identifier: GPL-3.0-or-later
// The tables of parameters, methods and unary operators, as lists of dictionaries.
#include "parameters.h"

#include <gnuradio/ifc/kernel/reading.h>
#include <gnuradio/ifc/kernel/unary.h>

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

const char* name_of(kernel::allowed range)
{
    switch (range) {
    case kernel::allowed::positive:
    case kernel::allowed::positive_or_infinite:
        return "positive";
    case kernel::allowed::any_sign:
    case kernel::allowed::finite:
        return "any";
    case kernel::allowed::model_code:
        return "model";
    case kernel::allowed::non_negative:
        break;
    }
    return "non-negative";
}

const submodule tables_module("tables", [](py::module_& m) {
    py::list parameters;
    for (const kernel::parameter& p : kernel::parameters) {
        parameters.append(py::dict("name"_a = p.name,
                                   "label"_a = p.label,
                                   "unit"_a = p.unit,
                                   "default"_a = value_of({}, p),
                                   "allowed"_a = name_of(p.range),
                                   "required"_a = p.is_required(),
                                   "remark"_a = !p.is_setting(),
                                   "adjustable"_a = p.adjustable,
                                   "meaning"_a = p.meaning));
    }
    py::list methods;
    for (const kernel::method_row& row : kernel::methods()) {
        methods.append(py::dict("name"_a = row.name,
                                "label"_a = row.label,
                                "needs_bandwidth"_a = row.needs_bandwidth,
                                "meaning"_a = row.meaning));
    }
    py::list operators;
    for (const kernel::unary_row& row : kernel::unary_operators) {
        operators.append(py::dict(
            "name"_a = row.name, "block"_a = row.block, "result"_a = row.result));
    }
    m.attr("PARAMETERS") = parameters;
    m.attr("MODELS") = kernel::models::names;
    m.attr("METHODS") = methods;
    m.attr("UNARY_OPERATORS") = operators;
    m.attr("STEADY_PULSES") = kernel::steady_pulses;
    m.attr("DEFAULT_MAX_INTERVAL") = kernel::default_max_interval;

    m.def("is_steady", &kernel::train_params::steady, "params"_a);
    m.def("silent", &kernel::train_params::silent, "params"_a);
    m.def("negated", &kernel::train_params::negated, "params"_a);
    m.def(
        "given_threshold", &kernel::given_threshold, "threshold"_a, "It is 0 for None.");
    m.def(
        "checked",
        [](const kernel::train_params& params) { return params; },
        "params"_a,
        "These parameters, with the defaults of the rest. It raises for a bad one.");
    m.def(
        "check_event",
        [](kernel::event /*kind*/) {},
        "kind"_a,
        "It raises for an unknown kind.");
});

} // namespace

} // namespace gr::ifc::bindings
