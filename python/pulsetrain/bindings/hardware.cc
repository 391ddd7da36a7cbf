// SPDX-License-Identifier: GPL-3.0-or-later
#include "circuits.h"
#include "trains.h"

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;
using wire_pulses = std::pair<flat_array<int64_t>, flat_array<int8_t>>;

py::tuple
run_circuit(const py::object& plan, const std::vector<wire_pulses>& inputs, int64_t until)
{
    kernel::circuit model(plan_from(plan));
    run_kernels([&](const kernel::context& /*where*/) {
        for (size_t i = 0; i < inputs.size(); i++) {
            const auto& [ticks, polarities] = inputs[i];
            for (py::ssize_t k = 0; k < std::min(ticks.size(), polarities.size()); k++) {
                model.put(i, ticks.data()[k], polarities.data()[k]);
            }
        }
        model.run(until, static_cast<size_t>(kernel::max_pulses_per_array));
        if (model.now() < until) {
            throw std::invalid_argument(
                "the result would pass 2^28 pulses; raise output_threshold");
        }
    });
    const auto n = static_cast<py::ssize_t>(model.ticks.size());
    return py::make_tuple(flat_array<int64_t>(n, model.ticks.data()),
                          flat_array<int8_t>(n, model.polarities.data()),
                          model.overflows);
}

const submodule hardware_module("hardware", [](py::module_& m) {
    m.def(
        "run_circuit",
        &run_circuit,
        "plan"_a,
        "inputs"_a,
        "until"_a,
        "The output's ticks and polarities, and each overflow's first tick and length.");
});

} // namespace
} // namespace gr::ifc::bindings
