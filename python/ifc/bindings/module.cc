// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "numpy_version.h"

#ifdef IFC_GNURADIO_INTERNALS
static_assert(PYBIND11_INTERNALS_VERSION == IFC_GNURADIO_INTERNALS,
              "This pybind11 cannot share classes with the one that built GNU Radio. "
              "Install that one (Debian: pybind11-dev; conda: pybind11 and "
              "pybind11-abi), or name its CMake folder in pybind11_DIR.");
#endif

PYBIND11_MODULE(_ifc, m)
{
    gr::ifc::bindings::require_readable_numpy();
    py::module_::import("gnuradio.gr"); // registers the base classes, tags and PMTs
    gr::ifc::bindings::submodule::bind_all(m);
}
