// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <string>

namespace gr::ifc::bindings {

//! Before 2.12, pybind11 misreads the size of NumPy 2's items, and so every array.
inline void require_readable_numpy()
{
#if PYBIND11_VERSION_HEX < 0x020C0000
    namespace py = pybind11;
    py::module_ numpy;
    try {
        numpy = py::module_::import("numpy");
    } catch (const py::error_already_set&) {
        return; // what needs it will say so
    }
    const std::string version = py::str(numpy.attr("__version__"));
    if (version.rfind("1.", 0) == 0) {
        return;
    }
    const std::string file = py::str(numpy.attr("__file__"));
    throw py::import_error(
        "this build of gr-ifc would give wrong results under NumPy " + version + " (" +
        file +
        "), since its pybind11 is older than 2.12. Go back to NumPy 1 with "
        "`pip uninstall numpy` or `pip install 'numpy<2'`. Or, for pulsetrain without "
        "the blocks, run `pip install .` on gr-ifc's source in a new virtual "
        "environment");
#endif
}

} // namespace gr::ifc::bindings
