// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/ifc/kernel/arrays.h>

#include <map>

namespace gr::ifc::bindings {

//! A whole train as it crosses between Python and the kernels. Times are in seconds.
struct train {
    flat_array<double> times;
    flat_array<int8_t> polarities;
    std::vector<kernel::mark> marks;
    double stop = 0;

    //! Takes over the memory of \p queue, whose times must be in seconds.
    static train adopt(kernel::pulse_queue&& queue);
    kernel::train_view view() const;
};

//! Makes the operation for an array function.
struct recipe {
    std::function<std::unique_ptr<kernel::operation>()> make;
};

/*!
 * Call work(context) without the GIL. The kernels' errors become ValueError, and their
 * warnings RuntimeWarning, once for each topic.
 */
template <class Work>
void run_kernels(Work work)
{
    std::map<std::string, std::string> warnings;
    {
        const py::gil_scoped_release released;
        work(kernel::context::array([&](kernel::severity level,
                                        const std::string& topic,
                                        const std::string& message) {
            if (level == kernel::severity::error) {
                throw std::invalid_argument(message);
            }
            warnings.emplace(topic, message);
        }));
    }
    for (const auto& [topic, message] : warnings) {
        if (PyErr_WarnEx(PyExc_RuntimeWarning, message.c_str(), 2) != 0) {
            throw py::error_already_set();
        }
    }
}

} // namespace gr::ifc::bindings
