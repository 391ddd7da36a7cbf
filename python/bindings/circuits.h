// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "submodule.h"

#include <gnuradio/ifc/kernel/circuit.h>

namespace gr::ifc::bindings {

//! From a pulsetrain.hardware.Plan.
inline kernel::circuit_plan plan_from(const py::object& given)
{
    using kernel::circuit_plan;
    const auto number = [](const py::handle& owner, const char* name) {
        return owner.attr(name).cast<int64_t>();
    };
    circuit_plan plan;
    for (const py::handle& in : given.attr("inputs")) {
        plan.inputs.push_back(
            { number(in, "shortest"), number(in, "dividend"), number(in, "rest") });
    }
    for (const py::handle& step : given.attr("steps")) {
        plan.steps.push_back({ static_cast<circuit_plan::code>(number(step, "code")),
                               step.attr("operands").cast<std::array<size_t, 2>>(),
                               step.attr("shifts").cast<std::array<int, 3>>(),
                               number(step, "value") });
    }
    plan.longest = number(given, "longest");
    plan.division = number(given, "division");
    plan.queue_depth = number(given, "queue_depth");
    plan.threshold = number(given, "threshold");
    plan.limit = number(given, "limit");
    plan.validate();
    return plan;
}

} // namespace gr::ifc::bindings
