// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/inner_product.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

void bind_integrals(py::module_& m)
{
    block_class<inner_product>(
        m,
        "inner_product",
        "The integral of the product of two pulse streams: one float for each window.")
        .def(py::init(&inner_product::make), "window"_a, "method"_a = "auto", R"(Args:
    window: in seconds; one sample period or more. Output k, in V^2 s, covers the time
        from k to k + 1 windows. A finite stream's last window may be shorter.
    method: how the trains are read, as for ifc.add.
)");
}

const submodule integrals_module("integrals", bind_integrals);

} // namespace
} // namespace gr::ifc::bindings
