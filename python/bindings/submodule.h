// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <map>
#include <string>

namespace py = pybind11;

namespace gr::ifc::bindings {

//! Each file defines one submodule with a static object of this class, and has a stub.
class submodule
{
public:
    using binder = void (*)(py::module_&);

    submodule(const char* name, binder bind) noexcept { all()[name] = bind; }

    //! Add them all to \p parent, in the order of their names.
    static void bind_all(py::module_& parent)
    {
        for (const auto& [name, bind] : all()) {
            py::module_ child = parent.def_submodule(name.c_str());
            bind(child);
        }
    }

private:
    static std::map<std::string, binder>& all()
    {
        static std::map<std::string, binder> binders;
        return binders;
    }
};

//! A contiguous array, converted if it has to be.
template <class T>
using flat_array = py::array_t<T, py::array::c_style | py::array::forcecast>;

} // namespace gr::ifc::bindings
