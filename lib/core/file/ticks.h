// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bytes.h"

#include <gnuradio/ifc/kernel/pulses.h>

#include <optional>
#include <vector>

//! Pulse times as whole numbers, from which they come back bit for bit.
namespace gr::ifc::file {

using numbers = std::vector<uint64_t>;

inline int bit_length(uint64_t value)
{
    return value == 0 ? 0 : 64 - __builtin_clzll(value);
}

//! Where the times are likely to lie. A wrong guess costs bytes, never accuracy.
struct timing {
    double clock = 0;     //!< s
    double samp_rate = 1; //!< Hz
    bool in_seconds = false;
    int64_t origin = 0; //!< the item from which a stream's times count
};

//! Gives a time from a tick and a correction. Integers wrap around.
struct time_grid {
    enum : uint8_t { patterns, scaled, quantised, stamped } coding = patterns;
    double step = 1;
    double divisor = 1;
    uint64_t first = 0; //!< the first tick or, for the last two, the first time in quanta
    int64_t origin = 0;

    //! How long a tick lasts, in the unit of the times; 0 for `patterns`.
    double tick_length() const;
    double time(uint64_t tick, uint64_t correction) const;
    //! The tick, before `first` is taken off, and correction of \p t, if they are in
    //! range.
    std::optional<std::pair<uint64_t, uint64_t>> place(double t) const;
};

struct placed_times {
    time_grid grid;
    numbers steps;       //!< in ticks, from each time to the next; the first is 0
    numbers corrections; //!< zigzagged

    //! What every record of pulses begins with: their number and the grid.
    void put_head(byte_output& out) const;
    //! The rest of that, after the number.
    void get_grid(byte_input& in, int64_t origin);
    //! Append the times to \p train, which already has their polarities.
    void give(kernel::pulse_queue& train) const;
};

//! \p n times, 1 or more, on the grid that takes the fewest bits.
placed_times place_cheaply(const double* times, size_t n, const timing& hint);

} // namespace gr::ifc::file
