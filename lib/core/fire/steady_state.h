// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pieces.h>
#include <gnuradio/ifc/kernel/pulses.h>

#include <optional>

namespace gr::ifc::kernel {

//! What a self-ranging firer keeps from one call to the next.
struct steady_state {
    piece_queue cells;            //!< taken, and not yet fired
    size_t window = 1;            //!< the cells for which a range is chosen at once
    std::optional<event> opening; //!< the mark that waits for the first range
    double lowest = 0;            //!< of the ranges whose parameters are valid
    double highest = 0;
    double range = 0;      //!< no |level| is above this
    int quiet_windows = 0; //!< in a row, far below the range
    double quiet_peak = 0; //!< of those
    int64_t phase = 0;     //!< the integrator, as a binary fraction of the threshold
};

} // namespace gr::ifc::kernel
