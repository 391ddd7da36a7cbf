// SPDX-License-Identifier: GPL-3.0-or-later
// The tables of parameters, methods and operators, as lists of dictionaries.
#include "arguments.h"
#include "parameters.h"

#include <gnuradio/ifc/kernel/reading.h>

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

py::dict described(const kernel::operator_row& row)
{
    // In the order of kernel::takes.
    static constexpr std::array kinds = { "number", "optional", "whole",     "flag",
                                          "text",   "reals",    "complexes", "sections",
                                          "names",  "constants" };
    py::list arguments;
    for (const kernel::argument& a : row.arguments) {
        arguments.append(
            py::dict("name"_a = a.name,
                     "kind"_a = kinds.at(static_cast<size_t>(a.kind)),
                     "unit"_a = a.unit,
                     "needed"_a = !a.usual,
                     "usual"_a = a.usual ? object_of(a, *a.usual) : py::none(),
                     "help"_a = a.help,
                     "adjustable"_a = a.adjustable,
                     "placed"_a = a.placed,
                     "allowed"_a = a.allowed));
    }
    return py::dict("name"_a = row.name,
                    "function"_a = row.function,
                    "label"_a = row.label,
                    "category"_a = row.category,
                    "inputs"_a = std::pair(row.inputs.labels, row.inputs.count),
                    "outputs"_a = std::pair(row.outputs.labels, row.outputs.count),
                    "arguments"_a = arguments,
                    "help"_a = row.help);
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
    for (const kernel::operator_row& row : kernel::operators()) {
        operators.append(described(row));
    }
    m.attr("PARAMETERS") = parameters;
    m.attr("MODELS") = kernel::models::names;
    m.attr("METHODS") = methods;
    m.attr("OPERATORS") = operators;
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
