// SPDX-License-Identifier: GPL-3.0-or-later
#include "file_errors.h"
#include "numpy_version.h"

PYBIND11_MODULE(kernels, m)
{
    gr::ifc::bindings::require_readable_numpy();
    m.attr("__version__") = IFC_VERSION;
    py::register_local_exception_translator(gr::ifc::bindings::translate_file_errors);
    gr::ifc::bindings::submodule::bind_all(m);
}
