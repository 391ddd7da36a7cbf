// SPDX-License-Identifier: GPL-3.0-or-later
// The events of an .ifc file that a recording's metadata can keep.
#include "parts.h"
#include "submodule.h"

#include <gnuradio/ifc/file/reader.h>

#include <cmath>

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

py::tuple events_of_rail(const std::string& path, double samp_rate, size_t rail)
{
    file::reader file(path, samp_rate);
    std::vector<kernel::pulse_queue> queues(file.head().rails());
    std::vector<kernel::pulse_queue*> pointers;
    pointers.reserve(queues.size());
    for (kernel::pulse_queue& queue : queues) {
        pointers.push_back(&queue);
    }
    py::list gaps;
    py::list anchors;
    py::list tunings;
    for (bool more = true; more;) {
        if (PyErr_CheckSignals() != 0) {
            throw py::error_already_set();
        }
        more = file.read(pointers);
        const kernel::pulse_queue& train = queues.at(rail);
        for (const kernel::mark& m : train.marks) {
            if (m.kind == kernel::event::gap) {
                gaps.append(train.origin + std::llround(m.time));
            }
        }
        for (const kernel::anchor& a : train.anchors) {
            anchors.append(py::make_tuple(a.item, a.time.seconds, a.time.fraction));
        }
        for (const file::tuning& change : file.tunings()) {
            if (change.rail == rail) {
                tunings.append(py::make_tuple(change.item, change.center_freq));
            }
        }
        for (kernel::pulse_queue& queue : queues) {
            take_part(queue);
            queue.shift(std::floor(queue.horizon));
        }
    }
    return py::make_tuple(gaps, anchors, tunings);
}

const submodule segments_module("segments", [](py::module_& m) {
    m.def("events",
          &events_of_rail,
          "path"_a,
          "samp_rate"_a,
          "rail"_a,
          "The items of a rail's gaps; its anchors; and its tunings.");
});

} // namespace
} // namespace gr::ifc::bindings
