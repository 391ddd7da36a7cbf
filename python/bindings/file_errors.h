// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "submodule.h"

#include <gnuradio/ifc/file/header.h>

#include <system_error>

namespace gr::ifc::bindings {

//! For messages with a path in them, which need not be UTF-8.
inline py::str file_system_text(const std::string& text)
{
    return py::reinterpret_steal<py::str>(PyUnicode_DecodeFSDefault(text.c_str()));
}

inline void
translate_file_errors(std::exception_ptr thrown) // NOLINT: pybind11's signature
{
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const file::format_error& fault) {
        PyErr_SetObject(PyExc_ValueError, file_system_text(fault.what()).ptr());
    } catch (const std::invalid_argument& fault) {
        PyErr_SetObject(PyExc_ValueError, file_system_text(fault.what()).ptr());
    } catch (const std::system_error& fault) {
        // Made here, or Python 3.10 would not match it to a subclass of OSError.
        const py::object error = py::handle(PyExc_OSError)(
            fault.code().value(), file_system_text(fault.what()));
        PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
    }
}

} // namespace gr::ifc::bindings
