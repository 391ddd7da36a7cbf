// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "circuits.h"
#include "parameters.h"

#include <gnuradio/ifc/hardware_model.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

const submodule hardware_module("hardware", [](py::module_& m) {
    block_class<hardware_model>(m, "hardware_model", "The base of ifc.hardware_model.")
        .def(py::init([](const py::object& plan,
                         const py::dict& input,
                         const py::dict& output) {
                 return hardware_model::make(
                     plan_from(plan), updated({}, input), updated({}, output));
             }),
             "plan"_a,
             "input"_a,
             "output"_a,
             "A circuit's plan, and the converters of its inputs and its output.");
});

} // namespace
} // namespace gr::ifc::bindings
