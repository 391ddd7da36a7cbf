// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "interrupts.h"
#include "parameters.h"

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

inline train train::adopt(kernel::pulse_queue&& queue)
{
    auto owned = std::make_unique<kernel::pulse_queue>(std::move(queue));
    const py::capsule owner(owned.get(),
                            [](void* p) { delete static_cast<kernel::pulse_queue*>(p); });
    const kernel::pulse_queue& q = *owned.release();
    const auto size = static_cast<py::ssize_t>(q.size());
    return { flat_array<double>(size, q.times.begin(), owner),
             flat_array<int8_t>(size, q.polarities.begin(), owner),
             { q.marks.begin(), q.marks.end() },
             q.horizon };
}

inline kernel::train_view train::view() const
{
    const auto size = static_cast<size_t>(times.size());
    if (polarities.size() != times.size() || marks.empty() || marks.back().index > size) {
        throw std::invalid_argument(
            "a train needs a start, and a polarity for each time");
    }
    return { times.data(), polarities.data(), size, marks, stop };
}

/*!
 * Call work(context) without the GIL. The kernels' errors become ValueError, and their
 * warnings RuntimeWarning, once for each topic. Ctrl-C stops it.
 */
template <class Work>
void run_kernels(Work work)
{
    std::map<std::string, std::string> warnings;
    {
        const kernel::interruption polled(poll_for_this_thread());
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

namespace pybind11::detail {

//! A train crosses as (times, polarities, marks, stop), and each of its marks as (kind,
//! index, time, params, lead).
template <>
struct type_caster<gr::ifc::bindings::train> {
    using mark_row = std::tuple<gr::ifc::kernel::event,
                                uint64_t,
                                double,
                                gr::ifc::kernel::train_params,
                                double>;
    using train_row = std::tuple<gr::ifc::bindings::flat_array<double>,
                                 gr::ifc::bindings::flat_array<int8_t>,
                                 std::vector<mark_row>,
                                 double>;

    PYBIND11_TYPE_CASTER(gr::ifc::bindings::train, const_name("Train"));

    bool load(handle source, bool convert)
    {
        make_caster<train_row> parts;
        if (!parts.load(source, convert)) {
            return false;
        }
        std::vector<mark_row> marks;
        std::tie(value.times, value.polarities, marks, value.stop) =
            cast_op<train_row>(std::move(parts));
        for (const auto& [kind, index, time, params, lead] : marks) {
            params.validate();
            value.marks.push_back({ kind, index, time, params, lead });
        }
        return true;
    }

    static handle cast(const gr::ifc::bindings::train& whole,
                       return_value_policy /*policy*/,
                       handle /*parent*/)
    {
        list marks;
        for (const gr::ifc::kernel::mark& m : whole.marks) {
            marks.append(pybind11::make_tuple(m.kind, m.index, m.time, m.params, m.lead));
        }
        return pybind11::make_tuple(whole.times, whole.polarities, marks, whole.stop)
            .release();
    }
};

} // namespace pybind11::detail
