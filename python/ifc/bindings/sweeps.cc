// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/sweep_capture.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

py::list stroke_arrays(const kernel::sweep& sweep)
{
    py::list trains;
    for (const auto& kinds : sweep.trains) {
        std::vector<kernel::stroke> all;
        for (const std::vector<kernel::stroke>& strokes : kinds) {
            all.insert(all.end(), strokes.begin(), strokes.end());
        }
        trains.append(flat_array<kernel::stroke>(all.size(), all.data()));
    }
    return trains;
}

const submodule sweeps_module("sweeps", [](py::module_& m) {
    PYBIND11_NUMPY_DTYPE(kernel::stroke, time, count, cell, polarity);
    m.attr("CELLS") = kernel::sweep_cells;

    py::class_<kernel::sweep>(m, "Sweep", "The same stretch of time of every input.")
        .def_readonly("start", &kernel::sweep::start, "Seconds after item 0.")
        .def_readonly("span", &kernel::sweep::span, "Its length in seconds.")
        .def_readonly("filled", &kernel::sweep::filled, "The seconds that have arrived.")
        .def("strokes",
             &stroke_arrays,
             R"(A record array for each input.

A record is the `count` pulses of one `polarity` (0 for gaps) in one `cell` of the CELLS in
a sweep, with the `time` of the first in seconds after `start`.
)");

    block_class<sweep_capture>(
        m, "sweep_capture", "Keeps the latest sweep of some pulse streams, for display.")
        .def(py::init(&sweep_capture::make), "num_inputs"_a, "span"_a)
        .def("span", &sweep_capture::span, "The length of a sweep, in seconds.")
        .def("set_span",
             &sweep_capture::set_span,
             "span"_a,
             "Begin a new sweep of this many seconds.")
        .def("snapshot",
             &sweep_capture::snapshot,
             "under_way"_a = false,
             "The last whole sweep; the one under way if asked, or if none is whole.");
});

} // namespace
} // namespace gr::ifc::bindings
