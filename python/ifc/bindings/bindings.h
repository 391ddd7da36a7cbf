// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::ifc::bindings {

/*!
 * Each file defines one submodule of _ifc with a static object of this class. Its stub is
 * python/ifc/_ifc/NAME.pyi.
 */
struct submodule {
    submodule(const char* name, void (*bind)(py::module_&)) noexcept;
};

//! The Python class of a block.
template <class Block>
using block_class = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

//! A contiguous array, converted if it has to be.
template <class T>
using flat_array = py::array_t<T, py::array::c_style | py::array::forcecast>;

} // namespace gr::ifc::bindings
