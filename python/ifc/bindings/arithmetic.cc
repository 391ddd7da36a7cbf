// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/adder.h>
#include <gnuradio/ifc/multiplier.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

const submodule arithmetic_module("arithmetic", [](py::module_& m) {
    block_class<adder>(m, "adder", "Adds pulse streams, from their pulse times alone.")
        .def(py::init(&adder::make),
             "num_inputs"_a = 2,
             "method"_a = "hold",
             "threshold"_a = py::none(),
             R"(Args:
    num_inputs: 2 or more.
    method: how the trains are read, as for ifc.add.
    threshold: of the output, in volt-seconds; None for the first input's.
)");

    block_class<multiplier>(
        m, "multiplier", "Multiplies two pulse streams, from their pulse times alone.")
        .def(py::init(&multiplier::make),
             "method"_a = "hold",
             "threshold"_a = py::none(),
             R"(Args:
    method: how the trains are read, as for ifc.add.
    threshold: of the output, in volt-seconds; None for the first input's.
)");
});

} // namespace
} // namespace gr::ifc::bindings
