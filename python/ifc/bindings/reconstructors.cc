// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/joint_reconstructor.h>
#include <gnuradio/ifc/reconstructor.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

template <class T>
void bind_reconstructor(py::module_& m, const char* name, const char* summary)
{
    block_class<reconstructor<T>>(m, name, summary)
        .def(py::init(&reconstructor<T>::make),
             "method"_a = "auto",
             "bandwidth"_a = py::none(),
             R"(Args:
    method: how the train is read, as for ifc.reconstruct.
    bandwidth: of the signal, in Hz, for the method "bandlimited".
)");
}

const submodule reconstructors_module("reconstructors", [](py::module_& m) {
    bind_reconstructor<float>(
        m, "reconstructor_f", "Turns a pulse stream into floats, one for each item.");
    bind_reconstructor<gr_complex>(
        m, "reconstructor_c", "Turns I and Q pulse streams into complex samples.");
    block_class<joint_reconstructor>(m,
                                     "joint_reconstructor",
                                     "Turns the pulse streams of several converters into "
                                     "the one signal that they saw.")
        .def(py::init(&joint_reconstructor::make),
             "num_inputs"_a,
             "bandwidth"_a,
             R"(Args:
    num_inputs: the number of converters.
    bandwidth: of the signal, in Hz. Together they must fire faster than twice this.
)");
});

} // namespace
} // namespace gr::ifc::bindings
