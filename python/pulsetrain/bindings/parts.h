// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pulses.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

namespace gr::ifc::bindings {

//! Remove from \p queue, and return, what is final and comes before the item \p until.
inline kernel::pulse_queue take_part(kernel::pulse_queue& queue,
                                     double until = kernel::infinity)
{
    kernel::pulse_queue part;
    part.first = queue.first;
    part.origin = queue.origin;
    part.horizon = std::min(queue.horizon, until - static_cast<double>(queue.origin));
    part.closed = queue.closed && part.horizon == queue.horizon;
    const double cut = part.closed ? kernel::infinity : part.horizon;

    const size_t n = std::lower_bound(queue.times.begin(), queue.times.end(), cut) -
                     queue.times.begin();
    part.times.append(queue.times.begin(), n);
    part.polarities.append(queue.polarities.begin(), n);
    queue.drop(n);

    const auto move_due = [cut](auto& from, auto& to, auto time_of) {
        for (; !from.empty() && time_of(from.front()) < cut; from.pop_front()) {
            to.push_back(from.front());
        }
    };
    const auto local = [&](int64_t item) {
        return static_cast<double>(item - part.origin);
    };
    move_due(queue.marks, part.marks, [](const kernel::mark& m) { return m.time; });
    move_due(queue.anchors, part.anchors, [&](const auto& a) { return local(a.item); });
    move_due(queue.saturations, part.saturations, local);
    return part;
}

//! Continue \p queue with a copy of \p part, which may have another origin.
inline void append_part(const kernel::pulse_queue& part, kernel::pulse_queue& queue)
{
    if (queue.closed) {
        return;
    }
    const auto offset = static_cast<double>(part.origin - queue.origin);
    for (kernel::mark m : part.marks) {
        m.index = m.index - part.first + queue.total();
        m.time += offset;
        queue.marks.push_back(m);
    }
    std::transform(part.times.begin(),
                   part.times.end(),
                   queue.times.room(part.size()),
                   [offset](double time) { return time + offset; });
    queue.times.commit(part.size());
    queue.polarities.append(part.polarities.begin(), part.size());
    queue.anchors.insert(queue.anchors.end(), part.anchors.begin(), part.anchors.end());
    queue.saturations.insert(
        queue.saturations.end(), part.saturations.begin(), part.saturations.end());
    queue.horizon = part.horizon + offset;
    queue.closed = part.closed;
}

//! Append part i to queue_of(i), for each of \p count queues.
template <class QueueOf>
void append_parts(const std::vector<const kernel::pulse_queue*>& parts,
                  size_t count,
                  QueueOf queue_of)
{
    if (parts.size() != count || std::count(parts.begin(), parts.end(), nullptr) > 0) {
        throw std::invalid_argument("expected " + std::to_string(count) + " parts");
    }
    for (size_t i = 0; i < count; i++) {
        append_part(*parts[i], queue_of(i));
    }
}

} // namespace gr::ifc::bindings
