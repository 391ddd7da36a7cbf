// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

PYBIND11_MODULE(_ifc, m)
{
    py::module_::import("gnuradio.gr"); // registers the base classes, tags and PMTs
    gr::ifc::bindings::submodule::bind_all(m);
}
