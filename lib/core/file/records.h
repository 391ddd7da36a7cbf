// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "prediction.h"

#include <gnuradio/ifc/file/header.h>

namespace gr::ifc::file {

//! No item lies further from 0, so sums of a few cannot overflow.
inline constexpr int64_t last_item = int64_t{ 1 } << 60;

//! A time in the file's unit, which stays exact however late it is.
struct instant {
    int64_t base = 0;
    double offset = 0;

    double from(int64_t origin) const
    {
        return base == origin ? offset : static_cast<double>(base - origin) + offset;
    }
};

struct lone_pulse {
    instant time;
    int8_t polarity = 1;
};

//! A stretch of one rail in a chunk, with one origin.
struct part {
    size_t rail = 0;
    kernel::pulse_queue train;
    std::optional<lone_pulse> previous; //!< the rail's last pulse before this part
    std::deque<tuning> tunings;
    //! Pulses that were counted but not read. The marks' indices include them.
    uint64_t unread = 0;

    //! The number that the rail's next pulse will get.
    uint64_t total() const { return train.total() + unread; }

    bool has_events() const
    {
        return !train.marks.empty() || !train.anchors.empty() ||
               !train.saturations.empty() || !tunings.empty();
    }
};

//! A train cannot be read without the parameter that this names.
struct unknown_parameter : std::runtime_error {
    using std::runtime_error::runtime_error;
};

std::string pack_header(const header& head);
header unpack_header(std::string_view payload);

//! What the writer keeps of a rail from one chunk to the next, to store it in few bytes.
struct rail_habits {
    timing hint;
    kernel::train_params params;
    instant sample; //!< the time of one of its held samples
    lattice levels;
};

struct packed_parts {
    std::string payload;
    bool needs_version_3 = false;
};

//! The payload of a chunk, from the parts of each rail in turn.
packed_parts
pack_parts(const std::vector<std::pair<const std::deque<part>*, rail_habits*>>& rails);
//! The parts of a chunk, each checked in itself. Unless \p with_pulses, those are only
//! counted.
std::deque<part>
unpack_parts(std::string_view payload, const header& head, bool with_pulses);

} // namespace gr::ifc::file
