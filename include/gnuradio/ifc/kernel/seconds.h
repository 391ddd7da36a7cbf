// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pulses.h>

#include <vector>

namespace gr::ifc::kernel {

//! Ties a time in a train, in seconds, to a radio's clock.
struct timed_anchor {
    double time = 0;
    wall_time wall;
};

/*!
 * Count all the times of a whole \p train in seconds from its origin, through any changes
 * of rate, where they were in items. Returns its anchors, likewise.
 */
std::vector<timed_anchor> convert_to_seconds(pulse_queue& train);

} // namespace gr::ifc::kernel
