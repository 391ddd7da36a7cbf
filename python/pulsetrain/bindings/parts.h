// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pulses.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

namespace gr::ifc::bindings {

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
