// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <map>
#include <string>

namespace gr::ifc::bindings {

static std::map<std::string, void (*)(py::module_&)>& submodules()
{
    static std::map<std::string, void (*)(py::module_&)> all;
    return all;
}

submodule::submodule(const char* name, void (*bind)(py::module_&)) noexcept
{
    submodules()[name] = bind;
}

} // namespace gr::ifc::bindings

PYBIND11_MODULE(_ifc, m)
{
    py::module_::import("gnuradio.gr"); // registers the base classes, tags and PMTs
    m.attr("__version__") = IFC_VERSION;
    for (const auto& [name, bind] : gr::ifc::bindings::submodules()) {
        py::module_ child = m.def_submodule(name.c_str());
        bind(child);
    }
}
