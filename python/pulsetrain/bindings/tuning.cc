// SPDX-License-Identifier: GPL-3.0-or-later
#include "submodule.h"

#include <gnuradio/ifc/kernel/code_path.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

const submodule tuning_module("tuning", [](py::module_& m) {
    m.def("kernel_paths",
          &kernel::code_paths,
          "The versions of the kernels that this processor can run, from \"plain\" to "
          "the fastest.");
    m.def(
        "kernel_path",
        [] {
            return kernel::code_paths().at(
                static_cast<size_t>(kernel::current_code_path()));
        },
        "The version of the kernels in use.");
    m.def("use_kernel_path",
          &kernel::use_code_path,
          "name"_a,
          "Switch the whole process to one of kernel_paths(). Best done while nothing "
          "runs.");
});

} // namespace
} // namespace gr::ifc::bindings
